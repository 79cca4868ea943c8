using System.Collections.Concurrent;
using System.Data.Common;
using System.Text;
using GasStorage.Contracts;
using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;
using GasStorage.Files;
using GasStorage.Ledger.Intake;
using GasStorage.Ledger.Operating;
using GasStorage.Ledger.Reading;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Watching;

namespace GasStorage.Ledger.Tests.Audit;

/// <summary>A few weeks of a desk on synthetic prices, which leave a record of every kind.</summary>
internal static class Story
{
    public const string Market = "synthetic";
    public const string Chain = "market/synthetic";

    /// <summary>The halt's reason, which a spreadsheet would run.</summary>
    public const string Formula = "=1+1, \"twice\"";

    private static readonly ConcurrentDictionary<Provider, Lazy<Task<(string Database, byte[] File, DateTimeOffset Now)>>> Told = new();

    public static IReadOnlyList<Curve> Curves { get; } =
        CurveFile.Read(Repository.PathOf("examples/curves/synthetic-history.csv"), new CurveOptions()).Curves;

    public static string Facility(string id, string mode = "paper", string market = Market, int startInventory = 0) => $$"""
        { "id": "{{id}}", "market": "{{market}}", "start": "2025-04-01", "end": "2026-03-31", "capacity": 1500000, "delivery": "shaped",
          "startInventory": {{startInventory}}, "endInventory": {{startInventory}},
          "injection": { "rate": 32000, "cost": 0.009 }, "withdrawal": { "rate": 55000, "cost": 0.006 },
          "trading": { "mode": "{{mode}}", "halfSpread": 0.002, "fee": 0.0003, "from": "2025-01-02" } }
        """;

    /// <summary>A ledger of its own that holds the story. It is told once for each provider, and copied.</summary>
    public static async Task<Trial> CopyAsync(Servers servers, Provider provider)
    {
        var (database, file, now) = await Told.GetOrAdd(provider, _ => new(async () =>
        {
            using var first = await TellAsync(servers, provider);
            first.Store.Dispose();
            return first.Url is null
                ? (null, File.ReadAllBytes(first.File), first.Now) : (PostgresAddress.Parse(first.Url).Database, null, first.Now);
        })).Value;
        var trial = await Trial.AbsentAsync(servers, provider);
        await (file is null ? trial.CreateDatabaseAsync(database) : File.WriteAllBytesAsync(trial.File, file));
        trial.Now = now;
        return trial;
    }

    private static async Task<Trial> TellAsync(Servers servers, Provider provider)
    {
        var trial =
            await Trial.NewAsync(servers, provider, Facility("paper"), Facility("live", "live"), Facility("mover", market: "elsewhere"));
        var (journal, who, cancel) = (trial.Journal, Trial.Operator, Trial.Cancel);
        var (halts, corrections, versions) = (new Halts(journal), new Corrections(journal), new FacilityVersions(journal));

        // The venue never answers the first orders.
        await DayAsync(trial, 0, fills: false);
        foreach (var _ in Enumerable.Range(0, 2))
        {
            trial.Now += TimeSpan.FromMinutes(2);
            await new OrderTimeouts(journal).RunAsync(cancel);
            await new Outbox(journal).RelayAsync(_ => Task.CompletedTask, cancel);
        }

        foreach (var order in await WorkingAsync(trial))
        {
            await corrections.ResolveAsync(order.OrderId, who, cancel);
        }

        for (var day = 1; day < 12; day++)
        {
            await DayAsync(trial, day);
        }

        await halts.HaltEverythingAsync(who with { Reason = Formula }, cancel);
        await DayAsync(trial, 12);
        await halts.ResumeEverythingAsync(who, cancel);
        await trial.SendAsync(Curves[3] with { AsOf = Curves[3].AsOf - TimeSpan.FromHours(1) });
        await versions.PutAsync(FacilityFile.Parse(Facility("paper").Replace("0.009", "0.011"), "a test"), who, cancel);
        await versions.PutAsync(FacilityFile.Parse(Facility("mover", market: "abroad"), "a test"), who, cancel);
        await corrections.BookTradeAsync("paper", new Trade("otc-1", new Month(2025, 6), -20_000, 3.25m, Curves[5].AsOf), who, cancel);
        var repair = (await DayAsync(trial, 13)).Single(decision => decision.Facility == "paper");
        if (repair.Outcome == Outcome.RepairProposed)
        {
            await corrections.ApproveAsync("paper", repair.DecisionId, 1_000_000, who, cancel);
        }

        await DayAsync(trial, 14);
        await corrections.MeasureAsync("paper", new Measurement(new Month(2025, 4), 1_234), who, cancel);
        await ReportAsync(trial, "no-such-order", 1, 3);
        await corrections.AcknowledgeAsync((await new History(trial.Store).OpenAlertsAsync(1, cancel))[0].AlertId, who, cancel);
        await new Rejections(journal).KeepAsync("curves", "$.asOf is missing", Encoding.UTF8.GetBytes("{}"), cancel);
        await halts.HaltAsync("mover", who, cancel);
        await new EndOfDay(journal).RunAsync(cancel);

        // A tick that opens a wide spread, whose orders are left working.
        var tick = new Quote(new Month(2026, 1), Bid: 1.5m, Ask: 1.504m) { BidLots = 400, AskLots = 250 };
        await trial.SendAsync(new Curve(trial.Now, [tick]), partial: true);
        return trial;
    }

    /// <summary>Trades on in a ledger that holds the story, which must still be guarded, sound and replayable afterwards.</summary>
    public static async Task ContinueAsync(Trial trial)
    {
        await DayAsync(trial, 16);
        var decisions = await DayAsync(trial, 17);
        var refusal = await Assert.ThrowsAnyAsync<DbException>(() => trial.SqlAsync("DELETE FROM records"));

        Assert.Contains("append-only", refusal.Message);
        Assert.Equal(2, decisions.Count(decision => decision.Outcome is Outcome.Rebalance or Outcome.Hold));
        Assert.Contains(await trial.RecordsAsync(Records.Kinds.Fill, "live"), fill => fill.At > Curves[16].AsOf);
        Assert.Empty((await trial.VerifyAsync()).Faults);
        Assert.Empty((await trial.ReplayAsync()).Differences);
    }

    /// <summary>
    /// Sends a day's curve as it closes, and fills the live orders: the first lot at once, and the rest as of a moment before.
    /// </summary>
    public static async Task<IReadOnlyList<Records.DecisionRecord>> DayAsync(Trial trial, int day, bool fills = true)
    {
        trial.Now = Curves[day].AsOf.Value.AddSeconds(1);
        var decisions = await trial.SendAsync(Curves[day]);
        if (fills)
        {
            await FillAsync(trial);
        }

        return decisions;
    }

    private static async Task FillAsync(Trial trial)
    {
        foreach (var order in await WorkingAsync(trial))
        {
            trial.Now += TimeSpan.FromSeconds(1);
            await ReportAsync(trial, order.OrderId, 1, order.LimitPrice);
            if (Math.Abs(order.Volume) > 10_000)
            {
                await ReportAsync(trial, order.OrderId, (Math.Abs(order.Volume) / 10_000) - 1, order.LimitPrice, TimeSpan.FromSeconds(0.5));
            }
        }
    }

    private static async Task<IReadOnlyList<Order>> WorkingAsync(Trial trial) =>
        (await new FacilityStates(trial.Journal).OneAsync("live", Trial.Cancel)).WorkingOrders;

    private static Task<Records.ExecutionResult> ReportAsync(
        Trial trial, string orderId, decimal lots, decimal price, TimeSpan ago = default) =>
        new ExecutionIntake(trial.Journal).TakeAsync(
            new ExecutionMessage
            {
                ExecutionId = $"{orderId[..8]}-{ago.TotalMilliseconds}",
                Facility = "live",
                OrderId = orderId,
                Status = "fill",
                Lots = lots,
                Price = price,
                At = trial.Now - ago,
            },
            Trial.Cancel);
}
