using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Planning;
using GasStorage.Core.Trading;

namespace GasStorage.Solvers.Tests;

/// <summary>Optima that can be worked by hand, on April to June 2026.</summary>
public class EngineTests
{
    private static readonly Facility Store = new()
    {
        Id = "store",
        Market = "test",
        Start = new DateOnly(2026, 4, 1),
        End = new DateOnly(2026, 6, 30),
        Capacity = 500_000,
        Injection = new Flow([new(0, 9_000)], Cost: 0.01m),
        Withdrawal = new Flow([new(0, 12_500)], Cost: 0.01m),
        Trading = new TradingRules { LotStep = 0 },
    };

    [Theory]
    // June can sell 30 x 12,500 = 375,000, or 37 lots. April buys its 270,000 at a margin of 0.98, and May the rest at 0.48.
    [InlineData("lp", 0, 105_000, 315_000)]
    [InlineData("branch-and-cut", 0, 105_000, 315_000)]
    [InlineData("lattice", 1, 100_000, 312_600)]
    [InlineData("branch-and-cut", 1, 100_000, 312_600)]
    public void The_cheapest_months_fill_what_the_dearest_can_sell(string engine, int lotStep, int may, int netGain)
    {
        var decision = Decide(engine, Store with { Trading = new TradingRules { LotStep = lotStep } }, 2, 2.5m, 3);

        Assert.Equal([270_000, may, -270_000 - may], decision.Months.Select(month => month.Target));
        Assert.Equal((engine, netGain, 0), (decision.Engine, decision.NetGain, decision.Gap));
    }

    [Theory]
    [InlineData("lp", 0)]
    [InlineData("branch-and-cut", 0)]
    [InlineData("lattice", 1)]
    [InlineData("branch-and-cut", 1)]
    public void Of_equally_good_plans_the_one_that_trades_least_wins(string engine, int lotStep)
    {
        // Gas is needed at the end, and every way of buying it, or of buying more and selling that, costs the same.
        var free = new Flow([new(0, 9_000)]);
        var rules = new TradingRules { LotStep = lotStep };
        var facility = Store with { Injection = free, Withdrawal = free, EndInventory = new(50_000, 50_000), Trading = rules };

        Assert.Equal(50_000, Decide(engine, facility, 3, 3, 3).Legs.Sum(leg => Math.Abs(leg.Volume)));
    }

    [Fact]
    public void The_example_of_Kindy_Li_and_Prince_is_worth_2_165_200()
    {
        // Prices rise by 0.25 a month from 3.25, so it fills as early and empties as late as the rates allow.
        var facility = Store with
        {
            Start = new DateOnly(2026, 3, 1),
            End = new DateOnly(2027, 2, 28),
            Capacity = 1_000_000,
            StartInventory = 200_000,
            EndInventory = new(100_000, 100_000),
            Withdrawal = new Flow([new(0, 6_400)], Cost: 0.01m),
        };
        var curve = new Curve(null, [.. Enumerable.Range(0, 12).Select(k => new Quote(facility.FirstMonth + k, 3.25m + (0.25m * k)))]);

        var decision = new Planner(new FacilityModel(facility), Engines.Named("lp")).Decide(Position.Empty, curve);

        Assert.Equal(2_165_200, decision.NetGain);
        Assert.Equal(
            [31 * 9_000, 30 * 9_000, 251_000, 0, 0, 0, 0, -132_000, -30 * 6_400, -31 * 6_400, -31 * 6_400, -28 * 6_400],
            decision.Months.Select(month => month.Target));
    }

    [Fact]
    public void A_negative_price_does_not_pay_a_month_to_flow_both_ways()
    {
        // Burning 2% at -5 earns 0.10 a unit moved. The most that can move is 375,000 in and out again, so 750,000 in all.
        var facility = Store with { Injection = new([new(0, 9_000)], Fuel: 0.02m), Withdrawal = new([new(0, 12_500)], Fuel: 0.02m) };
        var decision = Decide("auto", facility, -5, -5, -5);

        Assert.Equal(("branch-and-cut", 75_000), (decision.Engine, decision.NetGain));
        Assert.True(decision.RootBound > 75_000 && decision.Nodes > 1);
    }

    [Fact]
    public void A_little_dear_gas_is_bought_to_meet_a_ratchet_a_day_sooner()
    {
        // May is cheapest, but injects at 9,000 only up to 100,000 and at 1,000 beyond. From empty it stops on that boundary on day 12,
        // and ends on 109,000 + 18 x 1,000. With 1,000 from April it gets there a day sooner and ends on 128,000.
        // To gain another day, and so another 1,000, takes 9,000 of April's dearer gas, which does not pay.
        var facility = Store with { Injection = Store.Injection with { Ratchets = [new(0, 9_000), new(100_000, 1_000)] } };
        var decision = Decide("branch-and-cut", facility, 2.5m, 2, 3);

        Assert.Equal([1_000, 127_000, -128_000], decision.Months.Select(month => month.Target));
        Assert.Equal((1_000 * 0.48m) + (127_000 * 0.98m), decision.NetGain);
    }

    [Fact]
    public void A_store_whose_withdrawal_tapers_to_nothing_is_not_filled_if_it_must_end_empty()
    {
        // Each day takes at most 40% of what is left. Two months leave a speck that a double loses, but never nothing.
        var facility = Store with { Withdrawal = new Flow([new(0, 0), new(500_000, 200_000)], Interpolation.Linear) };

        Assert.Empty(Decide("auto", facility, 2, 3, 3).Legs);
        Assert.Equal(270_000, Decide("auto", facility with { EndInventory = new(0, 1) }, 2, 3, 3).Months[0].Target);
    }

    [Fact]
    public void Hourly_lots_must_come_out_even_at_the_end()
    {
        // April and June have 720 hours and May 744, so 30 lots of May match 31 of June, and no fewer do.
        var facility = Store with { Contract = Contract.IceTtf, Capacity = 23_000, Trading = new TradingRules() };
        var decision = Decide("auto", facility, 40, 20, 30);

        Assert.Equal([0, 30 * 744, -31 * 720], decision.Months.Select(month => month.Target));
        Assert.Empty(Decide("auto", facility with { Capacity = 22_000 }, 40, 20, 30).Legs);
    }

    private static Decision Decide(string engine, Facility facility, params decimal[] prices) =>
        new Planner(new FacilityModel(facility), Engines.Named(engine))
            .Decide(Position.Empty, new Curve(null, [.. prices.Select((price, k) => new Quote(facility.FirstMonth + k, price))]));
}
