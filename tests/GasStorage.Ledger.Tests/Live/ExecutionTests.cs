using System.Text;
using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Trading;
using GasStorage.Ledger.Intake;
using GasStorage.Ledger.Records;

namespace GasStorage.Ledger.Tests.Live;

public sealed class ExecutionTests
{
    [Fact]
    public async Task Orders_work_until_they_fill_and_curves_meanwhile_wait()
    {
        using var floor = await Floor.OpenAsync("\"fee\": 0.001");
        var (april, june) = await floor.HedgeAsync();

        var sent = Assert.Single(await floor.RebalancesAsync());
        Assert.Equal(("live", "rebalance", 1, floor.Clock.Now.AddMinutes(1)), (sent.Mode, sent.Kind, sent.Sequence, sent.ExpiresAt));
        Assert.Equal(("NGJ26", "buy", 20m, 200_000m, 2m), (april.Symbol, april.Side, april.Lots, april.Volume, april.LimitPrice));
        Assert.Equal([200_000m, 0, -200_000m], (await floor.PositionAsync()).Months.Select(month => month.Working));
        Assert.Equal([0m, 0, 0], await floor.FilledAsync());

        await floor.ReportAsync(april, "fill", 15, 1.99m);
        await floor.ReportAsync(june, "fill", price: 3.02m);
        Assert.Equal(Outcome.Waiting, (await floor.DecideAsync()).Outcome);
        var open = await floor.PositionAsync();
        Assert.Equal((null, -50_000m, 50_000m), (open.LockedIn, open.Unbalanced, open.Months[0].Working));

        // 604,000 in, 298,500 and 100,000 out, and fees on 400,000.
        await floor.ReportAsync(april, "fill", 5);
        Assert.Equal(205_100m, (await floor.PositionAsync()).LockedIn);
        Assert.Equal(Outcome.Hold, (await floor.DecideAsync()).Outcome);
        Assert.Empty(await floor.AlertsAsync());
    }

    [Fact]
    public async Task A_fill_before_its_acceptance_closes_the_order_for_good()
    {
        using var floor = await Floor.OpenAsync();
        var (april, june) = await floor.HedgeAsync();
        await floor.FillAllAsync();
        await floor.ReportAsync(april, "accepted");
        await floor.ReportAsync(june, "accepted");

        Assert.Empty((await floor.StateAsync()).WorkingOrders);
        Assert.Equal([200_000m, 0, -200_000m], await floor.FilledAsync());
    }

    [Fact]
    public async Task A_fill_after_the_cancel_is_booked_and_the_next_decision_starts_from_it()
    {
        using var floor = await Floor.OpenAsync();
        var (april, june) = await floor.HedgeAsync();
        await floor.ReportAsync(april, "cancelled");
        await floor.ReportAsync(june, "cancelled");
        floor.Restart();
        await floor.ReportAsync(april, "fill", 4);

        Assert.Equal(["late-fill"], await floor.AlertsAsync());
        Assert.Equal(Outcome.Repair, (await floor.DecideAsync()).Outcome);
        Assert.Equal([("buy", 16m), ("sell", 20m)], (await floor.LastOrdersAsync()).Select(order => (order.Side, order.Lots)));
    }

    [Fact]
    public async Task An_execution_is_booked_once_also_after_a_restart_and_its_id_cannot_be_reused()
    {
        using var floor = await Floor.OpenAsync();
        var (april, _) = await floor.HedgeAsync();
        Assert.Equal(ExecutionResult.Booked, await floor.ReportAsync(april, "fill", 4, id: "x"));
        floor.Restart();
        Assert.Equal(ExecutionResult.Duplicate, await floor.ReportAsync(april, "fill", 4, id: "x"));
        await Assert.ThrowsAsync<RefusedException>(() => floor.ReportAsync(april, "fill", 5, id: "x"));

        Assert.Equal([40_000m, 0, 0], await floor.FilledAsync());
    }

    [Fact]
    public async Task More_lots_than_were_ordered_are_booked_and_then_alert_and_halt()
    {
        using var floor = await Floor.OpenAsync();
        var (april, june) = await floor.HedgeAsync();
        await floor.ReportAsync(april, "fill", 21);

        Assert.Equal([210_000m, 0, 0], await floor.FilledAsync());
        Assert.Equal(["overfill"], await floor.AlertsAsync());
        Assert.Equal([june.OrderId], await floor.CancelledAsync());
        Assert.Equal(Outcome.Halted, (await floor.DecideAsync()).Outcome);
    }

    [Fact]
    public async Task A_fill_past_its_limit_is_booked_at_its_price_with_an_alert()
    {
        using var floor = await Floor.OpenAsync();
        var (april, june) = await floor.HedgeAsync();
        await floor.ReportAsync(april, "fill");
        await floor.ReportAsync(june, "fill", price: 2.9m);

        Assert.Equal(["fill-through-limit"], await floor.AlertsAsync());
        Assert.Equal(180_000m, (await floor.StateAsync()).LockedIn);
    }

    [Theory]
    [InlineData("live")]
    [InlineData("paper")]
    public async Task A_report_on_an_unknown_or_paper_order_is_kept_with_an_alert_and_moves_nothing(string mode)
    {
        using var floor = await Floor.OpenAsync($"\"mode\": \"{mode}\"");
        var (april, _) = await floor.HedgeAsync();
        var before = await floor.FilledAsync();

        Assert.Equal(
            ExecutionResult.UnknownOrder, await floor.ReportAsync(mode == "live" ? april with { OrderId = "other" } : april, "fill"));
        Assert.Equal(before, await floor.FilledAsync());
        Assert.Equal(["unknown-order"], await floor.AlertsAsync());
        Assert.Equal(20, Assert.Single(await floor.RecordsAsync<ExecutionRecord>(Kinds.Execution)).Execution.Lots);
    }

    [Fact]
    public async Task Silence_brings_one_cancel_then_a_halt_and_never_a_second_order()
    {
        using var floor = await Floor.OpenAsync();
        var (april, june) = await floor.HedgeAsync();
        await floor.ReportAsync(june, "fill");
        await floor.PassAsync(59);
        Assert.Empty(await floor.CancelledAsync());

        await floor.PassAsync(1);
        await floor.PassAsync(30);
        Assert.Equal([april.OrderId], await floor.CancelledAsync());
        Assert.Equal(Outcome.Waiting, (await floor.DecideAsync()).Outcome);

        await floor.PassAsync(29);
        await floor.PassAsync(600);
        Assert.Equal(["order-silent"], await floor.AlertsAsync());
        Assert.Equal(Outcome.Halted, (await floor.DecideAsync()).Outcome);
        Assert.Equal(OrderStatus.Silent, Assert.Single((await floor.StateAsync()).WorkingOrders).Status);
        await Assert.ThrowsAsync<RefusedException>(() => floor.Halts.ResumeAsync(Floor.Id, Floor.Operator, Floor.Cancel));
        Assert.Single(await floor.RebalancesAsync());

        await floor.Corrections.ResolveAsync(april.OrderId, Floor.Operator, Floor.Cancel);
        Assert.Equal(Outcome.Repair, (await floor.DecideAsync()).Outcome);
        await Assert.ThrowsAsync<RefusedException>(() => floor.Corrections.ResolveAsync(april.OrderId, Floor.Operator, Floor.Cancel));
    }

    [Fact]
    public async Task Silence_is_counted_from_when_the_broker_took_the_cancel()
    {
        using var floor = await Floor.OpenAsync();
        await floor.HedgeAsync();
        await floor.PassAsync(60, isBrokerUp: false);
        await floor.PassAsync(600);
        await floor.PassAsync(59);
        Assert.Empty(await floor.AlertsAsync());

        await floor.PassAsync(1);
        Assert.Equal(["order-silent"], await floor.AlertsAsync());
    }

    [Fact]
    public async Task A_late_fill_cancels_the_order_that_was_sent_to_replace_it()
    {
        using var floor = await Floor.OpenAsync();
        var (april, june) = await floor.HedgeAsync();
        await floor.ReportAsync(april, "fill");
        await floor.ReportAsync(june, "cancelled");
        await floor.DecideAsync();
        var replacement = Assert.Single(await floor.LastOrdersAsync());
        await floor.ReportAsync(june, "fill");

        Assert.Equal([replacement.OrderId], await floor.CancelledAsync());
    }

    [Theory]
    [InlineData("{}", "$.executionId is missing")]
    [InlineData("""{"executionId":"e","facility":"f","orderId":"o","status":"done"}""", "$.status must be")]
    [InlineData("""{"executionId":"e","facility":"f","orderId":"o","status":"fill","price":2}""", "$.lots must be above 0")]
    [InlineData("""{"executionId":"e","facility":"f","orderId":"o","status":"fill","lots":-1,"price":2}""", "$.lots must be between")]
    [InlineData("""{"executionId":"e","facility":"f","orderId":"o","status":"fill","lots":1}""", "$.price is missing")]
    public void A_bad_execution_names_its_field(string json, string expected) =>
        Assert.StartsWith(expected, Assert.Throws<BadInputException>(() => ExecutionIntake.Read(Encoding.UTF8.GetBytes(json))).Message);
}
