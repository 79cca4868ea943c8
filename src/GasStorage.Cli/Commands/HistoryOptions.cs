using System.CommandLine;
using GasStorage.Core;
using GasStorage.Core.Markets;

namespace GasStorage.Cli.Commands;

/// <summary>The options of the commands that study a price history.</summary>
internal sealed class HistoryOptions
{
    private readonly CurveFileOptions _file = new();

    private readonly Option<string> _curves = new("--curves")
    {
        Description = "The price history, such as trade_date,delivery_month,price; - is standard input",
        HelpName = "file",
        Required = true,
    };

    public void AddTo(Command command)
    {
        command.Options.Insert(0, _curves);
        _file.AddTo(command);
    }

    /// <summary>Dated curves, oldest first.</summary>
    public IReadOnlyList<Curve> Read(ParseResult parsed, Contract contract, IReadOnlyDictionary<Month, DateOnly>? expiries = null)
    {
        var path = parsed.GetRequiredValue(_curves);
        var curves = CurveFileOptions.ReadAloud(path, _file.Read(parsed, contract) with { Expiries = expiries });
        return curves.All(curve => curve.AsOf is not null)
            ? curves
            : throw new BadInputException($"{path}: has no trade dates; a history has columns such as trade_date,delivery_month,price");
    }
}
