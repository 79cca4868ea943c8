using System.Text.RegularExpressions;
using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Files.Cells;
using GasStorage.Files.Tables;

namespace GasStorage.Files.Curves;

/// <summary>A row per trade date, and a column per delivery month or nearby contract.</summary>
internal sealed partial class WideLayout
{
    private readonly List<(Column Column, Role Role, Label Label)> _columns;

    private WideLayout(List<(Column, Role, Label)> columns) => _columns = columns;

    public IEnumerable<string> ProductNames => _columns.Select(each => each.Label.Product).Distinct();

    /// <summary>Null if the headings are not months, or if the rows are.</summary>
    public static WideLayout? Find(Table table, Column? delivery, CurveOptions options)
    {
        var columns = table.Columns.FindAll(column => !Heading.IsKnown(column.Name) && column != delivery);
        if (!columns.Exists(column => column.Name.Any(char.IsAsciiDigit) || Nearby.Read(column.Name).IsDelivery)
            || (delivery is not null && (!DeliveryColumn.HoldsDates(delivery) || delivery.Role is Role.Delivery or Role.Expiry)))
        {
            return null;
        }

        var parts = columns.ConvertAll(column => Parts().Match(column.Name).Groups);
        var texts = parts.ConvertAll(part => part["label"].Value is [_] or [_, _] && part["label"].Value.All(char.IsAsciiDigit)
            ? $"M{part["label"]}"
            : part["label"].Value);
        var labels = Labels.Read(texts);
        var dates = Dates.Read(texts, options.DateOrder, TradeTimes.Advice);
        for (var i = 0; i < labels.Length; i++)
        {
            labels[i] = dates.Day(i) is { } day
                ? new Label(day.Day == 1 ? LabelKind.Month : LabelKind.Day, Month.Of(day), day.Day)
                : labels[i];
        }

        var found = columns.Select((column, i) => (Column: column, Heading.Of(parts[i]["role"].Value).Role, Label: labels[i]))
            .Where(each => each.Label.IsDelivery && Heading.Of(each.Label.Product).Role is not (Role.Statistic or Role.Volume))
            .ToList();

        // Rows of firsts of months are a forward curve, and a heading such as M3 among other names is then a hub.
        if (delivery is not null && DeliveryColumn.AreFirsts(delivery) && !found.Exists(each => each.Label.IsFixed)
            && (columns.Count(PriceColumns.MayHoldPrices) > found.Count || !found.Exists(each => each.Label.Number == 1)))
        {
            return null;
        }

        // Dates that are not firsts of months head a table turned the other way, with a column per trade date.
        return found.Exists(each => each.Label.IsFixed || each.Label.Kind == LabelKind.Nearby)
            && !found.Exists(each => each.Label.Kind == LabelKind.Day)
            ? new WideLayout(found)
            : null;
    }

    public List<Series> Choose(Table table, CurveOptions options, string? product, Findings findings)
    {
        var named = options.Column is null ? null : PriceColumns.Named(table, options.Column);
        var columns = _columns.FindAll(each => each.Label.Kind != LabelKind.Strip && (named is null || each.Column == named));
        if (columns.Count == 0)
        {
            throw new BadInputException($"{named} is not a delivery month or a nearby contract, as the other columns are");
        }

        var products = columns.Select(each => each.Label.Product).Distinct(StringComparer.OrdinalIgnoreCase).ToList();
        var chosen = (product is not null ? products.Find(each => Products.AreSame(each, product))
            : products.Count == 1 ? products[0]
            : products.Find(each => Products.IsOwn(each, options.Contract)))
            ?? throw Products.Undecided(products.Where(each => each != ""), " in its headings", options);
        columns = columns.FindAll(each => each.Label.Product.Equals(chosen, StringComparison.OrdinalIgnoreCase));
        findings.Note($"A column per {(columns[0].Label.Kind == LabelKind.Nearby ? "nearby contract" : "month")}: {columns[0].Column}"
            + (columns.Count > 1 ? $" to {columns[^1].Column}" : ""));
        foreach (var column in table.Columns.Except(columns.Select(each => each.Column)).Where(column => column.Role < Role.Delivery))
        {
            if (column.Share(text => Figure.Read(text) is not null) >= 0.5)
            {
                findings.Count("Skipped columns", column.Name);
            }
        }

        return
        [
            .. columns.GroupBy(each => each.Label).Select(month => new Series(
                _ => month.Key, _ => month.First().Column.Name, PriceColumns.Of([.. month.Select(each => (each.Column, each.Role))]))),
        ];
    }

    /// <summary>A heading's label, without the kind of price and the unit that may stand around it.</summary>
    [GeneratedRegex("""
        ^(?:(?<role>bid|ask|price|settle|close|last)[-_.\ ]+)?(?<label>.*?)
        (?:[-_.\ ]+(?<role>bid|ask|offer|price|settle|settlement|close|last|mid|px_last))?
        (?:\ *[(\[][^0-9]*[)\]]|[\ ,_]+(?:[$€£]|USD|EUR|GBP|dollars|p/)[^0-9]*)?$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex Parts();
}
