using GasStorage.Core;
using GasStorage.Core.Facilities;
using GasStorage.Core.Planning;
using GasStorage.Core.Trading;
using static GasStorage.Core.Figures;

namespace GasStorage.Cli.Reports;

/// <summary>A decision for a trader to read.</summary>
internal static class DecisionTable
{
    public static void Print(Facility facility, Decision decision, IReadOnlyList<GasDay>? days)
    {
        var (unit, money) = (facility.Contract.Unit, facility.Contract.Money);
        Terminal.Line($"{facility.Id}: volumes in {unit}, prices in {money}/{unit}");
        Terminal.Line();
        if (days is not null)
        {
            PrintDays(days);
        }

        if (decision.Plan is not null)
        {
            PrintMonths(facility, decision);
            Terminal.Line($"Gain          {Money(decision.Gain)} {money}");
            Terminal.Line($"Trading cost  {Money(decision.TradingCost)} {money}");
            Terminal.Line($"Net gain      {Money(decision.NetGain)} {money}");
            Terminal.Line($"Engine        {decision.Engine}{Search(decision)}");
        }

        Terminal.Line($"Outcome       {decision.Outcome.Word()}");
        Terminal.Line();

        // A line for each sentence and each spread.
        var reason = decision.Reason.Replace(". ", ".\n", StringComparison.Ordinal).Replace("; ", ";\n  ", StringComparison.Ordinal);
        foreach (var line in reason.Split('\n'))
        {
            Terminal.Line(line);
        }
    }

    private static string Search(Decision decision) => decision is { Nodes: { } nodes, RootBound: { } bound }
        ? $" (nodes {nodes:N0}, root bound {Money(bound)}, gap {Money(decision.Gap)})"
        : "";

    private static void PrintMonths(Facility facility, Decision decision)
    {
        var (hasFuel, rows) = (decision.Months.Any(month => month.Fuel != 0), new List<string[]>());
        foreach (var month in decision.Months)
        {
            // A hold shows the plan that did not pay, and no order.
            var leg = decision.Outcome == Outcome.Hold ? default : decision.Legs.FirstOrDefault(leg => leg.Month == month.Month);
            var size = Math.Abs(leg.Volume);
            string[] order = size == 0 ? ["", "", ""] :
                [$"{(leg.Volume > 0 ? "buy" : "sell")} {Volume(size)}", Volume(size / facility.Contract.LotSize(leg.Month)),
                    Price(leg.LimitPrice)];
            rows.Add(
            [
                month.Month.ToString(), month.Price is { } price ? Price(price) : "-", Volume(month.Held), Volume(month.Target),
                .. order, Volume(month.Inventory), month.Fuel == 0 ? "" : Volume(month.Fuel),
            ]);
        }

        string[] headings = ["Month", "Price", "Held", "Target", "Order", "Lots", "Limit", "Inventory", "Fuel"];
        var columns = headings.Length - (hasFuel ? 0 : 1);
        Terminal.Table(headings[..columns], rows.ConvertAll(row => row[..columns]));
        Terminal.Line();
    }

    private static void PrintDays(IReadOnlyList<GasDay> days)
    {
        Terminal.Table(["Gas day", "Flow", "Injection limit", "Withdrawal limit", "Inventory"], days.Select(day => (string[])
            [$"{day.Day:yyyy-MM-dd}", $"{day.Flow:N3}", $"{day.InjectionLimit:N3}", $"{day.WithdrawalLimit:N3}", $"{day.Inventory:N3}"]));
        Terminal.Line();
    }
}
