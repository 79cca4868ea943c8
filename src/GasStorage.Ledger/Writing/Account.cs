using GasStorage.Contracts;
using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Writing;

/// <summary>A facility while its market's lock is held. Each method changes the book and appends the records that say so.</summary>
internal sealed class Account(Market market, FacilityRow stored, Book storedBook)
{
    public string Id => Row.Id;

    public Market Market => market;

    public Posting Posting => market.Posting;

    /// <summary>Rows are shared with later transactions, so a change replaces the row.</summary>
    public FacilityRow Row { get; set; } = stored;

    public Book Book { get; set; } = storedBook;

    public Desk Desk => Posting.Journal.DeskOf(Row);

    public Facility Facility => Desk.Facility;

    private (FacilityRow Row, Book Book) Saved { get; } = (stored, storedBook);

    public static string CancelIdOf(Order order) => Ids.From("cancel", order.OrderId);

    public LedgerRecord Append<T>(string kind, string? key, T body, DateTimeOffset? at = null, string? label = null) =>
        Posting.Append(market.Chain, kind, key, Wire.Write(body), at, Id, label);

    public void Act(ActionRecord action) => Append(Kinds.Action, null, action, label: action.Action);

    public void Alert(string kind, string message, string? alertId = null) => Posting.Alert(market.Chain, Id, kind, message, alertId);

    /// <summary>The order as it stands, working or long closed; null if this facility never placed it.</summary>
    public async Task<Order?> FindOrderAsync(string orderId) =>
        Book.Working.FirstOrDefault(order => order.OrderId == orderId)
        ?? (await Posting.Db.RecordsOf(Id, Kinds.Order).Where(record => record.Label == orderId)
            .ToListAsync(Posting.Cancel)).MaxBy(record => record.Id)?.Read<Order>();

    public void Keep(Order order, DateTimeOffset? at = null, bool isNew = false)
    {
        var others = Book.Working.Where(other => other.OrderId != order.OrderId);
        Book = Book with { Working = [.. (order.IsWorking ? others.Append(order) : others).OrderBy(working => working.Month)] };
        Append(Kinds.Order, isNew ? order.OrderId : null, order, at, order.OrderId);
    }

    /// <summary>Records a fill that the caller puts in the book.</summary>
    public void RecordFill(FillSource source, string fillId, string? orderId, Month month, decimal volume, decimal price, DateTimeOffset at)
    {
        var fill = new FillRecord(fillId, source, orderId, month, volume, price, Math.Abs(volume) * Facility.Trading.Fee);
        Append(Kinds.Fill, FillKey(source, fillId), fill, at, orderId);
    }

    public string FillKey(FillSource source, string fillId) => $"{Id}/{source.Word()}/{fillId}";

    /// <summary>Records how the position now differs from an earlier book's, if it does.</summary>
    public void RecordPosition(Book before, PositionCause cause, string reference, DateTimeOffset at, Measurement? measured = null)
    {
        var after = Holdings.Of(Book);
        var change = after.Less(Holdings.Of(before)) with { Measured = measured };
        if (change.Filled.Count > 0 || change.Working.Count > 0 || measured is not null)
        {
            var isLate = LedgerRecord.Stored(at) < Row.ChangedAt;
            var position = new PositionRecord(cause, reference, change, after, Desk.Bookkeeper.Stand(Book));
            Append(Kinds.Position, null, position, at, Reading.PositionSearch.LabelOf(Row.ChangedAt - LedgerRecord.Stored(at)));
            Row = isLate ? Row : Row with { ChangedAt = LedgerRecord.Stored(at) };
        }
    }

    public void Halt(HaltCause cause, string by, string reason)
    {
        var others = Book.Halts.Where(halt => halt.Cause != cause);
        Book = Book with { Halts = [.. others, new Halt(cause, by, reason, Posting.Now)], ApprovedNetGain = null };
        Act(new ActionRecord("halt", by, reason, Detail: cause.Word()));
        foreach (var order in Book.Working)
        {
            AskCancel(order, $"halted: {reason}");
        }
    }

    /// <summary>Asks once: the request is delivered at least once, like the order.</summary>
    public void AskCancel(Order order, string reason)
    {
        if (order.CancelAskedAt is null)
        {
            Keep(order.On(OrderEvent.AskCancel) with { CancelAskedAt = Posting.Now });
            var cancel =
                new CancelMessage { CancelId = CancelIdOf(order), Facility = Id, OrderId = order.OrderId, Reason = reason };
            Posting.Publish(Append(Kinds.Cancel, cancel.CancelId, cancel, label: order.OrderId), cancel.CancelId, Id);
        }
    }

    /// <summary>A volume that filled outside the working orders may be the very leg that one of them was sent to replace.</summary>
    public void CancelDoubles(Month month, decimal volume, string reason)
    {
        foreach (var order in Book.Working.Where(order => order.Month == month && Math.Sign(order.Volume) == Math.Sign(volume)))
        {
            AskCancel(order, reason);
        }
    }

    /// <summary>When an order is due to be cancelled or, once that is asked, to be declared silent.</summary>
    public DateTimeOffset? DueAt(Order order) =>
        order.Status == OrderStatus.Silent ? null : (order.CancelAskedAt + Facility.Trading.OrderTimeout) ?? order.ExpiresAt;

    /// <summary>A hold changes nothing, and so writes nothing here.</summary>
    public void Save()
    {
        if (!ReferenceEquals(Book, Saved.Book))
        {
            Row = Row with { Book = Wire.Write(Book), DueAt = Book.Working.Min(DueAt) is { } due ? LedgerRecord.Stored(due) : null };
        }

        if (Saved.Row.Version == 0)
        {
            Posting.Db.Add(Row);
        }
        else if (Row != Saved.Row)
        {
            Posting.Db.Attach(Saved.Row with { }).CurrentValues.SetValues(Row);
        }
    }
}
