using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Files.Cells;
using GasStorage.Files.Tables;

namespace GasStorage.Files.Curves;

/// <summary>Where each row has one quote: a long table has one series, and a wide table one for each month.</summary>
internal sealed record Series(Func<int, Label> LabelOf, Func<int, string> TextOf, PriceColumns Columns);

/// <summary>Works out a table's layout, and reads its rows as quotes.</summary>
internal sealed class CurveTable
{
    private readonly Table _table;
    private readonly CurveOptions _options;
    private readonly Findings _findings;
    private readonly List<Series> _series;
    private readonly Deliveries? _deliveries;
    private readonly TradeTimes? _times;
    private readonly TradeTimes? _quotedAt;
    private readonly Numbers _prices;
    private readonly Numbers _lots;
    private readonly Expiries _expiries;

    public CurveTable(Table table, CurveOptions options, Findings findings)
    {
        var product = Products.Select(table, options, findings) ? null : options.Product;
        var delivery = DeliveryColumn.Find(table);
        if (table.Rows == 0)
        {
            throw new BadInputException("holds no rows of prices");
        }

        var wide = WideLayout.Find(table, delivery, options);
        var named = wide?.ProductNames.ToList() is [var only] ? only : "";
        options = options with { Contract = Products.ContractOf([.. Products.Listed(table), named], options, findings) };
        (_table, _options, _findings, _expiries) = (table, options, findings, new Expiries(options));
        if (wide is not null)
        {
            _series = wide.Choose(table, options, product, findings);
            _times = TradeTimes.Find(table, null, options);
        }
        else
        {
            RefuseBars(table, delivery ?? throw NoMonths(table));
            _deliveries = new Deliveries(table, delivery, options, TradeTimes.Advice);
            _times = TradeTimes.Find(table, _deliveries, options);
            var columns = PriceColumns.Find(table, [delivery, _times?.Column], options, product);
            _series = [new Series(row => _deliveries[row], row => delivery[row], columns)];
            findings.Note($"Delivery from {delivery}{_deliveries.Described}");
            findings.Note($"Prices from {columns}");
        }

        _quotedAt = table.Find(Role.QuotedAt) is { } at && _times is not null ? new TradeTimes(at, options, null) : null;
        _prices = new Numbers(_series.SelectMany(series => series.Columns.Prices), table.Separator, options.DecimalMark);
        _lots = new Numbers(_series[0].Columns.Lots, table.Separator, options.DecimalMark);
        findings.Note(_times is null ? "No trade date in the file"
            : _times.IsSnapshot ? $"One curve, as of the latest time under {_times.Described}"
            : $"Trade dates from {_times.Described}");
    }

    public Contract Contract => _options.Contract;

    /// <summary>Whether a table looks like curves at all. It may still be refused.</summary>
    public static bool Fits(Table table, CurveOptions options)
    {
        var delivery = DeliveryColumn.Find(table);
        var hasPrices = table.Columns.Exists(each => each != delivery && (PriceColumns.MayHoldPrices(each) || each.Name == options.Column));
        var anyOrder = options with { DateOrder = options.DateOrder ?? DateOrder.Dmy };
        return (delivery is not null && hasPrices) || (table.Rows > 0 && WideLayout.Find(table, delivery, anyOrder) is not null);
    }

    public static BadInputException NoMonths(Table table) => new(
        $"has no column of delivery months (such as 2026-04, Apr-26 or NGJ26) among {table.Headings}"
        + (table.Find(Role.Delivery) is { } named ? $"; {Problems.Quoted(named.Texts[1])} under {named} is not a month" : ""));

    public List<Curve> Read()
    {
        var priced = _series.Sum(series => (long)series.Columns.Prices.Max(column => column.Rows - column.CountOf(0)));
        Limits.Check(priced, Limits.MaxQuotes, "quotes");
        var curves = new CurveBuilder(_table, _options, _findings);
        DateTimeOffset? whole = _times?.IsSnapshot == true ? _times.Latest
            : _times is null && _options.AsOf is { } day ? _options.Contract.At(day)
            : null;
        for (var row = 0; row < _table.Rows; row++)
        {
            try
            {
                foreach (var series in _series)
                {
                    ReadQuote(series, row, whole ?? _times?[row], curves);
                }
            }
            catch (BadInputException bad)
            {
                _findings.Refuse($"{_table.Place(row)}: {bad.Message}");
            }
        }

        _findings.ThrowIfRefused();
        return curves.Build();
    }

    private static void RefuseBars(Table table, Column delivery)
    {
        var hasBars = table.Columns.Count(column => column.Heading.Key is "open" or "high" or "low") > 1;
        if (hasBars && delivery.Role is Role.Date or Role.Time && DeliveryColumn.HoldsDates(delivery))
        {
            throw new BadInputException(
                $"looks like the history of one price, not a curve; if {delivery} holds delivery dates, head it 'delivery'");
        }
    }

    private void ReadQuote(Series series, int row, DateTimeOffset? asOf, CurveBuilder curves)
    {
        var label = series.LabelOf(row);
        var lacksDate = _times is not null && asOf is null;
        if (label.Kind == LabelKind.Strip)
        {
            _findings.Count("Skipped strips and other periods that are not a month", series.TextOf(row));
        }
        else if (!label.IsDelivery || (lacksDate && _deliveries is null))
        {
            SkipOrRefuse(series, row, label);
        }
        else if (lacksDate && series.Columns.HasNumber(_prices, row))
        {
            throw _times!.Unreadable(row);
        }
        else if (series.Columns.Read(label.Month, row, _prices, _lots) is not { } quote)
        {
            var lack = series.Columns.HasNumber(_prices, row) ? "one-sided quotes" : "blank prices";
            _findings.Count($"Skipped {lack}", series.TextOf(row));
        }
        else
        {
            if (quote.Mid == 0)
            {
                _findings.Count("Kept prices of exactly zero", series.TextOf(row));
            }

            var at = _times?.IsSnapshot == true ? _times[row] : _quotedAt?[row];
            quote = label.Kind is LabelKind.Nearby or LabelKind.ShortYear
                ? quote with { Month = _expiries.MonthOf(label, series.TextOf(row), asOf) }
                : quote;
            curves.Add(asOf, at < asOf ? quote with { At = at } : quote, label, row);
        }
    }

    /// <summary>A row that has no month, or in a wide table no date. Only a total or a note may be passed over.</summary>
    private void SkipOrRefuse(Series series, int row, Label label)
    {
        var first = _table.Columns.Select(column => column[row]).FirstOrDefault(text => text != "") ?? "";
        var isSummary = label.Kind == LabelKind.Summary || Label.Read(first).Kind == LabelKind.Summary;
        var holdsData = series.Columns.HasNumber(_prices, row) || Cell.StartsLikeData(first)
            || (_deliveries is null && series.Columns.Prices.Any(column => Cell.IsValue(column[row])));
        if (holdsData && !isSummary)
        {
            throw _deliveries is null ? _times!.Unreadable(row) : new BadInputException(series.TextOf(row) == ""
                ? $"has a price but no month under {_deliveries.Column}"
                : $"{Problems.Quoted(series.TextOf(row))} under {_deliveries.Column} is not a month (such as 2026-04, Apr-26 or NGJ26)");
        }

        if (ReferenceEquals(series, _series[0]))
        {
            _findings.Count(CurveFile.SkippedText, first);
        }
    }
}
