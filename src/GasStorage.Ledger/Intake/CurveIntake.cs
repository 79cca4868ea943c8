using System.Diagnostics;
using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Intake;

/// <summary>What became of a curve. <paramref name="Refusal"/> is set if it was not taken.</summary>
public sealed record CurveReceipt(string CurveId, bool Duplicate, IReadOnlyList<DecisionRecord> Decisions, Exception? Refusal = null);

/// <summary>The life of a curve from the lock to the commit.</summary>
public sealed class CurveIntake(Journal journal)
{
    /// <summary>A curve dated further ahead would make all that follow it out of order.</summary>
    public static readonly TimeSpan MaxLead = TimeSpan.FromMinutes(5);

    /// <summary>A commit's limits, which bound its memory and how long a halt waits for the lock.</summary>
    private const int MaxDecisions = 2_000;
    private static readonly TimeSpan MaxSolving = TimeSpan.FromSeconds(1);

    /// <summary>
    /// Takes one market's queued curves in order, in one transaction: at least one, and at most <paramref name="most"/>.
    /// Returns a receipt for each that it took. The others only show that newer prices are waiting.
    /// </summary>
    public async Task<IReadOnlyList<CurveReceipt>> TakeAsync(IReadOnlyList<IncomingCurve> queued, int most, CancellationToken cancel)
    {
        var receipts = await journal.PostAsync(posting => TakeAsync(posting, queued, most), cancel);
        Instruments.Count(receipts.SelectMany(receipt => receipt.Decisions));
        return receipts;
    }

    private static async Task<List<CurveReceipt>> TakeAsync(Posting posting, IReadOnlyList<IncomingCurve> queued, int most)
    {
        var market = await posting.LockMarketAsync(queued[0].Curve.Market);
        var (curves, verdicts) = await ScreenAsync(market, queued);
        var (taken, decisions, started) = (new List<CurveReceipt>(), 0, Stopwatch.GetTimestamp());
        foreach (var (i, curve) in curves.Take(most).Index())
        {
            var isSuperseded = queued[i].IsSuperseded
                || curves.Index().Skip(i + 1).Any(later => verdicts[later.Index] is null && later.Item.AsOf >= curve.AsOf);
            posting.Cause = queued[i].Cause;
            taken.Add(verdicts[i] ?? new CurveReceipt(curve.CurveId, false, Take(market, curve, queued[i].Fingerprint, isSuperseded)));
            decisions += taken[i].Decisions.Count;
            if (decisions >= MaxDecisions || Stopwatch.GetElapsedTime(started) > MaxSolving)
            {
                break;
            }
        }

        return taken;
    }

    /// <summary>Each curve with its true time, and a receipt for those that are not new.</summary>
    private static async Task<(CurveRecord[], CurveReceipt?[])> ScreenAsync(Market market, IReadOnlyList<IncomingCurve> queued)
    {
        var (ids, chain) = (queued.Select(incoming => incoming.Curve.CurveId).ToArray(), market.Chain.Name);

        // The chain is compared as an expression. Otherwise a planner that lacks statistics may walk the whole chain by its index.
        var known = await market.Posting.Db.Records
            .Where(record => ids.Contains(record.Key) && record.Kind == Kinds.Curve && record.Chain + "" == chain)
            .Select(record => new { record.Key, record.Label })
            .ToDictionaryAsync(record => record.Key, record => record.Label, market.Posting.Cancel);

        var (curves, verdicts) = (new CurveRecord[queued.Count], new CurveReceipt?[queued.Count]);
        for (var i = 0; i < curves.Length; i++)
        {
            var (curve, date, fingerprint, _) = queued[i];
            if (date is { } day && market.Accounts is [var first, ..])
            {
                curve = curve with { AsOf = first.Facility.Contract.At(day) };
            }

            curves[i] = curve;
            if (known.TryGetValue(curve.CurveId, out var stored))
            {
                verdicts[i] = stored == fingerprint
                    ? new CurveReceipt(curve.CurveId, true, [])
                    : Refuse(new RefusedException($"$.curveId '{curve.CurveId}' was already used on {curve.Market} with other content"));
            }
            else if (curve.AsOf > market.Posting.Now + MaxLead)
            {
                verdicts[i] = Refuse(new BadInputException("$.asOf is in the future, more than five minutes ahead of the clock"));
            }
            else
            {
                known[curve.CurveId] = fingerprint;
            }

            CurveReceipt Refuse(Exception why) => new(curve.CurveId, false, [], why);
        }

        return (curves, verdicts);
    }

    private static DecisionRecord[] Take(Market market, CurveRecord incoming, string fingerprint, bool isSuperseded)
    {
        var (posting, chain, curve) = (market.Posting, market.Chain, new Curve(incoming.AsOf, incoming.Quotes));
        if (incoming.Partial || incoming.AsOf < market.Curve?.AsOf)
        {
            incoming = incoming with { Merged = incoming.Partial ? (market.Curve ?? curve).Merge(curve) : market.Curve };
        }

        market.Curve = incoming.MarketAfter();
        chain.LastFed = posting.Now.UtcDateTime;
        posting.Append(chain, Kinds.Curve, incoming.CurveId, Wire.Write(incoming), incoming.AsOf, label: fingerprint);

        var accounts = market.Accounts.FindAll(account => account.Facility.DecidesOn(account.Facility.Contract.DateOf(incoming.AsOf)));
        var arrival = new Arrival(posting.Now, chain.LastDecided, isSuperseded);
        var decided = new Decided[accounts.Count];
        if (accounts is [var only])
        {
            // Handing one solve to another thread would take longer than the solve.
            decided[0] = Decided.On(only, incoming, arrival);
        }
        else
        {
            Parallel.For(0, accounts.Count, i => decided[i] = Decided.On(accounts[i], incoming, arrival));
        }

        foreach (var decision in decided)
        {
            decision.Post();
        }

        if (accounts.Count > 0 && !(incoming.AsOf < arrival.LastDecided))
        {
            chain.LastDecided = LedgerRecord.Stored(incoming.AsOf);
        }

        return [.. decided.Select(decision => decision.Record)];
    }
}
