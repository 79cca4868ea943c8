using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking;

/// <summary>Books what changes a position, and says what the position is worth.</summary>
public sealed class Bookkeeper(Planner planner)
{
    private Facility Facility => planner.Model.Facility;

    /// <summary>Paper trading: every leg fills at its limit, at once.</summary>
    public Book FillAtLimits(Book book, IEnumerable<Leg> legs, DateOnly? day) =>
        Settle(legs.Aggregate(book, (filled, leg) => Add(filled, leg.Month, leg.Volume, leg.LimitPrice, day)));

    /// <summary>
    /// <paramref name="day"/> is the exchange day whose <c>maxLotsPerDay</c> the fill uses up; null for a trade done elsewhere.
    /// </summary>
    public Book Fill(Book book, Month month, decimal volume, decimal price, DateOnly? day) => Settle(Add(book, month, volume, price, day));

    /// <summary>A measurement of an earlier month than the latest changes nothing from here on.</summary>
    public Book Measure(Book book, Measurement measured) =>
        measured.Month < book.Position.Measured?.Month ? book : Settle(book with { Position = book.Position with { Measured = measured } });

    /// <summary>
    /// Notes a position that can be carried out, as what a repair is measured against. While orders work, a part fill under one lot
    /// step would pass for a residual, with its cash counted and its gas not, so it does not count. Any approval was for the position
    /// as it stood, and ends.
    /// </summary>
    public Book Settle(Book book)
    {
        var isMidStep = book.Working.Any(order => planner.Model.Months[order.Month - Facility.FirstMonth].Step is > 0 and var step
            && order.Filled % step != 0);
        return !isMidStep && planner.IsSound(book.Position)
            ? book with { SoundValue = Value(book), RepairsInARow = 0, ApprovedNetGain = null }
            : book with { ApprovedNetGain = null };
    }

    public Standing Stand(Book book) =>
        planner.IsSound(book.Position)
            ? new Standing(Value(book), 0)
            : new Standing(null, Residuals.Imbalance(planner.Model, Closing(book)));

    /// <summary>The cash, less operating costs, plus the end value of the gas gained. Fuel is not hedged, so it is left out.</summary>
    internal decimal Value(Book book) =>
        book.Cash
        - planner.Model.Months.Sum(month => Math.Abs(book.Position[month.Month]) * month.TermsFor(book.Position[month.Month]).Cost)
        + (Facility.EndInventory.ValuePerUnit * (Closing(book) - Facility.StartInventory));

    private decimal Closing(Book book) => book.Position.InventoryAfter(Facility.LastMonth, Facility.StartInventory);

    private Book Add(Book book, Month month, decimal volume, decimal price, DateOnly? day) => book with
    {
        Position = book.Position.Add(month, volume),
        Cash = book.Cash - (volume * price) - (Math.Abs(volume) * Facility.Trading.Fee),
        HasFills = true,
        Today = day is { } today && !(today < book.Today?.Day) ? Count(book, today, month, volume) : book.Today,
    };

    private TradingDay Count(Book book, DateOnly day, Month month, decimal volume) =>
        new(day, (book.LotsOn(day) ?? Position.Empty.Volumes).Plus(month, Math.Abs(volume) / Facility.Contract.LotSize(month)));
}
