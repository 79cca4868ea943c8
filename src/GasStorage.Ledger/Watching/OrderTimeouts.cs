using GasStorage.Core.Booking;
using GasStorage.Ledger.Operating;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Watching;

/// <summary>
/// Asks to cancel orders past their expiry, and halts if that goes unanswered for another <c>orderTimeout</c>.
/// Silence is never taken for a rejection. It acts on state under the lock, so any daemon may run it, at any time, any number of times.
/// </summary>
public sealed class OrderTimeouts(Journal journal)
{
    public async Task RunAsync(CancellationToken cancel)
    {
        var now = LedgerRecord.Stored(journal.Clock.GetUtcNow());
        await using var db = journal.Store.Open();
        foreach (var facility in await db.Facilities.Where(row => row.DueAt <= now).Select(row => row.Id).ToListAsync(cancel))
        {
            await journal.PostAsync(facility, account => Task.FromResult(Expire(account)), cancel);
        }
    }

    private static int Expire(Account account)
    {
        var due = account.Book.Working.Where(order => account.DueAt(order) <= account.Posting.Now).ToList();
        due.ForEach(order => account.AskCancel(order, "expired"));
        if (due.FindAll(order => order.CancelAskedAt is not null) is [_, ..] silent)
        {
            silent.ForEach(order => account.Keep(order.On(OrderEvent.Silence)));
            var message = "The venue has not answered the request to cancel "
                + $"{string.Join(", ", silent.Select(order => $"{order.OrderId} ({order.Month})"))}. "
                + "Find out what filled, report it, and resolve each order.";
            account.Alert(AlertKinds.Silence, message);
            account.Halt(HaltCause.Silence, Actor.Daemon, message);
        }

        return due.Count;
    }
}
