using System.Collections.Concurrent;
using GasStorage.Core.Booking;
using GasStorage.Core.Planning;
using GasStorage.Core.Trading;
using GasStorage.Files;
using GasStorage.Ledger.Storage;
using GasStorage.Solvers;

namespace GasStorage.Ledger.Writing;

/// <summary>The one way to write to the ledger: lock chains, append to them, and commit all or nothing.</summary>
public sealed class Journal(Store store, TimeProvider clock)
{
    private readonly ConcurrentDictionary<string, (string Document, Desk Desk)> _desks = new();
    private PendingCommit? _announced;

    public Store Store => store;

    public TimeProvider Clock => clock;

    /// <summary>Raised after each of this daemon's commits that has a message to send.</summary>
    public Signal Published { get; } = new();

    /// <summary>Raised then too, and when such a commit sets out for the store, so that the relay can get ready meanwhile.</summary>
    public Signal RelayWanted { get; } = new();

    /// <summary>
    /// Each market as its last commit here left it. Every change to a market appends to its chain, so this still holds
    /// exactly when the chain's hash is unchanged.
    /// </summary>
    internal ConcurrentDictionary<string, MarketSnapshot> Snapshots { get; } = new();

    /// <summary>The desk for a facility's current version, prepared once.</summary>
    public Desk DeskOf(FacilityRow row)
    {
        if (!_desks.TryGetValue(row.Id, out var kept) || kept.Document != row.Document)
        {
            _desks[row.Id] = kept = (row.Document, DeskOf(row.Id, row.Document));
        }

        return kept.Desk;
    }

    internal static Desk DeskOf(string facility, string document) =>
        new(new Planner(new FacilityModel(FacilityFile.Parse(document, $"stored facility {facility}").Facility), Engines.Auto));

    internal void Announce(PendingCommit commit)
    {
        _announced = commit;
        RelayWanted.Raise();
    }

    /// <summary>Only one look gets it. By a later one, another daemon may have sent its messages.</summary>
    internal PendingCommit? TakeAnnounced() => Interlocked.Exchange(ref _announced, null);

    internal async Task<T> PostAsync<T>(Func<LedgerTransaction, Task<T>> work, CancellationToken cancel)
    {
        await store.Writers.WaitAsync(cancel);
        try
        {
            await using var db = store.OpenToWrite();
            db.Database.AutoSavepointsEnabled = false;
            await using var commit = await db.Database.BeginTransactionAsync(cancel);
            var transaction = new LedgerTransaction(this, db, cancel);
            try
            {
                var result = await work(transaction);
                await transaction.SaveAsync();
                await commit.CommitAsync(cancel);
                transaction.AfterCommit();
                return result;
            }
            finally
            {
                // A rollback needs the connection.
                await transaction.WritingAhead.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }
        }
        finally
        {
            store.Writers.Release();
        }
    }

    /// <summary>
    /// Works on a market as it is remembered, and commits in one step if nothing has changed it since. Returns null, with nothing
    /// written, if something has, if the first record that <paramref name="work"/> appends is a repeat, or if it returns null.
    /// </summary>
    internal async Task<T?> TryPostFromMemoryAsync<T>(string market, Func<Market, T?> work, CancellationToken cancel)
        where T : class
    {
        await store.Writers.WaitAsync(cancel);
        try
        {
            if (!Snapshots.TryGetValue(market, out var snapshot))
            {
                return null;
            }

            await using var db = store.OpenToWrite();
            var transaction = new LedgerTransaction(this, db, cancel);
            var recalled = transaction.Recall(market, snapshot);
            var result = work(recalled);
            if (result is null || !await transaction.TryCommitAsync(new ChainAdvance(snapshot.Chain.Hash, recalled.Chain)))
            {
                return null;
            }

            transaction.AfterCommit();
            return result;
        }
        finally
        {
            store.Writers.Release();
        }
    }

    /// <summary>Posts to one facility, under its market's lock.</summary>
    internal Task<T> PostAsync<T>(string facility, Func<Account, Task<T>> work, CancellationToken cancel) =>
        PostAsync(async transaction => await work(
            await transaction.FindAccountAsync(facility) ?? throw RefusedException.Missing("facility", facility)), cancel);

    /// <summary>Applies one event to a facility, and throws if its step refused it.</summary>
    internal async Task<Step> ApplyAsync(string facility, Func<Account, BookEvent> happened, CancellationToken cancel) =>
        RefusedException.Unless(await PostAsync(facility, account => Task.FromResult(account.Apply(happened(account))), cancel));
}

internal sealed record MarketSnapshot(ChainRow Chain, IReadOnlyList<(FacilityRow Row, Book Book)> Accounts, Core.Markets.Curve? Curve);
