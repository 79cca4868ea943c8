using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Writing;

namespace GasStorage.Ledger.Operating;

/// <summary>What an operator tells the daemon that it cannot know or may not decide.</summary>
public sealed class Corrections(Journal journal)
{
    public Task ApproveAsync(string facility, string decisionId, decimal tolerance, Actor actor, CancellationToken cancel) =>
        journal.PostAsync(facility, async account =>
        {
            var record = await account.Posting.Db.FindAsync(Kinds.Decision, decisionId, cancel);
            var decision = record?.Facility == facility
                ? record.Read<DecisionRecord>()
                : throw RefusedException.Missing($"decision of {facility}", decisionId);
            var hasJump = account.Book.Marks?.Values.Any(mark => mark.Jump is not null) == true;
            if (decision.Outcome != Outcome.RepairProposed
                && !(decision.Outcome == Outcome.Blocked && (hasJump || decision.Months.Any(month => month.Target != month.Held))))
            {
                throw new RefusedException($"the decision's outcome is {decision.Outcome.Word()}, and it has nothing to approve");
            }

            if (decision.Inputs.FacilityVersion != account.Row.Version || decision.Inputs.Book.Sequence != account.Book.Sequence
                || Wire.Write(decision.Inputs.Book.Position) != Wire.Write(account.Book.Position))
            {
                throw new RefusedException("the facility or its position has changed since that decision; approve a newer one");
            }

            account.Act(actor.Did("approve", decisionId, $"net gain {decision.NetGain.Tidy()}, tolerance {tolerance.Tidy()}"));
            account.Row = account.Row with { Trouble = null };
            return account.Book = Desk.Approve(account.Book, decision.Months, decision.NetGain, tolerance);
        }, cancel);

    /// <summary>Books a trade done elsewhere. Returns false if it was booked already.</summary>
    public Task<bool> BookTradeAsync(string facility, Trade trade, Actor actor, CancellationToken cancel) =>
        journal.PostAsync(facility, async account =>
        {
            RequireInTerm(account, trade.Month);
            var booked = await account.Posting.Db.FindAsync(Kinds.Fill, account.FillKey(FillSource.Trade, trade.TradeId), cancel);
            if (booked?.Read<FillRecord>() is { } known)
            {
                return (known.Month, known.Volume, known.Price) == (trade.Month, trade.Volume, trade.Price)
                    ? false
                    : throw new RefusedException($"$.tradeId '{trade.TradeId}' was already used with other content");
            }

            var (before, at) = (account.Book, trade.At ?? account.Posting.Now);
            if (at > account.Posting.Now + Intake.CurveIntake.MaxLead)
            {
                throw new BadInputException("$.at is in the future");
            }

            account.Act(actor.Did("trade", trade.TradeId));
            account.RecordFill(FillSource.Trade, trade.TradeId, null, trade.Month, trade.Volume, trade.Price, at);
            account.Book = account.Desk.Bookkeeper.Fill(before, trade.Month, trade.Volume, trade.Price, null);
            account.RecordPosition(before, PositionCause.Trade, trade.TradeId, at);
            account.CancelDoubles(trade.Month, trade.Volume, $"trade {trade.TradeId} was booked");
            return true;
        }, cancel);

    public Task MeasureAsync(string facility, Measurement measured, Actor actor, CancellationToken cancel) =>
        journal.PostAsync(facility, account =>
        {
            RequireInTerm(account, measured.Month);
            var (before, terms) = (account.Book, account.Facility);
            if (measured.Inventory > 2 * terms.Capacity)
            {
                throw new BadInputException(
                    $"$.volume is more than twice the capacity of {Figures.Volume(terms.Capacity)} {terms.Contract.Unit}");
            }

            account.Act(actor.Did("inventory", measured.Month.ToString(), $"{measured.Inventory.Tidy()}"));
            account.Book = account.Desk.Bookkeeper.Measure(before, measured);
            account.RecordPosition(before, PositionCause.Inventory, measured.Month.ToString(), account.Posting.Now, measured);
            var month = account.Desk.Planner.Model.Months[measured.Month - terms.FirstMonth];
            if (measured.Inventory < month.MinInventory || measured.Inventory > month.MaxInventory)
            {
                var message = $"{measured.Month} ended with {Figures.Volume(measured.Inventory)} {terms.Contract.Unit}, "
                    + $"outside its bounds of {Figures.Volume(month.MinInventory)} to {Figures.Volume(month.MaxInventory)}.";
                account.Alert(AlertKinds.Inventory, message);
            }

            return Task.FromResult(account.Book);
        }, cancel);

    /// <summary>
    /// Closes a working order with what has filled so far, and returns its facility. The last silent order lifts the halt that they caused.
    /// </summary>
    public Task<string> ResolveAsync(string orderId, Actor actor, CancellationToken cancel) =>
        journal.PostAsync(async posting =>
        {
            var placed = await posting.Db.FindAsync(Kinds.Order, orderId, cancel) ?? throw RefusedException.Missing("order", orderId);
            var account = (await posting.FindAccountAsync(placed.Facility!))!;
            var order = await account.FindOrderAsync(orderId) ?? throw RefusedException.Missing("order", orderId);
            if (!order.IsWorking)
            {
                throw new RefusedException($"order {orderId} is already {order.Status.Word()}");
            }

            // The order may yet be on its way to the venue, which must then not place it.
            var before = account.Book;
            account.Act(actor.Did("resolve", orderId));
            account.AskCancel(order, $"resolved: {actor.Reason}");
            account.Keep((await account.FindOrderAsync(orderId))!.On(OrderEvent.Resolve));
            account.Book = account.Desk.Bookkeeper.Settle(account.Book);
            account.RecordPosition(before, PositionCause.Resolve, orderId, posting.Now);
            if (account.Book.Halts.Any(halt => halt.Cause == HaltCause.Silence)
                && !account.Book.Working.Any(other => other.Status == OrderStatus.Silent))
            {
                Halts.Lift(account, actor, halt => halt.Cause == HaltCause.Silence);
            }

            return account.Id;
        }, cancel);

    /// <summary>Takes an alert off the open list. Doing it again changes nothing.</summary>
    public Task AcknowledgeAsync(string alertId, Actor actor, CancellationToken cancel) =>
        journal.PostAsync(async posting =>
        {
            var alert = await posting.Db.FindAsync(Kinds.Alert, alertId, cancel) ?? throw RefusedException.Missing("alert", alertId);
            var chain = await posting.LockAsync(alert.Chain);
            return await posting.Db.FindAsync(Kinds.Acknowledgement, alertId, cancel)
                ?? posting.Append(
                    chain, Kinds.Acknowledgement, alertId, Wire.Write(actor.Did("acknowledge", alertId)), facility: alert.Facility);
        }, cancel);

    private static void RequireInTerm(Account account, Month month)
    {
        if (month < account.Facility.FirstMonth || month > account.Facility.LastMonth)
        {
            throw new BadInputException(
                $"$.month {month} is outside the term, {account.Facility.FirstMonth} to {account.Facility.LastMonth}");
        }
    }
}

/// <summary>Futures traded elsewhere. <paramref name="Volume"/> is positive if bought.</summary>
public sealed record Trade(string TradeId, Month Month, decimal Volume, decimal Price, DateTimeOffset? At = null);
