using GasStorage.Contracts;
using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;
using GasStorage.Ledger.Reading;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Audit;

/// <summary><paramref name="Differences"/> are the first of <paramref name="DifferenceCount"/>.</summary>
public sealed record Replay(long Decisions, long DifferenceCount, IReadOnlyList<Difference> Differences);

/// <summary>A decision that does not come out as it was recorded.</summary>
public sealed record Difference(string DecisionId, string Facility, DateTimeOffset AsOf, string Message);

/// <summary>
/// Makes each decision again from what was stored with it. How it was found and worded may differ; what was decided may not.
/// </summary>
public sealed class Replayer(Store store)
{
    private const int PageSize = 256;

    /// <summary>The decisions of one facility, or of all, up to its newest when its turn comes.</summary>
    public async Task<Replay> ReplayAsync(string? facility, CancellationToken cancel)
    {
        await Snapshot.RequireLedgerAsync(store, cancel);
        await using var db = store.Open();
        var (differences, count) = (new Findings<Difference>(), 0L);
        foreach (var id in await db.FacilityIdsAsync(facility, cancel))
        {
            var desks = new Dictionary<int, Desk>();
            await foreach (var page in new DecisionFilter().PagesAsync(db.RecordsOf(id, Kinds.Decision), PageSize, cancel))
            {
                var cases = new List<Func<string?>>();
                foreach (var record in page)
                {
                    cases.Add(await GatherAsync(db, record, desks, cancel));
                }

                var verdicts = cases.AsParallel().AsOrdered().WithCancellation(cancel).Select(replay => replay()).ToList();
                foreach (var (record, verdict) in page.Zip(verdicts).Where(pair => pair.Second is not null))
                {
                    differences.Add(new Difference(record.Key, id, record.At, verdict!));
                }

                count += page.Count;
            }
        }

        return new Replay(count, differences.Count, differences.First);
    }

    /// <summary>Fetches a decision's inputs, and returns the replay, which needs no database and so can run on any thread.</summary>
    private static async Task<Func<string?>> GatherAsync(
        LedgerContext db, LedgerRecord record, Dictionary<int, Desk> desks, CancellationToken cancel)
    {
        try
        {
            var stored = record.Read<DecisionRecord>();
            var version = stored.Inputs.FacilityVersion;
            if (!desks.ContainsKey(version) && await db.FindAsync(Kinds.Facility, $"{record.Facility}/{version}", cancel) is { } terms)
            {
                desks[version] = Journal.DeskOf(record.Facility!, terms.Read<FacilityRecord>().Document.GetRawText());
            }

            var curve = (await db.Records.FirstOrDefaultAsync(
                other => other.Key == stored.CurveId && other.Kind == Kinds.Curve && other.Chain == record.Chain,
                cancel))?.Read<CurveRecord>().ToCurve();
            var rebalance = stored.Outcome is Outcome.Rebalance or Outcome.Repair
                ? await db.RecordsOf(record.Facility!, Kinds.Rebalance).FirstOrDefaultAsync(other => other.Label == record.Key, cancel)
                : null;
            var (desk, orders) = (desks.GetValueOrDefault(version), Describe(rebalance?.Read<RebalanceMessage>().Orders ?? []));
            return () => curve is null ? $"its curve {stored.CurveId} is missing"
                : desk is null ? $"version {version} of its facility is missing"
                : Compare(stored, orders, desk, curve);
        }
        catch (Exception error) when (error is BadInputException || Verifier.IsUnreadable(error))
        {
            return () => $"it or its inputs cannot be read: {error.Message}";
        }
    }

    private static string? Compare(DecisionRecord stored, string orders, Desk desk, Curve curve)
    {
        Decision again;
        try
        {
            again = desk.Decide(stored.Inputs.Book, curve, stored.Inputs.Arrival).Decision;
        }
        catch (Exception error)
        {
            // The daemon records a decision that failed as blocked, with no engine.
            return stored is { Outcome: Outcome.Blocked, Engine: "none" } ? null : $"it fails on replay: {error.Message}";
        }

        var (was, now) = ((stored.Months ?? []).Select(Describe).ToList(), again.Months.Select(Describe).ToList());
        (string Name, string Was, string Now)[] fields =
        [
            ("the outcome", stored.Outcome.Word(), again.Outcome.Word()),
            ("the gain", Wire.Write(stored.Gain), Wire.Write(again.Gain)),
            ("the trading cost", Wire.Write(stored.TradingCost), Wire.Write(again.TradingCost)),
            ("the net gain", Wire.Write(stored.NetGain), Wire.Write(again.NetGain)),
            ("the plan", string.Join(", ", was.Except(now)), string.Join(", ", now.Except(was))),
            ("the list of orders", orders, Describe(again.Trades ? again.Legs : [])),
        ];
        List<string> differences =
            [.. fields.Where(field => field.Was != field.Now).Select(field => $"{field.Name} was [{field.Was}] and is now [{field.Now}]")];
        return differences.Count == 0 ? null : $"{string.Join("; ", differences)} (recorded by {stored.ProgramVersion})";
    }

    private static string Describe(PlannedMonth month) =>
        $"{month.Month} held {month.Held.Tidy()} target {month.Target.Tidy()} inventory {month.Inventory.Tidy()}";

    private static string Describe(IEnumerable<OrderMessage> orders) =>
        Describe(orders.Select(
            order => new Leg(Month.Parse(order.Month), order.Side == "buy" ? order.Volume : -order.Volume, order.LimitPrice)));

    private static string Describe(IEnumerable<Leg> legs) =>
        string.Join(", ", legs.Select(leg => $"{leg.Month} {leg.Volume.Tidy()} at {leg.LimitPrice.Tidy()}"));
}
