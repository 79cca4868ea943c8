using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Files.Cells;
using GasStorage.Files.Tables;

namespace GasStorage.Files.Curves;

/// <summary>Gathers quotes in any order into curves: one quote a month, oldest curve first.</summary>
internal sealed class CurveBuilder(Table table, CurveOptions options, Findings findings)
{
    private readonly Dictionary<long, Draft> _drafts = [];
    private readonly Column? _partial = table.Find(Role.Partial);

    public void Add(DateTimeOffset? asOf, Quote quote, Label label, int row)
    {
        if (!_drafts.TryGetValue(asOf?.UtcTicks ?? 0, out var draft))
        {
            _drafts[asOf?.UtcTicks ?? 0] = draft = new Draft(asOf, []);
        }

        var day = label.Kind is LabelKind.Month or LabelKind.Day ? label.Number : 0;
        draft.Entries.Add(new Entry(quote, day, label.Kind == LabelKind.Day, row));
    }

    public List<Curve> Build()
    {
        List<Curve> curves = [];
        var total = 0L;
        foreach (var key in _drafts.Keys.Order())
        {
            var (asOf, entries) = _drafts[key];
            var curve = new Curve(asOf, QuotesOf(entries));
            if (curves.Count > 0 && _partial is not null
                && entries.TrueForAll(entry => _partial[entry.Row].Equals("true", StringComparison.OrdinalIgnoreCase)))
            {
                curve = curves[^1].Merge(curve);
            }

            Limits.Check(curve.Quotes.Count, Curve.MaxMonths, "months in one curve");
            Limits.Check(total += curve.Quotes.Count, Limits.MaxQuotes, "quotes");
            if (curve.Quotes.Count > 0)
            {
                curves.Add(curve);
            }
        }

        findings.ThrowIfRefused();
        return curves;
    }

    private static string Describe(Quote quote) => (quote.Price is null ? $"{quote.Bid}/{quote.Ask}" : $"{quote.Price}")
        + ((quote.BidLots ?? quote.AskLots) is null ? "" : $" for {quote.BidLots}/{quote.AskLots} lots");

    private List<Quote> QuotesOf(List<Entry> entries)
    {
        entries.Sort((a, b) => (a.Quote.Month - b.Quote.Month, a.Day, a.Row).CompareTo((0, b.Day, b.Row)));
        List<Quote> quotes = [];
        List<Entry> month = [];
        for (var i = 0; i < entries.Count; i++)
        {
            if (month.Count > 0 && (month[^1].Day == entries[i].Day || !(month[^1].IsOneDay || entries[i].IsOneDay)))
            {
                month[^1] = Settle(month[^1], entries[i]);
            }
            else
            {
                month.Add(entries[i]);
            }

            if (i + 1 == entries.Count || entries[i + 1].Quote.Month != entries[i].Quote.Month)
            {
                if (Whole(month) is { } quote)
                {
                    quotes.Add(quote);
                }

                month.Clear();
            }
        }

        return quotes;
    }

    private Entry Settle(Entry one, Entry other)
    {
        var (first, last) = one.Row <= other.Row ? (one, other) : (other, one);
        var what = first.IsOneDay ? $"{first.Quote.Month}-{first.Day:D2}" : $"{first.Quote.Month}";
        if (first.Quote == last.Quote)
        {
            findings.Count("Skipped repeats", what);
        }
        else if (options.Duplicates is { } keep)
        {
            findings.Count($"Kept the {keep.Word()} of rows that disagree", what);
        }
        else
        {
            var choice = table.Columns.Select(column => (One: column[first.Row], Other: column[last.Row]))
                .Where(cells => cells.One != cells.Other && cells.Other != "" && !Cell.IsValue(cells.Other))
                .Select(cells => $"choose {Problems.Quoted(cells.One)} or {Problems.Quoted(cells.Other)} with --product, or ")
                .FirstOrDefault();
            findings.Refuse($"{table.Place(first.Row)} and {table.Place(last.Row)} disagree on {what}: "
                + $"{Describe(first.Quote)} and {Describe(last.Quote)}; {choice}keep one with --duplicates first or --duplicates last");
        }

        return options.Duplicates == Duplicates.Last ? last : first;
    }

    /// <summary>The month's own quote, or else the average of its days if every one is there.</summary>
    private Quote? Whole(List<Entry> entries)
    {
        var (first, month) = (entries[0], entries[0].Quote.Month);
        if (first.Day == 0 || entries is [{ IsOneDay: false }])
        {
            entries.Skip(1).ToList()
                .ForEach(day => findings.Count("Skipped days of a month that has its own price", $"{month}-{day.Day:D2}"));
            return first.Quote;
        }

        if (entries.Count < month.Days)
        {
            findings.Count("Skipped months that daily prices only partly cover", $"{month} ({entries.Count} of {month.Days} days)");
            return null;
        }

        findings.Count("Averaged daily prices into months", $"{month}");
        decimal Average(Func<Quote, decimal?> of) => Math.Round(entries.Average(day => of(day.Quote)!.Value), 10).Tidy();
        return entries.TrueForAll(day => day.Quote.Price is null)
            ? new Quote(month, null, Average(quote => quote.Bid), Average(quote => quote.Ask))
            : new Quote(month, Average(quote => quote.Mid));
    }

    private sealed record Draft(DateTimeOffset? AsOf, List<Entry> Entries);

    /// <summary>A quote and its row. A first of the month is the whole month's unless other days stand beside it.</summary>
    private readonly record struct Entry(Quote Quote, int Day, bool IsOneDay, int Row);
}
