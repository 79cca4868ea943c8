using System.Text;
using System.Text.Json;
using GasStorage.Core;
using GasStorage.Files.Cells;
using Fields = System.Collections.Generic.List<(string Name, string Text)>;

namespace GasStorage.Files.Tables;

/// <summary>
/// JSON and JSON Lines. Each list, however deep, becomes a table named by its path. Its rows also get the dates and names,
/// but never the prices, of the objects around it.
/// </summary>
internal sealed class JsonTables
{
    private static readonly JsonSerializerOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        ReadCommentHandling = JsonCommentHandling.Skip,
        MaxDepth = Limits.MaxNesting,
    };

    private readonly Limits _limits = new();
    private readonly Dictionary<string, Table> _tables = [];

    public static List<Table> Read(Intake intake, Encoding encoding)
    {
        using var utf8 = encoding is UTF8Encoding ? intake : Encoding.CreateTranscodingStream(intake, encoding, Encoding.UTF8);
        var reader = new JsonTables();
        try
        {
            intake.StartJsonValue();
            foreach (var value in JsonSerializer.DeserializeAsyncEnumerable<JsonElement>(utf8, true, Lenient).ToBlockingEnumerable())
            {
                reader.Visit(value, "$", []);
                intake.StartJsonValue();
            }
        }
        catch (Exception error) when (Problems.OfJson(error) is { } problem)
        {
            throw new BadInputException(problem);
        }

        return [.. reader._tables.Values];
    }

    private static bool IsNested(JsonElement value) => value.ValueKind is JsonValueKind.Object or JsonValueKind.Array;

    private static bool IsPlainList(JsonElement value) => value.ValueKind == JsonValueKind.Array && !value.EnumerateArray().Any(IsNested);

    /// <summary>An object such as <c>{"2026-04": 3.1, "2026-05": 3.2}</c> is a list too.</summary>
    private static bool IsKeyed(JsonElement value) => value.ValueKind == JsonValueKind.Object && value.GetPropertyCount() > 0
        && value.EnumerateObject().All(field => field.Name.Any(char.IsAsciiDigit) && IsDateOrMonth(field.Name));

    private static bool IsDateOrMonth(string text) => Stamp.Read(text) is not null || Label.Read(text).IsFixed;

    private static string TextOf(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => Cell.Clean(value.GetString()!),
        JsonValueKind.Number => Cell.Clean(Cell.OfNumber(value.GetRawText())),
        JsonValueKind.True => "true",
        JsonValueKind.False => "false",
        _ => "",
    };

    private void Visit(JsonElement value, string path, Fields around, Fields? key = null, string[]? columns = null)
    {
        if (IsKeyed(value))
        {
            foreach (var field in value.EnumerateObject())
            {
                var name = Stamp.Read(field.Name) is null ? "month" : key is [("date", _), ..] ? "delivery" : "date";
                Visit(field.Value, $"{path}.*", around, [.. key ?? [], (name, Cell.Clean(field.Name))]);
            }
        }
        else if (value.ValueKind == JsonValueKind.Object)
        {
            VisitObject(value, path, around, [.. key ?? []]);
        }
        else if (IsPlainList(value))
        {
            Limits.Check(value.GetArrayLength(), Limits.MaxColumns, "columns");
            var cells = value.EnumerateArray().Select((cell, i) => (columns?.ElementAtOrDefault(i) ?? $"column {i + 1}", TextOf(cell)));
            Add(path, around, [.. key ?? [], .. cells]);
        }
        else if (value.ValueKind == JsonValueKind.Array)
        {
            foreach (var item in value.EnumerateArray())
            {
                Visit(item, path, around, key, columns);
            }
        }
        else
        {
            Add(path, around, [.. key ?? [], ("value", TextOf(value))]);
        }
    }

    private void VisitObject(JsonElement value, string path, Fields around, Fields own)
    {
        List<(string Name, JsonElement Value)> lists = [];
        Flatten(value, "", own, lists);
        Add(path, around, own);
        if (lists.Count == 0)
        {
            return;
        }

        Fields inherited = [.. own.Where(field => Heading.Of(field.Name).NamesTheCurve), .. around];
        var plain = lists.FindAll(list => IsPlainList(list.Value));
        var columns = plain.Where(list => Heading.KeyOf(list.Name.Split('.')[^1]) is "columns" or "columnnames" or "fields" or "headers")
            .Select(list => list.Value.EnumerateArray().Select(TextOf).ToArray()).FirstOrDefault();
        foreach (var (name, list) in lists.Where(list => !IsPlainList(list.Value)))
        {
            Visit(list, $"{path}.{name}", inherited, columns: columns);
        }

        // Lists of one length side by side are the columns of a table.
        if (plain.Count > 1 && plain.TrueForAll(list => list.Value.GetArrayLength() == plain[0].Value.GetArrayLength()))
        {
            for (var row = 0; row < plain[0].Value.GetArrayLength(); row++)
            {
                Add($"{path}.*", inherited, plain.ConvertAll(list => (list.Name, TextOf(list.Value[row]))));
            }
        }
    }

    private static void Flatten(JsonElement value, string prefix, Fields own, List<(string, JsonElement)> lists)
    {
        foreach (var field in value.EnumerateObject())
        {
            var name = prefix + Cell.Clean(field.Name);
            Limits.Check(own.Count + lists.Count, Limits.MaxColumns, "columns");
            if (!IsNested(field.Value))
            {
                own.Add((name, TextOf(field.Value)));
            }
            else if (field.Value.ValueKind == JsonValueKind.Array || IsKeyed(field.Value))
            {
                lists.Add((name, field.Value));
            }
            else
            {
                Flatten(field.Value, $"{name}.", own, lists);
            }
        }
    }

    private void Add(string path, Fields around, Fields own)
    {
        if (!_tables.TryGetValue(path, out var table))
        {
            Limits.Check(_tables.Count + 1, Limits.MaxTables, "lists");
            _tables[path] = table = new Table(_limits, "item") { Name = path };
        }

        _limits.CountRow(Math.Max(table.Columns.Count, around.Count + own.Count));
        table.AddNamed(own, around);
    }
}
