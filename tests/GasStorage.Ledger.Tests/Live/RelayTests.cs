using GasStorage.Contracts;
using GasStorage.Core;
using GasStorage.Ledger.Storage;
using Microsoft.EntityFrameworkCore;
using static GasStorage.Ledger.Tests.Live.LedgerFixture;

namespace GasStorage.Ledger.Tests.Live;

/// <summary>The relay gets ready while a lone curve's commit is on its way, and may then take its messages from memory.</summary>
public sealed class RelayTests(Servers servers)
{
    private const string CommitWaitsForLock = """
        CREATE FUNCTION wait_for_test() RETURNS trigger LANGUAGE plpgsql AS
            $$ BEGIN PERFORM pg_advisory_xact_lock(1); RETURN NULL; END $$;
        CREATE CONSTRAINT TRIGGER a_waits AFTER INSERT ON outbox INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION wait_for_test()
        """;

    private const string CommitFails =
        "CREATE CONSTRAINT TRIGGER b_fails AFTER INSERT ON outbox INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION refuse_change()";

    private readonly List<Outgoing> _sent = [];

    [Fact]
    public async Task An_order_leaves_once_after_its_commit_and_as_it_was_stored()
    {
        using var ledger = await OpenOnPaperAsync();

        var (deciding, sentBeforeCommit) = await RelayDuringCommitAsync(ledger);
        await deciding;
        await RelayAsync(ledger);

        Assert.Equal(0, sentBeforeCommit);
        var stored = Assert.Single(await new Outbox(ledger.Journal).ReadAsync("rebalance", 0, 10, null, Cancel));
        var sent = Assert.Single(_sent);
        Assert.NotNull(stored.Row.SentAt);
        Assert.Equal((stored.Facility, stored.Body), (sent.Facility, sent.Body));
        Assert.Equal((stored.Row.MessageId, stored.Row.RoutingKey), (sent.Row.MessageId, sent.Row.RoutingKey));
    }

    [Fact]
    public async Task An_order_whose_commit_fails_never_leaves()
    {
        using var ledger = await OpenOnPaperAsync(CommitFails);

        var (deciding, _) = await RelayDuringCommitAsync(ledger);
        await Assert.ThrowsAsync<Npgsql.PostgresException>(() => deciding);
        await RelayAsync(ledger);

        Assert.Empty(_sent);
    }

    [Fact]
    public async Task An_order_does_not_overtake_one_that_is_still_unsent()
    {
        using var ledger = await OpenOnPaperAsync();
        await ledger.DecideAsync(2.5m, 2, 3);

        var (deciding, _) = await RelayDuringCommitAsync(ledger);
        await deciding;
        await RelayAsync(ledger);

        Assert.Equal([1, 2], _sent.Select(message => Wire.Read<RebalanceMessage>(message.Body).Sequence));
    }

    [Fact]
    public async Task An_order_whose_commit_is_turned_down_never_leaves()
    {
        using var ledger = await OpenOnPaperAsync();
        var used = ledger.Curve(2, 2, 2);
        await ledger.TakeAsync(used);
        await using var holder = ledger.Journal.Store.Open();
        await using var hold = await holder.Database.BeginTransactionAsync(Cancel);
        await holder.Database.ExecuteSqlRawAsync("LOCK TABLE chains IN EXCLUSIVE MODE", Cancel);

        var later = ledger.Curve(2, 2.5m, 3);
        var deciding = ledger.TakeAsync(later with { Curve = later.Curve with { CurveId = used.Curve.CurveId } });
        await UntilOneWaitsForAsync(holder);
        var relaying = await StartRelayAsync(ledger, holder);
        await hold.CommitAsync(Cancel);
        await Task.WhenAll(deciding, relaying);

        Assert.Empty(_sent);
    }

    [Fact]
    public async Task A_slow_commit_holds_up_one_look_and_its_order_is_then_read_from_the_store()
    {
        using var ledger = await OpenOnPaperAsync();
        await using var holder = ledger.Journal.Store.Open();
        await using var hold = await holder.Database.BeginTransactionAsync(Cancel);
        await holder.Database.ExecuteSqlRawAsync("SELECT pg_advisory_xact_lock(1)", Cancel);
        var deciding = ledger.DecideAsync();
        await UntilOneWaitsForAsync(holder);

        Assert.Equal(0, await RelayAsync(ledger));
        Assert.Null(ledger.Journal.TakeAnnounced());
        await hold.RollbackAsync(Cancel);
        await deciding;

        Assert.Empty(_sent);
        Assert.Equal(1, await RelayAsync(ledger));
    }

    private async Task<LedgerFixture> OpenOnPaperAsync(string alsoSql = "")
    {
        var ledger = await OpenAsync("\"mode\": \"paper\"", await servers.NewDatabaseAsync());
        await using var db = ledger.Journal.Store.Open();
        await db.Database.ExecuteSqlRawAsync(string.Join(';', CommitWaitsForLock, alsoSql), Cancel);

        // A first curve and a first look make the next ones quick enough to meet.
        await ledger.DecideAsync(2, 2, 2);
        await RelayAsync(ledger);
        return ledger;
    }

    /// <summary>Holds up the commit of a curve that trades until the relay has looked.</summary>
    private async Task<(Task Deciding, int SentBeforeCommit)> RelayDuringCommitAsync(LedgerFixture ledger)
    {
        await using var holder = ledger.Journal.Store.Open();
        await using var hold = await holder.Database.BeginTransactionAsync(Cancel);
        await holder.Database.ExecuteSqlRawAsync("SELECT pg_advisory_xact_lock(1)", Cancel);
        var deciding = ledger.DecideAsync();
        await UntilOneWaitsForAsync(holder);
        var relaying = await StartRelayAsync(ledger, holder);
        var sentBeforeCommit = _sent.Count;
        await hold.RollbackAsync(Cancel);
        await relaying;
        return (deciding, sentBeforeCommit);
    }

    /// <summary>Returns once the relay has ended, or has read the outbox and waits.</summary>
    private async Task<Task> StartRelayAsync(LedgerFixture ledger, LedgerContext db)
    {
        var relaying = RelayAsync(ledger);
        var locks = db.Database.SqlQuery<int>($"SELECT pid FROM pg_locks WHERE objid = {(int)JobLock.Relay} AND granted");
        while (!relaying.IsCompleted && (await locks.ToListAsync(Cancel)).Count == 0)
        {
            await Task.Yield();
        }

        await Task.Delay(20, Cancel);
        return relaying;
    }

    private Task<int> RelayAsync(LedgerFixture ledger) => new Outbox(ledger.Journal).RelayAsync(
        message =>
        {
            _sent.Add(message);
            return Task.CompletedTask;
        },
        Cancel);
}
