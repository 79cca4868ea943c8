using System.Text.Json.Serialization;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking;

/// <summary>
/// Something that happened to a facility, with all that its step needs from the past. Each is recorded with its step, for replay.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(ReportArrived), "report")]
[JsonDerivedType(typeof(ReportRefused), "report-refused")]
[JsonDerivedType(typeof(TimePassed), "time")]
[JsonDerivedType(typeof(Halted), "halt")]
[JsonDerivedType(typeof(Resumed), "resume")]
[JsonDerivedType(typeof(Approved), "approve")]
[JsonDerivedType(typeof(OrderResolved), "resolve")]
[JsonDerivedType(typeof(TradeBooked), "trade")]
[JsonDerivedType(typeof(InventoryMeasured), "inventory")]
[JsonDerivedType(typeof(MeasurementWithdrawn), "withdraw")]
[JsonDerivedType(typeof(TermsChanged), "terms")]
[JsonDerivedType(typeof(MismatchFound), "mismatch")]
[JsonDerivedType(typeof(Rebuilt), "rebuild")]
[JsonDerivedType(typeof(Restored), "restore")]
[JsonDerivedType(typeof(Upgraded), "upgrade")]
public abstract record BookEvent(DateTimeOffset Now);

/// <summary>Who acts, and why.</summary>
public sealed record Actor(string Name, string Reason)
{
    /// <summary>The name under which the daemon acts on its own.</summary>
    public const string Daemon = "gasstorage";
}

/// <summary>A dated curve. Its decision's record holds the arrival, and the curve is a record of its own.</summary>
public sealed record CurveArrived(string CurveId, Curve Curve, Arrival Arrival) : BookEvent(Arrival.Now);

/// <summary>When and how a curve reached the desk.</summary>
/// <param name="Now">The clock. A backtest uses the curve's own time.</param>
/// <param name="LastDecided">The time of the newest curve decided on before this one.</param>
/// <param name="IsSuperseded">A newer curve of the same market was queued behind this one.</param>
public sealed record Arrival(DateTimeOffset Now, DateTimeOffset? LastDecided = null, bool IsSuperseded = false)
{
    /// <summary>The last mids of the months that the market's curve had until now, and no longer has.</summary>
    public IReadOnlyDictionary<Month, decimal>? DroppedMids { get; init; }

    /// <summary>What the market's other live facilities have taken of this curve's sizes.</summary>
    public IReadOnlyList<UsedSize>? OthersSizes { get; init; }

    /// <summary>Their working orders.</summary>
    public IReadOnlyList<OtherOrder>? OthersOrders { get; init; }
}

public sealed record OtherOrder(string Facility, Instrument Instrument, decimal Volume, decimal LimitPrice);

/// <summary>What the venue said of an order.</summary>
public sealed record Report(string ExecutionId, string OrderId, ReportStatus Status, decimal? Lots, decimal? Price, string? Reverses);

public enum ReportStatus
{
    Accepted,
    Fill,
    Rejected,
    Cancelled,
    Busted,
}

/// <summary><paramref name="Order"/> is the order as it stands, working or long ended; null if this facility never placed it.</summary>
public sealed record ReportArrived(DateTimeOffset Now, Report Report, Order? Order) : BookEvent(Now)
{
    /// <summary>The venue's words, in which a repeat may differ.</summary>
    public string? Reason { get; init; }

    /// <summary>The report that already has this id.</summary>
    public Report? Earlier { get; init; }

    /// <summary>A trade that an operator booked under this id.</summary>
    public IReadOnlyList<Fill>? Trade { get; init; }

    /// <summary>What was booked for the fill that it reverses.</summary>
    public IReadOnlyList<Fill>? Reversed { get; init; }
}

/// <summary>A report that names one of the facility's orders was turned away before it could be booked.</summary>
public sealed record ReportRefused(DateTimeOffset Now, Order Order, string Reason) : BookEvent(Now);

public sealed record TimePassed(DateTimeOffset Now) : BookEvent(Now)
{
    /// <summary>By order id, when the broker took its cancel request.</summary>
    public IReadOnlyDictionary<string, DateTimeOffset>? CancelsSent { get; init; }

    /// <summary>Since when the daemon has been there to hear this facility's curves; null to leave the feed unwatched.</summary>
    public DateTimeOffset? ListeningSince { get; init; }
}

public sealed record Halted(DateTimeOffset Now, Actor Actor, bool IsEverything = false) : BookEvent(Now);

public sealed record Resumed(DateTimeOffset Now, Actor Actor, bool IsEverything = false) : BookEvent(Now);

public sealed record Approved(DateTimeOffset Now, Actor Actor, DecisionShown Decision, decimal Tolerance) : BookEvent(Now);

/// <summary>A past decision, with the book that it was made on. <paramref name="Scope"/> is null if it has nothing to approve.</summary>
public sealed record DecisionShown(
    string DecisionId, Outcome Outcome, decimal NetGain, ApprovalScope? Scope, Holding Holding, long Sequence, bool IsOnCurrentTerms)
{
    public IReadOnlyDictionary<Instrument, decimal>? DoubtedPrices { get; init; }
}

public sealed record OrderResolved(DateTimeOffset Now, Actor Actor, Order Order) : BookEvent(Now);

/// <summary>A change that an operator made to the book.</summary>
public abstract record ManualChange(DateTimeOffset Now) : BookEvent(Now)
{
    /// <summary>The market's latest mids, at which the change is counted.</summary>
    public IReadOnlyDictionary<Month, decimal>? Mids { get; init; }
}

/// <summary>Gas traded elsewhere. <paramref name="Volume"/> is positive if bought.</summary>
public sealed record Trade(string TradeId, Instrument Instrument, decimal Volume, decimal Price, DateTimeOffset? At = null);

public sealed record TradeBooked(DateTimeOffset Now, Actor Actor, Trade Trade) : ManualChange(Now)
{
    /// <summary>The trade that already has this id.</summary>
    public IReadOnlyList<Fill>? Earlier { get; init; }

    /// <summary>A fill that the venue reported under this id.</summary>
    public IReadOnlyList<Fill>? Reported { get; init; }
}

public sealed record InventoryMeasured(DateTimeOffset Now, Actor Actor, Measurement Measurement) : ManualChange(Now);

public sealed record MeasurementWithdrawn(DateTimeOffset Now, Actor Actor, Month Month) : ManualChange(Now);

/// <summary>It is applied by the desk of the new terms.</summary>
public sealed record TermsChanged(DateTimeOffset Now) : ManualChange(Now)
{
    /// <summary>Null for a new facility.</summary>
    [JsonIgnore]
    public Desk? Previous { get; init; }
}

/// <summary>The stored position is not the sum of the fills.</summary>
public sealed record MismatchFound(DateTimeOffset Now, string Differences) : BookEvent(Now);

/// <summary>Puts the book back to <paramref name="Recorded"/>, that of its last step, with the totals that its records add up to.</summary>
public sealed record Rebuilt(DateTimeOffset Now, Actor Actor, Book Recorded, BookTotals Totals, string Differences) : BookEvent(Now);

/// <summary>The fields of a book that follow from its fills, orders, rebalances and halts alone.</summary>
public sealed record BookTotals(
    Holding Holding, bool HasFills, long Sequence, decimal NetGain, IReadOnlyList<Order> Working, IReadOnlyList<Halt> Halts);

/// <summary>
/// <paramref name="LastSequence"/> is the last rebalance that the facility's consumer saw, if the operator stated it. Without
/// <paramref name="Halts"/> it only gives a facility that was added long after a restore the epoch of its ids.
/// </summary>
public sealed record Restored(DateTimeOffset Now, Actor Actor, long Epoch, long? LastSequence, bool Halts = true) : BookEvent(Now);

/// <summary>Takes over a book of release 0.1.0, which kept no baseline and no parts of profit, with what its records show.</summary>
public sealed record Upgraded(DateTimeOffset Now, Book Stored) : ManualChange(Now)
{
    /// <summary>Its last rebalance, unless a trade, a measurement or new terms have come since.</summary>
    public PastRebalance? LastRebalance { get; init; }

    public decimal FirstHedge { get; init; }

    public Outcome? Trouble { get; init; }
}

public sealed record PastRebalance(Book Before, Position Target, decimal NetGain);
