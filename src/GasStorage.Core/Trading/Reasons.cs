using GasStorage.Core.Planning;

namespace GasStorage.Core.Trading;

/// <summary>A decision in a trader's words.</summary>
internal static class Reasons
{
    public static string For(Outcome outcome, Proposal proposal, StorageProblem problem, decimal hurdle)
    {
        var legs = string.Join(", ", proposal.Legs.Select(leg => $"{(leg.Volume > 0 ? "buy" : "sell")} {Figures.Volume(Math.Abs(leg.Volume))} {leg.Month}"));
        return $"{outcome.Word()} over {problem.Months.Length} months with a hurdle of {hurdle}: {legs}; "
            + $"gain {Figures.Money(proposal.Gain)}, cost {Figures.Money(proposal.TradingCost)}.";
    }
}
