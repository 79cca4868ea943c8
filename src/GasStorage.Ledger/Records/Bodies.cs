using System.Text.Json;
using System.Text.Json.Serialization;
using GasStorage.Contracts;
using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;

namespace GasStorage.Ledger.Records;

/// <summary>A curve as it arrived. It is stored once, however many facilities decide on it.</summary>
public sealed record CurveRecord(string CurveId, string Market, DateTimeOffset AsOf, IReadOnlyList<Quote> Quotes)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Partial { get; init; }

    /// <summary>The market's curve after this one, where that differs from it: it was partial, or older than the market's.</summary>
    public Curve? Merged { get; init; }

    /// <summary>What the facilities were given.</summary>
    public Curve ToCurve() => new(AsOf, Partial ? Merged!.Quotes : Quotes);

    public Curve MarketAfter() => Merged ?? new Curve(AsOf, Quotes);
}

/// <summary>One version of a facility. <paramref name="Document"/> is its facility file.</summary>
public sealed record FacilityRecord(string Facility, int Version, string By, string Reason, JsonElement Document);

public sealed record ExecutionRecord(ExecutionMessage Execution, ExecutionResult Result);

public enum ExecutionResult
{
    Booked,
    Duplicate,
    UnknownOrder,
}

/// <summary>Futures bought (positive) or sold. The position is the sum of these.</summary>
public sealed record FillRecord(string FillId, FillSource Source, string? OrderId, Month Month, decimal Volume, decimal Price, decimal Fee);

public enum FillSource
{
    Paper,
    Venue,

    /// <summary>Done elsewhere, and booked by an operator.</summary>
    Trade,
}

/// <summary>A change to the position, and the position after it. <paramref name="Reference"/> is the id of what caused it.</summary>
public sealed record PositionRecord(PositionCause Cause, string Reference, Holdings Change, Holdings After, Standing Standing);

/// <summary>Volumes by month, positive to buy, and the cash of the fills less fees.</summary>
public sealed record Holdings(
    IReadOnlyDictionary<Month, decimal> Filled, IReadOnlyDictionary<Month, decimal> Working, decimal Cash, Measurement? Measured)
{
    public static Holdings Of(Book book) => new(
        book.Position.Volumes,
        book.Working.Aggregate(Position.Empty.Volumes, (open, order) => open.Plus(order.Month, order.Open)),
        book.Cash,
        book.Position.Measured);

    public Holdings Plus(Holdings change) => new(
        Sum(Filled, change.Filled, 1),
        Sum(Working, change.Working, 1),
        Cash + change.Cash,
        change.Measured is null || change.Measured.Month < Measured?.Month ? Measured : change.Measured);

    /// <summary>The change from earlier holdings, any measurement aside.</summary>
    public Holdings Less(Holdings before) =>
        new(Sum(Filled, before.Filled, -1), Sum(Working, before.Working, -1), Cash - before.Cash, null);

    private static IReadOnlyDictionary<Month, decimal> Sum(
        IReadOnlyDictionary<Month, decimal> totals, IReadOnlyDictionary<Month, decimal> others, int sign) =>
        others.Aggregate(totals, (sum, other) => sum.Plus(other.Key, sign * other.Value));
}

public enum PositionCause
{
    Rebalance,
    Execution,
    Trade,
    Inventory,
    Resolve,
}

/// <summary>Who did what, and why. <paramref name="Subject"/> is the id of what it was done to.</summary>
public sealed record ActionRecord(string Action, string By, string Reason, string? Subject = null, string? Detail = null);

/// <summary>A facility at the close of an exchange day, at the last curve known by then.</summary>
public sealed record MarkRecord(DateOnly Day, string? CurveId, Standing? Standing, IReadOnlyList<MarkedMonth> Months, bool Reconciled);

/// <summary><paramref name="Value"/> is the filled volume at the mid.</summary>
public sealed record MarkedMonth(Month Month, decimal Filled, decimal? Price, decimal? Value);

/// <summary>
/// A message that was refused. <paramref name="Body"/> is its text, cut short if it had <paramref name="Bytes"/> past the limit.
/// </summary>
public sealed record RejectionRecord(string RejectionId, DateTimeOffset At, string Source, string Reason, string Body, long Bytes);
