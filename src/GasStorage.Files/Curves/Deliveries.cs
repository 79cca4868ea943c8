using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Files.Cells;
using GasStorage.Files.Tables;

namespace GasStorage.Files.Curves;

/// <summary>What each cell of a delivery column means. A date may stand for its month, for one gas day, or for an expiry.</summary>
internal sealed class Deliveries
{
    private readonly Label[] _labels;
    private readonly Dates _dates;
    private readonly Column? _end;
    private readonly Dates? _endDates;
    private readonly List<(Column Column, bool[] IsStrip)> _kinds;

    public Deliveries(Table table, Column column, CurveOptions options, string advice)
    {
        Column = column;
        _labels = Labels.Read(column.Texts);
        var isExpiry = column.Role == Role.Expiry;
        _end = isExpiry ? null : table.Columns.Find(end => end.Role == Role.DeliveryEnd && DeliveryColumn.HoldsDates(end));
        _dates = Dates.Read(column.Texts, options.DateOrder, advice);
        var days = Enumerable.Range(0, _labels.Length).Select(code => (Code: code, Day: GasDay(_dates, code)))
            .Where(item => item.Day is not null).ToDictionary(item => item.Code, item => item.Day!.Value);
        if (days.Count > 0)
        {
            _endDates = _end is null ? null : Dates.Read(_end.Texts, options.DateOrder, advice, elsewhere: _dates.Order);
            var labelOf = Meaning(days, isExpiry, options.Contract);
            days.ToList().ForEach(day => _labels[day.Key] = labelOf(day.Value));
        }

        _kinds =
        [
            .. from other in table.Columns
               where days.Count > 0 && other != column && other.Distinct is > 1 and < 5_000
               where other.Role is Role.None or Role.Delivery or Role.Product or Role.Date
               let isStrip = StripsIn(other)
               where isStrip.Length > 0
               select (other, isStrip),
        ];
        Described = _dates.Described + Described;
    }

    public Column Column { get; }

    public DateOrder? Order => _dates.Order;

    /// <summary>How the column was read, where that is not plain.</summary>
    public string Described { get; private set; } = "";

    public Label this[int row]
    {
        get
        {
            var label = _labels[Column.Code(row)];
            foreach (var (kind, isStrip) in _kinds)
            {
                label = isStrip[kind.Code(row)] ? Label.Strip : label;
            }

            if (label is not { Kind: LabelKind.Month or LabelKind.Day, Number: > 0 } || _endDates is null
                || GasDay(_endDates, _end!.Code(row)) is not { } end)
            {
                return label;
            }

            // An end date is the last day of delivery, or the day after it.
            var length = end.DayNumber - label.Month.FirstDay.DayNumber - label.Number + 1;
            return length is 0 or 1 ? label with { Kind = LabelKind.Day }
                : label.Number == 1 && length - label.Month.Days is 0 or -1 ? new Label(LabelKind.Month, label.Month)
                : Label.Strip;
        }
    }

    /// <summary>Midnight in Europe is 22:00 or 23:00 of the day before, in UTC.</summary>
    private static DateOnly? GasDay(Dates dates, int code)
    {
        var day = dates.Day(code)?.AddDays(dates.Stamps[code] is { Zone: not "", Time: { Hour: >= 22, Minute: 0 } } ? 1 : 0);
        return day?.Year <= Month.LastYear ? day : null;
    }

    /// <summary>Where dates give only the start of delivery, another column may tell months from quarters and years.</summary>
    private static bool[] StripsIn(Column column)
    {
        static bool IsMonth(string text) =>
            text.ToLowerInvariant() is "m" or "month" or "months" or "monthly" or "monat" || Label.Read(text).IsFixed;
        static bool IsStrip(string text) => Label.Read(text).Kind == LabelKind.Strip || text.ToLowerInvariant()
            is "q" or "s" or "y" or "quarters" or "quarterly" or "seasons" or "seasonal"
            or "year" or "years" or "yearly" or "annual" or "weekly";

        // A column of seasons alone may only say which season each month is in.
        var tellsKind = column.Texts.Any(IsMonth) || (column.Role != Role.None && column.Share(IsStrip) > 0.5);
        return tellsKind && column.Share(text => Figure.Read(text) is null) > 0.5 ? [.. column.Texts.Select(IsStrip)] : [];
    }

    private Func<DateOnly, Label> Meaning(Dictionary<int, DateOnly> byCode, bool isExpiry, Contract contract)
    {
        List<DateOnly> days = [.. byCode.Values.Distinct().Order()];
        var firsts = byCode.Sum(day => day.Value.Day == 1 ? Column.CountOf(day.Key) : 0);
        var isDaily = days.Zip(days.Skip(1)).Any(pair => pair.Second.DayNumber - pair.First.DayNumber < 20);
        if (_end is null && days.Count > 2 && days.TrueForAll(day => day.Day == 1 && day.Month % 3 == 1))
        {
            throw new BadInputException(
                $"every date under {Column} starts a quarter, so the rows may be strips; if they are months, write them as YYYY-MM");
        }

        if (days.TrueForAll(day => day.Day == 1) || _end is not null || (isDaily && !isExpiry))
        {
            // Among months, a stray date is a day or the balance of a month.
            var firstsAreMonths = 2 * firsts > byCode.Keys.Sum(Column.CountOf);
            return day => new Label(day.Day == 1 && firstsAreMonths ? LabelKind.Month : LabelKind.Day, Month.Of(day), day.Day);
        }

        var onExpiry = days.Count(day => day == contract.LastTradingDay(Month.Of(day) + 1));
        if (isExpiry && 4 * onExpiry >= 3 * days.Count && days.TrueForAll(day => day is { Day: >= 20, Year: < Month.LastYear }))
        {
            Described = $", each the last trading day of the next month's {contract} contract";
            return day => new Label(LabelKind.Month, Month.Of(day) + 1);
        }

        var atMonthEnd = days.TrueForAll(day => day == Month.Of(day).LastDay)
            || (!isExpiry && days.TrueForAll(day => day.DayOfWeek == DayOfWeek.Friday ? day.AddDays(3).Day <= 3 : day.AddDays(1).Day == 1));
        var early = !isExpiry && (days.TrueForAll(day => day.Day <= 4) || days.TrueForAll(day => day.Day == days[0].Day && day.Day < 20));
        Described = ", each date standing for its month";
        return atMonthEnd || early ? day => new Label(LabelKind.Month, Month.Of(day)) : throw new BadInputException(
            $"the dates under {Column} ({Problems.List(days.Select(day => $"{day:O}"), 3)}) " + (isExpiry
                ? $"are not the last trading days of {contract}; give the right --contract, or add a column of delivery months"
                : "may be expiries, or months that a spreadsheet took for days; write them as YYYY-MM, or head them 'expiry'"));
    }
}
