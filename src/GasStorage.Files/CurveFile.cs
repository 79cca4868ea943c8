using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Files.Tables;

namespace GasStorage.Files;

/// <summary>What a file was read as.</summary>
/// <param name="Curves">At least one, oldest first.</param>
/// <param name="Notes">Which columns were used, and what was skipped.</param>
public sealed record CurveHistory(IReadOnlyList<Curve> Curves, IReadOnlyList<string> Notes);

/// <summary>Reads forward curves from a file.</summary>
public static class CurveFile
{
    /// <summary>The path <c>-</c> is standard input.</summary>
    public static CurveHistory Read(string path, CurveOptions options)
    {
        using var stream = Input.Open(path);
        return Read(stream, path == "-" ? "standard input" : path, options);
    }

    public static CurveHistory Read(Stream stream, string name, CurveOptions options)
    {
        var rows = Plain(stream, name, "month,price", "month,bid,ask", "trade_date,delivery_month,price", "trade_date,delivery_month,bid,ask");
        List<Curve> curves =
        [
            .. rows.GroupBy(row => row.Day ?? options.AsOf).Where(day => options.AsOf is null || day.Key == options.AsOf).OrderBy(day => day.Key)
                .Select(day => new Curve(day.Key is { } date ? options.Contract.At(date) : null, [.. day.Select(row => row.Quote).OrderBy(quote => quote.Month)])),
        ];
        return curves.Count > 0 ? new CurveHistory(curves, []) : throw new BadInputException($"{name}: holds no curve for that date");
    }

    internal static List<(DateOnly? Day, Quote Quote)> Plain(Stream stream, string name, params string[] headers)
    {
        using var reader = new StreamReader(stream, leaveOpen: true);
        var header = reader.ReadLine();
        if (!headers.Contains(header))
        {
            throw new BadInputException($"{name}: the header must be {string.Join(" or ", headers)}");
        }

        var at = header!.StartsWith("trade_date", StringComparison.Ordinal) ? 1 : 0;
        List<(DateOnly?, Quote)> rows = [];
        while (reader.ReadLine()?.Split(',') is { } cells)
        {
            try
            {
                var (month, first) = (Month.Parse(cells[at]), decimal.Parse(cells[at + 1], null));
                var quote = header.EndsWith("ask", StringComparison.Ordinal) ? new Quote(month, null, first, decimal.Parse(cells[at + 2], null)) : new Quote(month, first);
                rows.Add((at == 1 ? DateOnly.Parse(cells[0], null) : null, quote));
            }
            catch (Exception error) when (error is FormatException or IndexOutOfRangeException)
            {
                throw new BadInputException($"{name}: line {rows.Count + 2}: {error.Message}");
            }
        }

        return rows;
    }
}
