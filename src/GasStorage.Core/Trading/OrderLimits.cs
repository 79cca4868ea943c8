using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;

namespace GasStorage.Core.Trading;

/// <summary>What bounds the size of an order: the desk's limits and the quote's own size.</summary>
internal readonly record struct OrderLimits(RiskLimits Limits, IReadOnlyDictionary<Instrument, decimal>? LotsToday)
{
    /// <summary>In lots; null if nothing limits it.</summary>
    public decimal? Most(Quote quote, bool buys) =>
        Least(Least(buys ? quote.AskLots : quote.BidLots, Limits.MaxLotsPerOrder), LeftToday(quote));

    public decimal? LeftToday(Quote quote) =>
        Limits.MaxLotsPerDay is { } most ? Math.Max(0, most - (LotsToday?.GetValueOrDefault(quote.Instrument) ?? 0)) : null;

    /// <summary>The limits that an order of so many lots, positive to buy, would break, each by name.</summary>
    public IEnumerable<string> BrokenBy(Quote quote, decimal order)
    {
        var lots = Math.Abs(order);
        (string Name, decimal? Lots)[] limits =
        [
            ("maxLotsPerOrder", Limits.MaxLotsPerOrder),
            ("maxLotsPerDay", LeftToday(quote)),
            order > 0 ? ("askLots", quote.AskLots) : ("bidLots", quote.BidLots),
        ];
        return limits.Where(limit => lots > limit.Lots).Select(limit =>
            $"{quote.Instrument} needs {Figures.Volume(lots)} lots and {limit.Name} allows {Figures.Volume(limit.Lots!.Value)}");
    }

    private static decimal? Least(decimal? one, decimal? other) => one is null || other < one ? other : one;
}
