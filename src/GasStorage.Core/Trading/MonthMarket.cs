using GasStorage.Core.Markets;
using GasStorage.Core.Planning;

namespace GasStorage.Core.Trading;

/// <summary>One month as a curve prices it for a facility. <paramref name="Quote"/> is null if the month does not trade.</summary>
internal readonly record struct MonthMarket(MonthModel Model, Quote? Quote, decimal Mid, decimal HalfSpread, decimal Discount)
{
    public Month Month => Model.Month;

    public bool Trades => Quote is not null;

    public bool HasExpired { get; private init; }

    /// <summary>Every month of the term. <paramref name="now"/> ages the quotes of a curve that was merged from ticks.</summary>
    public static MonthMarket[] Of(FacilityModel model, Curve curve, DateTimeOffset? now)
    {
        var (facility, rules) = (model.Facility, model.Facility.Trading);
        DateOnly? date = curve.AsOf is { } asOf ? facility.Contract.DateOf(asOf) : null;
        var months = new MonthMarket[model.Months.Count];
        for (var k = 0; k < months.Length; k++)
        {
            var days = model.Months[k].SettlementDay.DayNumber - (date ?? facility.Start).DayNumber;
            var discount = facility.DiscountRate == 0 ? 1 : (decimal)Math.Exp(-(double)facility.DiscountRate * days / 365);
            months[k] = new MonthMarket(model.Months[k], null, 0, 0, discount) { HasExpired = date > model.Months[k].LastOrderDay };
        }

        for (var i = 0; i < curve.Quotes.Count; i++)
        {
            var quote = curve.Quotes[i];
            var k = quote.Month - months[0].Month;
            if (k >= 0 && k < months.Length && quote.Mid is { } mid
                && !months[k].HasExpired && !((now ?? curve.AsOf) - quote.At > rules.MaxCurveAge))
            {
                months[k] = months[k] with { Quote = quote, Mid = mid, HalfSpread = quote.HalfSpread ?? rules.HalfSpread };
            }
        }

        return months;
    }

    /// <summary>The discounted cash of moving a net volume at the mid.</summary>
    public decimal Value(decimal volume)
    {
        var terms = Model.TermsFor(volume);
        return Discount * ((-volume * Mid) - (Math.Abs(volume) * (terms.Cost + (terms.Fuel * Mid))));
    }

    /// <summary>On the tick, and never worse than the bid or ask that the decision used.</summary>
    public decimal LimitPrice(decimal order, decimal tick) =>
        order > 0 ? Math.Floor((Mid + HalfSpread) / tick) * tick : Math.Ceiling((Mid - HalfSpread) / tick) * tick;
}
