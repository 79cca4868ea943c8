using GasStorage.Core.Facilities;
using GasStorage.Core.Planning;
using OxyPlot;
using OxyPlot.Series;

namespace GasStorage.Cli.Plots;

/// <summary>A plan's inventory against its bounds, and its daily flow against its limits.</summary>
internal static class SchedulePlot
{
    public static void Save(string path, Facility facility, IReadOnlyList<GasDay> days)
    {
        var (unit, end) = (facility.Contract.Unit, facility.End.AddDays(1));
        var stock = Chart.Panel($"{facility.Id}: inventory", Chart.Dates(facility.Start, end), unit);
        stock.Line("Capacity", Chart.Grey, [Chart.At(facility.Start, facility.Capacity), Chart.At(end, facility.Capacity)], isDashed: true);
        stock.Line("Inventory", Chart.Blue,
            [Chart.At(facility.Start, facility.StartInventory), .. days.Select(day => Chart.At(day.Day.AddDays(1), day.Inventory))]);

        var months = new FacilityModel(facility).Months;
        Mark(stock, "Most at month end", Chart.Orange, MarkerType.Square, months
            .Where(month => month.MaxInventory < facility.Capacity).Select(month => Chart.At(EndOf(month), month.MaxInventory)));
        Mark(stock, "Least at month end", Chart.Green, MarkerType.Triangle, months
            .Where(month => month.MinInventory > 0).Select(month => Chart.At(EndOf(month), month.MinInventory)));

        var flow = Chart.Panel("Daily flow (injection is positive)", Chart.Dates(facility.Start, end), $"{unit} a day");
        flow.Line("Flow", Chart.Blue, Steps(day => day.Flow));
        flow.Line("Injection limit", Chart.Orange, Steps(day => day.InjectionLimit), isDashed: true);
        flow.Line("Withdrawal limit", Chart.Green, Steps(day => -day.WithdrawalLimit), isDashed: true);
        Chart.Save(path, [stock, flow]);

        DateOnly EndOf(MonthModel month) => facility.DaysOf(month.Month).Last().AddDays(1);

        IEnumerable<DataPoint> Steps(Func<GasDay, decimal> rate) =>
            days.SelectMany(day => (DataPoint[])[Chart.At(day.Day, rate(day)), Chart.At(day.Day.AddDays(1), rate(day))]);
    }

    private static void Mark(PlotModel panel, string title, OxyColor colour, MarkerType shape, IEnumerable<DataPoint> points)
    {
        var marks = new ScatterSeries { Title = title, MarkerFill = colour, MarkerType = shape, MarkerSize = 5 };
        marks.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y)));
        if (marks.Points.Count > 0)
        {
            panel.Series.Add(marks);
        }
    }
}
