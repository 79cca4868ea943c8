using System.CommandLine;
using System.CommandLine.Parsing;
using GasStorage.Core.Markets;
using GasStorage.Files;

namespace GasStorage.Cli.Commands;

/// <summary>The options of every command that reads a curve file.</summary>
internal sealed class CurveFileOptions
{
    private readonly Option<string> _product = new("--product") { Description = "The product or hub to read, where rows name several" };
    private readonly Option<string> _column = new("--column") { Description = "The column that holds the prices" };
    private readonly Option<string> _sheet = new("--sheet") { Description = "The sheet to read, where a workbook has several" };

    private readonly Option<DateOrder?> _dateOrder = new("--date-order")
    {
        Description = "How to read a date such as 03/04/2026, where the file does not settle it",
        HelpName = "dmy|mdy|ymd",
    };

    private readonly Option<DecimalMark?> _decimalMark = new("--decimal")
    {
        Description = "The decimal mark, where the file does not settle it",
        HelpName = "point|comma",
    };

    private readonly Option<Duplicates?> _duplicates = new("--duplicates")
    {
        Description = "Which to keep of two rows that disagree",
        HelpName = "first|last",
    };

    /// <summary>For the commands that have no facility to name the contract.</summary>
    public static Option<Contract> ContractOption()
    {
        var names = Contract.All.Select(contract => contract.Name).ToArray();
        return new Option<Contract>("--contract")
        {
            Description = "The futures contract, for its time zone, symbol and expiries",
            HelpName = string.Join('|', names),
            Arity = ArgumentArity.ExactlyOne,
            DefaultValueFactory = _ => Contract.NymexNg,
            CustomParser = result =>
            {
                var contract = Contract.Find(result.Tokens[0].Value);
                if (contract is null)
                {
                    result.AddError($"--contract must be one of {string.Join(", ", names)}, not '{result.Tokens[0].Value}'");
                }

                return contract;
            },
        };
    }

    /// <summary>Says how the file was read, so that a skipped month or a wrong column does not pass unseen.</summary>
    public static IReadOnlyList<Curve> ReadAloud(string path, CurveOptions options)
    {
        var history = CurveFile.Read(path, options);
        Terminal.Note($"{path}: {string.Join(". ", history.Notes.Select(note => note.TrimEnd('.')))}.");
        return history.Curves;
    }

    public void AddTo(Command command)
    {
        foreach (var option in (Option[])[_product, _column, _sheet, _dateOrder, _decimalMark, _duplicates])
        {
            command.Add(option);
        }
    }

    public CurveOptions Read(ParseResult parsed, Contract contract, DateOnly? asOf = null) => new()
    {
        Contract = contract,
        IsContractAssumed = parsed.CommandResult.Children.Any(child => child is OptionResult { Option.Name: "--contract", Implicit: true }),
        AsOf = asOf,
        Product = parsed.GetValue(_product),
        Column = parsed.GetValue(_column),
        Sheet = parsed.GetValue(_sheet),
        DateOrder = parsed.GetValue(_dateOrder),
        DecimalMark = parsed.GetValue(_decimalMark),
        Duplicates = parsed.GetValue(_duplicates),
    };
}
