using System.Text.Json;
using Microsoft.Data.Sqlite;

namespace GasStorage.Gateway.Orders;

/// <summary>A report that the daemon has not yet confirmed.</summary>
internal sealed record QueuedReport(long Id, ExecutionMessage Report);

/// <summary>The last event taken from one of the daemon's streams, and a hash of it.</summary>
internal sealed record StreamCursor(long EventId, string Hash);

/// <summary>The gateway's own records, in SQLite. Every write is on disk when it returns.</summary>
internal sealed class OrderStore : IDisposable
{
    private const string Schema = """
        PRAGMA journal_mode = WAL;
        PRAGMA synchronous = FULL;
        CREATE TABLE IF NOT EXISTS orders (
            cl_ord_id TEXT PRIMARY KEY, venue_order_id TEXT, is_open INTEGER NOT NULL, sent_at INTEGER, body TEXT NOT NULL);
        CREATE INDEX IF NOT EXISTS orders_by_venue_id ON orders (venue_order_id) WHERE venue_order_id IS NOT NULL;
        CREATE TABLE IF NOT EXISTS reports (id INTEGER PRIMARY KEY AUTOINCREMENT, body TEXT NOT NULL);
        CREATE TABLE IF NOT EXISTS cursors (stream TEXT PRIMARY KEY, body TEXT NOT NULL);
        """;

    private readonly Lock _lock = new();
    private readonly Dictionary<string, SqliteCommand> _commands = [];
    private readonly FileStream _ownership;
    private readonly SqliteConnection _db;

    public OrderStore(string folder)
    {
        Directory.CreateDirectory(folder);
        _ownership = TakeOwnership(folder);
        var address = new SqliteConnectionStringBuilder { DataSource = Path.Combine(folder, "orders.db"), Pooling = false };
        _db = new SqliteConnection(address.ToString());
        _db.Open();
        using var create = new SqliteCommand(Schema, _db);
        create.ExecuteNonQuery();
    }

    /// <summary>Set whenever reports are queued.</summary>
    public Signal ReportsQueued { get; } = new();

    public Order? Find(string clOrdId) => Read<Order>("SELECT body FROM orders WHERE cl_ord_id = $1", clOrdId).SingleOrDefault();

    /// <summary>The newest order with this id, since venues use their ids again.</summary>
    public Order? FindByVenueId(string id) =>
        Read<Order>("SELECT body FROM orders WHERE venue_order_id = $1 ORDER BY sent_at DESC LIMIT 1", id).SingleOrDefault();

    public List<Order> OpenOrders() => Read<Order>("SELECT body FROM orders WHERE is_open ORDER BY rowid");

    public List<Order> SentSince(DateTimeOffset time) =>
        Read<Order>("SELECT body FROM orders WHERE sent_at > $1 ORDER BY sent_at", time.ToUnixTimeMilliseconds());

    /// <summary>The newest orders that the venue had and that are over.</summary>
    public List<Order> LastClosed(int count, DateTimeOffset sentSince) => Read<Order>(
        "SELECT body FROM orders WHERE sent_at > $1 AND NOT is_open AND body ->> 'isAcknowledged' ORDER BY sent_at DESC LIMIT $2",
        sentSince.ToUnixTimeMilliseconds(),
        count);

    /// <summary>Stores the orders and queues the reports, all or nothing.</summary>
    public void Save(IReadOnlyList<Order> orders, IReadOnlyList<ExecutionMessage> reports)
    {
        const string Upsert = """
            INSERT INTO orders VALUES ($1, $2, $3, $4, $5)
            ON CONFLICT DO UPDATE SET venue_order_id = $2, is_open = $3, sent_at = $4, body = $5
            """;
        lock (_lock)
        {
            using var transaction = _db.BeginTransaction();
            foreach (var order in orders)
            {
                var isOpen = order.State != OrderState.Closed;
                var sentAt = order.SentAt?.ToUnixTimeMilliseconds();
                Command(Upsert, transaction, order.ClOrdId, order.VenueOrderId, isOpen, sentAt, Json(order)).ExecuteNonQuery();
            }

            foreach (var report in reports)
            {
                Command("INSERT INTO reports (body) VALUES ($1)", transaction, Json(report)).ExecuteNonQuery();
            }

            transaction.Commit();
        }

        if (reports.Count > 0)
        {
            ReportsQueued.Set();
        }
    }

    public List<QueuedReport> QueuedReports() =>
        Read<QueuedReport>("SELECT json_object('id', id, 'report', json(body)) FROM reports ORDER BY id LIMIT 100");

    public long CountQueuedReports() => Read<long>("SELECT count(*) FROM reports").Single();

    public void RemoveReportsThrough(long id) => Write("DELETE FROM reports WHERE id <= $1", id);

    public StreamCursor? Cursor(string stream) =>
        Read<StreamCursor>("SELECT body FROM cursors WHERE stream = $1", stream).SingleOrDefault();

    public void SaveCursor(string stream, StreamCursor cursor) => Write("REPLACE INTO cursors VALUES ($1, $2)", stream, Json(cursor));

    public void Dispose()
    {
        lock (_lock)
        {
            _db.Dispose();
            _ownership.Dispose();
        }
    }

    /// <summary>The operating system frees this lock however the process ends.</summary>
    private static FileStream TakeOwnership(string folder)
    {
        var path = Path.Combine(folder, "lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(path))
        {
            throw new IOException($"another gateway is using the records in {folder}", error);
        }
    }

    private static string Json<T>(T value) => JsonSerializer.Serialize(value, Messages.JsonOptions);

    private List<T> Read<T>(string sql, params object?[] values)
    {
        lock (_lock)
        {
            using var rows = Command(sql, null, values).ExecuteReader();
            var items = new List<T>();
            while (rows.Read())
            {
                items.Add(JsonSerializer.Deserialize<T>(rows.GetString(0), Messages.JsonOptions)!);
            }

            return items;
        }
    }

    private void Write(string sql, params object?[] values)
    {
        lock (_lock)
        {
            Command(sql, null, values).ExecuteNonQuery();
        }
    }

    /// <summary>Each statement is prepared once. Closing the connection disposes of them.</summary>
    private SqliteCommand Command(string sql, SqliteTransaction? transaction, params object?[] values)
    {
        if (!_commands.TryGetValue(sql, out var command))
        {
            command = new SqliteCommand(sql, _db);
            _commands[sql] = command;
        }

        command.Transaction = transaction;
        command.Parameters.Clear();
        foreach (var (index, value) in values.Index())
        {
            command.Parameters.AddWithValue($"${index + 1}", value ?? DBNull.Value);
        }

        return command;
    }
}
