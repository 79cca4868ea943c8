using GasStorage.Core.Booking;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Tests.Booking;

public sealed class SilenceTests
{
    private const string Watched = "'maxCurveAge': 'PT5M'";

    [Theory]
    [InlineData("Apr 3.00, Jul 3.00", 600, true)]
    [InlineData("Aug 3.00, Sep 3.00", 0, true)]
    [InlineData("Apr 0.001/3.00", 0, true)]
    [InlineData("Apr 3.00, Jul 3.00", 0, false)]
    public void A_feed_is_alive_only_by_fresh_quotes_that_could_trade(string quotes, int secondsLate, bool isStale)
    {
        var desk = new DeskFixture(trading: Watched);
        for (var minute = 0; minute < 20; minute++)
        {
            desk.Decide(DeskFixture.CurveOf(desk.Now.AddSeconds(-secondsLate), quotes));
            desk.Pass(60);
        }

        Assert.Equal(isStale ? [AlertKinds.StaleFeed] : [], desk.AlertKinds);
    }

    [Theory]
    [InlineData("", "2026-03-02T20:00Z", true)] // 15:00 in New York
    [InlineData("", "2026-03-07T20:00Z", false)] // Saturday
    [InlineData(", 'hours': { 'open': '09:00', 'close': '14:30' }", "2026-03-02T20:00Z", false)]
    public void A_dead_feed_alerts_within_the_facilitys_hours(string hours, string now, bool isStale)
    {
        var desk = new DeskFixture(trading: Watched + hours, now: now);
        desk.Quote("Apr 3.00, Jul 3.00");

        desk.Pass(301);

        Assert.Equal(isStale ? [AlertKinds.StaleFeed] : [], desk.AlertKinds);
    }

    [Theory]
    [InlineData(4, 4, Outcome.RepairProposed)]
    [InlineData(4, 5, Outcome.Repair)]
    [InlineData(0, 4, Outcome.Repair)]
    public void A_fill_after_a_resolve_is_doubted_if_it_could_be_one_already_reported(int before, int after, Outcome outcome)
    {
        var desk = new DeskFixture().Hedging();
        var april = desk.OrderFor("Apr");
        desk.Fill("Jul");
        if (before > 0)
        {
            desk.Fill(april, before);
        }

        desk.Resolve(april);
        desk.Fill(april, after);

        Assert.Equal($"{before + after} Apr, -10 Jul", desk.Held);
        Assert.Equal(outcome == Outcome.RepairProposed, desk.AlertKinds.Contains(AlertKinds.DoubtfulFill));
        Assert.Equal(outcome, desk.Quote("Apr 3.00, Jul 3.50"));
    }

    [Fact]
    public void A_lost_leg_alerts_once_though_no_curve_comes()
    {
        var desk = new DeskFixture().Hedged().RolledHalfWay();
        Assert.Equal(desk.Now.AddMinutes(1), desk.Desk.NextDue(desk.Book));

        desk.Pass(59);
        Assert.Empty(desk.Alerts);
        desk.Pass(2);
        desk.Pass(100);

        Assert.Contains("100,000 MMBtu over", Assert.Single(desk.Alerts).Message);
    }

    [Fact]
    public void Orders_that_keep_expiring_unfilled_alert()
    {
        var desk = new DeskFixture();
        for (var round = 0; round < 15; round++)
        {
            desk.Hedging();
            Assert.Equal("Apr, Jul", desk.Cancelled(desk.Pass(60)));
            desk.EndAll();
        }

        Assert.Equal([AlertKinds.Unfilled], desk.AlertKinds);
    }
}
