using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking;

/// <summary>When and how a curve reached the desk.</summary>
/// <param name="Now">The clock. A backtest uses the curve's own time.</param>
/// <param name="LastDecided">The time of the newest curve decided on before this one.</param>
/// <param name="IsSuperseded">A newer curve of the same market was queued behind this one.</param>
public sealed record Arrival(DateTimeOffset Now, DateTimeOffset? LastDecided = null, bool IsSuperseded = false);

/// <summary>
/// The <see cref="Planner"/> under the rules of a running desk: halts, working orders, price jumps and repairs. Pure, like it.
/// </summary>
public sealed class Desk(Planner planner)
{
    /// <summary>How many repairs go out unasked in a row, and how many rejections in a row stop a month from trading.</summary>
    public const int MaxAttempts = 3;

    public Planner Planner => planner;

    public Facility Facility => planner.Model.Facility;

    public Bookkeeper Bookkeeper { get; } = new(planner);

    /// <summary>The decision on a dated curve, and the book after it with no order placed yet.</summary>
    public (Decision Decision, Book Book) Decide(Book book, Curve curve, Arrival arrival)
    {
        var asOf = curve.AsOf ?? throw new ArgumentException("a desk trades dated curves", nameof(curve));
        if (asOf < arrival.LastDecided)
        {
            var reason = $"The curve of {Time(asOf)} is older than the last one decided on, of {Time(arrival.LastDecided.Value)}.";
            return (planner.Untraded(Outcome.OutOfOrder, book.Position, reason), book);
        }

        List<string> jumps = [];
        if (Facility.Trading.Limits.MaxPriceMove is { } move)
        {
            (var marks, jumps) = PriceGuard.Watch(planner.Model, move, book.Marks, curve);
            book = book with { Marks = marks };
        }

        if (Bar(book, asOf, arrival) is var (outcome, why))
        {
            return (planner.Untraded(outcome, book.Position, why), book);
        }

        var plan = planner.Decide(book.Position, curve, book.LotsOn(Facility.Contract.DateOf(asOf)), arrival.Now);
        if (jumps.Count > 0)
        {
            return (Overrule(plan, Outcome.Blocked, $"Prices jumped past maxPriceMove ({Facility.Trading.Limits.MaxPriceMove}): "
                + $"{string.Join(", ", jumps)}. Nothing trades until the next curve or an operator confirms them."), book);
        }

        var decision = book.ApprovedNetGain is { } least ? Approved(plan, least) : Unasked(plan, book);
        if (decision.Trades)
        {
            book = decision.Outcome == Outcome.Repair
                ? book with { Sequence = book.Sequence + 1, RepairsInARow = book.RepairsInARow + 1 }
                : book with { Sequence = book.Sequence + 1, NetGain = book.NetGain + decision.NetGain };
        }

        return (decision, book.ApprovedNetGain is null ? book : book with { ApprovedNetGain = null });
    }

    /// <summary>An operator's word on a proposed repair or a blocked decision. It holds for the next fresh curve.</summary>
    public static Book Approve(Book book, IReadOnlyList<PlannedMonth> seen, decimal netGain, decimal tolerance) =>
        book with { ApprovedNetGain = netGain - tolerance, Marks = PriceGuard.Confirm(book.Marks, seen), Rejections = null };

    private (Outcome, string)? Bar(Book book, DateTimeOffset asOf, Arrival arrival) => book switch
    {
        { Halts: [var halt, ..] } => (Outcome.Halted, $"Halted by {halt.By} at {Time(halt.At)}: {halt.Reason}"),
        _ when arrival.Now - asOf > Facility.Trading.MaxCurveAge =>
            (Outcome.Stale,
                $"The curve is {Span(arrival.Now - asOf)} old, and maxCurveAge is {Span(Facility.Trading.MaxCurveAge!.Value)}."),
        _ when arrival.IsSuperseded && Facility.Trading.Mode == TradingMode.Live => (Outcome.Stale, "A newer curve was already queued."),
        { Working: [_, ..] working } =>
            (Outcome.Waiting, $"Rebalance {book.Sequence} is still working in {string.Join(", ", working.Select(order => order.Month))}."),
        _ => null,
    };

    private static Decision Approved(Decision plan, decimal least)
    {
        var lapsed = $"The approval has lapsed: it was for a net gain of {Figures.Money(least)} or more.";
        return plan.Outcome switch
        {
            Outcome.Rebalance when plan.NetGain < least => Overrule(plan, Outcome.Blocked, lapsed),
            Outcome.RepairProposed when plan.NetGain < least => Overrule(plan, Outcome.RepairProposed, lapsed),
            Outcome.RepairProposed => Overrule(plan, Outcome.Repair, "An operator approved this repair."),
            _ => plan,
        };
    }

    private Decision Unasked(Decision plan, Book book) => plan.Outcome switch
    {
        Outcome.Rebalance when book.Rejections is { } rejections => UnlessRejected(plan, rejections),
        Outcome.RepairProposed => WithinBudget(plan, book),
        _ => plan,
    };

    /// <summary>A rebalance that is rejected whole leaves a sound position, so the limit on repairs would never end that loop.</summary>
    private static Decision UnlessRejected(Decision plan, IReadOnlyDictionary<Month, decimal> rejections)
    {
        var months = plan.Legs.Select(leg => leg.Month).Where(month => rejections.GetValueOrDefault(month) >= MaxAttempts).ToList();
        var verdict = $"The venue has rejected {string.Join(", ", months)} {MaxAttempts} times in a row, so an operator must approve.";
        return months.Count == 0 ? plan : Overrule(plan, Outcome.Blocked, verdict);
    }

    private Decision WithinBudget(Decision plan, Book book)
    {
        if (book.RepairsInARow >= MaxAttempts)
        {
            return Propose($"{MaxAttempts} repairs in a row have failed");
        }

        if ((book.SoundValue ?? (planner.IsSound(Position.Empty) ? 0 : null)) is not { } sound)
        {
            return Propose("There is no earlier sound position to measure its cost against");
        }

        var (loss, budget) = (sound - Bookkeeper.Value(Bookkeeper.FillAtLimits(book, plan.Legs, null)), Facility.Trading.RepairBudget);
        var cost = $"The repair costs {(loss > 0 ? $"{Figures.Money(loss)} {Facility.Contract.Money}" : "none")} of the locked-in value";
        return loss <= budget
            ? Overrule(plan, Outcome.Repair, $"{cost}, within the budget of {Figures.Money(budget)}.")
            : Propose($"{cost}, past the budget of {Figures.Money(budget)}");

        Decision Propose(string why) => Overrule(plan, Outcome.RepairProposed, $"{why}, so it waits for an operator.");
    }

    private static Decision Overrule(Decision plan, Outcome outcome, string verdict) => plan with
    {
        Outcome = outcome,
        Explain = () => outcome == Outcome.Blocked ? $"{verdict} Otherwise: {plan.Reason}" : $"{plan.Reason} {verdict}",
    };

    private static string Time(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC";

    private static string Span(TimeSpan span) => span switch
    {
        { TotalDays: >= 2 } => $"{span.TotalDays:N0} days",
        { TotalMinutes: >= 2 } => $"{span.TotalMinutes:0.#} minutes",
        _ => $"{span.TotalSeconds:0.###} seconds",
    };
}
