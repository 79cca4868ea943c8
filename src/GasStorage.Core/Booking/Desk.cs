using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking;

/// <summary>When and how a curve reached the desk.</summary>
/// <param name="Now">The clock. A backtest uses the curve's own time.</param>
/// <param name="LastDecided">The time of the newest curve decided on before this one.</param>
/// <param name="IsSuperseded">A newer curve of the same market was queued behind this one.</param>
public sealed record Arrival(DateTimeOffset Now, DateTimeOffset? LastDecided = null, bool IsSuperseded = false);

/// <summary>The <see cref="Planner"/> under the rules of a running desk: halts, working orders, price jumps and repairs. Pure, like it.</summary>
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
            var repairs = book.RepairsInARow + (decision.Outcome == Outcome.Repair ? 1 : 0);
            book = book with { Sequence = book.Sequence + 1, NetGain = book.NetGain + decision.NetGain, RepairsInARow = repairs };
        }

        return (decision, book.ApprovedNetGain is null ? book : book with { ApprovedNetGain = null });
    }

    /// <summary>An operator's word on a proposed repair or a blocked decision. It holds for the next fresh curve.</summary>
    public static Book Approve(Book book, decimal netGain, decimal tolerance) =>
        book with { ApprovedNetGain = netGain - tolerance, Marks = PriceGuard.Confirm(book.Marks), Rejections = null };

    private (Outcome, string)? Bar(Book book, DateTimeOffset asOf, Arrival arrival) => book switch
    {
        { Halts: [var halt, ..] } => (Outcome.Halted, $"Halted by {halt.By} at {Time(halt.At)}: {halt.Reason}"),
        _ when arrival.Now - asOf > Facility.Trading.MaxCurveAge =>
            (Outcome.Stale, $"The curve is {Span(arrival.Now - asOf)} old, and maxCurveAge is {Span(Facility.Trading.MaxCurveAge!.Value)}."),
        _ when arrival.IsSuperseded && Facility.Trading.Mode == TradingMode.Live => (Outcome.Stale, "A newer curve was already queued."),
        { Working: [_, ..] working } =>
            (Outcome.Waiting, $"Rebalance {book.Sequence} is still working in {string.Join(", ", working.Select(order => order.Month))}."),
        _ => null,
    };

    private static Decision Approved(Decision plan, decimal least) => plan.Outcome switch
    {
        Outcome.RepairProposed or Outcome.Rebalance when plan.NetGain < least => Overrule(
            plan,
            plan.Outcome == Outcome.Rebalance ? Outcome.Blocked : Outcome.RepairProposed,
            $"The approval has lapsed: it was for a net gain of {Figures.Money(least)} or more, and this is {Figures.Money(plan.NetGain)}."),
        Outcome.RepairProposed => Overrule(plan, Outcome.Repair, "An operator approved this repair."),
        _ => plan,
    };

    private Decision Unasked(Decision plan, Book book)
    {
        if (plan.Outcome == Outcome.Rebalance && book.Rejections is { } rejections
            && plan.Legs.Where(leg => rejections.GetValueOrDefault(leg.Month) >= MaxAttempts).Select(leg => leg.Month).ToList() is [_, ..] months)
        {
            return Overrule(plan, Outcome.Blocked, $"The venue has rejected {string.Join(", ", months)} {MaxAttempts} times in a row or more, "
                + "so it is not ordered again until an operator approves.");
        }

        if (plan.Outcome != Outcome.RepairProposed)
        {
            return plan;
        }

        var (budget, money) = (Facility.Trading.RepairBudget, Facility.Contract.Money);
        var sound = book.SoundValue ?? (planner.IsSound(Position.Empty) ? 0 : null);
        var loss = sound - Bookkeeper.Value(Bookkeeper.FillAtLimits(book, plan.Legs, null));
        var (outcome, verdict) = loss switch
        {
            null => (Outcome.RepairProposed, "No earlier position could be carried out to measure its cost against, so it waits for an operator."),
            _ when book.RepairsInARow >= MaxAttempts => (Outcome.RepairProposed, $"{MaxAttempts} repairs in a row have failed, so it waits for an operator."),
            <= 0 => (Outcome.Repair, "The repair costs none of the locked-in value."),
            _ => (loss <= budget ? Outcome.Repair : Outcome.RepairProposed, $"The repair costs {Figures.Money(loss.Value)} {money} of the locked-in value, "
                + (loss <= budget ? $"within the budget of {Figures.Money(budget)}." : $"past the budget of {Figures.Money(budget)}, so it waits for an operator.")),
        };
        return Overrule(plan, outcome, verdict);
    }

    private static Decision Overrule(Decision plan, Outcome outcome, string verdict) =>
        plan with { Outcome = outcome, Explain = () => outcome == Outcome.Blocked ? $"{verdict} Otherwise: {plan.Reason}" : $"{plan.Reason} {verdict}" };

    private static string Time(DateTimeOffset time) => $"{time.UtcDateTime:yyyy-MM-dd HH:mm:ss} UTC";

    private static string Span(TimeSpan span) => span switch
    {
        { TotalDays: >= 2 } => $"{span.TotalDays:N0} days",
        { TotalMinutes: >= 2 } => $"{span.TotalMinutes:0.#} minutes",
        _ => $"{span.TotalSeconds:0.###} seconds",
    };
}
