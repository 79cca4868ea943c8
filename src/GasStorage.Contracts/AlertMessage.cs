namespace GasStorage.Contracts;

/// <summary>Something that an operator should look at.</summary>
public sealed record AlertMessage
{
    /// <summary>The idempotency key.</summary>
    public required string AlertId { get; init; }

    /// <summary>The facility's id.</summary>
    public required string Facility { get; init; }

    /// <summary>A fixed word for the kind of trouble, such as <c>overfill</c>. More kinds may be added.</summary>
    public required string Kind { get; init; }

    /// <summary>What happened, in words.</summary>
    public required string Message { get; init; }

    /// <summary>When it was raised.</summary>
    public required DateTimeOffset At { get; init; }
}
