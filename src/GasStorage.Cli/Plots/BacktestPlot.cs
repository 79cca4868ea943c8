using OxyPlot;

namespace GasStorage.Cli.Plots;

/// <summary>One day of a backtest. <paramref name="StandAlone"/> is null where a first hedge would be infeasible.</summary>
internal readonly record struct BacktestDay(DateOnly Day, decimal LockedIn, decimal? StandAlone);

/// <summary>
/// The value locked in by rolling against each day's stand-alone intrinsic value: a panel per title, a pair of lines per run.
/// </summary>
internal static class BacktestPlot
{
    public const int MaxPanels = 12;

    public static void Save(string path, string money, IEnumerable<(string Title, IReadOnlyList<BacktestDay> Days)> runs) =>
        Chart.Save(path, [.. runs.Where(run => run.Days.Count > 0).GroupBy(run => run.Title, run => run.Days).Select(years =>
        {
            var panel = Chart.Panel(years.Key, Chart.Dates(years.First()[0].Day, years.Last()[^1].Day), money);
            panel.Line("Stand-alone intrinsic value of the months still trading", Chart.Orange, Points(years, day => day.StandAlone));
            panel.Line("Locked in by rolling (sum of net gains)", Chart.Blue, Points(years, day => day.LockedIn));
            return panel;
        })]);

    private static IEnumerable<DataPoint> Points(IEnumerable<IReadOnlyList<BacktestDay>> years, Func<BacktestDay, decimal?> value) =>
        years.SelectMany(days => days
            .Select(day => value(day) is { } known ? Chart.At(day.Day, known) : DataPoint.Undefined)
            .Append(DataPoint.Undefined));
}
