namespace GasStorage.Contracts;

/// <summary>A request to cancel what is left of an order. It may overtake the order: remember it, and answer <c>cancelled</c>.</summary>
public sealed record CancelMessage
{
    /// <summary>The idempotency key.</summary>
    public required string CancelId { get; init; }

    /// <summary>The facility's id.</summary>
    public required string Facility { get; init; }

    /// <summary>The order's id.</summary>
    public required string OrderId { get; init; }

    /// <summary>Why, in words.</summary>
    public required string Reason { get; init; }
}
