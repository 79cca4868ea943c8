using System.Globalization;
using System.Text;
using System.Text.Json;
using GasStorage.Core;
using GasStorage.Core.Markets;
using static GasStorage.Core.Markets.Month;

namespace GasStorage.Ledger.Intake;

/// <summary>The fields of one JSON object in a message. A fault throws <see cref="BadInputException"/> with the field's path.</summary>
public readonly struct JsonFields(JsonElement element, string path)
{
    public const int MaxBytes = 1 << 20;
    public const int MaxDepth = 32;

    private const int MaxRemarkLength = 300;

    public static T Read<T>(ReadOnlyMemory<byte> body, Func<JsonFields, T> read)
    {
        if (body.Length > MaxBytes)
        {
            throw new BadInputException($"the message is over the limit of {MaxBytes:N0} bytes");
        }

        try
        {
            var text = body.Span.StartsWith("\uFEFF"u8) ? body[3..] : body;
            using var document =
                JsonDocument.Parse(text, new JsonDocumentOptions { MaxDepth = MaxDepth, AllowDuplicateProperties = false });
            return read(Of(document.RootElement, "$"));
        }
        catch (JsonException error)
        {
            throw new BadInputException($"the message is not valid JSON: {error.Message}");
        }
        catch (InvalidOperationException)
        {
            throw new BadInputException("the message holds text that is not valid Unicode");
        }
    }

    public BadInputException Fault(string name, string cause) => new($"{path}.{name} {cause}");

    public BadInputException Fault(string cause) => new($"{path}: {cause}");

    public BadInputException Missing(string name) => Fault(name, "is missing");

    /// <summary>For a field that may take several forms. Null if it is absent or null.</summary>
    public JsonElement? Value(string name) =>
        element.TryGetProperty(name, out var value) && value.ValueKind != JsonValueKind.Null ? value : null;

    public JsonFields? Section(string name) => Value(name) is { } value ? Of(value, $"{path}.{name}") : null;

    public string? Text(string name) => Get(name, JsonValueKind.String, "text")?.GetString();

    /// <summary>Text that serves as an id.</summary>
    public string? Name(string name) => Text(name) switch
    {
        null => null,
        var text when Names.Fault(text) is { } fault => throw Fault(name, fault),
        var text => text,
    };

    /// <summary>Words for people, on one line and cut short. They are never a reason to refuse a message.</summary>
    public string? Remark(string name)
    {
        try
        {
            var letters = (Value(name)?.GetString() ?? "").EnumerateRunes().Take(MaxRemarkLength);
            var words = string.Concat(letters.Select(letter => IsInvisible(letter) ? new Rune(' ') : letter)).Trim();
            return words.Length > 0 ? words : null;
        }
        catch (InvalidOperationException)
        {
            return null;
        }

        static bool IsInvisible(Rune letter) =>
            Rune.IsWhiteSpace(letter) || Rune.GetUnicodeCategory(letter) is UnicodeCategory.Control or UnicodeCategory.Format;
    }

    public decimal? Number(string name, decimal min, decimal max) => Get(name, JsonValueKind.Number, "a number") is not { } value ? null
        : value.TryGetDecimal(out var number) && number >= min && number <= max ? number
        : throw Fault(name, $"must be between {min:N0} and {max:N0}");

    public decimal? Price(string name) => Number(name, -Quote.MaxPrice, Quote.MaxPrice);

    public bool Flag(string name) => element.TryGetProperty(name, out var value) && value.ValueKind switch
    {
        JsonValueKind.True => true,
        JsonValueKind.False or JsonValueKind.Null => false,
        _ => throw Fault(name, "must be true or false"),
    };

    public Month? Month(string name) => Text(name) switch
    {
        null => null,
        var text when TryParse(text, out var month) => month,
        _ => throw Fault(name, "must be a month, as YYYY-MM"),
    };

    /// <summary>
    /// What <c>instrument</c> or <c>month</c> names. Beside a month, an <c>instrument</c> in no form of ours is the sender's own.
    /// </summary>
    public Instrument Instrument()
    {
        if (Month("month") is { } month)
        {
            var isText = element.TryGetProperty("instrument", out var value) && value.ValueKind == JsonValueKind.String;
            var disagrees = isText && Core.Markets.Instrument.TryParse(value.GetString(), out var other) && other != month;
            return disagrees ? throw Fault("instrument", $"is {value.GetString()}, and the month is {month}; give one") : month;
        }

        return Core.Markets.Instrument.TryParse(Text("instrument") ?? throw Missing("month"), out var instrument)
            ? instrument
            : throw Fault("instrument", $"must be an instrument, such as {Core.Markets.Instrument.Examples}");
    }

    public DateTimeOffset? Instant(string name) => Text(name) is not { } text ? null
        : Reading.QueryTime.Instant(text) is { Year: >= FirstYear and <= LastYear } time ? time
        : throw Fault(name, "must be an ISO 8601 time with an offset, such as 2026-03-02T14:30:00-05:00");

    public DateOnly? DateAlone(string name) =>
        DateOnly.TryParseExact(Text(name), "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day)
        && day.Year is >= FirstYear and <= LastYear ? day : null;

    public IEnumerable<JsonFields> List(string name, int most)
    {
        var list = Get(name, JsonValueKind.Array, "a list") ?? throw Missing(name);
        var at = $"{path}.{name}";
        return list.GetArrayLength() is var count && count >= 1 && count <= most
            ? list.EnumerateArray().Select((item, i) => Of(item, $"{at}[{i}]"))
            : throw Fault(name, $"must have from 1 to {most} items");
    }

    private static JsonFields Of(JsonElement element, string path) =>
        element.ValueKind == JsonValueKind.Object
            ? new JsonFields(element, path)
            : throw new BadInputException($"{path} must be a JSON object");

    private JsonElement? Get(string name, JsonValueKind kind, string what) =>
        !element.TryGetProperty(name, out var value) || value.ValueKind == JsonValueKind.Null ? null
        : value.ValueKind == kind ? value
        : throw Fault(name, $"must be {what}");
}
