using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Files.Cells;
using GasStorage.Files.Tables;

namespace GasStorage.Files.Curves;

/// <summary>Keeps the rows of one product.</summary>
internal static class Products
{
    public static bool AreSame(string one, string other) => one.Equals(other.Trim(), StringComparison.OrdinalIgnoreCase)
        || (Heading.KeyOf(one) is not "" and var key && key == Heading.KeyOf(other) && !one.Contains('(') && !other.Contains('('));

    /// <summary>The contract's own symbol, or for ICE the hub's, which is better known.</summary>
    public static bool IsOwn(string product, Contract contract) =>
        AreSame(product, contract.Root) || AreSame(product, contract.Name.Split('-')[1]);

    /// <summary>Whether the rows answered to the product that the user asked for; if not, the columns may.</summary>
    public static bool Select(Table table, CurveOptions options, Findings findings)
    {
        if (table.Find(Role.Strike) is { } strike)
        {
            var dropped = table.Keep(row => strike[row] == "" || Figure.Read(strike[row])?.Value == 0);
            if (dropped > 0)
            {
                findings.Note($"Skipped {dropped:N0} rows of options");
            }
        }

        var named = Named(table).ToList();
        var others = table.Columns.Where(column => column.Role is Role.None or Role.Delivery or Role.Side
            && (options.Product is not null || column.Distinct > 1));
        foreach (var column in named.Concat(others))
        {
            bool[] wanted = [.. column.Texts.Select(text => IsWanted(text, options))];
            if (Array.IndexOf(wanted, true) is > 0 and var code)
            {
                var isAlone = wanted.Count(each => each) == column.Distinct;
                var dropped = table.Keep(row => isAlone || wanted[column.Code(row)]);
                var skipped = dropped > 0 ? $"; skipped {dropped:N0} other rows" : "";
                findings.Note($"Product {Problems.Clip(column.Texts[code])} under {column}{skipped}");
                if (options.Product is not null || dropped > 0)
                {
                    return true;
                }
            }
        }

        return named.Find(column => ListedIn(column).Count > 1) is { } mixed
            ? throw Undecided(ListedIn(mixed), $" under {mixed}", options)
            : false;
    }

    /// <summary>Another contract's prices must never reach a facility, unless the user asked for them by name.</summary>
    public static Contract ContractOf(List<string> products, CurveOptions options, Findings findings)
    {
        var named = Contract.All.Where(contract => products.Exists(product => IsOwn(product, contract))).ToList();
        if (named is not [var other] || other == options.Contract || (options.Product is not null && !options.IsContractAssumed))
        {
            return options.Contract;
        }

        findings.Note($"Contract {other}, going by the symbols");
        return options.IsContractAssumed ? other : throw new BadInputException(
            $"holds prices of {other}, not of {options.Contract}; to use them anyway, name their symbol with --product");
    }

    public static BadInputException Undecided(IEnumerable<string> products, string where, CurveOptions options) =>
        new(options.Product is { } asked
            ? $"has no product {Problems.Quoted(asked)}; it has {(products.Any() ? Problems.List(products, 50) : "none by name")}"
            : $"holds several products{where}: {Problems.List(products, 50)}; choose one with --product");

    public static List<string> Listed(Table table) => [.. Named(table).SelectMany(ListedIn).Distinct()];

    private static bool IsWanted(string text, CurveOptions options) => text != ""
        && (options.Product is { } asked
            ? AreSame(text, asked)
            : text.Length < 8 && char.IsLetter(text[0]) && IsOwn(text, options.Contract));

    private static List<string> ListedIn(Column column) =>
        [.. column.Texts.Skip(1).Where(text => Label.Read(text).Kind != LabelKind.Summary).DistinctBy(text => text.ToUpperInvariant())];

    /// <summary>Columns that name products outright, then those whose symbols start with one.</summary>
    private static IEnumerable<Column> Named(Table table)
    {
        var symbols = table.Columns.FindAll(column => column.Role is Role.Product or Role.Delivery or Role.None
            && column.Share(text => text.Any(char.IsLetter) && text.Any(char.IsAsciiDigit) && Label.Read(text).IsDelivery) >= 0.5);
        foreach (var column in table.Columns.Where(column => column.Role == Role.Product).Except(symbols))
        {
            yield return column;
        }

        foreach (var column in symbols)
        {
            var labels = Labels.Read(column.Texts);
            yield return Column.Of(column.Name, table.Rows, row => labels[column.Code(row)].Product);
        }
    }
}
