using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;
using GasStorage.Files;
using GasStorage.Ledger.Operating;
using GasStorage.Ledger.Reading;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Benchmarks;

/// <summary>
/// A made-up ledger that passes verification, laid out to trouble a query planner. One facility lasts throughout, one has the first
/// half and one the second; a tenth of the time all are halted; every twentieth curve brings a fill, and a quarter of those come late.
/// </summary>
internal sealed class LongHistory(Store store, int decisions) : TimeProvider
{
    private const string Market = "synthetic";
    private const int FillEvery = 20;

    private static readonly DateTime Start = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Utc);
    private static readonly Quote[] Quotes = [new(new Month(2026, 4), 3.1m), new(new Month(2026, 5), 3.2m), new(new Month(2026, 6), 3.4m)];

    private readonly Dictionary<string, (Holdings Held, DateTime? ChangedAt)> _accounts =
        Facilities.ToDictionary(id => id, _ => (Holdings.Of(Book.Empty), (DateTime?)null));

    private ChainRow _chain;

    public static string[] Facilities { get; } = ["whole", "first", "second"];

    public Store Store => store;

    public Journal Journal => field ??= new Journal(store, this);

    public override DateTimeOffset GetUtcNow() => Start;

    /// <summary>The time at which this share of the history has passed.</summary>
    public DateTime TimeAt(double share) => TimeOf((int)(share * decisions / 2));

    public async Task FillAsync()
    {
        await store.MigrateAsync(default);
        await new FacilityVersions(Journal).LoadAsync([.. Facilities.Select(id => FacilityFile.Parse($$"""
            { "id": "{{id}}", "market": "{{Market}}", "start": "2026-04-01", "end": "2026-06-30", "capacity": 500000,
              "injection": { "rate": 9000 }, "withdrawal": { "rate": 20000 } }
            """, id))], default);

        await using var db = store.Open();
        var (rows, chain) = (await db.Facilities.AsTracking().ToListAsync(), ChainRow.Of(Market));
        _chain = await db.Chains.AsTracking().SingleAsync(row => row.Name == chain);
        await BulkInsert.RunAsync(db, Records(Journal.DeskOf(rows[0])));
        foreach (var row in rows)
        {
            var (held, changedAt) = _accounts[row.Id];
            var book = new Book { Position = new Position(held.Filled), Cash = held.Cash, HasFills = true };
            db.Entry(row).CurrentValues.SetValues(row with { Book = Wire.Write(book), ChangedAt = changedAt });
        }

        await db.SaveChangesAsync();
    }

    private static DateTime TimeOf(int curve) => Start.AddSeconds(30.0 * curve);

    /// <summary>One real decision stands for all, so that filling takes seconds.</summary>
    private static string BodyOf(Desk desk, Outcome outcome)
    {
        var (made, book) = desk.Decide(Book.Empty, new Curve(Start, Quotes), new Arrival(Start));
        return Wire.Write(new DecisionRecord
        {
            DecisionId = Ids.From("decision"),
            Facility = "whole",
            Market = Market,
            CurveId = "0",
            AsOf = Start,
            Outcome = outcome,
            Gain = made.Gain,
            TradingCost = made.TradingCost,
            NetGain = made.NetGain,
            Engine = made.Engine,
            Gap = made.Gap,
            Reason = made.Reason,
            Months = made.Months,
            Inputs = new DecisionInputs(1, book, new Arrival(Start)),
            ProgramVersion = DecisionRecord.ThisProgram,
        });
    }

    private IEnumerable<LedgerRecord> Records(Desk desk)
    {
        var bodies =
            Enum.GetValues<Outcome>().ToDictionary(outcome => outcome, outcome => (Label: outcome.Word(), Body: BodyOf(desk, outcome)));
        var (curves, curve) = (decisions / 2, Wire.Write(new CurveRecord("0", Market, Start, Quotes)));
        for (var i = 0; i < curves; i++)
        {
            var (now, fills) = (TimeOf(i), i % FillEvery == 0);
            var (label, body) = bodies[i * 10L / curves == 6 ? Outcome.Halted : fills ? Outcome.Rebalance : Outcome.Hold];
            yield return Next(Kinds.Curve, $"{i}", null, null, now, now, curve);
            foreach (var facility in new[] { "whole", i < curves / 2 ? "first" : "second" })
            {
                yield return Next(Kinds.Decision, Ids.From(facility, $"{i}"), facility, label, now, now, body);
                foreach (var record in fills ? Fill(facility, i / FillEvery, now) : [])
                {
                    yield return record;
                }
            }
        }
    }

    private LedgerRecord[] Fill(string facility, int number, DateTime now)
    {
        var at = number % 1_000 == 999 ? now.AddDays(-2) : number % 4 == 3 ? now.AddMinutes(-15) : now;
        var fill = new FillRecord($"{number}", FillSource.Trade, null, Quotes[0].Month, number % 2 == 0 ? 10_000 : -10_000, 3, 0);
        var change =
            new Holdings(Position.Empty.Volumes.Plus(fill.Month, fill.Volume), Position.Empty.Volumes, -fill.Volume * fill.Price, null);
        var (held, changedAt) = _accounts[facility];
        _accounts[facility] = (held = held.Plus(change), changedAt > at ? changedAt : at);
        var position = new PositionRecord(PositionCause.Trade, fill.FillId, change, held, new Standing(null, 0));
        return
        [
            Next(Kinds.Fill, $"{facility}/trade/{number}", facility, null, at, now, Wire.Write(fill)),
            Next(
                Kinds.Position, $"#{_chain.Sequence + 1}", facility, PositionSearch.LabelOf(changedAt - at), at, now, Wire.Write(position)),
        ];
    }

    private LedgerRecord Next(string kind, string key, string facility, string label, DateTime at, DateTime knownAt, string body)
    {
        var record = new LedgerRecord
        {
            Chain = _chain.Name,
            Sequence = ++_chain.Sequence,
            Kind = kind,
            Key = key,
            Facility = facility,
            Label = label,
            At = at,
            KnownAt = knownAt,
            Body = body,
        };
        _chain.Hash = record.Hash = record.HashAfter(_chain.Hash);
        return record;
    }
}
