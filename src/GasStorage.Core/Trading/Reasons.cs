using GasStorage.Core.Facilities;
using GasStorage.Core.Planning;
using static GasStorage.Core.Figures;

namespace GasStorage.Core.Trading;

/// <summary>A decision in a trader's words.</summary>
internal sealed class Reasons(Proposal proposal, OrderLimits limits, decimal hurdle, bool isFirstHedge)
{
    private Facility Facility => proposal.Model.Facility;

    private string Unit => Facility.Contract.Unit;

    public string For(Outcome outcome) => outcome switch
    {
        Outcome.Rebalance => $"{(isFirstHedge ? "The first hedge" : "Rebalancing")} {Sums()}. {Trades()}.",
        Outcome.Hold when proposal.Legs.Count > 0 => $"The best change is {Cash(Bar - proposal.NetGain)} short of paying: it {Sums()}. "
            + $"It would {Orders()}.{OutOfReach.Describe(proposal.Market, limits)}",
        Outcome.Hold => NothingBetter() + OutOfReach.Describe(proposal.Market, limits),
        _ => $"{(isFirstHedge ? "Holding nothing is not possible" : "The position cannot be carried out")}: "
            + $"{DailyCheck.Fault(Facility, proposal.Held) ?? "it is a hair past a limit"}. The best repair nets "
            + $"{Cash(proposal.NetGain)}, trading costs of {Money(proposal.TradingCost)} included. {Trades()}.",
    } + ExactEnd() + PartMonths() + WayBack() + Residual() + Gap() + InstrumentReasons.Notes(proposal.Market, hasPlan: true);

    /// <summary>What the net gain must exceed.</summary>
    private decimal Bar => (hurdle * proposal.VolumeTraded) + Facility.Trading.MinGain;

    private string Sums()
    {
        var sums = $"gains {Cash(proposal.Gain)} and costs {Money(proposal.TradingCost)} to trade, a net {Money(proposal.NetGain)}";
        var bar = (hurdle, Facility.Trading.MinGain) switch
        {
            (0, _) => "minGain",
            (_, 0) => "the hurdle",
            _ => "the hurdle and minGain",
        };
        return Bar == 0 ? sums : $"{sums} against {Money(Bar)} for {bar}";
    }

    private string Orders() => proposal.Legs.All(leg => leg.Instrument.IsMonth)
        ? Spreads.Describe(proposal.Legs, Facility.Contract)
        : InstrumentReasons.Describe(proposal);

    private string Trades()
    {
        var trades = Orders();
        return trades is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : "Nothing needs to trade";
    }

    private string NothingBetter()
    {
        var market = proposal.Market;
        var problem = proposal.Reading.Problem;
        if (proposal.Reading.Instruments?.Quotes is { } quotes && quotes.Exists(quote => !quote.Instrument.IsMonth))
        {
            var counts = quotes.CountBy(quote => quote.Instrument.Kind).OrderBy(kind => kind.Key)
                .Select(kind => $"{kind.Value} {(kind.Value == 1 ? kind.Key.Word()[..^1] : kind.Key.Word())}");
            return $"No change pays: no orders in the {Wording.List([.. counts])} that can trade both fit the store and cover their costs.";
        }

        if (!market.Months.Any(month => month.Trades))
        {
            return market.Months.All(month => month.HasExpired) ? "Every month of the term has stopped trading."
                : $"The curve quotes none of the term's months ({Facility.FirstMonth} to {Facility.LastMonth}) that can still trade.";
        }

        if (ClosestSpread.Find(problem, market.Months, hurdle) is not { } closest)
        {
            return "No change pays: the rates, bounds and limits leave no room for a spread between the months that can trade.";
        }

        var trade = (closest.Buy, closest.Sell) switch
        {
            ({ } buy, { } sell) => $"buying {buy} and selling {sell}",
            ({ } buy, null) => $"buying {buy} to end with more gas",
            _ => $"selling {closest.Sell} to end with less gas",
        };
        var shortfall = Math.Round((decimal)-closest.Margin, 5);
        var verdict = shortfall switch
        {
            > 0 => $"is {Price(shortfall)} {Facility.Contract.Money}/{Unit} short of paying",
            0 => "only breaks even",
            _ when double.IsFinite(problem.MostInjected) => "pays at these prices, but not within maxCycles and the policy",
            _ => "pays at these prices, but is not in the plan that the policy chose",
        };
        return $"No change pays. The closest, {trade}, {verdict}.";
    }

    /// <summary>Few sums of unequal lots land on one exact level, which can rule out the best plans without anyone noticing.</summary>
    private string ExactEnd()
    {
        var hasUnequalLots = proposal.Model.CommonStep > 0 && !proposal.Model.HasOneStep;
        var isExact = Facility.EndInventory.Min == Facility.EndInventory.Max;
        var isWorthSaying = isFirstHedge || proposal.Legs.Count == 0;
        return hasUnequalLots && isExact && isWorthSaying ? " Lots differ in size, so a small range for endInventory may earn more." : "";
    }

    private string PartMonths()
    {
        var months = proposal.Market.Months
            .Where(month => !month.HasExpired && !month.Model.HasFuture)
            .Select(month => month.Month)
            .ToList();
        return months.Count == 0 ? "" : $" No future is traded in {Wording.List(months)}, since it would deliver outside the lease.";
    }

    private string WayBack() => proposal.Held.WayBack.Count == 0 ? ""
        : $" After the measured inventory, the store cannot be back within its bounds before the end of "
            + $"{proposal.Held.First + proposal.Held.WayBack.Count}.";

    private string Residual()
    {
        var residuals = string.Join(", ", proposal.Months.Where(month => month.Residual != 0).Select(month =>
            $"{(month.Residual > 0 ? "buy" : "sell")} {Volume(Math.Abs(month.Residual))} {Unit} in {month.Month}"));
        return residuals == "" ? "" : $" A residual under the smallest order is left for the cash market: {residuals}.";
    }

    private string Gap() =>
        proposal.Gap > 0 ? $" The search reached its limit of work; a better plan could add at most {Cash(proposal.Gap)}." : "";

    private string Cash(decimal money) => $"{Money(money)} {Facility.Contract.Money}";
}
