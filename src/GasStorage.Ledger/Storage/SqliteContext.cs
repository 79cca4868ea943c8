using System.Diagnostics;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Storage;

/// <summary>A SQLite transaction locks the whole file, and one daemon has the file to itself, so no finer lock is needed.</summary>
internal sealed class SqliteContext(DbContextOptions<SqliteContext> options) : LedgerContext(options)
{
    internal override Task<ChainRow?> LockChainAsync(string name, CancellationToken cancel) =>
        Chains.AsTracking().SingleOrDefaultAsync(chain => chain.Name == name, cancel);

    internal override Task LockAsync(JobLock job, CancellationToken cancel) => Task.CompletedTask;

    internal override Task AppendAsync(IReadOnlyList<LedgerRecord> records, CancellationToken cancel) =>
        Records.AddRangeAsync(records, cancel);

    internal override Task WriteAsync(Changes changes, CancellationToken cancel)
    {
        Records.AddRange(changes.Records);
        Outbox.AddRange(changes.Messages);
        changes.Facilities.ForEach(Track);
        return SaveChangesAsync(cancel);
    }

    internal override async Task<bool> TryCommitAsync(Changes changes, ChainAdvance advance, CancellationToken cancel)
    {
        var started = Stopwatch.GetTimestamp();
        await using var transaction = await Database.BeginTransactionAsync(cancel);
        var first = changes.Records[0];
        var repeats = Records.Where(record => record.Key == first.Key && record.Kind == first.Kind && record.Chain == first.Chain);
        if (Stopwatch.GetElapsedTime(started) > ChainAdvance.MaxWait
            || await LockChainAsync(first.Chain, cancel) is not { } head
            || !head.Hash.AsSpan().SequenceEqual(advance.From)
            || await repeats.AnyAsync(cancel))
        {
            return false;
        }

        Entry(head).CurrentValues.SetValues(advance.To);
        await WriteAsync(changes, cancel);
        await transaction.CommitAsync(cancel);
        return true;
    }

    internal override async Task<List<Outgoing>> LockUnsentAsync(CancellationToken cancel)
    {
        var rows = Outbox.Where(row => row.SentAt == null).OrderBy(row => row.Id).Take(Ledger.Outbox.BatchSize);
        return [.. (await WithBodies(rows).ToListAsync(cancel)).OrderBy(message => message.Row.Id)];
    }

    internal override Task MarkSentAsync(long[] ids, DateTime now, CancellationToken cancel) =>
        Outbox.Where(row => ids.Contains(row.Id)).ExecuteUpdateAsync(rows => rows.SetProperty(row => row.SentAt, now), cancel);
}
