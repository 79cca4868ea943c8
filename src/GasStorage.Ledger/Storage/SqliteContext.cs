using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Storage;

/// <summary>A SQLite transaction locks the whole file, and one daemon has the file to itself, so no finer lock is needed.</summary>
internal sealed class SqliteContext(DbContextOptions<SqliteContext> options) : LedgerContext(options)
{
    internal override Task<ChainRow?> LockChainAsync(string name, CancellationToken cancel) =>
        Chains.AsTracking().SingleOrDefaultAsync(chain => chain.Name == name, cancel);

    internal override Task LockAsync(JobLock job, CancellationToken cancel) => Task.CompletedTask;
}
