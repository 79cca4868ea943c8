using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;
using GasStorage.Ledger.Operating;

namespace GasStorage.Ledger.Tests.Live;

public sealed class RepairTests
{
    private static readonly Month April = new(2026, 4);

    [Theory]
    [InlineData(19_999, Outcome.RepairProposed)]
    [InlineData(20_000, Outcome.Repair)]
    public async Task A_repair_goes_out_unasked_only_within_its_budget(int budget, Outcome expected)
    {
        // June was sold at 3.00, and covering it now costs 3.10 in any month: 20,000 below the empty position.
        using var floor = await WithAprilRejectedAsync($"\"repairBudget\": {budget}");

        var decision = await floor.DecideAsync(3.1m, 3.1m, 3.1m);

        Assert.Equal(expected, decision.Outcome);
        Assert.Contains("20,000.00 USD", decision.Reason);
        Assert.Equal(200_000m, (await floor.StateAsync()).NetGain);
        Assert.Equal(expected == Outcome.Repair ? "repair" : "rebalance", (await floor.RebalancesAsync())[^1].Kind);
    }

    [Fact]
    public async Task A_part_fill_under_one_step_is_not_what_a_repair_is_measured_against()
    {
        // Three lots at 2.00 would look like a sound position worth -60,000. Selling all twenty at 1.90 loses 20,000.
        using var floor = await Floor.OpenAsync("\"lotStep\": 5");
        var (april, june) = await floor.HedgeAsync();
        await floor.ReportAsync(april, "fill", 3);
        await floor.ReportAsync(april, "fill", 17);
        await floor.ReportAsync(june, "rejected");

        var decision = await floor.DecideAsync(1.9m, 1.9m, 1.9m);

        Assert.Equal(Outcome.RepairProposed, decision.Outcome);
        Assert.Contains("costs 20,000.00 USD", decision.Reason);
    }

    [Fact]
    public async Task A_proposed_repair_alerts_once_and_an_approval_holds_for_one_curve_within_its_tolerance()
    {
        using var floor = await WithAprilRejectedAsync();
        var proposed = await floor.DecideAsync(3.1m, 3.2m, 3.2m);
        await floor.DecideAsync(3.1m, 3.2m, 3.2m);
        Assert.Equal(["order-rejected", "repair-proposed"], await floor.AlertsAsync());

        // A cent on 200,000 is 2,000.
        await floor.Corrections.ApproveAsync(Floor.Id, proposed.DecisionId, 1_999, Floor.Operator, Floor.Cancel);
        Assert.Equal(Outcome.RepairProposed, (await floor.DecideAsync(3.11m, 3.2m, 3.2m)).Outcome);
        Assert.Equal(Outcome.RepairProposed, (await floor.DecideAsync(3.1m, 3.2m, 3.2m)).Outcome);

        await floor.Corrections.ApproveAsync(Floor.Id, proposed.DecisionId, 2_000, Floor.Operator, Floor.Cancel);
        Assert.Equal(Outcome.OutOfOrder, (await floor.DecideAsync(3.1m, 3.2m, 3.2m, age: TimeSpan.FromHours(1))).Outcome);
        Assert.Equal(Outcome.Repair, (await floor.DecideAsync(3.11m, 3.2m, 3.2m)).Outcome);
    }

    [Fact]
    public async Task An_approval_is_refused_once_the_position_has_changed_or_where_nothing_was_proposed()
    {
        using var floor = await WithAprilRejectedAsync();
        var proposed = await floor.DecideAsync(3.1m, 3.2m, 3.2m);
        await floor.Corrections.BookTradeAsync(Floor.Id, new Trade("t", April, 200_000, 3.1m), Floor.Operator, Floor.Cancel);
        var hold = await floor.DecideAsync(3.1m, 3.2m, 3.2m);

        Assert.Contains("has changed", (await Approve(proposed.DecisionId)).Message);
        Assert.Contains("nothing to approve", (await Approve(hold.DecisionId)).Message);
        Assert.True((await Approve("other")).IsMissing);

        Task<RefusedException> Approve(string id) =>
            Assert.ThrowsAsync<RefusedException>(() => floor.Corrections.ApproveAsync(Floor.Id, id, 0, Floor.Operator, Floor.Cancel));
    }

    [Fact]
    public async Task A_leg_that_is_always_rejected_gets_three_repairs_and_no_more()
    {
        using var floor = await WithAprilRejectedAsync();
        var outcomes = new List<Outcome>();
        for (var curve = 0; curve < 6; curve++)
        {
            outcomes.Add((await floor.DecideAsync()).Outcome);
            await floor.ReportAsync((await floor.LastOrdersAsync())[0], "rejected");
        }

        Assert.Equal([.. Enumerable.Repeat(Outcome.Repair, 3), .. Enumerable.Repeat(Outcome.RepairProposed, 3)], outcomes);
    }

    [Fact]
    public async Task A_rebalance_that_is_always_rejected_whole_stops_until_an_operator_approves()
    {
        using var floor = await Floor.OpenAsync();
        for (var attempt = 0; attempt < 3; attempt++)
        {
            var (april, june) = await floor.HedgeAsync();
            await floor.ReportAsync(april, "rejected");
            await floor.ReportAsync(june, "cancelled");
        }

        var blocked = await floor.DecideAsync();
        Assert.Equal(Outcome.Blocked, blocked.Outcome);
        Assert.Contains("rejected 2026-04", blocked.Reason);
        await floor.Corrections.ApproveAsync(Floor.Id, blocked.DecisionId, 0, Floor.Operator, Floor.Cancel);
        Assert.Equal(Outcome.Rebalance, (await floor.DecideAsync()).Outcome);
    }

    [Fact]
    public async Task An_existing_book_is_loaded_as_trades_each_once()
    {
        using var floor = await Floor.OpenAsync();
        Assert.True(await Book(new Trade("a", April, 200_000, 1.9m)));
        Assert.True(await Book(new Trade("b", April + 2, -200_000, 3)));
        Assert.False(await Book(new Trade("a", April, 200_000, 1.9m)));
        await Assert.ThrowsAsync<RefusedException>(() => Book(new Trade("a", April, 100_000, 1.9m)));
        await Assert.ThrowsAsync<BadInputException>(() => Book(new Trade("c", April + 3, 100_000, 1.9m)));

        Assert.Equal(220_000m, (await floor.StateAsync()).LockedIn);
        Assert.Equal(Outcome.Hold, (await floor.DecideAsync()).Outcome);

        Task<bool> Book(Trade trade) => floor.Corrections.BookTradeAsync(Floor.Id, trade, Floor.Operator, Floor.Cancel);
    }

    [Fact]
    public async Task An_odd_fill_leaves_a_residual_and_no_repair()
    {
        using var floor = await Floor.OpenAsync();
        var (april, june) = await floor.HedgeAsync();
        await floor.ReportAsync(june, "fill");
        await floor.ReportAsync(april, "fill", 19.2m);
        await floor.ReportAsync(april, "cancelled");

        Assert.Equal(Outcome.Hold, (await floor.DecideAsync()).Outcome);
        Assert.Equal([8_000m, 0, 0], (await floor.PositionAsync()).Months.Select(month => month.Residual));
    }

    [Theory]
    [InlineData(197_000, Outcome.Hold, 0, 3_000)]
    [InlineData(177_000, Outcome.RepairProposed, 20_000, 3_000)]
    [InlineData(233_000, Outcome.Repair, -30_000, -3_000)]
    public async Task A_measured_inventory_is_mended_in_whole_lots_and_the_rest_is_a_residual(
        int measured, Outcome outcome, int inMay, int residual)
    {
        using var floor = await Floor.OpenAsync();
        await floor.HedgeAsync();
        await floor.FillAllAsync();
        await floor.Corrections.MeasureAsync(Floor.Id, new Measurement(April, measured), Floor.Operator, Floor.Cancel);

        var decision = await floor.DecideAsync();

        Assert.Equal((outcome, inMay, -200_000, residual),
            (decision.Outcome, decision.Months[1].Target, decision.Months[2].Target, decision.Months[0].Residual));
        Assert.Equal(measured > 200_000, (await floor.AlertsAsync()).Contains("inventory-out-of-bounds"));
    }

    private static async Task<Floor> WithAprilRejectedAsync(string trading = "")
    {
        var floor = await Floor.OpenAsync(trading);
        var (april, june) = await floor.HedgeAsync();
        await floor.ReportAsync(april, "rejected");
        await floor.ReportAsync(june, "fill");
        return floor;
    }
}
