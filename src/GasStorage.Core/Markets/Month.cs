using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace GasStorage.Core.Markets;

/// <summary>A delivery month, written <c>YYYY-MM</c>.</summary>
[JsonConverter(typeof(MonthConverter))]
public readonly record struct Month : IComparable<Month>
{
    public const int FirstYear = 1970;
    public const int LastYear = 2199;

    private readonly int _index;

    public Month(int year, int number) => _index = (year * 12) + number - 1;

    public int Year => _index / 12;

    /// <summary>1 for January.</summary>
    public int Number => (_index % 12) + 1;

    public int Days => DateTime.DaysInMonth(Year, Number);

    public DateOnly FirstDay => new(Year, Number, 1);

    public DateOnly LastDay => new(Year, Number, Days);

    public static Month Of(DateOnly day) => new(day.Year, day.Month);

    public static Month Parse(string text) =>
        TryParse(text, out var month) ? month : throw new FormatException($"'{text}' is not a month (YYYY-MM)");

    public static bool TryParse(string? text, out Month month)
    {
        month = default;
        if (text is not [_, _, _, _, '-', _, _]
            || !int.TryParse(text.AsSpan(0, 4), NumberStyles.None, null, out var year)
            || !int.TryParse(text.AsSpan(5), NumberStyles.None, null, out var number)
            || year is < FirstYear or > LastYear || number is < 1 or > 12)
        {
            return false;
        }

        month = new Month(year, number);
        return true;
    }

    public static Month operator +(Month month, int months) => new(month.Year, month.Number + months);

    public static Month operator -(Month month, int months) => month + -months;

    public static int operator -(Month later, Month earlier) => later._index - earlier._index;

    public static bool operator <(Month left, Month right) => left._index < right._index;

    public static bool operator <=(Month left, Month right) => left._index <= right._index;

    public static bool operator >(Month left, Month right) => left._index > right._index;

    public static bool operator >=(Month left, Month right) => left._index >= right._index;

    public int CompareTo(Month other) => _index.CompareTo(other._index);

    public override string ToString() => $"{Year:D4}-{Number:D2}";
}

public sealed class MonthConverter : JsonConverter<Month>
{
    public override Month Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Month.TryParse(reader.GetString(), out var month) ? month : throw new JsonException("expected a month (YYYY-MM)");

    public override void Write(Utf8JsonWriter writer, Month value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.ToString());

    public override Month ReadAsPropertyName(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        Read(ref reader, typeToConvert, options);

    public override void WriteAsPropertyName(Utf8JsonWriter writer, Month value, JsonSerializerOptions options) =>
        writer.WritePropertyName(value.ToString());
}
