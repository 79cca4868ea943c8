using System.Diagnostics;
using GasStorage.Core;
using GasStorage.Ledger.Records;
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
        // A lone curve is nearly always new, and finds its market as this daemon left it. A backlog shares the cost of looking.
        var receipts = queued is [var lone]
            ? await journal.TryPostFromMemoryAsync(lone.Curve.Market, market => TakeAsNew(market, lone), cancel)
            : null;
        receipts ??= await journal.PostAsync(transaction => TakeUnderLockAsync(transaction, queued, most), cancel);
        LedgerTelemetry.Count(receipts.SelectMany(receipt => receipt.Decisions));
        return receipts;
    }

    /// <summary>Null for a curve that may be a repeat, or would be refused: only the store can settle those.</summary>
    private static List<CurveReceipt>? TakeAsNew(Market market, IncomingCurve incoming)
    {
        var (curves, verdicts) = Screen(market, [incoming], known: []);
        var mayBeRepeat = curves[0].AsOf <= market.Curve?.AsOf;
        return mayBeRepeat || verdicts[0] is not null ? null : Take(market, [incoming], curves, verdicts, most: 1);
    }

    private static async Task<List<CurveReceipt>> TakeUnderLockAsync(
        LedgerTransaction transaction, IReadOnlyList<IncomingCurve> queued, int most)
    {
        var market = await transaction.LockMarketAsync(queued[0].Curve.Market);
        var (curves, verdicts) = Screen(market, queued, await KnownFingerprintsAsync(market, queued));
        return Take(market, queued, curves, verdicts, most);
    }

    private static List<CurveReceipt> Take(
        Market market, IReadOnlyList<IncomingCurve> queued, CurveRecord[] curves, CurveReceipt?[] verdicts, int most)
    {
        List<CurveReceipt> taken = [];
        var decisions = 0;
        var started = Stopwatch.GetTimestamp();
        foreach (var (i, curve) in curves.Take(most).Index())
        {
            market.Transaction.WriteAhead();
            var isSuperseded = queued[i].IsSuperseded
                || Enumerable.Range(i + 1, curves.Length - i - 1).Any(later => verdicts[later] is null && curves[later].AsOf >= curve.AsOf);
            market.Transaction.Cause = queued[i].Cause;
            taken.Add(verdicts[i]
                ?? new CurveReceipt(curve.CurveId, false, MarketDecisions.Take(market, curve, queued[i].Fingerprint, isSuperseded)));
            decisions += taken[i].Decisions.Count;
            if (decisions >= MaxDecisions || Stopwatch.GetElapsedTime(started) > MaxSolving)
            {
                break;
            }
        }

        return taken;
    }

    private static Task<Dictionary<string, string?>> KnownFingerprintsAsync(Market market, IReadOnlyList<IncomingCurve> queued)
    {
        var ids = queued.Select(incoming => incoming.Curve.CurveId).ToArray();
        var chain = market.Chain.Name;

        // The chain is compared as an expression. Otherwise a planner that lacks statistics may walk the whole chain by its index.
        return market.Transaction.Db.Records
            .Where(record => ids.Contains(record.Key) && record.Kind == Kinds.Curve && record.Chain + "" == chain)
            .Select(record => new { record.Key, record.Label })
            .ToDictionaryAsync(record => record.Key, record => record.Label, market.Transaction.Cancel);
    }

    /// <summary>Each curve with its true time, and a receipt for those that are not new.</summary>
    private static (CurveRecord[], CurveReceipt?[]) Screen(
        Market market, IReadOnlyList<IncomingCurve> queued, Dictionary<string, string?> known)
    {
        var curves = new CurveRecord[queued.Count];
        var verdicts = new CurveReceipt?[queued.Count];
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
            else if (curve.AsOf > market.Transaction.Now + MaxLead)
            {
                verdicts[i] = Refuse(new BadInputException("$.asOf is in the future, more than five minutes ahead of the clock"));
            }
            else if (WrongUnit(market, curve.Unit) is { } fault)
            {
                verdicts[i] = Refuse(new BadInputException(fault));
            }
            else
            {
                known[curve.CurveId] = fingerprint;
            }

            CurveReceipt Refuse(Exception why) => new(curve.CurveId, false, [], why);
        }

        return (curves, verdicts);
    }

    private static string? WrongUnit(Market market, string? unit)
    {
        var other = unit is null ? null : market.Accounts.Find(account => !account.Facility.Contract.IsQuotedIn(unit))?.Facility;
        return other is null
            ? null
            : $"$.unit is '{unit}', and {other.Id} trades {other.Contract} in {other.Contract.Money}/{other.Contract.Unit}";
    }
}
