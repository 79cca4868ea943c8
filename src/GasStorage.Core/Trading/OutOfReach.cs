using GasStorage.Core.Markets;

namespace GasStorage.Core.Trading;

/// <summary>What a hold left out, so that a spread that pays on the screen and is not traded is no mystery.</summary>
internal static class OutOfReach
{
    /// <summary>Each sentence starts with a space.</summary>
    public static string Describe(Market market, OrderLimits limits)
    {
        var quotes = market.HasOthers
            ? market.Listed.ConvertAll(listed => listed.Quote)
            : [.. market.Months.Select(month => month.Quote).OfType<Quote>()];
        return Sentence("maxLotsPerDay is used up in", quotes.Where(quote => IsUsedUp(limits.LeftToday(quote))))
            + Sentence("No size is left on the bid of", quotes.Where(quote => IsUsedUp(quote.BidLots)))
            + Sentence("No size is left on the ask of", quotes.Where(quote => IsUsedUp(quote.AskLots)))
            + Sentence("No quote is within maxCurveAge for", market.Stale);

        bool IsUsedUp(decimal? lots) => lots <= 0 || lots < market.Model.Facility.Trading.LotStep;
    }

    private static string Sentence(string start, IEnumerable<Quote> quotes) =>
        quotes.Select(quote => quote.Instrument).ToList() is [_, ..] instruments ? $" {start} {Wording.List(instruments)}." : "";
}
