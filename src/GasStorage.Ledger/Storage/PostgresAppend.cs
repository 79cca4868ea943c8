using Npgsql;

namespace GasStorage.Ledger.Storage;

/// <summary>One statement that writes any number of records, messages and books, each column as an array.</summary>
internal static class PostgresAppend
{
    // Ids are drawn row by row, and so only once the head is locked. The books' arrays are hidden in subqueries: if the planner
    // saw how short they are, it would plan every call afresh.
    private const string Writes = """
        new_records AS (
            INSERT INTO records (chain, sequence, kind, key, facility, label, at, known_at, body, hash)
            SELECT * FROM unnest($1, $2, $3, $4, $5, $6, $7, $8, $9, $10) WHERE EXISTS (SELECT FROM head)),
        new_messages AS (
            INSERT INTO outbox (chain, sequence, kind, message_id, routing_key, trace_parent, caused_at)
            SELECT * FROM unnest($11, $12, $13, $14, $15, $16, $17) WHERE EXISTS (SELECT FROM head) RETURNING id),
        new_books AS (
            UPDATE facilities SET book = b.book, changed_at = b.changed_at, due_at = b.due_at
            FROM unnest((SELECT $18), (SELECT $19), (SELECT $20), (SELECT $21)) AS b(id, book, changed_at, due_at)
            WHERE facilities.id = b.id AND EXISTS (SELECT FROM head))
        SELECT EXISTS (SELECT FROM head), clock_timestamp(), ARRAY(SELECT id FROM new_messages ORDER BY id)
        """;

    private const string WhileLocked = $"WITH head AS (SELECT), {Writes}";

    // A chain that is locked is about to change, so it is not waited for. "chain || ''" keeps the planner on the index by key.
    private const string IfUnchanged = $"""
        WITH head AS (
            UPDATE chains SET sequence = $23, hash = $24, known_at = $25, last_decided = $26, last_fed = $27
            WHERE name = (SELECT name FROM chains WHERE name = $22 AND hash = $28 FOR UPDATE SKIP LOCKED)
                AND clock_timestamp() < $29
                AND NOT EXISTS (SELECT FROM records WHERE key = $30 AND kind = $31 AND chain || '' = $22)
            RETURNING name),
        {Writes}
        """;

    public static NpgsqlCommand Of(Changes changes)
    {
        var records = changes.Records;
        var messages = changes.Messages;
        var books = changes.Facilities.Where(change => change.IsOfBookAlone).Select(change => change.After).ToList();
        return new NpgsqlCommand(WhileLocked)
        {
            Parameters =
            {
                Column(records, record => record.Chain),
                Column(records, record => record.Sequence),
                Column(records, record => record.Kind),
                Column(records, record => record.Key),
                Column(records, record => record.Facility),
                Column(records, record => record.Label),
                Times(records, record => record.At),
                Times(records, record => record.KnownAt),
                Column(records, record => record.Body),
                Column(records, record => record.Hash),
                Column(messages, message => message.Chain),
                Column(messages, message => message.Sequence),
                Column(messages, message => message.Kind),
                Column(messages, message => message.MessageId),
                Column(messages, message => message.RoutingKey),
                Column(messages, message => message.TraceParent),
                Times(messages, message => message.CausedAt),
                Column(books, row => row.Id),
                Column(books, row => row.Book),
                Times(books, row => row.ChangedAt),
                Times(books, row => row.DueAt),
            },
        };
    }

    /// <summary>Writes nothing unless the chain still ends as it did, the first record is new, and the server's clock allows.</summary>
    public static NpgsqlCommand Of(Changes changes, ChainAdvance advance, DateTime deadline)
    {
        var command = Of(changes);
        var head = advance.To;
        var first = changes.Records[0];
        command.CommandText = IfUnchanged;
        command.Parameters.AddRange((NpgsqlParameter[])
        [
            Value(head.Name), Value(head.Sequence), Value(head.Hash), Time(head.KnownAt), Time(head.LastDecided), Time(head.LastFed),
            Value(advance.From), Time(deadline), Value(first.Key), Value(first.Kind),
        ]);
        return command;
    }

    private static NpgsqlParameter<T> Value<T>(T value) => new() { TypedValue = value };

    private static NpgsqlParameter<DateTime?> Time(DateTime? time) => new() { TypedValue = time, DataTypeName = "timestamptz" };

    private static NpgsqlParameter<T[]> Column<TRow, T>(List<TRow> rows, Func<TRow, T> field) => Value(rows.Select(field).ToArray());

    private static NpgsqlParameter<DateTime?[]> Times<TRow>(List<TRow> rows, Func<TRow, DateTime?> field) =>
        new() { TypedValue = [.. rows.Select(field)], DataTypeName = "timestamptz[]" };
}
