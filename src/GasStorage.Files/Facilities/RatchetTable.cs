using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using GasStorage.Core;
using GasStorage.Files.Cells;
using GasStorage.Files.Tables;

namespace GasStorage.Files.Facilities;

/// <summary>Ratchets given as a pasted table, or as the name of a file that holds one.</summary>
internal static partial class RatchetTable
{
    /// <summary>The rows as the list of objects that they stand for.</summary>
    /// <param name="text">The table, or a path.</param>
    /// <param name="direction">The word that picks the rates from a table that has both directions.</param>
    /// <param name="folder">Where a path starts from, or null if no file may be opened.</param>
    public static JsonElement Read(string text, string direction, string? folder)
    {
        if (text.AsSpan().ContainsAny('\n', '\r'))
        {
            // A table copied from a document is lined up with spaces.
            var lines = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
            var tabbed = text.AsSpan().ContainsAny('\t', ';', '|') || lines.Any(Commas().IsMatch)
                ? lines
                : lines.Select(line => line.Contains("  ") ? WideGap().Replace(line, "\t") : line.Replace(" %", "%").Replace(' ', '\t'));
            return Rows(new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', tabbed))), direction);
        }

        return folder is null
            ? throw new BadInputException("names a file, which only a facility file on disk may do; give the rows themselves")
            : Input.Named(Problems.Clip(text), () =>
            {
                using var file = Input.Open(Path.Combine(folder, text.Replace('\\', '/')));
                return Rows(file, direction);
            });
    }

    private static JsonElement Rows(Stream stream, string direction)
    {
        var table = Table.Choose(Input.Tables(stream), null, each => each.Rows > 0, "keep only the ratchets in the file");
        Limits.Check(table.Rows, FlowReader.MaxRatchets, "rows");
        var columns = table.Columns.FindAll(column => column.Distinct > 0);
        var level = Only(columns, "inventory", "level", "fill", "full", "stock", "balance", "%")
            ?? (columns.Count == 2 ? columns.Find(column => column != Only(columns, "rate", "inj", "with")) : null);
        var others = columns.FindAll(column => column != level);
        var (own, opposite) = direction == "injection" ? ("inj", "with") : ("with", "inj");
        others.RemoveAll(column => Has(column, opposite) && !Has(column, own));
        var rate = Only(others, own) ?? Only(others, "rate") ?? (others.Count == 1 ? others[0] : null);
        if (level is null || rate is null || Has(rate, "%"))
        {
            throw new BadInputException(
                $"needs a column 'inventory' and a column 'rate' or '{direction}' in volume a day; it has {table.Headings}");
        }

        var bare = Column.Of(level.Name, table.Rows, row => level[row].TrimEnd('%', ' '));
        var inPercent = Has(level, "%") || Has(level, "percent") || Has(level, "pct");
        var numbers = new Numbers([bare, rate], table.Separator, null);
        JsonArray rows = [];
        for (var row = 0; row < table.Rows; row++)
        {
            rows.Add(Input.Named(table.Place(row), () =>
                (numbers.Volume(bare, row), numbers.Volume(rate, row)) is ({ } at, { } perDay)
                    ? new JsonObject { ["inventory"] = inPercent || level[row].EndsWith('%') ? $"{at}%" : at, ["rate"] = perDay }
                    : throw new BadInputException("needs both an inventory and a rate")));
        }

        // A spreadsheet stores 35% as 0.35.
        return rows.Count > 1 && !level.Texts.Any(text => text.EndsWith('%'))
            && Enumerable.Range(0, table.Rows).All(row => numbers.Volume(bare, row) <= 1)
            ? throw new BadInputException($"every level under {level} is at most 1; write shares of capacity as text such as 35%")
            : JsonElement.Parse(rows.ToJsonString());
    }

    private static bool Has(Column column, string word) => column.Name.Contains(word, StringComparison.OrdinalIgnoreCase);

    private static Column? Only(List<Column> columns, params string[] words) =>
        columns.FindAll(column => words.Any(word => Has(column, word))) is [var only] ? only : null;

    /// <summary>A comma that is not a thousands mark, or the only thing between two numbers.</summary>
    [GeneratedRegex(@",(?![0-9]{3}\b)|^[^ ]+,[^ ]+$")]
    private static partial Regex Commas();

    [GeneratedRegex(" {2,}")]
    private static partial Regex WideGap();
}
