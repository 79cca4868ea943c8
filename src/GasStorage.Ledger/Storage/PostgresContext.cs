using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace GasStorage.Ledger.Storage;

internal sealed class PostgresContext(DbContextOptions<PostgresContext> options) : LedgerContext(options)
{
    /// <summary>COPY takes two more round trips than INSERT, and far less for each row.</summary>
    private const int CopyFrom = 32;

    internal override async Task<ChainRow?> LockChainAsync(string name, CancellationToken cancel) =>
        (await Chains.FromSql($"SELECT * FROM chains WHERE name = {name} FOR UPDATE").AsTracking().ToListAsync(cancel)).SingleOrDefault();

    internal override Task LockAsync(JobLock job, CancellationToken cancel) =>
        Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({(long)job})", cancel);

    internal override async Task AppendAsync(List<LedgerRecord> records, CancellationToken cancel)
    {
        if (records.Count < CopyFrom)
        {
            await base.AppendAsync(records, cancel);
            return;
        }

        await using var copy = await ((NpgsqlConnection)Database.GetDbConnection()).BeginBinaryImportAsync(
            "COPY records (chain, sequence, kind, key, facility, label, at, known_at, body, hash) FROM STDIN (FORMAT BINARY)", cancel);
        foreach (var record in records)
        {
            await copy.WriteRowAsync(cancel, record.Chain, record.Sequence, record.Kind, record.Key, record.Facility, record.Label,
                record.At, record.KnownAt, record.Body, record.Hash);
        }

        await copy.CompleteAsync(cancel);
    }
}
