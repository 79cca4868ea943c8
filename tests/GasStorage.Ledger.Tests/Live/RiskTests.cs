using GasStorage.Core.Trading;
using GasStorage.Ledger.Records;

namespace GasStorage.Ledger.Tests.Live;

public sealed class RiskTests
{
    private const string Paper = "\"mode\": \"paper\"";
    private const string Guarded = Paper + ", \"limits\": { \"maxPriceMove\": \"15%\" }";

    [Fact]
    public async Task A_halt_cancels_working_orders_survives_a_restart_and_lasts_until_resumed()
    {
        using var floor = await Floor.OpenAsync();
        var (april, june) = await floor.HedgeAsync();
        await floor.Halts.HaltAsync(Floor.Id, Floor.Operator, Floor.Cancel);
        Assert.Equal([april.OrderId, june.OrderId], await floor.CancelledAsync());

        await floor.ReportAsync(april, "cancelled");
        await floor.ReportAsync(june, "cancelled");
        floor.Restart();
        var halted = await floor.DecideAsync();
        Assert.Equal(Outcome.Halted, halted.Outcome);
        Assert.Contains("operator-1", halted.Reason);

        await floor.Halts.ResumeAsync(Floor.Id, Floor.Operator, Floor.Cancel);
        Assert.Equal(Outcome.Rebalance, (await floor.DecideAsync()).Outcome);
        Assert.Equal([("halt", "operator-1", "testing"), ("resume", "operator-1", "testing")],
            (await floor.RecordsAsync<ActionRecord>(Kinds.Action)).Select(action => (action.Action, action.By, action.Reason)));
    }

    [Fact]
    public async Task A_halt_of_everything_covers_new_facilities_and_is_apart_from_a_facilitys_own()
    {
        using var floor = await Floor.OpenAsync();
        await floor.Halts.HaltEverythingAsync(Floor.Operator, Floor.Cancel);
        await floor.PutAsync(Floor.Terms(id: "later"));
        await floor.Halts.ResumeAsync("later", Floor.Operator, Floor.Cancel);
        await floor.Halts.HaltAsync(Floor.Id, Floor.Operator, Floor.Cancel);
        Assert.Equal([Outcome.Halted, Outcome.Halted], await OutcomesAsync());

        await floor.Halts.ResumeEverythingAsync(Floor.Operator, Floor.Cancel);
        Assert.Equal([Outcome.Halted, Outcome.Rebalance], await OutcomesAsync());

        async Task<IEnumerable<Outcome>> OutcomesAsync() =>
            (await floor.TakeAsync(floor.Curve(2, 2.5m, 3)))[0].Decisions.Select(decision => decision.Outcome);
    }

    [Theory]
    [InlineData("", 301, Outcome.Stale)]
    [InlineData("", 300, Outcome.Rebalance)]
    [InlineData(Paper, 86_400, Outcome.Rebalance)]
    [InlineData(Paper + ", \"maxCurveAge\": \"PT10S\"", 11, Outcome.Stale)]
    public async Task An_old_curve_is_stale(string trading, int seconds, Outcome expected)
    {
        using var floor = await Floor.OpenAsync(trading);
        Assert.Equal(expected, (await floor.DecideAsync(age: TimeSpan.FromSeconds(seconds))).Outcome);
    }

    [Theory]
    [InlineData("", new[] { Outcome.Stale, Outcome.Rebalance, Outcome.OutOfOrder })]
    [InlineData(Paper, new[] { Outcome.Rebalance, Outcome.Hold, Outcome.OutOfOrder })]
    public async Task Of_curves_queued_together_only_the_newest_trades_live(string trading, Outcome[] expected)
    {
        using var floor = await Floor.OpenAsync(trading);
        var (oldest, older, newest) = (floor.Curve(2, 2.5m, 3), floor.Curve(2, 2.5m, 3), floor.Curve(2, 2.5m, 3));

        // Neither a late curve nor a repeat behind the newest makes it stale.
        var receipts = await floor.TakeAsync(older, newest, oldest, newest);

        Assert.Equal(expected, receipts.SelectMany(receipt => receipt.Decisions).Select(decision => decision.Outcome));
        Assert.True(receipts[3].Duplicate);
    }

    [Fact]
    public async Task The_daily_limit_bounds_each_month_inside_the_solve_and_starts_afresh_the_next_day()
    {
        using var floor = await Floor.OpenAsync("\"limits\": { \"maxLotsPerOrder\": 8, \"maxLotsPerDay\": 12 }");
        foreach (var (hours, expected) in new[] { (0, 80_000m), (1, 120_000m), (1, 120_000m), (24, 200_000m) })
        {
            floor.Clock.Now += TimeSpan.FromHours(hours);
            if ((await floor.DecideAsync(2, null, 3)).Outcome == Outcome.Rebalance)
            {
                await floor.FillAllAsync();
            }

            Assert.Equal([expected, 0, -expected], await floor.FilledAsync());
        }
    }

    [Fact]
    public async Task A_price_jump_is_blocked_until_the_next_curve_confirms_it()
    {
        using var floor = await Floor.OpenAsync(Guarded);
        await floor.DecideAsync(3, 3, 3);
        var blocked = await floor.DecideAsync(2, 3, 3);
        Assert.Equal(Outcome.Blocked, blocked.Outcome);
        Assert.Contains("maxPriceMove (15%): 2026-04 from 3.000 to 2.000", blocked.Reason);

        floor.Restart();
        Assert.Equal(Outcome.Rebalance, (await floor.DecideAsync(2.1m, 3, 3)).Outcome);
    }

    [Fact]
    public async Task A_spike_that_goes_away_blocks_only_its_own_curve_and_a_tick_for_another_month_confirms_nothing()
    {
        using var floor = await Floor.OpenAsync(Guarded);
        await floor.DecideAsync(3, 3, 3);
        Assert.Equal(Outcome.Blocked, (await floor.DecideAsync(0.3m, null, null, partial: true)).Outcome);
        Assert.Equal(Outcome.Blocked, (await floor.DecideAsync(null, 3, null, partial: true)).Outcome);
        Assert.Equal(Outcome.Hold, (await floor.DecideAsync(3, null, null, partial: true)).Outcome);
        Assert.Equal(["blocked"], await floor.AlertsAsync());
    }

    [Fact]
    public async Task An_operator_can_confirm_a_jump_so_that_the_next_curve_is_measured_from_it()
    {
        using var floor = await Floor.OpenAsync(Guarded);
        await floor.DecideAsync(3, 3, 3);
        var blocked = await floor.DecideAsync(2, 3, 3);
        await floor.Corrections.ApproveAsync(Floor.Id, blocked.DecisionId, 0, Floor.Operator, Floor.Cancel);

        Assert.Equal(Outcome.Rebalance, (await floor.DecideAsync(null, 3, null, partial: true)).Outcome);
    }

    [Fact]
    public async Task Neither_a_tick_of_the_same_instant_nor_the_approval_of_another_price_confirms_a_jump()
    {
        using var floor = await Floor.OpenAsync(Guarded);
        await floor.DecideAsync(3, 3, 3);
        var seen = await floor.DecideAsync(2, null, null, partial: true);
        Assert.Equal(Outcome.Blocked, (await floor.DecideAsync(null, 3, null, TimeSpan.FromSeconds(1), partial: true)).Outcome);

        await floor.DecideAsync(0.2m, null, null, partial: true);
        await floor.Corrections.ApproveAsync(Floor.Id, seen.DecisionId, 0, Floor.Operator, Floor.Cancel);
        Assert.Equal(Outcome.Blocked, (await floor.DecideAsync(null, 3, null, partial: true)).Outcome);
    }

    [Fact]
    public async Task Ticks_merge_into_the_markets_curve_and_a_month_past_its_age_is_not_traded()
    {
        using var floor = await Floor.OpenAsync(Paper + ", \"maxCurveAge\": \"PT1M\"");
        await floor.DecideAsync(2, null, null, partial: true);
        floor.Clock.Now += TimeSpan.FromSeconds(58);
        floor.Restart();
        Assert.Equal([2m, 2m, null], (await floor.DecideAsync(null, 2, null, partial: true)).Months.Select(month => month.Price));

        // April is now 62 seconds old, so the spread is bought in May.
        floor.Clock.Now += TimeSpan.FromSeconds(2);
        await floor.DecideAsync(null, null, 3, partial: true);
        Assert.Equal([0m, 200_000, -200_000], await floor.FilledAsync());
        Assert.Equal(3, (await floor.RecordsAsync<CurveRecord>(Kinds.Curve))[^1].Merged.Quotes.Count);
    }

    [Fact]
    public async Task A_late_tick_trades_nothing_but_is_still_its_months_newest_price()
    {
        using var floor = await Floor.OpenAsync(Paper);
        await floor.DecideAsync(3, 3, 3);
        var (april, may) = (floor.Curve(3.2m, null, null, partial: true), floor.Curve(null, 3.1m, null, partial: true));
        var receipts = await floor.TakeAsync(may, april);

        Assert.Equal(Outcome.OutOfOrder, receipts[1].Decisions[0].Outcome);
        Assert.Equal([3.2m, 3.1m, 3m], (await floor.DecideAsync(null, null, 3, partial: true)).Months.Select(month => month.Price));
    }
}
