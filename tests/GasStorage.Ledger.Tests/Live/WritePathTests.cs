using GasStorage.Core;
using GasStorage.Core.Trading;
using GasStorage.Ledger.Audit;
using GasStorage.Ledger.Intake;
using GasStorage.Ledger.Operating;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;
using static GasStorage.Ledger.Tests.Live.LedgerFixture;

namespace GasStorage.Ledger.Tests.Live;

/// <summary>A lone curve is decided from memory, with no lock held. These are the ways in which memory can be wrong.</summary>
public sealed class WritePathTests(Servers servers)
{
    private const string Paper = "\"mode\": \"paper\"";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_halt_by_another_daemon_stops_the_very_next_curve(bool isPostgres)
    {
        using var ledger = await OnAsync(isPostgres);
        Assert.Equal(Outcome.Hold, (await ledger.DecideAsync(2, 2, 2)).Outcome);

        await new Halts(new Journal(ledger.Journal.Store, ledger.Clock)).HaltAsync(Id, Operator, Cancel);

        Assert.Equal(Outcome.Halted, (await ledger.DecideAsync()).Outcome);
        Assert.Empty(await ledger.RebalancesAsync());
        await AssertVerifiesAsync(ledger);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_later_curve_under_a_used_id_is_refused_and_writes_nothing(bool isPostgres)
    {
        using var ledger = await OnAsync(isPostgres);
        var first = ledger.Curve(2, 2, 2);
        await ledger.TakeAsync(first);

        var later = ledger.Curve(2, 2.5m, 3);
        var receipts = await ledger.TakeAsync(later with { Curve = later.Curve with { CurveId = first.Curve.CurveId } });

        Assert.Contains("was already used", receipts[0].Refusal.Message);
        Assert.Empty(await ledger.RebalancesAsync());
        Assert.Equal(Outcome.Rebalance, (await ledger.DecideAsync()).Outcome);
        await AssertVerifiesAsync(ledger);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Daemons_that_race_with_the_same_curves_decide_each_once(bool isPostgres)
    {
        using var ledger = await OnAsync(isPostgres, Paper);
        Journal[] daemons = [ledger.Journal, new(ledger.Journal.Store, ledger.Clock)];
        for (var i = 0; i < 20; i++)
        {
            // The cheap month changes each time, so each curve trades.
            var curve = i % 2 == 0 ? ledger.Curve(2, 2.5m, 3) : ledger.Curve(2.5m, 2, 3);
            var racing = daemons.Select(daemon => Task.Run(() => new CurveIntake(daemon).TakeAsync([curve], 1, Cancel)));
            var receipts = await Task.WhenAll(racing);
            Assert.Single(receipts, receipt => !receipt[0].Duplicate);
        }

        Assert.Equal(Enumerable.Range(1, 20), (await ledger.RebalancesAsync()).Select(rebalance => (int)rebalance.Sequence));
        Assert.Equal([0, 200_000, -200_000], await ledger.FilledAsync());
        await AssertVerifiesAsync(ledger);
    }

    [Theory]
    [InlineData("LOCK TABLE chains IN EXCLUSIVE MODE")]
    [InlineData("SELECT FROM chains FOR UPDATE")]
    public async Task A_curve_that_goes_stale_while_the_store_keeps_it_waiting_is_not_traded(string hold)
    {
        using var ledger = await OnAsync(isPostgres: true, "\"maxCurveAge\": \"PT10S\"");
        await ledger.DecideAsync(2, 2, 2);
        await using var other = ledger.Journal.Store.Open();
        await using var transaction = await other.Database.BeginTransactionAsync(Cancel);
        await other.Database.ExecuteSqlRawAsync(hold, Cancel);

        var deciding = ledger.DecideAsync();
        await UntilOneWaitsForAsync(other);
        await Task.Delay(2 * ChainAdvance.MaxWait, Cancel);
        ledger.Clock.Now += TimeSpan.FromMinutes(1);
        await transaction.RollbackAsync(Cancel);

        Assert.Equal(Outcome.Stale, (await deciding).Outcome);
    }

    [Fact]
    public async Task A_commit_that_fails_after_its_statement_has_answered_is_not_taken_for_done()
    {
        using var ledger = await OnAsync(isPostgres: true);
        await using var db = ledger.Journal.Store.Open();
        await db.Database.ExecuteSqlRawAsync(
            "CREATE CONSTRAINT TRIGGER fails AFTER INSERT ON outbox INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION refuse_change()",
            Cancel);

        await Assert.ThrowsAsync<Npgsql.PostgresException>(() => ledger.DecideAsync());

        await db.Database.ExecuteSqlRawAsync("DROP TRIGGER fails ON outbox", Cancel);
        Assert.Equal(Outcome.Rebalance, (await ledger.DecideAsync()).Outcome);
        Assert.Equal(1, Assert.Single(await ledger.RebalancesAsync()).Sequence);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_backlog_that_is_written_in_parts_is_recorded_whole_and_in_order(bool isPostgres)
    {
        using var ledger = await OnAsync(isPostgres, Paper);

        await TakeAllAsync(ledger, Backlog(ledger));

        Assert.Equal(Enumerable.Range(1, 100), (await ledger.RebalancesAsync()).Select(rebalance => (int)rebalance.Sequence));
        Assert.Equal([0, 200_000, -200_000], await ledger.FilledAsync());
        await AssertVerifiesAsync(ledger);
    }

    [Theory]
    [InlineData("records", "sequence <> 20")]
    [InlineData("outbox", "kind <> 'rebalance'")]
    public async Task A_backlog_of_which_one_part_fails_leaves_nothing(string table, string check)
    {
        using var ledger = await OnAsync(isPostgres: true, Paper);
        var backlog = Backlog(ledger);
        await using var db = ledger.Journal.Store.Open();
        var records = await db.Records.CountAsync(Cancel);
        var add = $"ALTER TABLE {table} ADD CONSTRAINT fails CHECK ({check})";
        var drop = $"ALTER TABLE {table} DROP CONSTRAINT fails";
        await db.Database.ExecuteSqlRawAsync(add, Cancel);

        await Assert.ThrowsAsync<Npgsql.PostgresException>(() => TakeAllAsync(ledger, backlog));

        Assert.Equal(records, await db.Records.CountAsync(Cancel));
        await db.Database.ExecuteSqlRawAsync(drop, Cancel);
        await TakeAllAsync(ledger, backlog);
        Assert.Equal(100, (await ledger.RebalancesAsync()).Count);
        await AssertVerifiesAsync(ledger);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Paper_rebalances_go_out_together_and_all_after_a_refused_one_go_out_again(bool isPostgres)
    {
        using var ledger = await OnAsync(isPostgres, Paper);
        await ledger.TakeAsync(ledger.Curve(2, 2.5m, 3), ledger.Curve(2.5m, 2, 3), ledger.Curve(2, 2.5m, 3));
        var outbox = new Outbox(ledger.Journal);
        var allStarted = new TaskCompletionSource();
        List<long> sent = [];

        var relaying = outbox.RelayAsync(RefuseTheSecondAsync, Cancel);
        await Assert.ThrowsAsync<IOException>(() => relaying.WaitAsync(TimeSpan.FromMinutes(1), Cancel));
        await outbox.RelayAsync(message => Task.FromResult(Note(message)), Cancel);

        Assert.Equal([1, 2, 3, 2, 3], sent);
        Assert.Equal(0, await outbox.RelayAsync(_ => Task.CompletedTask, Cancel));

        async Task RefuseTheSecondAsync(Outgoing message)
        {
            var sequence = Note(message);
            if (sequence == 3)
            {
                allStarted.SetResult();
            }

            await allStarted.Task;
            if (sequence == 2)
            {
                throw new IOException("refused");
            }
        }

        long Note(Outgoing message)
        {
            sent.Add(Wire.Read<Contracts.RebalanceMessage>(message.Body).Sequence);
            return sent[^1];
        }
    }

    [Fact]
    public async Task Nothing_follows_a_live_rebalance_until_it_is_confirmed()
    {
        using var ledger = await OnAsync(isPostgres: false);
        await ledger.DecideAsync();
        await ledger.Halts.HaltAsync(Id, Operator, Cancel);
        Assert.NotEmpty(await ledger.CancelledAsync());
        var calls = 0;

        await Assert.ThrowsAsync<IOException>(() => new Outbox(ledger.Journal).RelayAsync(RefuseAsync, Cancel));

        Assert.Equal(1, calls);

        async Task RefuseAsync(Outgoing message)
        {
            Interlocked.Increment(ref calls);
            await Task.Delay(20, Cancel);
            throw new IOException("refused");
        }
    }

    /// <summary>A hundred curves that all trade, which make about 900 records.</summary>
    private static IncomingCurve[] Backlog(LedgerFixture ledger) =>
        [.. Enumerable.Range(0, 100).Select(i => i % 2 == 0 ? ledger.Curve(2, 2.5m, 3) : ledger.Curve(2.5m, 2, 3))];

    /// <summary>A commit that has taken long leaves the rest of its curves for the next.</summary>
    private static async Task TakeAllAsync(LedgerFixture ledger, IncomingCurve[] curves)
    {
        for (var taken = 0; taken < curves.Length;)
        {
            taken += (await ledger.TakeAsync(curves[taken..])).Count;
        }
    }

    private static async Task AssertVerifiesAsync(LedgerFixture ledger) =>
        Assert.Empty((await new Verifier(ledger.Journal.Store).VerifyAsync(null, Cancel)).Faults);

    private async Task<LedgerFixture> OnAsync(bool isPostgres, string trading = "") =>
        await OpenAsync(trading, isPostgres ? await servers.NewDatabaseAsync() : null);
}
