using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Watching;

/// <summary>Alerts that time alone brings on. Each has an id that derives from its occasion, so several daemons raise it once.</summary>
public sealed class Warnings(Journal journal)
{
    /// <summary>How many business days before a month's last order day its warnings start.</summary>
    public const int NoticeDays = 3;

    /// <summary>A daemon that has just started, or a facility that was just added, has not yet had the time to hear anything.</summary>
    private readonly Dictionary<string, DateTimeOffset> _watchedSince = [];

    /// <summary>A facility with a <c>maxCurveAge</c> whose market has been silent that long within exchange hours.</summary>
    public async Task WatchFeedsAsync(CancellationToken cancel)
    {
        await using var db = journal.Store.Open();
        var lastFed = await db.Chains.Where(chain => chain.LastFed != null)
            .ToDictionaryAsync(chain => chain.Name, chain => chain.LastFed, cancel);
        var now = journal.Clock.GetUtcNow();
        foreach (var row in await db.Facilities.ToListAsync(cancel))
        {
            var facility = journal.DeskOf(row).Facility;
            var (contract, today) = (facility.Contract, facility.Contract.DateOf(now));
            var opens = contract.At(today, contract.Opens).UtcDateTime;
            var since = lastFed.GetValueOrDefault(ChainRow.Of(row.Market)) is { } fed && fed > opens ? fed : opens;
            var isOpen = contract.Calendar.IsBusinessDay(today) && now <= contract.At(today, contract.Closes);
            _watchedSince.TryAdd(row.Id, now);
            if (isOpen && facility.DecidesOn(today) && facility.Trading.MaxCurveAge is { } most
                && now - since > most && now - _watchedSince[row.Id] > most)
            {
                var message = $"No curve has arrived for {row.Market} since {since:HH:mm:ss} UTC, and the exchange is open.";
                await RaiseOnceAsync(db, row.Id, AlertKinds.StaleFeed, $"{since:O}", message, cancel);
            }
        }
    }

    /// <summary>Once a day, while a position cannot be carried out and a month that might mend it is about to stop trading.</summary>
    public async Task WatchExpiriesAsync(CancellationToken cancel)
    {
        await using var db = journal.Store.Open();
        foreach (var row in await db.Facilities.ToListAsync(cancel))
        {
            var desk = journal.DeskOf(row);
            var today = desk.Facility.Contract.DateOf(journal.Clock.GetUtcNow());
            if (desk.Planner.Model.Months.FirstOrDefault(month => month.LastOrderDay >= today) is { } next
                && desk.Facility.Contract.Calendar.BusinessDaysBefore(next.LastOrderDay, NoticeDays) <= today
                && Wire.Read<Book>(row.Book) is { Working: [] } book && !desk.Planner.IsSound(book.Position))
            {
                var message = $"The position cannot be carried out, and {next.Month} is not traded after {next.LastOrderDay:yyyy-MM-dd}.";
                await RaiseOnceAsync(db, row.Id, AlertKinds.Expiry, $"{today:O}", message, cancel);
            }
        }
    }

    private async Task RaiseOnceAsync(
        LedgerContext db, string facility, string kind, string occasion, string message, CancellationToken cancel)
    {
        // The first look spares the market's lock; the second, under it, is the one that counts.
        var id = Ids.From("alert", facility, kind, occasion);
        if (await db.FindAsync(Kinds.Alert, id, cancel) is null)
        {
            await journal.PostAsync(
                facility,
                async account =>
                {
                    if (await account.Posting.Db.FindAsync(Kinds.Alert, id, cancel) is null)
                    {
                        account.Alert(kind, message, id);
                    }

                    return id;
                },
                cancel);
        }
    }
}
