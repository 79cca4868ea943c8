using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Operating;

/// <summary>A halt takes the same locks as a decision, so once it is answered no rebalance can be committed.</summary>
public sealed class Halts(Journal journal)
{
    /// <summary>The halt of everything that is in force, if any. A new facility starts under it.</summary>
    public static async Task<Halt?> OfEverythingAsync(LedgerContext db, CancellationToken cancel)
    {
        var last = await db.Records.Where(record => record.Chain == ChainRow.Desk && record.Kind == Kinds.Action)
            .OrderByDescending(record => record.Sequence).FirstOrDefaultAsync(cancel);
        return last?.Read<ActionRecord>() is { Action: "halt" } halt ? new Halt(HaltCause.Everything, halt.By, halt.Reason, last.At) : null;
    }

    public Task HaltAsync(string facility, Actor actor, CancellationToken cancel) => journal.PostAsync(
        facility,
        account =>
        {
            account.Halt(HaltCause.Operator, actor.Name, actor.Reason);
            return Task.FromResult(account.Book);
        },
        cancel);

    /// <summary>Lifts the facility's own halts. A halt of everything stays.</summary>
    public Task ResumeAsync(string facility, Actor actor, CancellationToken cancel) => journal.PostAsync(
        facility,
        account =>
        {
            if (account.Book.Working.FirstOrDefault(order => order.Status == OrderStatus.Silent) is { } silent)
            {
                throw new RefusedException($"order {silent.OrderId} is still unanswered; find out what became of it and resolve it");
            }

            account.Book = account.Book with { Rejections = null };
            Lift(account, actor, halt => halt.Cause != HaltCause.Everything);
            return Task.FromResult(account.Book);
        },
        cancel);

    public Task HaltEverythingAsync(Actor actor, CancellationToken cancel) =>
        EverywhereAsync(actor.Did("halt"), account => account.Halt(HaltCause.Everything, actor.Name, actor.Reason), cancel);

    /// <summary>Lifts the halt of everything. A facility that was halted for a reason of its own stays halted.</summary>
    public Task ResumeEverythingAsync(Actor actor, CancellationToken cancel) =>
        EverywhereAsync(actor.Did("resume"), account => Lift(account, actor, halt => halt.Cause == HaltCause.Everything), cancel);

    internal static void Lift(Account account, Actor actor, Func<Halt, bool> isLifted)
    {
        account.Act(actor.Did("resume", detail: string.Join(", ", account.Book.Halts.Where(isLifted).Select(halt => halt.Cause.Word()))));
        account.Book = account.Book with { Halts = [.. account.Book.Halts.Where(halt => !isLifted(halt))] };
    }

    private Task<LedgerRecord> EverywhereAsync(ActionRecord action, Action<Account> apply, CancellationToken cancel) => journal.PostAsync(
        async posting =>
        {
            var desk = await posting.LockAsync(ChainRow.Desk);
            foreach (var market in await posting.Db.Facilities.Select(row => row.Market).Distinct().ToListAsync(cancel))
            {
                (await posting.LockMarketAsync(market)).Accounts.ForEach(apply);
            }

            return posting.Append(desk, Kinds.Action, null, Wire.Write(action), label: action.Action);
        },
        cancel);
}
