using GasStorage.Contracts;
using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Trading;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;

namespace GasStorage.Ledger.Intake;

/// <summary>Books what the venue reports, once, whatever order it comes in.</summary>
public sealed class ExecutionIntake(Journal journal)
{
    private const decimal MaxLots = 1_000_000;

    public static ExecutionMessage Read(ReadOnlyMemory<byte> body) => JsonFields.Read(body, message =>
    {
        var execution = new ExecutionMessage
        {
            ExecutionId = message.Name("executionId") ?? throw message.Missing("executionId"),
            Facility = message.Name("facility") ?? throw message.Missing("facility"),
            OrderId = message.Name("orderId") ?? throw message.Missing("orderId"),
            Status = message.Text("status") ?? throw message.Missing("status"),
            Lots = message.Number("lots", 0, MaxLots),
            Price = message.Price("price"),
            At = message.Instant("at"),
        };
        return execution switch
        {
            { Status: not ("accepted" or "fill" or "rejected" or "cancelled") } =>
                throw message.Fault("status", "must be accepted, fill, rejected or cancelled"),
            { Status: "fill", Lots: null or 0 } => throw message.Fault("lots", "must be above 0 in a fill"),
            { Status: "fill", Price: null } => throw message.Missing("price"),
            _ => execution,
        };
    });

    public Task<ExecutionResult> TakeAsync(ExecutionMessage execution, CancellationToken cancel) =>
        journal.PostAsync(posting => TakeAsync(posting, execution), cancel);

    private static async Task<ExecutionResult> TakeAsync(Posting posting, ExecutionMessage execution)
    {
        var account = await posting.FindAccountAsync(execution.Facility);
        var chain = account?.Market.Chain ?? await posting.LockAsync(ChainRow.Desk);
        var key = $"{execution.Facility}/{execution.ExecutionId}";
        if ((await posting.Db.FindAsync(Kinds.Execution, key, posting.Cancel))?.Read<ExecutionRecord>() is { } known)
        {
            // A gateway that resends may stamp the time afresh.
            return known.Execution with { At = null } == execution with { At = null }
                ? ExecutionResult.Duplicate
                : throw new RefusedException($"$.executionId '{execution.ExecutionId}' was already used with other content");
        }

        // A paper order, which has no expiry, never went to a venue. No report of one is believed.
        var order = account is null ? null : await account.FindOrderAsync(execution.OrderId);
        var result = order is { ExpiresAt: not null } ? ExecutionResult.Booked : ExecutionResult.UnknownOrder;

        // A venue's clock that runs ahead must not hide a fill from the position as of now.
        var at = execution.At < posting.Now ? execution.At.Value : posting.Now;
        var body = Wire.Write(new ExecutionRecord(execution, result));
        posting.Append(chain, Kinds.Execution, key, body, at, execution.Facility, execution.OrderId);
        if (result == ExecutionResult.Booked)
        {
            Book(account!, order!, execution, at);
        }
        else
        {
            var message = $"Execution {execution.ExecutionId} ({execution.Status}) names {execution.OrderId}, which is no live order of "
                + "this facility. It is kept and not booked; if the trade is real, book it as a trade.";
            posting.Alert(chain, execution.Facility, AlertKinds.UnknownOrder, message);
        }

        return result;
    }

    private static void Book(Account account, Order order, ExecutionMessage execution, DateTimeOffset at)
    {
        var before = account.Book;
        var next = execution.Status switch
        {
            "accepted" => order.On(OrderEvent.Accept),
            "rejected" => order.On(OrderEvent.Reject),
            "cancelled" => order.On(OrderEvent.Cancel),
            _ => order.Fill(Math.Sign(order.Volume) * execution.Lots!.Value * account.Facility.Contract.LotSize(order.Month)),
        };
        if (next == order)
        {
            return;
        }

        account.Keep(next, at);
        var rejections = before.Rejections ?? Position.Empty.Volumes;
        if (next.Filled != order.Filled)
        {
            var (volume, price) = (next.Filled - order.Filled, execution.Price!.Value);
            account.RecordFill(FillSource.Venue, execution.ExecutionId, order.OrderId, order.Month, volume, price, at);
            account.Book = account.Desk.Bookkeeper.Fill(account.Book, order.Month, volume, price, order.Day) with
            {
                Rejections = rejections.Plus(order.Month, -rejections.GetValueOrDefault(order.Month)) is { Count: > 0 } left ? left : null,
            };
        }
        else if (!next.IsWorking)
        {
            account.Book = account.Desk.Bookkeeper.Settle(account.Book) with
            {
                Rejections = next.Status == OrderStatus.Rejected ? rejections.Plus(order.Month, 1) : before.Rejections,
            };
        }

        account.RecordPosition(before, PositionCause.Execution, execution.ExecutionId, at);
        Warn(account, order, next, execution);
    }

    private static void Warn(Account account, Order order, Order next, ExecutionMessage execution)
    {
        var (name, isFill) = ($"Order {order.OrderId} for {order.Month}", next.Filled != order.Filled);
        if (isFill && next.IsOverfilled)
        {
            var message = $"{name} was for {Figures.Volume(Math.Abs(order.Volume))} {account.Facility.Contract.Unit}, "
                + $"and {Figures.Volume(Math.Abs(next.Filled))} have filled. All of it is booked.";
            account.Alert(AlertKinds.Overfill, message);
            account.Halt(HaltCause.Overfill, Operating.Actor.Daemon, message);
        }
        else if (isFill && !order.IsWorking)
        {
            account.Alert(AlertKinds.LateFill,
                $"{name} filled {Figures.Volume(execution.Lots!.Value)} lots after it was {order.Status.Word()}. They are booked.");
            account.CancelDoubles(order.Month, order.Volume, $"order {order.OrderId} filled late");
        }
        else if (next.Status == OrderStatus.Rejected)
        {
            account.Alert(AlertKinds.Rejected, $"{name} was rejected by the venue.");
        }

        if (isFill && Math.Sign(order.Volume) * (execution.Price - order.LimitPrice) > 0)
        {
            account.Alert(AlertKinds.ThroughLimit, $"{name} filled at {Figures.Price(execution.Price!.Value)}, "
                + $"worse than its limit of {Figures.Price(order.LimitPrice)}. It is booked at that price.");
        }
    }
}
