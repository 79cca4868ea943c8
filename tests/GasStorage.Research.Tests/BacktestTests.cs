using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;
using GasStorage.Research.Backtesting;
using GasStorage.Solvers;
using static GasStorage.Testing.Lease;

namespace GasStorage.Research.Tests;

public class BacktestTests
{
    private static readonly Curve[] History =
    [
        Prices(1, 3.10m, 3.50m).On("2026-02-27"),
        Prices(3.00m, 3.10m, 3.50m).On("2026-03-02"),
        Prices(3.10m, 3.10m, 3.50m).On("2026-03-03"),
        Prices(3.11m, 3.10m, 3.50m).On("2026-03-04"),
        Prices(3.00m, 3.10m, 3.50m).On("2026-07-01"),
    ];

    [Theory]
    [InlineData("paper")]
    [InlineData("live")]
    public void It_sums_the_decisions_in_the_trading_window(string mode)
    {
        var facility = With($"'delivery': 'shaped', 'trading': {{ 'halfSpread': 0.002, 'from': '2026-03-01', 'mode': '{mode}' }}");

        var expected =
            new BacktestTotals { FirstHedge = 94_200, NetGain = 94_200 + 600, TradingCost = 800 + 400, Rebalances = 2, Curves = 3 };
        Assert.Equal(expected, Totals(facility, History));
    }

    [Fact]
    public void A_repair_is_carried_out_at_once_and_counted()
    {
        var steps = new Backtest(With("'endInventory': 100000"), Engines.Auto).Run(History[1..3]).ToList();

        Assert.Equal([Outcome.Repair, Outcome.Hold], steps.Select(step => step.Decision.Outcome));
        Assert.Equal((1, 350_000m - 450_000 - 155_000), (steps[^1].Totals.Repairs, steps[^1].Totals.NetGain));
    }

    [Fact]
    public void The_desks_price_guard_applies() => Assert.Equal(
        [Outcome.Rebalance, Outcome.Blocked, Outcome.Hold, Outcome.Rebalance],
        new Backtest(With("'trading': { 'limits': { 'maxPriceMove': '15%' } }"), Engines.Auto)
            .Run(History)
            .Select(step => step.Decision.Outcome));

    [Fact]
    public void With_no_fuel_the_net_gains_add_up_to_the_cash_of_the_fills()
    {
        var history = SyntheticHistory.Generate(Contract.NymexNg, new(2025, 1, 2), new(2026, 3, 31), 2);

        var steps = new Backtest(Examples.Own("cavern"), Engines.Auto).Run(history).ToList();

        var legs = steps.Where(step => step.Decision.Trades).SelectMany(step => step.Decision.Legs).ToList();
        var moving = legs.GroupBy(leg => leg.Month, (_, month) => month.Sum(leg => leg.Volume))
            .Sum(net => net * (net > 0 ? 0.009m : -0.006m));
        Assert.Equal(legs.Sum(leg => (-leg.Volume * leg.LimitPrice) - (Math.Abs(leg.Volume) * 0.0003m)) - moving, steps[^1].Totals.NetGain);
        Assert.InRange(steps[^1].Totals.Rebalances, 24, 120);
    }

    [Fact]
    public void Moving_a_lease_moves_every_date_and_keeps_the_end_of_February()
    {
        var moved = With("""
            'end': '2027-02-28', 'trading': { 'from': '2026-03-01' }, 'gates': [ { 'month': '2026-08', 'through': '2026-09', 'max': 1 } ],
            'periods': [ { 'from': '2026-06-10', 'to': '2026-06-20', 'injection': { 'rate': 0 } } ]
            """).StartingIn(2011);

        DateOnly?[] expected = [new(2011, 4, 1), new(2012, 2, 29), new(2011, 3, 1), new(2011, 6, 10), new(2011, 6, 20)];
        Assert.Equal(expected, [moved.Start, moved.End, moved.Trading.From, moved.Periods[0].From, moved.Periods[0].To]);
        Assert.Equal(new Gate(new(2011, 8), new(2011, 9), null, 1), moved.Gates[0]);
    }

    [Theory]
    [InlineData(Policy.AllOrNothing, 0, 8_795_600)]
    [InlineData(Policy.Partial, 0, 8_801_700)]
    [InlineData(Policy.Partial, 0.01, 8_852_100)]
    public void Twelve_years_of_Henry_Hub_give_the_reference_totals(Policy policy, double hurdle, double total)
    {
        var facility = Examples.Shared("seasonal-2014");
        facility = facility with { Trading = facility.Trading with { Policy = policy, Hurdle = (decimal)hurdle } };

        var years = Enumerable.Range(2007, 12).Select(year => Totals(facility.StartingIn(year), Examples.HenryHub)).ToList();

        Assert.Equal(8_648_400, (double)years.Sum(year => year.FirstHedge), 8_648_400 * 0.0002);
        Assert.Equal(total, (double)years.Sum(year => year.NetGain), total * 0.0002);
    }

    private static BacktestTotals Totals(Facility facility, IEnumerable<Curve> history) =>
        new Backtest(facility, Engines.Auto).Run(history).Last().Totals;
}
