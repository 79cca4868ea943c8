using System.Text.Json.Serialization;
using GasStorage.Core.Markets;

namespace GasStorage.Research.Valuation;

/// <summary>What a facility is worth, net of trading costs and in today's money. As JSON it is the output of <c>value --json</c>.</summary>
public sealed record FacilityValue
{
    public required decimal Intrinsic { get; init; }

    public required RollingValue RollingIntrinsic { get; init; }

    public required Basket SpreadOptions { get; init; }

    public required Estimate UpperBound { get; init; }

    public required IReadOnlyList<Delta> Deltas { get; init; }

    public required IReadOnlyList<ExpectedMonth> Months { get; init; }

    /// <summary>Fewer than were asked for if the run was stopped.</summary>
    public required int Paths { get; init; }

    /// <summary>Paths that ended in a position that cannot be carried out, since order limits or expiries barred the repair.</summary>
    public required int UnfinishedPaths { get; init; }
}

/// <summary>An antithetic pair counts as one sample.</summary>
public sealed record Estimate(double Value, double StandardError);

/// <summary>The percentiles are of single paths; the counts are means per path.</summary>
public sealed record RollingValue(double Value, double StandardError, double P5, double P50, double P95, double Rebalances, double Repairs)
{
    /// <summary>Each path's value, lowest first.</summary>
    [JsonIgnore]
    public IReadOnlyList<double> ByPath { get; init; } = [];
}

/// <summary>The facility gains as this volume bought would when the month's price rises. The hedge is the opposite.</summary>
public sealed record Delta(Month Month, double Volume, double Lots);

/// <summary>The mean gas moved each way, and percentiles of the inventory at the month's end, to a thousandth of capacity.</summary>
public sealed record ExpectedMonth(
    Month Month, double Injection, double Withdrawal, double InventoryP5, double InventoryP50, double InventoryP95);
