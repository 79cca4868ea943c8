using GasStorage.Cli.Commands;
using GasStorage.Research.Backtesting;
using static GasStorage.Core.Figures;

namespace GasStorage.Cli.Reports;

internal static class BacktestReport
{
    private static readonly string[] Headings =
        ["First hedge", "Rolling gain", "Net gain", "Trading cost", "Rebalances", "Repairs", "Curves"];

    public static void Print(List<BacktestRun> runs, bool asJson)
    {
        foreach (var run in runs.Where(run => run.FirstInfeasible is not null))
        {
            Terminal.Note(
                $"{$"{run.Facility.Start.Year} {run.Variant.Label}".Trim()}: {run.Totals.Infeasible:N0} of {run.Totals.Curves:N0} "
                + $"curves had no feasible plan. On the first, {run.FirstInfeasible}");
        }

        if (asJson)
        {
            Terminal.Json(new { Runs = runs.Select(Json) });
            return;
        }

        var variants = runs.GroupBy(run => run.Variant.Label).ToList();
        Terminal.Line($"{runs[0].Facility.Id}: money in {runs[0].Facility.Contract.Money}; gains are net of trading costs");
        foreach (var years in variants.Where(years => years.Count() > 1 || variants.Count == 1))
        {
            Terminal.Line();
            if (years.Key != "")
            {
                Terminal.Line(years.Key);
            }

            var rows = years.Select(run => Row($"{run.Facility.Start.Year}", [run]));
            Terminal.Table(["Year", .. Headings], years.Count() > 1 ? rows.Append(Row("Total", years)) : rows);
        }

        if (variants.Count > 1)
        {
            Terminal.Line();
            Terminal.Table(["Setting", .. Headings], variants.Select(years => Row(years.Key, years)));
        }
    }

    private static object Json(BacktestRun run) => new
    {
        Facility = run.Facility.Id,
        run.Facility.Start.Year,
        Settings = run.Variant.Settings.Count > 0 ? run.Variant.Settings : null,
        run.Totals.FirstHedge,
        run.Totals.RollingGain,
        run.Totals.NetGain,
        run.Totals.TradingCost,
        run.Totals.Rebalances,
        run.Totals.Repairs,
        run.Totals.Infeasible,
        run.Totals.Curves,
    };

    private static string[] Row(string name, IEnumerable<BacktestRun> runs)
    {
        return
        [
            name,
            Money(Sum(totals => totals.FirstHedge)),
            Money(Sum(totals => totals.RollingGain)),
            Money(Sum(totals => totals.NetGain)),
            Money(Sum(totals => totals.TradingCost)),
            Volume(Sum(totals => totals.Rebalances)),
            Volume(Sum(totals => totals.Repairs)),
            Volume(Sum(totals => totals.Curves)),
        ];

        decimal Sum(Func<BacktestTotals, decimal> figure) => runs.Sum(run => figure(run.Totals));
    }
}
