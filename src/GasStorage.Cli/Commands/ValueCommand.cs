using System.CommandLine;
using GasStorage.Cli.Plots;
using GasStorage.Cli.Reports;
using GasStorage.Research.Calibration;
using GasStorage.Research.Valuation;
using GasStorage.Solvers;

namespace GasStorage.Cli.Commands;

internal sealed class ValueCommand
{
    private const int DefaultPaths = 2000;

    private readonly OneCurveOptions _inputs = new();
    private readonly Option<string> _model =
        new("--model") { Description = "The model file, from calibrate", HelpName = "file", Required = true };
    private readonly Option<int?> _paths =
        CountOption.Named("--paths", $"Paths, in antithetic pairs [default: {DefaultPaths}]", Valuer.MaxPaths);
    private readonly Option<string> _plot = OutputFile.PlotOption("Draw the distribution of value and the fan of inventory");
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON document" };

    private readonly Option<long> _seed = new("--seed")
    {
        Description = "The same seed gives the same result on any number of cores",
        HelpName = "n",
        DefaultValueFactory = _ => 1,
    };

    public static Command Create()
    {
        var value = new ValueCommand();
        var command = new Command("value", "Value what rolling adds to a facility, and its hedge. Ctrl-C gives the estimate so far.\n"
            + "Example: gasstorage value --facility examples/facilities/seasonal.json --curve examples/curves/synthetic.csv "
            + "--as-of 2025-01-02 --model model.json")
        {
            value._model, value._paths, value._seed, value._plot, value._json,
        };
        value._inputs.AddTo(command);
        command.SetAction(value.RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var (facility, curve) = _inputs.Read(parsed);
        var valuer = new Valuer(facility, curve, ModelFile.Read(parsed.GetRequiredValue(_model)), Engines.Auto);
        if (valuer.Intrinsic.Plan is null)
        {
            Terminal.Note($"There is no plan to value. {valuer.Intrinsic.Reason}");
            return ExitCode.Infeasible;
        }

        if (valuer.IdleMonths.Any())
        {
            Terminal.Note($"These months have expired or have no quote, and stay idle: {string.Join(", ", valuer.IdleMonths)}.");
        }

        if (valuer.Intrinsic.Nodes is not null)
        {
            Terminal.Note($"{facility.Id} needs the {valuer.Intrinsic.Engine} engine, so a path can take seconds. Ask for few --paths, "
                + "or press Ctrl-C for the estimate so far.");
        }

        var pairs = Valuer.PairsFor(parsed.GetValue(_paths) ?? DefaultPaths);
        var value = await Terminal.WithProgressAsync("Simulating", pairs, tick =>
            Task.Run(() => valuer.Value(2 * pairs, parsed.GetValue(_seed), tick, stop)));
        if (value.Paths < 2 * pairs)
        {
            Terminal.Note($"Stopped: this is the estimate from {value.Paths:N0} of {2 * pairs:N0} paths.");
        }

        if (value.UnfinishedPaths > 0)
        {
            Terminal.Note($"{value.UnfinishedPaths:N0} paths ended in a position that cannot be carried out, so the rolling value cannot "
                + "be relied on. Look at trading.from and trading.limits.");
        }

        if (parsed.GetValue(_json))
        {
            Terminal.Json(value);
        }
        else
        {
            ValueTable.Print(facility, value);
        }

        if (parsed.GetValue(_plot) is { } plot)
        {
            ValuePlot.Save(plot, facility, value);
        }

        return ExitCode.Done;
    }
}
