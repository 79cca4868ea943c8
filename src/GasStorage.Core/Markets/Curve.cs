namespace GasStorage.Core.Markets;

/// <summary>A forward curve: at most one quote a month, in month order. An undated curve expires nothing.</summary>
public sealed record Curve(DateTimeOffset? AsOf, IReadOnlyList<Quote> Quotes)
{
    public const int MaxMonths = 600;

    /// <summary>This curve with each month that an update has newer. A month keeps the time at which it was last quoted.</summary>
    public Curve Merge(Curve update)
    {
        var asOf = AsOf > update.AsOf ? AsOf : update.AsOf;
        var quotes = Quotes.ToDictionary(quote => quote.Month, quote => quote with { At = quote.At ?? AsOf });
        foreach (var quote in update.Quotes.Select(quote => quote with { At = quote.At ?? update.AsOf }))
        {
            if (!(quotes.GetValueOrDefault(quote.Month)?.At > quote.At))
            {
                quotes[quote.Month] = quote;
            }
        }

        // A market fed only by ticks would otherwise carry its delivered months for ever.
        var delivering = asOf is { } time ? Month.Of(DateOnly.FromDateTime(time.UtcDateTime)) : default;
        return new Curve(asOf, [.. quotes.Values
            .Where(quote => quote.Month >= delivering)
            .OrderBy(quote => quote.Month)
            .Select(quote => quote.At == asOf ? quote with { At = null } : quote)]);
    }
}
