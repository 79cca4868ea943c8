using System.Diagnostics;
using GasStorage.Contracts;
using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Writing;

/// <summary>One transaction. Whoever locks several chains locks the desk's first, which rules out a deadlock.</summary>
internal sealed class LedgerTransaction(Journal journal, LedgerContext db, CancellationToken cancel)
{
    /// <summary>Fewer records than this are not worth a statement of their own.</summary>
    private const int WriteAheadRecords = 100;

    private readonly Dictionary<string, Market> _markets = [];
    private readonly List<Outgoing> _outgoing = [];

    public Journal Journal => journal;

    public LedgerContext Db => db;

    public CancellationToken Cancel => cancel;

    public Changes Changes { get; } = new();

    /// <summary>The store's work on the records that were written ahead. Nothing else may use the connection until it ends.</summary>
    public Task WritingAhead { get; private set; } = Task.CompletedTask;

    /// <summary>The clock, read once the lock is held.</summary>
    public DateTimeOffset Now { get; private set; }

    /// <summary>What the messages published from here on are traced back to.</summary>
    public Cause Cause { get; set; } = new(journal.Clock.GetUtcNow(), Activity.Current?.Id);

    public async Task<ChainRow> LockAsync(string name)
    {
        if (await db.LockChainAsync(name, cancel) is not { } chain)
        {
            await db.Database.ExecuteSqlAsync(
                $"INSERT INTO chains (name, sequence, hash) VALUES ({name}, 0, {Array.Empty<byte>()}) ON CONFLICT DO NOTHING", cancel);
            chain = (await db.LockChainAsync(name, cancel))!;
        }

        Now = LedgerRecord.Stored(journal.Clock.GetUtcNow());
        return chain;
    }

    public async Task<Market> LockMarketAsync(string name) =>
        _markets.GetValueOrDefault(name) ?? (_markets[name] = await Market.LoadAsync(this, name, await LockAsync(ChainRow.Of(name))));

    /// <summary>A market as this daemon last left it, with no lock. Only <see cref="TryCommitAsync"/> may commit what follows.</summary>
    public Market Recall(string name, MarketSnapshot snapshot)
    {
        Now = LedgerRecord.Stored(journal.Clock.GetUtcNow());
        return _markets[name] = new Market(this, name, snapshot.Chain.Copy(), snapshot);
    }

    /// <summary>The desk's chain must be locked first.</summary>
    public async Task<List<Account>> LockEveryFacilityAsync()
    {
        List<Account> accounts = [];
        foreach (var market in await db.Facilities.Select(row => row.Market).Distinct().ToListAsync(cancel))
        {
            accounts.AddRange((await LockMarketAsync(market)).Accounts);
        }

        return accounts;
    }

    public async Task<Account?> FindAccountAsync(string facility)
    {
        if (await db.Facilities.Where(row => row.Id == facility).Select(row => row.Market).SingleOrDefaultAsync(cancel) is not { } market)
        {
            return null;
        }

        return (await LockMarketAsync(market)).Accounts.Find(account => account.Id == facility)
            ?? throw new TimeoutException($"{facility} moved to another market meanwhile; try again");
    }

    /// <summary>A record with no key of its own is keyed by its place in the chain.</summary>
    public LedgerRecord Append(
        ChainRow chain, string kind, string? key, string body, DateTimeOffset? at = null, string? facility = null, string? label = null)
    {
        // Daemons' clocks differ a little, and "as known at" needs one order.
        chain.KnownAt = chain.KnownAt > Now.UtcDateTime ? chain.KnownAt : Now.UtcDateTime;
        var record = new LedgerRecord
        {
            Chain = chain.Name,
            Sequence = ++chain.Sequence,
            Kind = kind,
            Key = key ?? $"#{chain.Sequence}",
            Facility = facility,
            Label = label,
            At = LedgerRecord.Stored(at ?? Now),
            KnownAt = chain.KnownAt.Value,
            Body = body,
        };
        chain.Hash = record.Hash = record.HashAfter(chain.Hash);
        Changes.Records.Add(record);
        return record;
    }

    public void Publish(LedgerRecord record, string messageId, string routingKey)
    {
        var row = new OutboxRow
        {
            Chain = record.Chain,
            Sequence = record.Sequence,
            Kind = record.Kind,
            MessageId = messageId,
            RoutingKey = routingKey,
            TraceParent = Cause.TraceParent,
            CausedAt = LedgerRecord.Stored(Cause.ArrivedAt),
        };
        Changes.Messages.Add(row);
        _outgoing.Add(new Outgoing(row, record.Facility!, record.Body));
    }

    public void Alert(ChainRow chain, string facility, string kind, string message)
    {
        var alertId = Ids.From("alert", chain.Name, $"{chain.Sequence}", Convert.ToHexString(chain.Hash));
        var alert = new AlertMessage { AlertId = alertId, Facility = facility, Kind = kind, Message = message, At = Now };
        Publish(Append(chain, Kinds.Alert, alertId, Wire.Write(alert), Now, facility, kind), alertId, facility);
    }

    /// <summary>Lets the store insert the records so far, uncommitted, while the next curves are decided.</summary>
    public void WriteAhead()
    {
        if (Changes.Records.Count >= WriteAheadRecords && WritingAhead.IsCompletedSuccessfully)
        {
            WritingAhead = db.AppendAsync([.. Changes.Records], cancel);
            Changes.Records.Clear();
        }
    }

    public async Task SaveAsync()
    {
        await WritingAhead;
        await db.WriteAsync(WithAccounts(), cancel);
    }

    public Task<bool> TryCommitAsync(ChainAdvance advance)
    {
        var commit = db.TryCommitAsync(WithAccounts(), advance, cancel);
        if (_outgoing.Count > 0 && !commit.IsCompleted)
        {
            journal.Announce(new PendingCommit(commit, _outgoing));
        }

        return commit;
    }

    public void AfterCommit()
    {
        foreach (var market in _markets.Values)
        {
            market.Remember();
        }

        if (Changes.Messages.Count > 0)
        {
            journal.Published.Raise();
            journal.RelayWanted.Raise();
        }
    }

    private Changes WithAccounts()
    {
        foreach (var account in _markets.Values.SelectMany(market => market.Accounts))
        {
            account.Save();
        }

        return Changes;
    }
}

/// <summary>When a message arrived, and the W3C trace that it belongs to.</summary>
public readonly record struct Cause(DateTimeOffset ArrivedAt, string? TraceParent);
