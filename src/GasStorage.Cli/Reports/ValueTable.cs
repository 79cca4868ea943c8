using GasStorage.Core.Facilities;
using GasStorage.Core.Planning;
using GasStorage.Research.Valuation;

namespace GasStorage.Cli.Reports;

/// <summary>A valuation for a trader to read.</summary>
internal static class ValueTable
{
    public static void Print(Facility facility, FacilityValue value)
    {
        var (rolling, intrinsic) = (value.RollingIntrinsic, (double)value.Intrinsic);
        Terminal.Line($"{facility.Id}: money in {facility.Contract.Money}, net of trading costs; volumes in {facility.Contract.Unit}");
        Terminal.Line();
        Terminal.Table(["Method", "Value", "Standard error", "Over intrinsic"],
        [
            ["Intrinsic", Whole(intrinsic), "", ""],
            ["Rolling intrinsic", Whole(rolling.Value), Whole(rolling.StandardError), Whole(rolling.Value - intrinsic)],
            ["Spread option basket", Whole(value.SpreadOptions.Value), "", Whole(value.SpreadOptions.Value - intrinsic)],
            ["Upper bound", Whole(value.UpperBound.Value), Whole(value.UpperBound.StandardError),
                Whole(value.UpperBound.Value - intrinsic)],
        ]);
        Terminal.Line();
        Terminal.Line(
            $"Over {value.Paths:N0} paths, rolling's 5th, 50th and 95th percentiles are {Whole(rolling.P5)}, {Whole(rolling.P50)} "
            + $"and {Whole(rolling.P95)}.");
        Terminal.Line($"A path has {rolling.Rebalances:0.0} rebalances on average"
            + (rolling.Repairs > 0 ? $", of which {rolling.Repairs:0.0##} are repairs." : "."));

        Terminal.Line();
        Terminal.Table(["Month", "Delta", "Lots", "Hedge", "Expected injection", "Expected withdrawal"],
        [
            .. value.Deltas.Zip(value.Months, (delta, month) => (string[])
                [$"{delta.Month}", Whole(delta.Volume), $"{delta.Lots:#,0.0}", Trade(-delta.Lots, "lots"), Whole(month.Injection),
                    Whole(month.Withdrawal)]),
            ["Total", "", "", "", Whole(value.Months.Sum(month => month.Injection)), Whole(value.Months.Sum(month => month.Withdrawal))],
        ]);
        PrintBasket(facility, value.SpreadOptions);
    }

    private static void PrintBasket(Facility facility, Basket basket)
    {
        Terminal.Line();
        Terminal.Line(basket.Options.Count == 0
            ? "The basket sells no options."
            : "The basket sells these options on the spread between two months:");
        if (basket.Options.Count > 0)
        {
            Terminal.Line();
            string[] headings = ["Inject", "Withdraw", "Expiry", "Volume", "Strike", "Premium", "Value"];
            Terminal.Table(headings, basket.Options.Select(option => (string[])
            [
                $"{option.Inject}", $"{option.Withdraw}", $"{option.Expiry:yyyy-MM-dd}", Whole(option.Volume), $"{option.Strike:0.0000}",
                $"{option.Premium:0.0000}", Whole(option.Volume * option.Premium),
            ]));
        }

        var isRatcheted = new FacilityModel(facility).Months.Any(month => !month.Injection.IsConstant || !month.Withdrawal.IsConstant);
        Terminal.Line();
        Terminal.Line("It trades these futures, and assumes that a month can move this much" + (isRatcheted
            ? ", which the ratchets allow at every inventory that it can reach:"
            : ":"));
        Terminal.Line();
        Terminal.Table(["Month", "Futures", "Most injected", "Most withdrawn"], basket.Months.Select(month => (string[])
            [$"{month.Month}", Trade(month.Futures, ""), Whole(month.AssumedInjection), Whole(month.AssumedWithdrawal)]));
    }

    private static string Trade(double size, string unit) =>
        Math.Round(size) == 0 ? "" : $"{(size > 0 ? "buy" : "sell")} {Whole(Math.Abs(size))} {unit}".TrimEnd();

    /// <summary>Adding zero turns -0 into 0.</summary>
    private static string Whole(double figure) => $"{Math.Round(figure) + 0.0:N0}";
}
