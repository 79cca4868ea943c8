using System.CommandLine;
using GasStorage.Cli.Plots;
using GasStorage.Cli.Reports;
using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Files;
using GasStorage.Research.Backtesting;

namespace GasStorage.Cli.Commands;

internal sealed class BacktestCommand
{
    private readonly Option<string> _facility = new("--facility") { Description = "The facility file", HelpName = "file", Required = true };
    private readonly Option<string> _decisions =
        OutputFile.Option("--decisions", "Write every decision, one a line", ".jsonl", ".ndjson", ".json");
    private readonly Option<string> _plot =
        OutputFile.PlotOption("Draw the value locked in against each day's stand-alone intrinsic value");
    private readonly Option<bool> _json = new("--json") { Description = "Print one JSON document" };
    private readonly HistoryOptions _history = new();

    private readonly Option<string> _years = new("--years")
    {
        Description = "Move every date of the facility so that its term starts in each of these years",
        HelpName = "first-last",
    };

    private readonly Option<string[]> _set = new("--set")
    {
        Description = "Compare values of any facility field; repeat it for every combination",
        HelpName = "field=a,b",
    };

    public static Command Create()
    {
        var backtest = new BacktestCommand();
        var command = new Command("backtest", "Make the daemon's decisions over a price history, with paper fills.\n"
            + "Example: gasstorage backtest --facility examples/facilities/seasonal.json --curves examples/curves/synthetic-history.csv "
            + "--set trading.hurdle=0,0.01")
        {
            backtest._facility, backtest._years, backtest._set, backtest._decisions, backtest._plot, backtest._json,
        };
        backtest._history.AddTo(command);
        command.SetAction(backtest.RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult parsed, CancellationToken stop)
    {
        var document = FacilityFile.Read(parsed.GetRequiredValue(_facility));
        var (facility, variants) = (document.Facility, FacilityVariants.Of(document, parsed.GetValue(_set) ?? []));
        var (years, plot) = (Years(parsed.GetValue(_years)), parsed.GetValue(_plot));
        if (variants.Any(variant => variant.Facility.Contract != facility.Contract))
        {
            throw new BadInputException("--set contract: a history holds the prices of one contract, so change it in the facility file");
        }

        if (plot is not null && variants.Count > BacktestPlot.MaxPanels)
        {
            throw new BadInputException($"--plot draws at most {BacktestPlot.MaxPanels} combinations, and --set gives {variants.Count}");
        }

        var history = _history.Read(parsed, facility.Contract, facility.Expiries);
        List<BacktestRun> runs = [.. variants.SelectMany(_ => years, (variant, year) =>
            new BacktestRun(year is { } start ? variant with { Facility = variant.Facility.StartingIn(start) } : variant, history))];
        CheckCoverage(runs, history);

        using var decisions = parsed.GetValue(_decisions) is { } path ? new OutputFile(path) : null;
        await Terminal.WithProgressAsync("Backtesting", runs.Sum(run => (long)run.Curves.Count), tick =>
            Task.Run(() => BacktestRun.CarryOut(runs, decisions?.Stream, isPlotted: plot is not null, tick, stop)));
        decisions?.Commit();
        if (plot is not null)
        {
            BacktestPlot.Save(
                plot, facility.Contract.Money, runs.Select(run => ($"{run.Facility.Id} {run.Variant.Label}".Trim(), run.Days)));
        }

        BacktestReport.Print(runs, parsed.GetValue(_json));
        return runs.Any(run => run.Totals.Curves > 0 && run.Totals.Infeasible == run.Totals.Curves) ? ExitCode.Infeasible : ExitCode.Done;
    }

    private static int?[] Years(string? text)
    {
        var years = text?.Split('-').Select(year => int.TryParse(year, out var number) ? number : 0).ToArray();
        return years is null ? [null]
            : years.Length <= 2 && years[0] >= Month.FirstYear && years[0] <= years[^1] && years[^1] <= Month.LastYear
                ? [.. Enumerable.Range(years[0], years[^1] - years[0] + 1)]
                : throw new BadInputException($"--years must be a year or a rising range such as 2010-2018, not '{text}'");
    }

    /// <summary>A year that the history covers in part or not at all would otherwise pass for a poor one.</summary>
    private static void CheckCoverage(List<BacktestRun> runs, IReadOnlyList<Curve> history)
    {
        var facility = runs[0].Facility;
        var (first, last) = (facility.Contract.DateOf(history[0].AsOf!.Value), facility.Contract.DateOf(history[^1].AsOf!.Value));
        var span = $"the history runs from {first:yyyy-MM-dd} to {last:yyyy-MM-dd}";
        if (runs.All(run => run.Curves.Count == 0))
        {
            var window = $"{(facility.Trading.From is { } from ? $"{from:yyyy-MM-dd}" : "up")} to {facility.End:yyyy-MM-dd}";
            throw new BadInputException($"no curve falls in the trading window of {facility.Id}, {window}: {span}; --years moves it");
        }

        var partial = runs.Select(run => run.Facility)
            .Where(run => first > run.LastTradingDay(run.FirstMonth) || last < run.LastTradingDay(run.LastMonth - 1))
            .Select(run => run.Start.Year).Distinct().ToList();
        if (partial.Count > 0)
        {
            Terminal.Note($"The term starting in {string.Join(", ", partial)} is not wholly covered: {span}.");
        }
    }
}
