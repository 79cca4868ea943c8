using GasStorage.Core.Markets;
using GasStorage.Files.Cells;

namespace GasStorage.Files.Curves;

/// <summary>The quote of a strip, spread or run of days, with the text that named it.</summary>
internal sealed record PeriodQuote(Quote Quote, string Text, int Row, Doubt Doubt = Doubt.None, bool IsPiece = false)
{
    public static Quote For(Instrument instrument, Quote prices) =>
        Quote.Of(instrument, prices.Price, prices.Bid, prices.Ask) with
        {
            BidLots = prices.BidLots,
            AskLots = prices.AskLots,
            At = prices.At,
        };

    /// <summary>This quote as its price shows it to be meant, beside the months of its curve. Null if no meaning fits.</summary>
    public PeriodQuote? Settle(List<Quote> months, Contract contract)
    {
        if (Doubt == Doubt.None)
        {
            return this;
        }

        var first = Quote.Instrument.First;
        var last = Quote.Instrument.Last;
        var mid = Quote.Mid!.Value;
        var difference = months.Find(month => month.Month == first)?.Mid - months.Find(month => month.Month == last)?.Mid;
        var covered = months.FindAll(month => first <= month.Month && month.Month <= last);
        var known = covered.Count > 0 ? covered : months;
        var level = known.Count > 0 ? known.Average(month => month.Mid!.Value) : PriceRange.Of(contract).Typical;
        var isSpread = Math.Abs(mid - (difference ?? 0)) < Math.Abs(mid - level);
        if (!isSpread && Doubt == Doubt.StripOrSpread)
        {
            return this;
        }

        var isReversed = difference is { } expected && Math.Abs(mid + expected) < Math.Abs(mid - expected);
        return isSpread && !isReversed ? this with { Quote = For(Instrument.Spread(first, last), Quote) } : null;
    }
}
