using System.Text.Json;
using GasStorage.Core.Booking;
using GasStorage.Core.Facilities;
using GasStorage.Core.Planning;
using GasStorage.Files;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using GasStorage.Solvers;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Operating;

/// <summary>Adds facilities and changes them. Every change is a new version, and old decisions keep theirs.</summary>
public sealed class FacilityVersions(Journal journal)
{
    /// <summary>
    /// Loads facility files, all or none. A file makes a version only if it differs from the last one loaded from a file.
    /// Returns the ids of the stored facilities that once had a file and now have none.
    /// </summary>
    public Task<List<string>> LoadAsync(IReadOnlyList<FacilityDocument> files, CancellationToken cancel) => journal.PostAsync(
        async posting =>
        {
            await posting.LockAsync(ChainRow.Desk);
            var stored = await posting.Db.Facilities.ToDictionaryAsync(row => row.Id, cancel);
            var halt = await Halts.OfEverythingAsync(posting.Db, cancel);
            foreach (var file in files.Where(file => stored.GetValueOrDefault(file.Facility.Id)?.FileDocument != file.Json))
            {
                var market = stored.GetValueOrDefault(file.Facility.Id)?.Market;
                var account = await PutAsync(posting, file, market, halt, new Actor("file", "loaded at start"), force: true);
                account.Row = account.Row with { FileDocument = file.Json };
            }

            return stored.Values.Where(row => row.FileDocument is not null).Select(row => row.Id)
                .Except(files.Select(file => file.Facility.Id)).ToList();
        },
        cancel);

    /// <summary>Returns whether the facility is new.</summary>
    public Task<bool> PutAsync(FacilityDocument document, Actor actor, CancellationToken cancel) => journal.PostAsync(
        async posting =>
        {
            await posting.LockAsync(ChainRow.Desk);
            var market = await posting.Db.Facilities.Where(row => row.Id == document.Facility.Id)
                .Select(row => row.Market).SingleOrDefaultAsync(cancel);
            await PutAsync(posting, document, market, await Halts.OfEverythingAsync(posting.Db, cancel), actor, force: false);
            return market is null;
        },
        cancel);

    /// <summary>
    /// <paramref name="force"/> makes a version even of the same terms, since a change to a facility's row must show in its chain.
    /// </summary>
    private static async Task<Account> PutAsync(
        Posting posting, FacilityDocument document, string? storedMarket, Halt? halt, Actor actor, bool force)
    {
        var (facility, market) = (document.Facility, await posting.LockMarketAsync(document.Facility.Market));
        Engines.Check(new FacilityModel(facility));
        Account account;
        if (storedMarket is null)
        {
            var yesterday = facility.Contract.DateOf(posting.Now).AddDays(-1);
            account =
                new Account(market, new FacilityRow { Id = facility.Id, Market = market.Name, MarkedThrough = yesterday }, Book.Empty);
            market.Accounts.Add(account);
        }
        else
        {
            account = (await posting.LockMarketAsync(storedMarket)).Accounts.Single(other => other.Id == facility.Id);
            if (account.Row.Document == document.Json && !force)
            {
                return account;
            }

            RequireCompatible(account.Facility, facility, account.Book);
            if (account.Market != market)
            {
                account.Act(actor.Did("move", detail: market.Name));
                account.Market.Accounts.Remove(account);
                market.Accounts.Add(account = new Account(market, account.Row, account.Book));
            }
        }

        account.Row =
            account.Row with { Market = market.Name, Version = account.Row.Version + 1, Document = document.Json, Trouble = null };
        account.Book = account.Book with { ApprovedNetGain = null };
        var version = new FacilityRecord(facility.Id, account.Row.Version, actor.Name, actor.Reason, JsonElement.Parse(document.Json));
        account.Append(Kinds.Facility, $"{facility.Id}/{version.Version}", version);
        if (storedMarket is null && halt is not null)
        {
            account.Halt(halt.Cause, halt.By, halt.Reason);
        }

        return account;
    }

    private static void RequireCompatible(Facility stored, Facility changed, Book book)
    {
        if (!book.HasFills && book.Working.Count == 0 && book.Position.Measured is null)
        {
            return;
        }

        var months = book.Position.Volumes.Keys.Concat(book.Working.Select(order => order.Month))
            .Concat(book.Position.Measured is { } measured ? [measured.Month] : []);
        var fault = changed switch
        {
            _ when changed.Trading.Mode != stored.Trading.Mode && (book.HasFills || book.Working.Count > 0) =>
                "$.trading.mode cannot change once there are fills or working orders, so that paper fills "
                    + "never pass for a hedge; use a new id",
            _ when changed.Contract != stored.Contract => "$.contract cannot change once there is a position; use a new id",
            _ when changed.Market != stored.Market => "$.market cannot change once there is a position; use a new id",
            _ when months.Where(month => month < changed.FirstMonth || month > changed.LastMonth).ToList() is [_, ..] outside =>
                $"the term from $.start to $.end must still cover {string.Join(", ", outside.Distinct())}, where there is a position",
            _ => null,
        };
        if (fault is not null)
        {
            throw new RefusedException($"{stored.Id}: {fault}");
        }
    }
}
