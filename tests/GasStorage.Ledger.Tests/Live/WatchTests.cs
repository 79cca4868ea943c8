using GasStorage.Core.Trading;
using GasStorage.Ledger.Reading;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Watching;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Tests.Live;

public sealed class WatchTests(Servers servers)
{
    [Theory]
    [InlineData(4, 0)]
    [InlineData(6, 1)]
    [InlineData(5 * 60, 0)] // 15:00 in New York, after the close.
    [InlineData((23 * 60) + 3, 0)] // Three minutes into the next session.
    [InlineData(5 * 24 * 60, 0)] // Saturday.
    public async Task A_silent_feed_alerts_once_and_only_in_exchange_hours(int minutes, int alerts)
    {
        using var floor = await Floor.OpenAsync();
        await floor.DecideAsync(3, 3, 3);
        var watch = new Warnings(floor.Journal);
        await watch.WatchFeedsAsync(Floor.Cancel);
        floor.Clock.Now += TimeSpan.FromMinutes(minutes);

        // A daemon that starts now has not been listening.
        await new Warnings(floor.Journal).WatchFeedsAsync(Floor.Cancel);
        Assert.Empty(await floor.AlertsAsync());

        await watch.WatchFeedsAsync(Floor.Cancel);
        await watch.WatchFeedsAsync(Floor.Cancel);
        Assert.Equal(Enumerable.Repeat("stale-feed", alerts), await floor.AlertsAsync());
    }

    [Theory]
    [InlineData(20, true, 0)]
    [InlineData(23, true, 1)]
    [InlineData(23, false, 0)]
    public async Task An_unmended_position_is_warned_of_three_business_days_before_a_month_stops(int dayOfMarch, bool isBroken, int alerts)
    {
        // April expires on Friday 27 March, and live trading stops the day before.
        using var floor = await Floor.OpenAsync();
        var (april, june) = await floor.HedgeAsync();
        await floor.ReportAsync(april, isBroken ? "cancelled" : "fill");
        await floor.ReportAsync(june, "fill");
        floor.Clock.Now += TimeSpan.FromDays(dayOfMarch - 2);
        await new Warnings(floor.Journal).WatchExpiriesAsync(Floor.Cancel);

        Assert.Equal(Enumerable.Repeat("expiry-unmended", alerts), await floor.AlertsAsync());
    }

    [Fact]
    public async Task Missed_days_are_marked_each_at_what_was_known_by_its_close()
    {
        using var floor = await Floor.OpenAsync("\"mode\": \"paper\"");
        await floor.DecideAsync();
        floor.Clock.Now += TimeSpan.FromDays(2);
        await floor.DecideAsync(2.2m, 2.5m, 3);
        floor.Clock.Now += TimeSpan.FromDays(5);
        await new EndOfDay(floor.Journal).RunAsync(Floor.Cancel);

        var marks = await floor.RecordsAsync<MarkRecord>(Kinds.Mark);
        Assert.Equal([2, 3, 4, 5, 6], marks.Select(mark => mark.Day.Day));
        Assert.Equal([400_000m, 400_000m, 440_000m, 440_000m, 440_000m], marks.Select(mark => mark.Months[0].Value));
        Assert.All(marks, mark => Assert.Equal((200_000m, true), (mark.Standing.LockedIn, mark.Reconciled)));
    }

    [Fact]
    public async Task A_position_that_differs_from_its_fills_alerts_and_halts()
    {
        using var floor = await Floor.OpenAsync("\"mode\": \"paper\"");
        await floor.DecideAsync();
        await using var db = floor.Journal.Store.Open();
        await db.Facilities.ExecuteUpdateAsync(
            rows => rows.SetProperty(row => row.Book, row => row.Book.Replace("\"2026-06\":-200000", "\"2026-06\":-190000")), Floor.Cancel);
        floor.Clock.Now += TimeSpan.FromHours(8);
        await new EndOfDay(floor.Journal).RunAsync(Floor.Cancel);

        Assert.Equal(["reconciliation"], await floor.AlertsAsync());
        Assert.Equal(Outcome.Halted, (await floor.DecideAsync()).Outcome);
    }

    [Fact]
    public async Task With_several_daemons_on_PostgreSQL_each_job_has_its_effect_once()
    {
        using var floor = await Floor.OpenAsync(postgres: await servers.NewDatabaseAsync());
        var (april, june) = await floor.HedgeAsync();
        var daemons = Enumerable.Range(0, 4).Select(_ => new Journal(floor.Journal.Store, floor.Clock)).ToList();
        var watches = daemons.ConvertAll(daemon => new Warnings(daemon));
        await Task.WhenAll(watches.Select(watch => watch.WatchFeedsAsync(Floor.Cancel)));
        floor.Clock.Now += TimeSpan.FromDays(1);
        await Task.WhenAll(daemons.Zip(watches).SelectMany(daemon => new[]
        {
            new OrderTimeouts(daemon.First).RunAsync(Floor.Cancel),
            new EndOfDay(daemon.First).RunAsync(Floor.Cancel),
            daemon.Second.WatchFeedsAsync(Floor.Cancel),
        }));

        Assert.Equal([april.OrderId, june.OrderId], await floor.CancelledAsync());
        Assert.Equal(["stale-feed"], await floor.AlertsAsync());
        Assert.Single(await floor.RecordsAsync<MarkRecord>(Kinds.Mark));
    }

    [Fact]
    public async Task An_alert_is_open_until_it_is_acknowledged()
    {
        using var floor = await Floor.OpenAsync();
        var (april, june) = await floor.HedgeAsync();
        await floor.ReportAsync(april, "rejected");
        await floor.ReportAsync(june, "rejected");
        var history = new History(floor.Journal.Store);
        var open = await history.OpenAlertsAsync(10, Floor.Cancel);
        await floor.Corrections.AcknowledgeAsync(open[0].AlertId, Floor.Operator, Floor.Cancel);
        await floor.Corrections.AcknowledgeAsync(open[0].AlertId, Floor.Operator, Floor.Cancel);

        Assert.Contains(april.OrderId, Assert.Single(await history.OpenAlertsAsync(10, Floor.Cancel)).Message);
    }
}
