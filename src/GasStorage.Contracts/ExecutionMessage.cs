namespace GasStorage.Contracts;

/// <summary>What the venue did with an order.</summary>
public sealed record ExecutionMessage
{
    /// <summary>The idempotency key within the facility.</summary>
    public required string ExecutionId { get; init; }

    /// <summary>The facility's id.</summary>
    public required string Facility { get; init; }

    /// <summary>The order's id.</summary>
    public required string OrderId { get; init; }

    /// <summary><c>accepted</c>, <c>fill</c>, <c>rejected</c>, <c>cancelled</c> or <c>busted</c>.</summary>
    public required string Status { get; init; }

    /// <summary>For a fill: the lots of this execution, not a running total.</summary>
    public decimal? Lots { get; init; }

    /// <summary>For a fill: its price.</summary>
    public decimal? Price { get; init; }

    /// <summary>The <see cref="ExecutionId"/> of the fill that a bust undoes, or that this fill replaces as a correction.</summary>
    public string? Reverses { get; init; }

    /// <summary>Why, in the venue's words. A rejection's alert repeats it.</summary>
    public string? Reason { get; init; }

    /// <summary>When it happened at the venue. It defaults to the time of arrival.</summary>
    public DateTimeOffset? At { get; init; }
}
