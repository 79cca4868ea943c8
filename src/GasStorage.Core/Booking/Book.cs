using GasStorage.Core.Markets;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking;

/// <summary>
/// All that a facility's next decision depends on, beside its version, the curve and the clock. It is stored with each decision.
/// </summary>
public sealed record Book
{
    public static Book Empty { get; } = new();

    /// <summary>What really filled.</summary>
    public Position Position { get; init; } = Position.Empty;

    /// <summary>The cash of all fills, less fees.</summary>
    public decimal Cash { get; init; }

    public bool HasFills { get; init; }

    /// <summary>The number of the last rebalance.</summary>
    public long Sequence { get; init; }

    /// <summary>
    /// The sum of the net gains of the rebalances, as decided. A repair's is left out: it mostly trades a failed leg again.
    /// </summary>
    public decimal NetGain { get; init; }

    public IReadOnlyList<Order> Working { get; init; } = [];

    public IReadOnlyList<Halt> Halts { get; init; } = [];

    /// <summary>The locked-in value of the last position that could be carried out.</summary>
    public decimal? SoundValue { get; init; }

    public int RepairsInARow { get; init; }

    /// <summary>The least net gain at which an operator has approved the next curve's orders.</summary>
    public decimal? ApprovedNetGain { get; init; }

    public TradingDay? Today { get; init; }

    /// <summary>By month, how many orders the venue has rejected since the last fill.</summary>
    public IReadOnlyDictionary<Month, decimal>? Rejections { get; init; }

    /// <summary>Kept only under a <c>maxPriceMove</c>.</summary>
    public IReadOnlyDictionary<Month, PriceMark>? Marks { get; init; }

    public IReadOnlyDictionary<Month, decimal>? LotsOn(DateOnly day) => Today?.Day == day ? Today.Lots : null;
}

/// <summary>The lots filled by month, bought and sold alike, for orders of one exchange day.</summary>
public sealed record TradingDay(DateOnly Day, IReadOnlyDictionary<Month, decimal> Lots);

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
}

/// <summary>
/// Where a position stands. While it cannot be carried out its value is open and <paramref name="LockedIn"/> is null;
/// <paramref name="Unbalanced"/> is the gas over (positive) or short at the end of the term.
/// </summary>
public sealed record Standing(decimal? LockedIn, decimal Unbalanced);
