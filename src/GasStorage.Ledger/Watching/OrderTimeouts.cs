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
            await journal.PostAsync(facility, ExpireAsync, cancel);
        }
    }

    private static async Task<int> ExpireAsync(Account account)
    {
        var (db, now) = (account.Posting.Db, account.Posting.Now);
        var due = account.Book.Working.Where(order => account.DueAt(order) <= now).ToList();
        due.ForEach(order => account.AskCancel(order, "expired"));

        // A request that the broker has only just taken, or not yet, has had no chance of an answer.
        var (asked, longAgo) = (due.ConvertAll(Account.CancelIdOf), (now - account.Facility.Trading.OrderTimeout).UtcDateTime);
        var unanswered = await db.Outbox.Where(row => row.Kind == Kinds.Cancel && asked.Contains(row.MessageId) && row.SentAt <= longAgo)
            .Select(row => row.MessageId).ToListAsync(account.Posting.Cancel);
        if (due.FindAll(order => unanswered.Contains(Account.CancelIdOf(order))) is [_, ..] silent)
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
