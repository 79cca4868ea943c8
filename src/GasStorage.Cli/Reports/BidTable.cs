using System.Text.Json.Serialization;
using GasStorage.Cli.Commands.Valuation;
using static GasStorage.Cli.Reports.ValueTable;

namespace GasStorage.Cli.Reports;

/// <summary>One figure of a bid, also after the lease's cost and for each unit of capacity. What trading adds bears no lease.</summary>
internal sealed record BidLine(
    [property: JsonIgnore] string Name,
    [property: JsonIgnore] string Label,
    double Value,
    double PerUnit,
    double? LessLease,
    double? LessLeasePerUnit);

/// <summary>The answer to "what should we bid?".</summary>
internal static class BidTable
{
    public static List<BidLine> Lines(Appraisal appraisal)
    {
        List<BidLine> lines =
        [
            Line("intrinsic", "Intrinsic", (double)appraisal.Intrinsic),
            Line("added", Adds(appraisal), appraisal.Gain) with { LessLease = null, LessLeasePerUnit = null },
            Line("expected", "Expected", appraisal.Value),
        ];
        if (appraisal.Range is { } range)
        {
            lines.Add(Line("p5", "Low (5th percentile)", range.P5));
            lines.Add(Line("p50", "Median", range.P50));
            lines.Add(Line("p95", "High (95th percentile)", range.P95));
        }

        return lines;

        BidLine Line(string name, string label, double value)
        {
            var lessLease = value - (double)appraisal.Facility.LeaseCost;
            return new BidLine(name, label, Money(value), PerUnit(value), Money(lessLease), PerUnit(lessLease));
        }

        double PerUnit(double value) => Math.Round(value / (double)appraisal.Facility.Capacity, 6) + 0.0;

        static double Money(double value) => Math.Round(value, 4) + 0.0;
    }

    public static void Print(Appraisal appraisal)
    {
        var facility = appraisal.Facility;
        var perUnit = $"Per {facility.Contract.Unit}";
        string[] headings = ["", "Value", perUnit, "Less lease", perUnit];
        var columns = facility.LeaseCost == 0 ? 3 : headings.Length;
        var rows = Lines(appraisal).Select(line =>
            (string[])[line.Label, Whole(line.Value), $"{line.PerUnit:N4}", Whole(line.LessLease), $"{line.LessLeasePerUnit:N4}"]);
        Terminal.Table(headings[..columns], rows.Select(row => row[..columns]));
        Terminal.Line();
        Terminal.Line($"Capacity is {facility.Capacity:N0} {facility.Contract.Unit}. " + (facility.LeaseCost == 0
            ? "No leaseCost is stated, so each value is the rent at which that outcome breaks even."
            : $"The lease costs {facility.LeaseCost:N0}."));
        if (facility.StartInventory > 0)
        {
            Terminal.Line($"The values include selling the opening {facility.StartInventory:N0} {facility.Contract.Unit}, as far as "
                + "endInventory allows. Take off what that gas costs you before you bid.");
        }
    }

    public static void Compare(List<ValueRun> runs)
    {
        var first = runs.Select(run => run.Appraisal).OfType<Appraisal>().First();
        var perUnit = $"Per {first.Facility.Contract.Unit}";
        var hasRange = runs.Exists(run => run.Appraisal?.Range is not null);
        string[] range = hasRange ? ["Low (5%)", "High (95%)"] : [];
        string[] headings = ["Setting", "Intrinsic", Adds(first), "Expected", perUnit, "Less lease", perUnit, .. range];
        Terminal.Table(headings, runs.Select(run => Row(run)[..headings.Length]));
        Terminal.Line();
        Terminal.Line($"{perUnit} is of capacity.{(hasRange ? " Low and high are percentiles of the value before the lease." : "")}");

        string[] Row(ValueRun run)
        {
            if (run.Appraisal is not { } appraisal)
            {
                return [run.Variant.Label, "no plan", .. headings[2..].Select(_ => "")];
            }

            var expected = Lines(appraisal).Single(line => line.Name == "expected");
            return
            [
                run.Variant.Label, Whole((double)appraisal.Intrinsic), Whole(appraisal.Gain), Whole(expected.Value),
                $"{expected.PerUnit:N4}", Whole(expected.LessLease), $"{expected.LessLeasePerUnit:N4}",
                Whole(appraisal.Range?.P5), Whole(appraisal.Range?.P95),
            ];
        }
    }

    private static string Adds(Appraisal appraisal) =>
        appraisal.Method is ValueMethod.Lsmc or ValueMethod.Pde ? "Spot adds" : "Rolling adds";
}
