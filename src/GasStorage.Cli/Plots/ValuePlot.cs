using GasStorage.Core.Facilities;
using GasStorage.Research.Valuation;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace GasStorage.Cli.Plots;

/// <summary>The distribution of the rolling value over the paths, and the fan of inventory.</summary>
internal static class ValuePlot
{
    private const int Bins = 60;

    private static readonly OxyColor Shade = OxyColor.FromRgb(160, 200, 228);

    public static void Save(string path, Facility facility, FacilityValue value) =>
        Chart.Save(path, [Distribution(facility, value), Fan(facility, value.Months)]);

    private static PlotModel Distribution(Facility facility, FacilityValue value)
    {
        // The longest tail would squeeze all the rest into a few bars.
        var paths = value.RollingIntrinsic.ByPath;
        var (low, high) = (paths[0], paths[(int)Math.Ceiling(0.995 * paths.Count) - 1]);
        var width = Math.Max((high - low) / Bins, Math.Max(Math.Abs(low) * 1e-4, 0.01));
        var bars = new HistogramSeries { FillColor = Shade, StrokeColor = OxyColors.White, StrokeThickness = 0.5 };
        bars.Items.AddRange(paths.Where(path => path <= high)
            .CountBy(path => Math.Min((int)((path - low) / width), Bins - 1))
            .Select(bin => (From: low + (bin.Key * width), Paths: bin.Value))
            .Select(bin => new HistogramItem(bin.From, bin.From + width, area: width * 100 * bin.Paths / paths.Count, bin.Paths)));

        var money = new LinearAxis
        {
            Position = AxisPosition.Bottom,
            Title = facility.Contract.Money,
            StringFormat = "#,0.##",
            IntervalLength = 110,
            MinorTickSize = 0,
            MinimumPadding = 0.03,
            MaximumPadding = 0.03,
        };
        var panel = Chart.Panel(
            $"{facility.Id}: rolling intrinsic value over {paths.Count:N0} paths (the top 0.5% not shown)", money, "% of paths");
        panel.Series.Add(bars);
        Mark("Intrinsic", Chart.Grey, (double)value.Intrinsic);
        Mark("Rolling mean", Chart.Blue, value.RollingIntrinsic.Value);
        Mark("Option basket", Chart.Green, value.SpreadOptions.Value);
        Mark("Upper bound on the mean", Chart.Orange, value.UpperBound.Value);
        return panel;

        void Mark(string title, OxyColor colour, double at) =>
            panel.Line(title, colour, [new(at, 0), new(at, bars.Items.Max(bar => bar.Height))]);
    }

    private static PlotModel Fan(Facility facility, IReadOnlyList<ExpectedMonth> months)
    {
        var end = facility.End.AddDays(1);
        var panel = Chart.Panel("Inventory at each month's end", Chart.Dates(facility.Start, end), facility.Contract.Unit);
        var band = new AreaSeries { Title = "5th to 95th percentile", Color = Shade, Color2 = Shade, Fill = Shade };
        band.Points.AddRange(Points(month => month.InventoryP5));
        band.Points2.AddRange(Points(month => month.InventoryP95));
        panel.Series.Add(band);
        panel.Line("Median", Chart.Blue, Points(month => month.InventoryP50));
        panel.Line("Capacity", Chart.Grey, [Chart.At(facility.Start, facility.Capacity), Chart.At(end, facility.Capacity)], isDashed: true);
        return panel;

        IEnumerable<DataPoint> Points(Func<ExpectedMonth, double> level) => months
            .Select(month => Chart.At(facility.DaysOf(month.Month).Last().AddDays(1), level(month)))
            .Prepend(Chart.At(facility.Start, facility.StartInventory));
    }
}
