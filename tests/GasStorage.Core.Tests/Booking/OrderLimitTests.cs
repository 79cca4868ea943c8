using GasStorage.Core.Booking;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Tests.Booking;

public sealed class OrderLimitTests
{
    private const string Spread = "Apr 3.00, Jul 3.50";

    [Theory]
    [InlineData("Apr 3.00 x2, Jul 3.50", "Jul 3.50", "Apr 3.00 x2")]
    [InlineData("Apr 3.00, Jul 3.50 x2", "Apr 3.00", "Jul 3.50 x2")]
    public void A_displayed_size_is_used_once_until_it_is_quoted_again(string curve, string other, string again)
    {
        var desk = new DeskFixture();
        desk.Quote(curve);
        desk.FillAll();
        for (var tick = 0; tick < 4; tick++)
        {
            Assert.Equal(Outcome.Hold, desk.Tick(other));
        }

        Assert.Equal("2 Apr, -2 Jul", desk.Held);
        Assert.Equal(Outcome.Rebalance, desk.Tick(again));
        Assert.Equal("2 Apr, -2 Jul", desk.Legs);
    }

    [Fact]
    public void A_size_that_is_never_quoted_again_is_kept_as_one_sum_for_each_side()
    {
        var desk = new DeskFixture();
        desk.Quote("Apr 3.00, Jun 3.40, Jul 3.50 x25");
        desk.FillAll();

        // July is bought back and sold by turns, 10 lots at a time, until its bid has only 5 left.
        foreach (var june in (string[])["Jun 3.60", "Jun 3.40", "Jun 3.60", "Jun 3.40"])
        {
            Assert.Equal(Outcome.Rebalance, desk.Tick(june));
            desk.FillAll();
        }

        Assert.Equal("10 Apr, -5 Jun, -5 Jul", desk.Held);
        Assert.Equal([-25m, 20m], desk.Book.SizesUsed.Select(size => size.Lots));
    }

    [Fact]
    public void A_stored_book_that_lists_each_order_apart_reads_as_their_sums()
    {
        const string Used = """{ "instrument": "2026-07", "quotedAt": "2026-03-02T15:00:00Z", "lots": """;

        var book = Wire.Read<Book>($$"""{ "sizesUsed": [{{Used}}-10 }, {{Used}}4 }, {{Used}}-3 }] }""");

        Assert.Equal([-13m, 4m], book.SizesUsed.Select(size => size.Lots));
    }

    [Theory]
    [InlineData("'limits': { 'maxLotsPerDay': 2 }", Spread, Spread, "maxLotsPerDay is used up in 2026-04 and 2026-07.")]
    [InlineData("", "Apr 3.00 x2, Jul 3.50", "Jul 3.50", "No size is left on the ask of 2026-04.")]
    [InlineData("", "Apr 3.00, Jul 3.50 x2", "Apr 3.00", "No size is left on the bid of 2026-07.")]
    [InlineData("'maxCurveAge': 'PT5S'", Spread, "Jun 3.60", "No quote is within maxCurveAge for 2026-04 and 2026-07.")]
    public void A_hold_says_what_was_out_of_reach(string trading, string curve, string tick, string sentence)
    {
        var desk = new DeskFixture(trading: trading);
        desk.Quote(curve);
        desk.FillAll();
        desk.Now += TimeSpan.FromSeconds(5);

        Assert.Equal(Outcome.Hold, desk.Tick(tick));
        Assert.Contains(sentence, desk.Made.Decision.Reason);
    }

    [Fact]
    public void Facilities_of_one_market_share_a_displayed_size()
    {
        var first = new DeskFixture("'capacity': 20000");
        var second = new DeskFixture();
        first.Quote("Apr 3.00 x3, Jul 3.50");

        second.Quote("Apr 3.00 x3, Jul 3.50", After(first));

        Assert.Equal("2 Apr, -2 Jul", first.Legs);
        Assert.Equal("1 Apr, -1 Jul", second.Legs);
    }

    [Fact]
    public void A_facility_waits_rather_than_trade_with_another()
    {
        const string Rising = "Apr 3.00, May 3.20, Jul 3.50";
        var early = new DeskFixture("'end': '2026-05-31'");
        var late = new DeskFixture("'start': '2026-05-01'");
        early.Quote(Rising);

        Assert.Equal(Outcome.Waiting, late.Quote(Rising, After(early)));
        early.FillAll();
        Assert.Equal(Outcome.Rebalance, late.Quote(Rising, After(early)));
    }

    [Theory]
    [InlineData("", "2026-03-07T15:00Z", Outcome.Waiting)] // Saturday
    [InlineData("", "2026-03-01T22:30Z", Outcome.Waiting)] // Sunday, 17:30 in New York
    [InlineData("", "2026-03-01T23:00Z", Outcome.Rebalance)]
    [InlineData("", "2026-03-02T22:30Z", Outcome.Waiting)] // the daily break
    [InlineData("", "2026-03-06T23:30Z", Outcome.Waiting)] // Friday evening
    [InlineData("'hours': { 'open': '09:00', 'close': '14:30' }", "2026-03-02T19:31Z", Outcome.Waiting)]
    [InlineData("'hours': { 'open': '09:00', 'close': '14:30' }", "2026-03-02T19:29Z", Outcome.Rebalance)]
    [InlineData("'mode': 'paper'", "2026-03-07T15:00Z", Outcome.Rebalance)]
    public void A_curve_outside_the_hours_waits(string trading, string now, Outcome outcome) =>
        Assert.Equal(outcome, new DeskFixture(trading: trading, now: now).Quote(Spread));

    [Theory]
    [InlineData("2026-03-27T18:00Z", "10 Apr, -10 Jul")]
    [InlineData("2026-03-27T19:00Z", "10 May, -10 Jul")]
    public void A_month_stops_at_the_close_of_its_last_day(string now, string legs)
    {
        var desk = new DeskFixture(trading: "'stopDaysBeforeExpiry': 0", now: now);

        desk.Quote("Apr 3.00, May 3.10, Jul 3.50");

        Assert.Equal(legs, desk.Legs);
    }

    [Theory]
    [InlineData("2026-03-03T04:59Z", 120, "4 Apr, -4 Jul")] // 23:59 and 00:01 in New York
    [InlineData("2026-03-02T21:59Z", 3_720, "8 Apr, -8 Jul")] // 16:59 and 18:01
    public void The_daily_limit_counts_by_the_exchanges_trade_date(string now, int seconds, string held)
    {
        var desk = new DeskFixture(trading: "'limits': { 'maxLotsPerDay': 4 }", now: now);
        desk.Quote(Spread);
        desk.FillAll();
        desk.Pass(seconds);

        if (desk.Quote(Spread) == Outcome.Rebalance)
        {
            desk.FillAll();
        }

        Assert.Equal(held, desk.Held);
    }

    [Fact]
    public void The_limit_on_an_order_bounds_both_legs()
    {
        var desk = new DeskFixture(trading: "'limits': { 'maxLotsPerOrder': 4 }").Hedging();

        Assert.Equal("4 Apr, -4 Jul", desk.Legs);
    }

    [Fact]
    public void Live_orders_on_ICE_are_multiples_of_five_lots()
    {
        // The rates allow 9 lots in April and 4 in May.
        const string Ttf = """
            'contract': 'ice-ttf', 'injection': { 'rate': 216 },
            'periods': [ { 'from': '2026-05-01', 'to': '2026-05-31', 'injection': { 'rate': 96 } } ]
            """;
        var desk = new DeskFixture(Ttf, now: "2026-03-02T10:00Z");

        desk.Quote("Apr 28, May 28.5, Jun 31");

        Assert.Equal("5 Apr, -5 Jun", desk.Legs);
    }

    [Fact]
    public void One_rebalance_works_at_a_time() => Assert.Equal(Outcome.Waiting, new DeskFixture().Hedging().Quote(Spread));

    [Fact]
    public void Only_a_fresh_curve_that_is_the_newest_queued_may_trade()
    {
        var desk = new DeskFixture(trading: "'maxCurveAge': 'PT5M'");

        Assert.Equal(Outcome.Stale, desk.Quote(Spread, arrival => arrival with { IsSuperseded = true }));
        Assert.Equal(Outcome.Stale, desk.Quote(Spread, arrival => arrival with { Now = arrival.Now.AddSeconds(301) }));
    }

    private static Func<Arrival, Arrival> After(DeskFixture other) => arrival => Desk.Among(arrival, other.Curve, [("other", other.Book)]);
}
