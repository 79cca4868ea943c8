using Microsoft.EntityFrameworkCore;
using Npgsql;

namespace GasStorage.Ledger.Storage;

/// <summary>Between a curve and its orders lies plain SQL: one round trip for the commit, and beside it one for the relay.</summary>
internal sealed class PostgresContext(DbContextOptions<PostgresContext> options) : LedgerContext(options)
{
    private const string Unsent = """
        SELECT o.id, o.chain, o.sequence, o.kind, o.message_id, o.routing_key, o.trace_parent, o.caused_at, r.facility, r.body
        FROM outbox o, LATERAL (SELECT facility, body FROM records WHERE chain = o.chain AND sequence = o.sequence LIMIT 1) r
        WHERE o.sent_at IS NULL ORDER BY o.id
        """;

    /// <summary>Set by the store, for the contexts that write.</summary>
    public ServerClock Clock { get; set; } = null!;

    private NpgsqlConnection Connection => (NpgsqlConnection)Database.GetDbConnection();

    internal override async Task<ChainRow?> LockChainAsync(string name, CancellationToken cancel) =>
        (await Chains.FromSql($"SELECT * FROM chains WHERE name = {name} FOR UPDATE").AsTracking().ToListAsync(cancel)).SingleOrDefault();

    internal override Task LockAsync(JobLock job, CancellationToken cancel) =>
        Database.ExecuteSqlAsync($"SELECT pg_advisory_xact_lock({(long)job})", cancel);

    internal override async Task AppendAsync(IReadOnlyList<LedgerRecord> records, CancellationToken cancel)
    {
        var changes = new Changes();
        changes.Records.AddRange(records);
        await using var command = PostgresAppend.Of(changes);
        await AppendAsync(command, changes, cancel);
    }

    internal override async Task WriteAsync(Changes changes, CancellationToken cancel)
    {
        changes.Facilities.FindAll(change => !change.IsOfBookAlone).ForEach(Track);
        await SaveChangesAsync(cancel);
        await using var command = PostgresAppend.Of(changes);
        await AppendAsync(command, changes, cancel);
    }

    internal override async Task<bool> TryCommitAsync(Changes changes, ChainAdvance advance, CancellationToken cancel)
    {
        if (!changes.Facilities.TrueForAll(change => change.IsOfBookAlone))
        {
            return false;
        }

        // A statement outside a transaction is committed before it is answered.
        await using var command = PostgresAppend.Of(changes, advance, Clock.Now + ChainAdvance.MaxWait);
        await Database.OpenConnectionAsync(cancel);
        try
        {
            return await AppendAsync(command, changes, cancel);
        }
        finally
        {
            await Database.CloseConnectionAsync();
        }
    }

    internal override async Task<List<Outgoing>> LockUnsentAsync(CancellationToken cancel)
    {
        // Two statements, so that the second sees what the lock's last holder marked.
        await using var batch = new NpgsqlBatch(Connection)
        {
            BatchCommands =
            {
                new($"SELECT pg_advisory_xact_lock({(long)JobLock.Relay})"),
                new($"{Unsent} LIMIT {Ledger.Outbox.BatchSize}"),
            },
        };
        await using var reader = await batch.ExecuteReaderAsync(cancel);
        await reader.NextResultAsync(cancel);
        List<Outgoing> unsent = [];
        while (await reader.ReadAsync(cancel))
        {
            var row = new OutboxRow
            {
                Id = reader.GetInt64(0),
                Chain = reader.GetString(1),
                Sequence = reader.GetInt64(2),
                Kind = reader.GetString(3),
                MessageId = reader.GetString(4),
                RoutingKey = reader.GetString(5),
                TraceParent = reader.GetValue(6) as string,
                CausedAt = reader.GetDateTime(7),
            };
            unsent.Add(new Outgoing(row, reader.GetString(8), reader.GetString(9)));
        }

        return unsent;
    }

    internal override async Task MarkSentAsync(long[] ids, DateTime now, CancellationToken cancel)
    {
        await using var command = new NpgsqlCommand("UPDATE outbox SET sent_at = $1 WHERE id = ANY($2)", Connection)
        {
            Parameters = { new NpgsqlParameter<DateTime> { TypedValue = now }, new NpgsqlParameter<long[]> { TypedValue = ids } },
        };
        await command.ExecuteNonQueryAsync(cancel);
    }

    private async Task<bool> AppendAsync(NpgsqlCommand command, Changes changes, CancellationToken cancel)
    {
        command.Connection = Connection;
        await using var reader = await command.ExecuteReaderAsync(cancel);
        await reader.ReadAsync(cancel);
        var isWritten = reader.GetBoolean(0);
        var time = reader.GetDateTime(1);
        foreach (var (message, id) in changes.Messages.Zip(reader.GetFieldValue<long[]>(2)))
        {
            message.Id = id;
        }

        // The row comes before the commit's own outcome, which must not be left to a Dispose that may hide a failure.
        await reader.NextResultAsync(cancel);
        await reader.CloseAsync();
        Clock.Set(time);
        return isWritten;
    }
}
