using GasStorage.Files.Cells;

namespace GasStorage.Files.Tables;

/// <summary>Finds the table in rows of cells: its header among the titles, and its data among the notes.</summary>
internal sealed class Grid(Table table)
{
    private const int MaxRowsAboveData = 200;
    private const int MaxRemarks = 1_000;

    private readonly List<(int Line, string[] Cells)> _top = [];
    private string[]? _header;
    private string? _title;
    private string? _above;
    private int? _otherHeader;

    public void Add(int line, string[] cells)
    {
        var filled = false;
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = Cell.Clean(cells[i]);
            filled |= cells[i] != "";
        }

        if (filled && _header is not null)
        {
            AddBelowHeader(line, cells);
        }
        else if (filled)
        {
            _top.Add((line, cells));
            if (IsData(cells) || _top.Count == MaxRowsAboveData)
            {
                SettleHeader();
            }
        }
    }

    public Table Finish()
    {
        if (_header is null && _top.Count > 0)
        {
            SettleHeader();
        }

        return table;
    }

    /// <summary>A number beside a date, a month or another number. A header may hold those too: <c>date,202604,202605</c>.</summary>
    private static bool IsData(string[] cells)
    {
        var filled = Array.FindAll(cells, cell => cell != "");
        var numbers = Array.FindAll(filled, cell => Figure.Read(cell) is not null && !Label.Read(cell).IsFixed);
        return numbers.Length > 0 && filled.Count(Cell.IsValue) > 1 && !IsComment(cells)
            && (!Heading.IsKnown(filled[0]) || (filled.Count(Heading.IsKnown) == 1 && numbers.Any(cell => !cell.All(char.IsAsciiDigit))));
    }

    private static bool IsComment(string[] cells) => cells[0] is ['#', _, ..] && !Cell.IsBlank(cells[0]);

    private static int ScoreAsHeader(string[] cells)
    {
        var filled = Array.FindAll(cells, cell => !Cell.IsBlank(cell));
        var (known, values) = (filled.Count(Heading.IsKnown), filled.Count(Cell.IsValue));

        // A date or month that opens the row makes it a row without prices, and one after a single word makes it a title.
        var lacksPrices = values == 1 && Cell.IsValue(cells[0]) && cells[0].Any(char.IsAsciiDigit);
        var isTitle = filled.Length < 2 && (cells[0] != "" || values > 0);
        return IsData(cells) || lacksPrices || isTitle ? 0 : (3 * known) + filled.Length - (values == 1 ? 1 : 0);
    }

    private void SettleHeader()
    {
        var scores = _top.ConvertAll(row => ScoreAsHeader(row.Cells));
        var at = scores.Max() > 0 ? scores.LastIndexOf(scores.Max()) : -1;
        _header = at >= 0 ? _top[at].Cells : [.. Enumerable.Repeat("", _top[^1].Cells.Length)];
        for (var i = 0; i < _header.Length; i++)
        {
            table.AddColumn(_header[i] == "" ? $"column {i + 1}" : _header[i].TrimStart('#', ' '));
        }

        _top.Take(at).ToList().ForEach(row => Remark(row.Cells));
        _title = _above;
        _top.Skip(at + 1).ToList().ForEach(row => AddBelowHeader(row.Line, row.Cells));
    }

    private void AddBelowHeader(int line, string[] cells)
    {
        if (IsHeader(cells) || IsComment(cells) || IsRemark(cells))
        {
            _otherHeader ??= table.Rows > 0 && StartsAnotherTable(cells) ? line : null;
            Remark(cells);
            return;
        }

        if (_otherHeader is { } other)
        {
            table.Fault ??= $"{table.PlaceOfLine(other)}: a second table starts here; keep one table to a file or sheet";
        }

        if (cells.Length > _header!.Length && cells.Skip(_header.Length).Any(cell => cell != "") && cells.Any(Cell.IsValue))
        {
            table.Fault ??= $"{table.PlaceOfLine(line)}: has {cells.Length} cells under {_header.Length} headings; "
                + $"a value that holds '{table.Separator}' must be in quotes";
        }

        _above = null;
        table.Add(line, cells);
    }

    private bool IsHeader(string[] cells) => cells.AsSpan().SequenceEqual(_header, StringComparer.OrdinalIgnoreCase);

    /// <summary>The same header under another title, which may name another hub, or a header with its prices elsewhere.</summary>
    private bool StartsAnotherTable(string[] cells) => IsHeader(cells)
        ? _title is not null && _above is not null && !_title.Where(char.IsLetter).SequenceEqual(_above.Where(char.IsLetter))
        : cells.Count(cell => cell != "") > 1
            && cells.Where((cell, i) => Heading.Of(cell).IsPrice && Heading.Of(cell) != Heading.Of(_header!.ElementAtOrDefault(i) ?? ""))
                .Any();

    /// <summary>Words without a digit, or a line of text in one cell. What starts like a date is data, however damaged.</summary>
    private static bool IsRemark(string[] cells)
    {
        var (filled, digits, last) = (0, false, "");
        foreach (var cell in cells)
        {
            (filled, last) = cell == "" ? (filled, last) : (filled + 1, cell);
            digits = digits || cell.AsSpan().ContainsAnyInRange('0', '9');
        }

        return !digits || (filled == 1 && !Cell.IsValue(last) && !Cell.StartsLikeData(last));
    }

    private void Remark(string[] cells)
    {
        _above = Array.Find(cells, cell => cell != "")!;
        if (table.Remarks.Count < MaxRemarks)
        {
            table.Remarks.Add(_above);
        }
    }
}
