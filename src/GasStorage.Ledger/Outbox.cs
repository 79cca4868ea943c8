using System.Collections.Concurrent;
using GasStorage.Ledger.Operating;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger;

/// <summary>A committed message.</summary>
public sealed record Outgoing(OutboxRow Row, string Facility, string Body)
{
    internal bool IsPaper => Row.Kind == Records.Kinds.Rebalance && Row.RoutingKey.StartsWith("paper.", StringComparison.Ordinal);
}

/// <summary>Hands committed messages to the broker, and to HTTP clients, with none skipped.</summary>
public sealed class Outbox(Journal journal)
{
    public const int BatchSize = 500;

    /// <summary>
    /// Sends the oldest unsent messages, each facility's in order, and returns how many. <paramref name="send"/> must keep
    /// the order of its calls, and complete only once the broker has confirmed. What was confirmed is marked even if a later one fails.
    /// </summary>
    public async Task<int> RelayAsync(Func<Outgoing, Task> send, CancellationToken cancel)
    {
        await using var db = journal.Store.OpenToWrite();

        // The lock only spares consumers some repeats. On SQLite a transaction would keep every writer waiting for the broker.
        await using var transaction = db.Database.IsNpgsql() ? await db.Database.BeginTransactionAsync(cancel) : null;
        var unsent = await LockUnsentAsync(db, cancel);
        var sent = new ConcurrentBag<long>();
        try
        {
            await Task.WhenAll(unsent.GroupBy(message => message.Facility).Select(messages => SendInOrderAsync(messages, send, sent)));
        }
        finally
        {
            if (!sent.IsEmpty)
            {
                await db.MarkSentAsync([.. sent], LedgerRecord.Stored(journal.Clock.GetUtcNow()), cancel);
                await (transaction?.CommitAsync(cancel) ?? Task.CompletedTask);
            }
        }

        return unsent.Count;
    }

    /// <summary>The messages of one kind past a cursor, in the order of their cursors.</summary>
    public async Task<List<Outgoing>> ReadAsync(string kind, long after, int limit, string? facility, CancellationToken cancel)
    {
        await NumberAsync(kind, cancel);
        await using var db = journal.Store.Open();
        var rows = db.Outbox.Where(row => row.Kind == kind && row.Cursor > after);
        if (facility is not null)
        {
            string[] routingKeys = kind == Records.Kinds.Rebalance ? [$"paper.{facility}", $"live.{facility}"] : [facility];
            rows = rows.Where(row => routingKeys.Contains(row.RoutingKey));
        }

        return [.. (await db.WithBodies(rows.OrderBy(row => row.Cursor).Take(limit)).ToListAsync(cancel))
            .OrderBy(message => message.Row.Cursor)];
    }

    /// <summary>
    /// Markets commit side by side, so a row can appear behind one with a higher id, where a client paging by id would never
    /// see it. Readers therefore number the rows after they are committed, which keeps a shared lock away from the writers.
    /// </summary>
    public async Task NumberAsync(string kind, CancellationToken cancel)
    {
        await using var db = journal.Store.Open();
        var rows = db.Outbox.Where(row => row.Kind == kind);
        for (var more = await rows.AnyAsync(row => row.Cursor == null, cancel); more;)
        {
            more = await journal.PostAsync(
                async transaction =>
                {
                    await transaction.Db.LockAsync(JobLock.Numbering, cancel);
                    var all = transaction.Db.Outbox.Where(row => row.Kind == kind);
                    var last = await all.MaxAsync(row => row.Cursor, cancel) ?? 0;
                    last = Math.Max(last, Restores.FirstNumberIn(await Restores.EpochAsync(transaction.Db, cancel)));
                    var fresh = await all.Where(row => row.Cursor == null).OrderBy(row => row.Id)
                        .Take(BatchSize).AsTracking().ToListAsync(cancel);
                    fresh.ForEach(row => row.Cursor = ++last);
                    return fresh.Count == BatchSize;
                },
                cancel);
        }
    }

    /// <summary>
    /// If nothing is unsent while a commit is on its way, its messages are the next, and are taken from memory. That commit needs its
    /// chain to be as it was before this look, so none of its market's messages can come between.
    /// </summary>
    private async Task<List<Outgoing>> LockUnsentAsync(LedgerContext db, CancellationToken cancel)
    {
        var published = journal.Published.Next;
        var pending = journal.TakeAnnounced();
        var unsent = await db.LockUnsentAsync(cancel);
        return unsent.Count == 0 && pending is { IsOver: false } ? await pending.CommittedAsync(published, cancel) : unsent;
    }

    /// <summary>
    /// A run of paper rebalances goes out together, so that a backlog shares the broker's writes to disk. Any other message waits for
    /// the confirms of all before it, since a broker may refuse one message and take the next.
    /// </summary>
    private static async Task SendInOrderAsync(IEnumerable<Outgoing> messages, Func<Outgoing, Task> send, ConcurrentBag<long> sent)
    {
        var waiting = new Queue<Outgoing>(messages);
        while (waiting.TryDequeue(out var first))
        {
            List<(long Id, Task Confirm)> run = [(first.Row.Id, StartAsync(first))];
            while (first.IsPaper && !run[^1].Confirm.IsFaulted && waiting.TryPeek(out var next) && next.IsPaper)
            {
                run.Add((next.Row.Id, StartAsync(waiting.Dequeue())));
            }

            // Whatever follows a failure is sent again after it.
            await Task.WhenAll(run.Select(each => each.Confirm)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            foreach (var (id, confirm) in run)
            {
                await confirm;
                sent.Add(id);
            }
        }

        async Task StartAsync(Outgoing message) => await send(message);
    }
}
