using System.Text.Json;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace GasStorage.Ledger.Storage;

/// <summary>The tables, the same on both stores. Queries do not track unless they ask to.</summary>
public abstract class LedgerContext(DbContextOptions options) : DbContext(options)
{
    public DbSet<LedgerRecord> Records => Set<LedgerRecord>();

    public DbSet<ChainRow> Chains => Set<ChainRow>();

    public DbSet<FacilityRow> Facilities => Set<FacilityRow>();

    public DbSet<OutboxRow> Outbox => Set<OutboxRow>();

    public DbSet<FeedRow> Feeds => Set<FeedRow>();

    public IQueryable<LedgerRecord> RecordsOf(string facility, string kind) =>
        Records.Where(record => record.Facility == facility && record.Kind == kind);

    public Task<LedgerRecord?> FindAsync(string kind, string key, CancellationToken cancel) =>
        Records.FirstOrDefaultAsync(record => record.Key == key && record.Kind == kind, cancel);

    public async Task<FacilityRow> RequireFacilityAsync(string id, CancellationToken cancel) =>
        await Facilities.SingleOrDefaultAsync(row => row.Id == id, cancel) ?? throw RefusedException.Missing("facility", id);

    /// <summary>The one facility that is named, or else all.</summary>
    internal async Task<List<string>> FacilityIdsAsync(string? only, CancellationToken cancel) => only is null
        ? await Facilities.OrderBy(row => row.Id).Select(row => row.Id).ToListAsync(cancel)
        : [(await RequireFacilityAsync(only, cancel)).Id];

    /// <summary>Locks a chain's row until the transaction ends, and tracks it. Null if there is none.</summary>
    internal abstract Task<ChainRow?> LockChainAsync(string name, CancellationToken cancel);

    /// <summary>Keeps other daemons out of one job until the transaction ends.</summary>
    internal abstract Task LockAsync(JobLock job, CancellationToken cancel);

    /// <summary>Makes every later record's id higher than this.</summary>
    internal Task SkipRecordIdsAsync(long past, CancellationToken cancel) => Database.IsNpgsql()
        ? Database.ExecuteSqlAsync($"SELECT setval(pg_get_serial_sequence('records', 'id'), {past})", cancel)
        : Database.ExecuteSqlAsync($"UPDATE sqlite_sequence SET seq = {past} WHERE name = 'records'", cancel);

    /// <summary>Adds to the open transaction, and leaves alone what is tracked.</summary>
    internal abstract Task AppendAsync(IReadOnlyList<LedgerRecord> records, CancellationToken cancel);

    /// <summary>Writes within the open transaction, along with whatever is tracked.</summary>
    internal abstract Task WriteAsync(Changes changes, CancellationToken cancel);

    /// <summary>
    /// Commits what was worked out with no lock held. It writes nothing, and returns false, if the chain has moved on, if the first
    /// record is a repeat, or if the store kept it waiting. Otherwise the messages have their ids.
    /// </summary>
    internal abstract Task<bool> TryCommitAsync(Changes changes, ChainAdvance advance, CancellationToken cancel);

    /// <summary>The oldest unsent messages, in order. Other daemons' relays are kept out until the transaction ends.</summary>
    internal abstract Task<List<Outgoing>> LockUnsentAsync(CancellationToken cancel);

    internal abstract Task MarkSentAsync(long[] ids, DateTime now, CancellationToken cancel);

    internal IQueryable<Outgoing> WithBodies(IQueryable<OutboxRow> rows) =>
        from row in rows
        join record in Records on new { row.Chain, row.Sequence } equals new { record.Chain, record.Sequence }
        select new Outgoing(row, record.Facility!, record.Body);

    private protected void Track(FacilityChange change)
    {
        if (change.Before.Version == 0)
        {
            Add(change.After);
        }
        else
        {
            Attach(change.Before with { }).CurrentValues.SetValues(change.After);
        }
    }

    protected override void ConfigureConventions(ModelConfigurationBuilder configurationBuilder) =>
        configurationBuilder.Properties<DateTime>().HaveConversion<UtcConverter>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        var records = modelBuilder.Entity<LedgerRecord>().ToTable("records");
        if (Database.IsNpgsql())
        {
            // No index on the id alone: the planner would walk it for a facility's page, through all the other facilities' years.
            records.HasKey(record => new { record.Chain, record.Sequence }).HasName("records_in_chain");
            records.Property(record => record.Id).ValueGeneratedOnAdd();
        }
        else
        {
            records.HasIndex(record => new { record.Chain, record.Sequence }, "records_in_chain").IsUnique();
        }

        records.HasIndex(record => new { record.Key, record.Kind, record.Chain }, "records_by_key").IsUnique();
        records.HasIndex(record => new { record.Facility, record.Kind, record.Id }, "records_of_facility")
            .HasFilter("facility IS NOT NULL");
        records.HasIndex(record => new { record.Facility, record.Kind, record.Label, record.At, record.Id }, "records_by_label")
            .HasFilter("facility IS NOT NULL");
        records.HasIndex(record => new { record.Facility, record.Kind, record.At, record.Id }, "records_by_time")
            .HasFilter("facility IS NOT NULL");

        modelBuilder.Entity<ChainRow>().ToTable("chains").HasKey(chain => chain.Name);
        modelBuilder.Entity<FeedRow>().ToTable("feeds").HasKey(feed => feed.Name);
        modelBuilder.Entity<FacilityRow>().ToTable("facilities").HasIndex(facility => facility.Market, "facilities_of_market");

        var outbox = modelBuilder.Entity<OutboxRow>().ToTable("outbox");
        outbox.HasIndex(row => row.Id, "outbox_unsent").HasFilter("sent_at IS NULL");
        outbox.HasIndex(row => new { row.Kind, row.Cursor }, "outbox_by_cursor").IsUnique();

        foreach (var property in modelBuilder.Model.GetEntityTypes().SelectMany(entity => entity.GetProperties()))
        {
            property.SetColumnName(JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name));
        }
    }

    /// <summary>SQLite forgets that a time is UTC.</summary>
    private sealed class UtcConverter()
        : ValueConverter<DateTime, DateTime>(time => time, time => DateTime.SpecifyKind(time, DateTimeKind.Utc));
}

/// <summary>The keys of PostgreSQL advisory locks.</summary>
internal enum JobLock
{
    Migration = 0x47530001,
    Relay,
    Numbering,
}

/// <summary>For <c>dotnet ef</c>, which needs no connection to write a migration.</summary>
internal sealed class DesignTimeContexts : IDesignTimeDbContextFactory<PostgresContext>, IDesignTimeDbContextFactory<SqliteContext>
{
    PostgresContext IDesignTimeDbContextFactory<PostgresContext>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<PostgresContext>().UseNpgsql().Options);

    SqliteContext IDesignTimeDbContextFactory<SqliteContext>.CreateDbContext(string[] args) =>
        new(new DbContextOptionsBuilder<SqliteContext>().UseSqlite().Options);
}
