using GasStorage.Core;

namespace GasStorage.Files.Tables;

/// <summary>Named columns of text: a CSV file, a sheet, or a list in a JSON document.</summary>
/// <param name="limits">Shared by the tables of a file.</param>
/// <param name="rowWord">What a user calls a row of this format.</param>
internal sealed class Table(Limits limits, string rowWord)
{
    private readonly Dictionary<string, Column> _named = new(StringComparer.OrdinalIgnoreCase);
    private List<int> _lines = [];

    public string Name { get; init; } = "";

    /// <summary>Null unless the table is delimited text.</summary>
    public char? Separator { get; init; }

    public List<Column> Columns { get; private set; } = [];

    /// <summary>Rows of words that were left out: titles, notes and footers.</summary>
    public List<string> Remarks { get; } = [];

    /// <summary>Why the rows cannot be trusted. It matters only if this table is the one to be read.</summary>
    public string? Fault { get; set; }

    public int Rows => _lines.Count;

    public string Headings => Problems.List(Columns.Select(column => column.Name), 50);

    public string Place(int row) => PlaceOfLine(_lines[row]);

    public string PlaceOfLine(int line) => $"{rowWord} {line}";

    public Column? Find(Cells.Role role) => Columns.Find(column => column.Role == role && column.Distinct > 0);

    public void AddColumn(string name) => Columns.Add(new Column(name, limits));

    public void Add(int line, string[] cells)
    {
        _lines.Add(line);
        limits.CountCells(Math.Max(0, Columns.Count - cells.Length));
        for (var i = 0; i < Columns.Count; i++)
        {
            Columns[i].Add(i < cells.Length ? cells[i] : "");
        }
    }

    /// <summary>Adds a row whose cells carry their own names. Its own fields hide inherited ones of the same name.</summary>
    public void AddNamed(List<(string Name, string Text)> own, List<(string Name, string Text)> inherited)
    {
        for (var i = 0; i < own.Count + inherited.Count; i++)
        {
            var (name, text) = i < own.Count ? own[i] : inherited[i - own.Count];
            var key = i < own.Count ? name : $"../{name}";
            if (!_named.TryGetValue(key, out var column))
            {
                limits.CountCells(Rows);
                Columns.Add(_named[key] = column = new Column(name, limits) { IsInherited = i >= own.Count });
            }

            Pad(column);
            if (column.Rows == Rows)
            {
                column.Add(text);
            }
            else if (i < own.Count && column[Rows] != text)
            {
                Fault ??= $"{PlaceOfLine(Rows + 1)}: {column} is given twice";
            }
        }

        _lines.Add(Rows + 1);
        Columns.ForEach(Pad);
    }

    /// <summary>Drops the other rows, and returns how many they were.</summary>
    public int Keep(Func<int, bool> wanted)
    {
        var (before, kept) = (Rows, Enumerable.Range(0, Rows).Where(wanted).ToList());
        if (kept.Count < before)
        {
            Columns = Columns.ConvertAll(column => Column.Of(column.Name, kept.Count, row => column[kept[row]], column.IsInherited));
            _lines = kept.ConvertAll(row => _lines[row]);
        }

        return before - kept.Count;
    }

    /// <summary>The one table of a file that holds what is sought, or the one that the user named.</summary>
    public static Table Choose(IReadOnlyList<Table> tables, string? name, Func<Table, bool> fits, string advice)
    {
        var named = tables.Where(table => table.Name != "").Select(table => table.Name);
        List<Table> found = name is null
            ? [.. tables.Where(table => tables.Count == 1 || fits(table))]
            : [.. tables.Where(table => table.Name.Trim().Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))];
        var chosen = found switch
        {
            [var only] => only,
            [] when name is not null => throw new BadInputException(
                $"has no sheet {Problems.Quoted(name)}" + (named.Any() ? $"; it has {Problems.List(named)}" : "")),

            // Reading the largest one tells the user what it lacks.
            [] => tables.MaxBy(table => table.Rows * (long)table.Columns.Count) ?? throw new BadInputException("holds no rows"),
            _ => throw new BadInputException($"holds several tables: {Problems.List(found.Select(table => table.Name))}; {advice}"),
        };
        return chosen.Fault is null ? chosen : throw new BadInputException(chosen.Fault);
    }

    private void Pad(Column column)
    {
        while (column.Rows < Rows)
        {
            column.Add("");
        }
    }
}
