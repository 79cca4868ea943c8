namespace GasStorage.Core.Markets;

/// <summary>A forward curve: at most one quote a month, in month order. An undated curve expires nothing.</summary>
public sealed record Curve(DateTimeOffset? AsOf, IReadOnlyList<Quote> Quotes)
{
    public const int MaxMonths = 600;

    /// <summary>This curve with an update's months replaced. The others keep the time at which they were last quoted.</summary>
    public Curve Merge(Curve update)
    {
        var quotes = Quotes.ToDictionary(quote => quote.Month, quote => quote with { At = quote.At ?? AsOf });
        foreach (var quote in update.Quotes)
        {
            quotes[quote.Month] = quote;
        }

        // A market fed only by ticks would otherwise carry its delivered months for ever.
        var delivering = update.AsOf is { } asOf ? Month.Of(DateOnly.FromDateTime(asOf.UtcDateTime)) : default;
        return new Curve(update.AsOf, [.. quotes.Values.Where(quote => quote.Month >= delivering).OrderBy(quote => quote.Month)]);
    }
}
