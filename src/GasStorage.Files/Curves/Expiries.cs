using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Files.Cells;

namespace GasStorage.Files.Curves;

/// <summary>Gives a month to the labels that depend on the trade date.</summary>
internal sealed class Expiries(CurveOptions options)
{
    private (DateTimeOffset AsOf, Month Front)? _last;

    public Month MonthOf(Label label, string text, DateTimeOffset? asOf)
    {
        if (asOf is null || label is { Kind: LabelKind.Nearby, Number: 0 })
        {
            throw new BadInputException(asOf is null
                ? $"which month {Problems.Quoted(text)} means depends on the trade date, and the file has none; give it with --as-of"
                : $"{Problems.Quoted(text)} could be the front contract or the month in delivery; number the contracts from 1");
        }

        var front = _last?.AsOf == asOf ? _last.Value.Front : Front(options.Contract.DateOf(asOf.Value));
        _last = (asOf.Value, front);

        // A short year is the first with that digit that is not long past: a contract stays on screens a while after it expires.
        var month = label.Kind == LabelKind.Nearby
            ? front + label.Number - 1
            : front - 3 + ((((label.Month - (front - 3)) % 120) + 120) % 120);
        return month.Year is >= Month.FirstYear and <= Month.LastYear
            ? month
            : throw new BadInputException($"{Problems.Quoted(text)} falls outside the years {Month.FirstYear} to {Month.LastYear}");
    }

    private Month Front(DateOnly day)
    {
        var month = Month.Of(day);
        while ((options.Expiries?.TryGetValue(month, out var stated) == true ? stated : options.Contract.LastTradingDay(month)) < day)
        {
            month += 1;
        }

        return month;
    }
}
