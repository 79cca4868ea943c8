namespace GasStorage.Core.Facilities;

/// <summary>The terms for moving gas one way. A constant rate is a single ratchet.</summary>
/// <param name="Ratchets">In rising order of inventory.</param>
/// <param name="Interpolation">How the rate changes between ratchets.</param>
/// <param name="Cost">Money per unit moved.</param>
/// <param name="Fuel">The share of the volume moved that is burnt.</param>
public sealed record Flow(
    IReadOnlyList<Ratchet> Ratchets, Interpolation Interpolation = Interpolation.Step, decimal Cost = 0, decimal Fuel = 0);

/// <summary>The most that one day can move at an inventory level.</summary>
public readonly record struct Ratchet(decimal Inventory, decimal Rate);

/// <summary>Days, inclusive, on which other terms hold: an outage or a season.</summary>
public sealed record Period(DateOnly From, DateOnly To, FlowChange? Injection = null, FlowChange? Withdrawal = null);

/// <summary>The fields of a <see cref="Flow"/> that a period names.</summary>
public sealed record FlowChange(
    IReadOnlyList<Ratchet>? Ratchets = null, Interpolation? Interpolation = null, decimal? Cost = null, decimal? Fuel = null)
{
    public Flow ApplyTo(Flow flow) =>
        new(Ratchets ?? flow.Ratchets, Interpolation ?? flow.Interpolation, Cost ?? flow.Cost, Fuel ?? flow.Fuel);
}

public enum Direction
{
    Injection,
    Withdrawal,
}

public enum Interpolation
{
    Step,
    Linear,
}
