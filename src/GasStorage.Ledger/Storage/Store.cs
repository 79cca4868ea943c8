using System.Data.Common;
using System.Net.Sockets;
using GasStorage.Core;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace GasStorage.Ledger.Storage;

/// <summary>The database: PostgreSQL, or a SQLite file.</summary>
public sealed class Store : IDisposable
{
    public const string SqliteFileName = "gasstorage.db";

    private const int MaxWriters = 8;

    /// <summary>Without these a daemon keeps its locks for two hours if its machine dies, and for ever if it freezes.</summary>
    private const string NoticeDeadPeers = "SET idle_in_transaction_session_timeout = '5min'; " +
        "SET tcp_keepalives_idle = 10; SET tcp_keepalives_interval = 5; SET tcp_keepalives_count = 3; SET tcp_user_timeout = 30000";

    private readonly Func<LedgerContext> _open, _openToWrite;
    private readonly Action _close;
    private readonly string? _file;
    private FileStream? _claim;

    private Store(string description, Func<LedgerContext> open, Func<LedgerContext> openToWrite, Action close, string? file)
    {
        (Description, _open, _openToWrite, _close, _file) = (description, open, openToWrite, close, file);
        Writers = new SemaphoreSlim(file is null ? MaxWriters : 1);
    }

    /// <summary>Which store this is, with no secret in it.</summary>
    public string Description { get; }

    /// <summary>Writers queue here rather than in SQLite's busy loop, or for the last connections of the pool.</summary>
    internal SemaphoreSlim Writers { get; }

    public static Store Postgres(string connection, params IInterceptor[] interceptors)
    {
        var address = PostgresAddress.Parse(connection);
        var description = $"PostgreSQL at {address.Host}:{address.Port}/{address.Database ?? address.Username}";
        var readers = NpgsqlDataSource.Create(address);

        // Writers repeat a few statements, which are worth preparing. A reader's best plan depends on its question.
        // One more connection is the relay's.
        (address.MaxAutoPrepare, address.NoResetOnClose) = (100, true);
        (address.MinPoolSize, address.MaxPoolSize) = (0, MaxWriters + 1);
        var writers = new NpgsqlDataSourceBuilder(address.ToString())
            .UsePhysicalConnectionInitializer(
                connection => new NpgsqlCommand(NoticeDeadPeers, connection).ExecuteNonQuery(),
                connection => new NpgsqlCommand(NoticeDeadPeers, connection).ExecuteNonQueryAsync())
            .Build();
        return new Store(description, On(readers), On(writers), (Action)readers.Dispose + writers.Dispose, null);

        Func<LedgerContext> On(NpgsqlDataSource source) =>
            Pool<PostgresContext>(options => options.UseNpgsql(source).AddInterceptors(interceptors)).CreateDbContext;
    }

    public static Store Sqlite(string folder, params IInterceptor[] interceptors)
    {
        var file = Path.GetFullPath(Path.Combine(folder, SqliteFileName));
        var address = new SqliteConnectionStringBuilder { DataSource = file }.ToString();
        var open = Pool<SqliteContext>(options => options.UseSqlite(address).AddInterceptors(interceptors)).CreateDbContext;
        return new Store($"SQLite at {file}", open, open, () => SqliteConnection.ClearPool(new SqliteConnection(address)), file);
    }

    /// <summary>
    /// Whether an error means that the store cannot be reached or written just now, so that the same work may succeed later.
    /// </summary>
    public static bool IsOutage(Exception? error) => error switch
    {
        null => false,

        // Data that PostgreSQL will never take, however long we wait.
        PostgresException { SqlState: ['2', '2', ..] or ['5', '4', ..] } => false,

        // A file that is corrupt, or no database at all.
        SqliteException { SqliteErrorCode: 11 or 26 } => false,
        DbException or IOException or SocketException or TimeoutException => true,
        _ => IsOutage(error.InnerException),
    };

    public LedgerContext Open() => _open();

    /// <summary>On PostgreSQL it has connections of its own, so that no number of readers can delay an order.</summary>
    internal LedgerContext OpenToWrite() => _openToWrite();

    /// <summary>Creates or upgrades the tables. A SQLite store is claimed for this process until it is disposed.</summary>
    public async Task MigrateAsync(CancellationToken cancel)
    {
        Claim();
        await using var db = Open();
        var creator = db.GetService<IRelationalDatabaseCreator>();
        if (!await creator.ExistsAsync(cancel))
        {
            await creator.CreateAsync(cancel);
        }

        // Held by the connection, which hands it back on closing. On SQLite the claim is the lock, and EF's own would outlive a crash.
        await db.Database.OpenConnectionAsync(cancel);
        await db.Database.ExecuteSqlRawAsync(
            _file is null ? $"SELECT pg_advisory_lock({(long)JobLock.Migration})"
                : "DROP TABLE IF EXISTS __EFMigrationsLock; PRAGMA journal_mode = WAL", cancel);
        try
        {
            if ((await db.Database.GetAppliedMigrationsAsync(cancel)).Except(db.Database.GetMigrations()).FirstOrDefault() is { } unknown)
            {
                throw new BadInputException($"{Description} was upgraded by a later release (migration {unknown}); run that release");
            }

            await db.Database.MigrateAsync(cancel);
        }
        finally
        {
            if (_file is null)
            {
                await db.Database.ExecuteSqlAsync($"SELECT pg_advisory_unlock({(long)JobLock.Migration})", CancellationToken.None);
            }
        }
    }

    public void Dispose()
    {
        _close();
        _claim?.Dispose();
    }

    private static PooledDbContextFactory<T> Pool<T>(Action<DbContextOptionsBuilder<T>> configure)
        where T : DbContext
    {
        var options = new DbContextOptionsBuilder<T>().UseQueryTrackingBehavior(QueryTrackingBehavior.NoTracking);
        configure(options);
        return new PooledDbContextFactory<T>(options.Options, poolSize: 32);
    }

    private void Claim()
    {
        if (_file is null || _claim is not null)
        {
            return;
        }

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(_file)!);
            _claim = new FileStream(_file + ".lock", FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException($"{Description} cannot be claimed; one daemon at a time may use it: {error.Message}");
        }
    }
}
