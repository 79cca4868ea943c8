using GasStorage.Core.Markets;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking;

public sealed record Halt(HaltCause Cause, string By, string Reason, DateTimeOffset At);

public enum HaltCause
{
    /// <summary>An operator halted this facility.</summary>
    Operator,

    /// <summary>An operator halted every facility.</summary>
    Everything,
    Overfill,
    Silence,
    Reconciliation,

    /// <summary>A report on a live order could not be booked, so the position may be wrong.</summary>
    Unbookable,

    /// <summary>An order filled that the facility's terms no longer cover.</summary>
    OutsideTerms,
    Restore,
}

/// <summary>What an operator's approval of a decision would allow.</summary>
public enum ApprovalScope
{
    /// <summary>The doubted prices, and nothing else.</summary>
    Price,

    /// <summary>The decision's orders, whatever their loss and whatever was doubted before them.</summary>
    Orders,
}

/// <summary>Lots of a displayed size that have been ordered, positive if bought.</summary>
public sealed record UsedSize(Instrument Instrument, DateTimeOffset QuotedAt, decimal Lots)
{
    /// <summary>One entry for each side of each quote, however many orders it took.</summary>
    internal static List<UsedSize>? Summed(IEnumerable<UsedSize>? sizes) => sizes?
        .GroupBy(size => (size.Instrument, size.QuotedAt, IsBought: size.Lots > 0))
        .Select(side => side.First() with { Lots = side.Sum(size => size.Lots) })
        .ToList();
}

/// <summary>A position and the cash of its fills.</summary>
public sealed record Holding(Position Position, decimal Cash);

/// <summary>The lots filled, bought and sold alike, for orders of one trade date.</summary>
internal sealed record TradingDay(DateOnly Day, IReadOnlyDictionary<Instrument, decimal> Lots);

/// <summary>An instrument's last believed mid, and a jump away from it that awaits a second quote.</summary>
internal sealed record PriceMark(decimal Price, decimal? Jump = null, DateTimeOffset? JumpAt = null);

/// <summary>It holds for the next fresh curve, if the net gain is then at least <paramref name="LeastNetGain"/>.</summary>
internal sealed record Approval(ApprovalScope Scope, decimal LeastNetGain);

/// <summary>A reason not to trade without an operator. <paramref name="Subject"/> is an execution's id or a month.</summary>
internal sealed record Doubt(DoubtKind Kind, string Subject, string Reason)
{
    /// <summary>For a bust: its order, and the filled volume at which the fill counts as replaced.</summary>
    public string? OrderId { get; init; }

    public decimal? ReplacedAt { get; init; }
}

internal enum DoubtKind
{
    Fill,
    Bust,
    Measurement,
    Upgrade,
    Trade,
    ForgottenFill,
}

/// <summary>The book before a rebalance, and the position that its orders were to reach.</summary>
internal sealed record Rebalance(Holding Before, Position Target, decimal NetGain, bool IsFirstHedge)
{
    /// <summary>What it was to add to profit, which is not discounted. Null once it has been counted.</summary>
    public decimal? UncountedGain { get; init; }
}

/// <summary>A position that needs a repair.</summary>
internal sealed record OpenPosition(DateTimeOffset Since)
{
    public bool IsAlerted { get; init; }

    /// <summary>Where the latest repair was to put it.</summary>
    public Position? Target { get; init; }

    /// <summary>The loss that an operator allowed that repair.</summary>
    public decimal ApprovedLoss { get; init; }

    /// <summary>The front month's mid when that repair was decided.</summary>
    public decimal? FrontMid { get; init; }
}
