using GasStorage.Core;
using GasStorage.Files.Tables;

namespace GasStorage.Files.Cells;

/// <summary>Columns of numbers that share a decimal mark, which is settled from all their cells.</summary>
internal sealed class Numbers
{
    private readonly Dictionary<Column, Figure?[]> _figures = [];
    private readonly bool[] _proven = new bool[2];
    private readonly bool[] _seen = new bool[2];
    private readonly char? _separator;
    private readonly DecimalMark? _stated;

    public Numbers(IEnumerable<Column> columns, char? separator, DecimalMark? stated)
    {
        (_separator, _stated) = (separator, stated);
        foreach (var column in columns)
        {
            foreach (var figure in _figures[column] = [.. column.Texts.Select(Figure.Read)])
            {
                if (figure?.Mark is { } mark)
                {
                    _seen[(int)mark] = true;
                    _proven[(int)mark] |= !figure.IsAmbiguous;
                }
            }
        }
    }

    public bool IsNumber(Column? column, int row) => column is not null && _figures[column][column.Code(row)] is not null;

    /// <summary>Null for a blank. Gas does not cost thousands, so 3,125 is never read that way unless the user says so.</summary>
    public decimal? Price(Column? column, int row) => Read(column, row, "settle it with --decimal point or --decimal comma", static (numbers, mark) =>
        !numbers._seen[1 - (int)mark] && (mark == DecimalMark.Point || numbers._proven[(int)mark] || numbers._separator is not (null or ','))
            ? mark
            : null);

    /// <summary>Null for a blank. Volumes do run to thousands, so 120,000 is read that way where commas cannot be decimal marks.</summary>
    public decimal? Volume(Column? column, int row) => Read(column, row, "write it without a thousands mark", static (numbers, mark) =>
        numbers._proven switch
        {
            [true, false] => DecimalMark.Point,
            [false, true] => DecimalMark.Comma,
            [false, false] when numbers._separator == ',' || (numbers._separator != ';' && mark == DecimalMark.Comma) => DecimalMark.Point,
            _ => null,
        });

    private decimal? Read(Column? column, int row, string advice, Func<Numbers, DecimalMark, DecimalMark?> settle)
    {
        if (column is null || column.Code(row) == 0)
        {
            return null;
        }

        var figure = _figures[column][column.Code(row)] ?? throw new BadInputException($"{Problems.Quoted(column[row])} under {column} is not a number");
        if (!figure.IsAmbiguous)
        {
            return figure.Value.Tidy();
        }

        var mark = _stated ?? settle(this, figure.Mark!.Value) ?? throw new BadInputException(
            $"{Problems.Quoted(column[row])} under {column} could be {figure.Value.Tidy()} or {(figure.Value * 1000).Tidy()}; {advice}");
        return (mark == figure.Mark ? figure.Value : figure.Value * 1000).Tidy();
    }
}
