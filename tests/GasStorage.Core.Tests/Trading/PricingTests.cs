using GasStorage.Core.Markets;
using GasStorage.Core.Trading;
using static GasStorage.Core.Tests.Trading.Decisions;
using static GasStorage.Testing.Lease;

namespace GasStorage.Core.Tests.Trading;

public class PricingTests
{
    [Fact]
    public void The_first_hedge_buys_the_cheapest_months_and_sells_the_dearest()
    {
        var decision = Decide("", Rising).Is(Outcome.Rebalance, 150_000, 50_000, -200_000);

        Assert.Equal(700_000 - 450_000 - 155_000, decision.NetGain);
        Assert.Equal([150_000, 200_000, 0], decision.Months.Select(month => month.Inventory));
    }

    [Fact]
    public void Costs_and_fuel_come_off_the_gain_and_the_spread_and_fee_are_the_trading_cost()
    {
        var decision = Decide("""
            'injection': { 'rate': 5000, 'cost': 0.01 }, 'withdrawal': { 'rate': 10000, 'cost': 0.02, 'fuel': 0.01 },
            'trading': { 'halfSpread': 0.002, 'fee': 0.001 }
            """, Rising);

        Assert.Equal((95_000m - 2_000 - 4_000 - (2_000 * 3.5m), 400_000 * 0.003m), (decision.Gain, decision.TradingCost));
        Assert.Equal([0, 0, 2_000], decision.Months.Select(month => month.Fuel));
    }

    [Fact]
    public void A_months_cost_is_that_of_its_first_day()
    {
        var decision = Decide("'periods': [ { 'from': '2026-04-02', 'to': '2026-05-01', 'injection': { 'cost': 0.2 } } ]", Rising);

        Assert.Equal(95_000 - (50_000 * 0.2m), decision.Gain);
    }

    [Theory]
    [InlineData(null, 25, 54, 85, 115)]
    [InlineData("2026-03-02", 25, 84, 115, 145)]
    [InlineData(null, 31, 60, 90, 121)] // June has no 31st.
    public void Cash_is_discounted_from_the_curves_date_to_the_settlement_day(string? day, int settlementDay, int april, int may, int june)
    {
        var fields = $"'discountRate': 0.1, 'settlementDay': {settlementDay}, 'trading': {{ 'fee': 0.01 }}";

        var decision = Decide(fields, day is null ? Rising : Rising.On(day));

        Assert.Equal((700_000 * D(june)) - (450_000 * D(april)) - (155_000 * D(may)), (double)decision.Gain, 0.001);
        Assert.Equal((2_000 * D(june)) + (1_500 * D(april)) + (500 * D(may)), (double)decision.TradingCost, 0.001);

        static double D(int days) => Math.Exp(-0.1 * days / 365);
    }

    [Fact]
    public void Gas_left_at_the_end_has_its_value()
    {
        var decision = Decide("'endInventory': { 'max': '50%', 'valuePerUnit': 4 }", Rising)
            .Is(Outcome.Rebalance, 150_000, 50_000, -100_000);

        Assert.Equal(400_000 + 350_000 - 450_000 - 155_000, decision.Gain);
    }

    [Fact]
    public void Fuel_at_a_negative_price_is_an_income()
    {
        var decision = Decide("'injection': { 'rate': 5000, 'fuel': 0.02 }", Prices(-1, 5, 1)).Is(Outcome.Rebalance, 150_000, -150_000, 0);

        Assert.Equal(150_000 + 3_000 + 750_000, decision.Gain);
    }

    [Theory]
    [InlineData("3.0004", "3.0016", "3.001")]
    [InlineData("3.000", "3.002", "3.002")]
    [InlineData("-1.0016", "-1.0004", "-1.001")]
    public void Limit_prices_are_on_the_tick_and_never_worse_than_the_quote(string bid, string ask, string limit)
    {
        var curve =
            new Curve(null, [new(April, null, decimal.Parse(bid, null), decimal.Parse(ask, null)), new(April + 2, null, 3.4984m, 3.51m)]);

        var legs = Decide("'trading': { 'halfSpread': 0.1 }", curve).Legs;

        Assert.Equal([new Leg(April, 150_000, decimal.Parse(limit, null)), new Leg(April + 2, -150_000, 3.499m)], legs);
    }

    [Fact]
    public void A_one_sided_quote_is_no_quote()
    {
        var curve = new Curve(null, [new(April, Ask: 3), new(April + 1, 3.1m), new(April + 2, 3.5m)]);

        Assert.Null(Decide("", curve).Is(Outcome.Rebalance, 0, 150_000, -150_000).Months[0].Price);
    }

    [Theory]
    [InlineData("4", 120_000, 80_000)]
    [InlineData("0", 153_000, 47_000)]
    public void Orders_are_multiples_of_the_lot_step(string lotStep, int april, int may) =>
        Decide($"'injection': {{ 'rate': 5100 }}, 'trading': {{ 'lotStep': {lotStep} }}", Rising)
            .Is(Outcome.Rebalance, april, may, -200_000);

    [Theory]
    [InlineData("", "2026-03-27", true)]
    [InlineData("", "2026-03-28", false)]
    [InlineData("'trading': { 'stopDaysBeforeExpiry': 1 }", "2026-03-26", true)]
    [InlineData("'trading': { 'stopDaysBeforeExpiry': 1 }", "2026-03-27", false)]
    [InlineData("'trading': { 'stopDaysBeforeExpiry': 5 }", "2026-03-20", true)]
    [InlineData("'trading': { 'stopDaysBeforeExpiry': 5 }", "2026-03-21", false)]
    [InlineData("'delivery': 'shaped', 'trading': { 'mode': 'live' }", "2026-03-27", false)]
    [InlineData("'expiries': { '2026-04': '2026-03-24' }", "2026-03-25", false)]
    public void April_trades_until_it_expires(string fields, string day, bool trades) =>
        Assert.Equal(trades ? 150_000 : 0, Decide(fields, Rising.On(day)).Months[0].Target);

    [Fact]
    public void An_expired_month_keeps_what_is_held() =>
        Decide("", Prices(9, 3.1m, 3.5m).On("2026-04-01"), Hedged).Is(Outcome.Hold, 150_000, 50_000, -200_000);

    [Fact]
    public void A_quote_older_than_maxCurveAge_is_no_quote()
    {
        var curve = Rising.On("2026-03-02");
        curve = curve with { Quotes = [curve.Quotes[0] with { At = curve.AsOf.Value.AddMinutes(-6) }, .. curve.Quotes.Skip(1)] };

        Decide("'trading': { 'maxCurveAge': 'PT5M' }", curve).Is(Outcome.Rebalance, 0, 150_000, -150_000);
    }
}
