using System.Text;
using System.Text.Json.Nodes;
using GasStorage.Contracts;
using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Files;
using GasStorage.Ledger.Intake;
using GasStorage.Ledger.Operating;
using GasStorage.Ledger.Reading;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Watching;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Tests.Live;

public sealed class SetClock(DateTimeOffset now) : TimeProvider
{
    public DateTimeOffset Now { get; set; } = now;

    public override DateTimeOffset GetUtcNow() => Now;
}

/// <summary>
/// A real ledger with one small live facility: 20 lots of room over April to June, and no costs. On prices of 2.00, 2.50 and 3.00
/// it buys 20 April and sells 20 June, for 200,000.
/// </summary>
public sealed class LedgerFixture : IDisposable
{
    public const string Id = "field";

    public static readonly Actor Operator = new("operator-1", "testing");

    private readonly Scratch _scratch = new();
    private int _executions;

    private LedgerFixture()
    {
    }

    /// <summary>A Monday, at 10:00 in New York.</summary>
    public SetClock Clock { get; } = new(new DateTimeOffset(2026, 3, 2, 15, 0, 0, TimeSpan.Zero));

    public Journal Journal { get; private set; }

    public Halts Halts => new(Journal);

    public Corrections Corrections => new(Journal);

    public static CancellationToken Cancel => TestContext.Current.CancellationToken;

    public static async Task<LedgerFixture> OpenAsync(string trading = "", string postgres = null)
    {
        var ledger = new LedgerFixture();
        ledger.Journal = new Journal(postgres is null ? Store.Sqlite(ledger._scratch.Folder) : Store.Postgres(postgres), ledger.Clock);
        await ledger.Journal.Store.MigrateAsync(Cancel);
        await ledger.PutAsync(Terms(trading));
        return ledger;
    }

    public static JsonNode Terms(string trading = "", string id = Id)
    {
        var terms = JsonNode.Parse($$"""
            { "id": "{{id}}", "market": "hub", "start": "2026-04-01", "end": "2026-06-30", "capacity": 200000, "delivery": "shaped",
              "injection": { "rate": 10000 }, "withdrawal": { "rate": 10000 }, "trading": { {{trading}} } }
            """);
        terms["trading"]["mode"] ??= "live";
        return terms;
    }

    public static FacilityDocument Document(JsonNode terms) => FacilityFile.Parse(terms.ToJsonString(), "test");

    /// <summary>Returns once another PostgreSQL connection waits for a lock that <paramref name="holder"/> has.</summary>
    public static Task UntilOneWaitsForAsync(LedgerContext holder)
    {
        var waiting = holder.Database.SqlQuery<int>($"SELECT pid FROM pg_locks WHERE pg_backend_pid() = ANY (pg_blocking_pids(pid))");
        return Eventually.TrueAsync(async () => (await waiting.ToListAsync(Cancel)).Count > 0, () => "the commit to wait");
    }

    public Task<bool> PutAsync(JsonNode terms) => new FacilityVersions(Journal).PutAsync(Document(terms), Operator, Cancel);

    /// <summary>Forgets all that was held in memory.</summary>
    public void Restart() => Journal = new Journal(Journal.Store, Clock);

    public IncomingCurve Curve(decimal? april, decimal? may, decimal? june, TimeSpan? age = null, bool partial = false)
    {
        Clock.Now += TimeSpan.FromSeconds(1);
        var quotes = new[] { april, may, june }.Select((price, k) => new Quote(new Month(2026, 4 + k), price))
            .Where(quote => quote.Price is not null);
        return IncomingCurve.Read(
            IncomingCurve.Write(new Curve(Clock.Now - (age ?? TimeSpan.Zero), [.. quotes]), "hub", partial), new Cause(Clock.Now, null));
    }

    public Task<IReadOnlyList<CurveReceipt>> TakeAsync(params IncomingCurve[] curves) =>
        new CurveIntake(Journal).TakeAsync(curves, curves.Length, Cancel);

    public async Task<DecisionRecord> DecideAsync(
        decimal? april = 2, decimal? may = 2.5m, decimal? june = 3, TimeSpan? age = null, bool partial = false) =>
        (await TakeAsync(Curve(april, may, june, age, partial)))[0].Decisions.Single(decision => decision.Facility == Id);

    /// <summary>The first hedge's two orders, still working.</summary>
    public async Task<(OrderMessage April, OrderMessage June)> HedgeAsync()
    {
        await DecideAsync();
        var orders = await LastOrdersAsync();
        return (orders[0], orders[1]);
    }

    public async Task<IReadOnlyList<OrderMessage>> LastOrdersAsync() => (await RebalancesAsync())[^1].Orders;

    public Task<ExecutionResult> ReportAsync(
        OrderMessage order, string status, decimal? lots = null, decimal? price = null, string id = null) =>
        new ExecutionIntake(Journal).TakeAsync(
            ExecutionIntake.Read(Encoding.UTF8.GetBytes(Wire.Write(new ExecutionMessage
            {
                ExecutionId = id ?? $"e{++_executions}",
                Facility = Id,
                OrderId = order.OrderId,
                Status = status,
                Lots = status == "fill" ? lots ?? order.Lots : null,
                Price = status == "fill" ? price ?? order.LimitPrice : null,
            }))),
            Cancel);

    public async Task FillAllAsync()
    {
        foreach (var order in await LastOrdersAsync())
        {
            await ReportAsync(order, "fill");
        }
    }

    /// <summary>Lets time pass, runs the order timeouts, and hands the outbox to a broker that is up.</summary>
    public async Task PassAsync(double seconds, bool isBrokerUp = true)
    {
        Clock.Now += TimeSpan.FromSeconds(seconds);
        await new Timers(Journal).RunDueAsync(Cancel);
        if (isBrokerUp)
        {
            await new Outbox(Journal).RelayAsync(_ => Task.CompletedTask, Cancel);
        }
    }

    public Task<FacilityState> StateAsync(string id = Id) => new FacilityStates(Journal).OneAsync(id, Cancel);

    public Task<PositionView> PositionAsync() => new Positions(Journal).AsOfAsync(Id, null, null, Cancel);

    public async Task<decimal[]> FilledAsync() => [.. (await PositionAsync()).Months.Select(month => month.Filled)];

    public Task<List<RebalanceMessage>> RebalancesAsync() => RecordsAsync<RebalanceMessage>(Kinds.Rebalance);

    public async Task<string[]> AlertsAsync() => [.. (await RecordsAsync<AlertMessage>(Kinds.Alert)).Select(alert => alert.Kind)];

    public async Task<string[]> CancelledAsync() => [.. (await RecordsAsync<CancelMessage>(Kinds.Cancel)).Select(cancel => cancel.OrderId)];

    public async Task<List<T>> RecordsAsync<T>(string kind)
    {
        await using var db = Journal.Store.Open();
        return (await db.Records.Where(record => record.Kind == kind).OrderBy(record => record.Id).ToListAsync(Cancel))
            .ConvertAll(record => record.Read<T>());
    }

    public void Dispose()
    {
        Journal.Store.Dispose();
        _scratch.Dispose();
    }
}
