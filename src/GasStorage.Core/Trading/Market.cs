using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Planning;

namespace GasStorage.Core.Trading;

/// <summary>A curve as one facility can trade it. <paramref name="now"/> ages the quotes of a curve that was merged from ticks.</summary>
internal sealed class Market(FacilityModel model, Curve curve, DateTimeOffset? now)
{
    public FacilityModel Model => model;

    /// <summary>Every month of the term.</summary>
    public MonthMarket[] Months { get; } = MonthMarket.Of(model, curve, now);

    public ReferencePrices References => field ??= new ReferencePrices(curve.AllQuotes.Where(IsLive));

    /// <summary>Whether the facility lists a strip, spread or day of the curve.</summary>
    public bool HasOthers => model.ListsOthers && curve.Instruments.Count > 0 && Listed.Any(quote => !quote.Instrument.IsMonth);

    /// <summary>The quotes of every kind that are listed, two-sided, in the term, fresh and not expired.</summary>
    public List<InstrumentQuote> Listed => field ??= [.. Priced(model.Lists)];

    /// <summary>Those, once the crossed ones are set aside.</summary>
    public CrossedQuotes Checked => field ??= new CrossedQuotes(model, Listed);

    /// <summary>The curve's calendar date at the exchange.</summary>
    public DateOnly? Date { get; } = model.ListsOthers || curve.Instruments.Count > 0 ? DateOf(model, curve) : null;

    public bool MayHaveUnlisted => curve.Instruments.Count > 0 || !model.Lists(InstrumentKind.Months);

    /// <summary>The quotes that could trade if their kind were listed.</summary>
    public IEnumerable<InstrumentQuote> Unlisted => Priced(kind => !model.Lists(kind));

    /// <summary>The spreads that could trade if both their months had a reference price.</summary>
    public IEnumerable<Instrument> UnpricedSpreads => curve.Instruments
        .Where(quote => quote.Instrument.Kind == InstrumentKind.Spreads && model.Lists(InstrumentKind.Spreads))
        .Where(quote => IsOpen(quote.Instrument) && IsLive(quote) && InstrumentQuote.Of(quote, this) is null)
        .Select(quote => quote.Instrument);

    /// <summary>The quotes that could trade if they were not too old.</summary>
    public IEnumerable<Quote> Stale => curve.Quotes.Concat(curve.Instruments)
        .Where(quote => quote.Mid is not null && !IsLive(quote) && model.Lists(quote.Instrument.Kind) && IsOpen(quote.Instrument));

    /// <summary>Whether the curve is of the last day on which some month of the term can trade.</summary>
    public bool IsExpiryDay()
    {
        var day = curve.AsOf is { } asOf ? model.Facility.Contract.TradeDateOf(asOf) : default;
        return Array.Exists(Months, month => month.IsOpen && month.Model.LastOrderDay == day);
    }

    private static DateOnly? DateOf(FacilityModel model, Curve curve) =>
        curve.AsOf is { } asOf ? model.Facility.Contract.DateOf(asOf) : null;

    private bool IsLive(Quote quote) => quote.Mid is not null && MonthMarket.IsFresh(quote, curve, now, model.Facility.Trading);

    private IEnumerable<InstrumentQuote> Priced(Func<InstrumentKind, bool> takes) => curve.AllQuotes
        .Where(quote => takes(quote.Instrument.Kind) && IsOpen(quote.Instrument) && IsLive(quote))
        .Select(quote => InstrumentQuote.Of(quote, this))
        .OfType<InstrumentQuote>();

    private bool IsOpen(Instrument instrument)
    {
        var facility = model.Facility;
        if (instrument.Kind == InstrumentKind.Days)
        {
            return facility.Delivery == Delivery.Flat && !(instrument.FirstDay <= Date)
                && instrument.FirstDay >= facility.Start && instrument.LastDay <= facility.End;
        }

        var first = instrument.First - Months[0].Month;
        var last = instrument.Last - Months[0].Month;
        if (Math.Min(first, last) < 0 || Math.Max(first, last) >= Months.Length)
        {
            return false;
        }

        return instrument.Kind == InstrumentKind.Strips
            ? Array.TrueForAll(Months[first..(last + 1)], month => month.IsOpen)
            : Months[first].IsOpen && Months[last].IsOpen;
    }
}
