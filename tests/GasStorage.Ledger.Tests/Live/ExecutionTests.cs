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
        using var ledger = await LedgerFixture.OpenAsync("\"fee\": 0.001");
        var (april, june) = await ledger.HedgeAsync();

        var sent = Assert.Single(await ledger.RebalancesAsync());
        Assert.Equal(("live", "rebalance", 1, ledger.Clock.Now.AddMinutes(1)), (sent.Mode, sent.Kind, sent.Sequence, sent.ExpiresAt));
        Assert.Equal(("NGJ26", "buy", 20m, 200_000m, 2m), (april.Symbol, april.Side, april.Lots, april.Volume, april.LimitPrice));
        Assert.Equal([200_000m, 0, -200_000m], (await ledger.PositionAsync()).Months.Select(month => month.Working));
        Assert.Equal([0m, 0, 0], await ledger.FilledAsync());

        await ledger.ReportAsync(april, "fill", 15, 1.99m);
        await ledger.ReportAsync(june, "fill", price: 3.02m);
        Assert.Equal(Outcome.Waiting, (await ledger.DecideAsync()).Outcome);
        var open = await ledger.PositionAsync();
        Assert.Equal((null, -50_000m, 50_000m), (open.LockedIn, open.Unbalanced, open.Months[0].Working));

        // 604,000 in, 298,500 and 100,000 out, and fees on 400,000.
        await ledger.ReportAsync(april, "fill", 5);
        Assert.Equal(205_100m, (await ledger.PositionAsync()).LockedIn);
        Assert.Equal(Outcome.Hold, (await ledger.DecideAsync()).Outcome);
        Assert.Empty(await ledger.AlertsAsync());
    }

    [Theory]
    [InlineData("\"Credit limit\\u2028reached\\n\\u202e\"", "was rejected: Credit limit reached")]
    [InlineData("\" \\u0000\"", "was rejected by the venue.")]
    [InlineData("{ \"code\": 3 }", "was rejected by the venue.")]
    [InlineData("\"half a letter \\ud83d\"", "was rejected by the venue.")]
    public async Task A_rejection_is_alerted_with_whatever_reason_can_be_read(string reason, string ending)
    {
        using var ledger = await LedgerFixture.OpenAsync();
        var (april, _) = await ledger.HedgeAsync();
        var report = $$"""{ "executionId": "r", "facility": "field", "orderId": "{{april.OrderId}}", "status": "rejected", "reason": """;
        var intake = new ExecutionIntake(ledger.Journal);

        await intake.TakeAsync(ExecutionIntake.Read(Encoding.UTF8.GetBytes($"{report}{reason} }}")), LedgerFixture.Cancel);
        var again = await intake.TakeAsync(ExecutionIntake.Read(Encoding.UTF8.GetBytes($"{report}\"other\" }}")), LedgerFixture.Cancel);

        var alert = Assert.Single(await ledger.RecordsAsync<Contracts.AlertMessage>(Kinds.Alert));
        Assert.Equal($"Order {april.OrderId} for 2026-04 {ending}", alert.Message);
        Assert.Equal(ExecutionResult.Duplicate, again);
    }

    [Fact]
    public void A_fill_with_no_figures_is_refused_in_its_senders_words()
    {
        var report = """{ "executionId": "e", "facility": "f", "orderId": "o", "status": "fill", "reason": "totals differ" }"""u8.ToArray();

        Assert.Equal("totals differ (so $.lots is missing)", Assert.Throws<BadInputException>(() => ExecutionIntake.Read(report)).Message);
    }

    [Fact]
    public async Task A_fill_before_its_acceptance_closes_the_order_for_good()
    {
        using var ledger = await LedgerFixture.OpenAsync();
        var (april, june) = await ledger.HedgeAsync();
        await ledger.FillAllAsync();
        await ledger.ReportAsync(april, "accepted");
        await ledger.ReportAsync(june, "accepted");

        Assert.Empty((await ledger.StateAsync()).WorkingOrders);
        Assert.Equal([200_000m, 0, -200_000m], await ledger.FilledAsync());
    }

    [Fact]
    public async Task A_fill_after_the_cancel_is_booked_and_the_next_decision_starts_from_it()
    {
        using var ledger = await LedgerFixture.OpenAsync();
        var (april, june) = await ledger.HedgeAsync();
        await ledger.ReportAsync(april, "cancelled");
        await ledger.ReportAsync(june, "cancelled");
        ledger.Restart();
        await ledger.ReportAsync(april, "fill", 4);

        Assert.Equal(["late-fill"], await ledger.AlertsAsync());
        Assert.Equal(Outcome.Repair, (await ledger.DecideAsync()).Outcome);
        Assert.Equal([("buy", 16m), ("sell", 20m)], (await ledger.LastOrdersAsync()).Select(order => (order.Side, order.Lots)));
    }

    [Fact]
    public async Task An_execution_is_booked_once_also_after_a_restart_and_its_id_cannot_be_reused()
    {
        using var ledger = await LedgerFixture.OpenAsync();
        var (april, _) = await ledger.HedgeAsync();
        Assert.Equal(ExecutionResult.Booked, await ledger.ReportAsync(april, "fill", 4, id: "x"));
        ledger.Restart();
        Assert.Equal(ExecutionResult.Duplicate, await ledger.ReportAsync(april, "fill", 4, id: "x"));
        await Assert.ThrowsAsync<RefusedException>(() => ledger.ReportAsync(april, "fill", 5, id: "x"));

        Assert.Equal([40_000m, 0, 0], await ledger.FilledAsync());
    }

    [Fact]
    public async Task More_lots_than_were_ordered_are_booked_and_then_alert_and_halt()
    {
        using var ledger = await LedgerFixture.OpenAsync();
        var (april, june) = await ledger.HedgeAsync();
        await ledger.ReportAsync(april, "fill", 21);

        Assert.Equal([210_000m, 0, 0], await ledger.FilledAsync());
        Assert.Equal(["overfill"], await ledger.AlertsAsync());
        Assert.Equal([june.OrderId], await ledger.CancelledAsync());
        Assert.Equal(Outcome.Halted, (await ledger.DecideAsync()).Outcome);
    }

    [Fact]
    public async Task A_fill_past_its_limit_is_booked_at_its_price_with_an_alert()
    {
        using var ledger = await LedgerFixture.OpenAsync();
        var (april, june) = await ledger.HedgeAsync();
        await ledger.ReportAsync(april, "fill");
        await ledger.ReportAsync(june, "fill", price: 2.9m);

        Assert.Equal(["fill-through-limit"], await ledger.AlertsAsync());
        Assert.Equal(180_000m, (await ledger.StateAsync()).LockedIn);
    }

    [Theory]
    [InlineData("live")]
    [InlineData("paper")]
    public async Task A_report_on_an_unknown_or_paper_order_is_kept_with_an_alert_and_moves_nothing(string mode)
    {
        using var ledger = await LedgerFixture.OpenAsync($"\"mode\": \"{mode}\"");
        var (april, _) = await ledger.HedgeAsync();
        var before = await ledger.FilledAsync();

        Assert.Equal(
            ExecutionResult.UnknownOrder, await ledger.ReportAsync(mode == "live" ? april with { OrderId = "other" } : april, "fill"));
        Assert.Equal(before, await ledger.FilledAsync());
        Assert.Equal(["unknown-order"], await ledger.AlertsAsync());
        Assert.Equal(20, Assert.Single(await ledger.RecordsAsync<ExecutionRecord>(Kinds.Execution)).Execution.Lots);
    }

    [Fact]
    public async Task Silence_brings_one_cancel_then_a_halt_and_never_a_second_order()
    {
        using var ledger = await LedgerFixture.OpenAsync();
        var (april, june) = await ledger.HedgeAsync();
        await ledger.ReportAsync(june, "fill");
        await ledger.PassAsync(59);
        Assert.Empty(await ledger.CancelledAsync());

        await ledger.PassAsync(1);
        await ledger.PassAsync(30);
        Assert.Equal([april.OrderId], await ledger.CancelledAsync());
        Assert.Equal(Outcome.Waiting, (await ledger.DecideAsync()).Outcome);

        await ledger.PassAsync(29);
        await ledger.PassAsync(600);
        Assert.Equal(["order-silent"], await ledger.AlertsAsync());
        Assert.Equal(Outcome.Halted, (await ledger.DecideAsync()).Outcome);
        Assert.Equal(OrderStatus.Silent, Assert.Single((await ledger.StateAsync()).WorkingOrders).Status);
        await Assert.ThrowsAsync<RefusedException>(
            () => ledger.Halts.ResumeAsync(LedgerFixture.Id, LedgerFixture.Operator, LedgerFixture.Cancel));
        Assert.Single(await ledger.RebalancesAsync());

        await ledger.Corrections.ResolveAsync(april.OrderId, LedgerFixture.Operator, LedgerFixture.Cancel);
        Assert.Equal(Outcome.Repair, (await ledger.DecideAsync()).Outcome);
        await Assert.ThrowsAsync<RefusedException>(
            () => ledger.Corrections.ResolveAsync(april.OrderId, LedgerFixture.Operator, LedgerFixture.Cancel));
    }

    [Fact]
    public async Task Silence_is_counted_from_when_the_broker_took_the_cancel()
    {
        using var ledger = await LedgerFixture.OpenAsync();
        await ledger.HedgeAsync();
        await ledger.PassAsync(60, isBrokerUp: false);
        await ledger.PassAsync(600);
        await ledger.PassAsync(59);
        Assert.Empty(await ledger.AlertsAsync());

        await ledger.PassAsync(1);
        Assert.Equal(["order-silent"], await ledger.AlertsAsync());
    }

    [Fact]
    public async Task A_late_fill_cancels_the_order_that_was_sent_to_replace_it()
    {
        using var ledger = await LedgerFixture.OpenAsync();
        var (april, june) = await ledger.HedgeAsync();
        await ledger.ReportAsync(april, "fill");
        await ledger.ReportAsync(june, "cancelled");
        await ledger.DecideAsync();
        var replacement = Assert.Single(await ledger.LastOrdersAsync());
        await ledger.ReportAsync(june, "fill");

        Assert.Equal([replacement.OrderId], await ledger.CancelledAsync());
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
