using GasStorage.Core.Markets;

namespace GasStorage.Core.Planning;

/// <summary>The gas that is to move: a net volume for each month from <paramref name="First"/> to the end of the term.</summary>
public sealed record PhysicalPlan(Month First, decimal Opening, IReadOnlyList<decimal> Volumes)
{
    /// <summary>
    /// After a measured inventory outside its bounds: for each month that cannot yet be back inside them,
    /// the nearest that it can get.
    /// </summary>
    public IReadOnlyList<decimal> WayBack { get; init; } = [];

    /// <summary>Gas that may be left above the end level, because lots of varying size cannot match an odd volume.</summary>
    public decimal Leftover { get; init; }

    public decimal Closing => Opening + Volumes.Sum();

    public bool IsExcused(Month month, decimal inventory) =>
        month - First < WayBack.Count && Math.Abs(WayBack[month - First] - inventory) < 0.001m;
}
