using System.Collections.Concurrent;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace GasStorage.Core;

/// <summary>How everything is written as JSON: camelCase names, kebab-case words, numbers as numbers, and no nulls.</summary>
public static class Wire
{
    private static readonly ConcurrentDictionary<Enum, string> Words = new();

    public static JsonSerializerOptions Options { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower), new TidyDecimalConverter() },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver(),

        // Reasons are read by people. Nothing written here is ever embedded in a page.
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, Options) ?? throw new JsonException($"null is no {typeof(T).Name}");

    /// <summary>The word for an enum's value, such as <c>repair-proposed</c>.</summary>
    public static string Word<T>(this T value)
        where T : struct, Enum => Words.GetOrAdd(value, each => JsonNamingPolicy.KebabCaseLower.ConvertName(each.ToString()));

    private sealed class TidyDecimalConverter : JsonConverter<decimal>
    {
        public override decimal Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => reader.GetDecimal();

        public override void Write(Utf8JsonWriter writer, decimal value, JsonSerializerOptions options) =>
            writer.WriteNumberValue(value.Tidy());
    }
}
