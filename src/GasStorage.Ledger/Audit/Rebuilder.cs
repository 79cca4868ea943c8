using GasStorage.Core;
using GasStorage.Ledger.Operating;
using GasStorage.Ledger.Writing;

namespace GasStorage.Ledger.Audit;

/// <summary>Puts a facility's position, cash, working orders and halts back to what its records say.</summary>
public sealed class Rebuilder(Journal journal)
{
    /// <summary>
    /// Returns what it put right. The rebuild is itself recorded, which also makes every running daemon read the row afresh.
    /// </summary>
    public async Task<List<string>> RebuildAsync(string facility, Actor actor, CancellationToken cancel)
    {
        var verification = await new Verifier(journal.Store).VerifyAsync(null, cancel);
        if (verification.Faults.FirstOrDefault(fault => fault.Kind is not (FaultKind.Facility or FaultKind.Outbox)) is { } broken)
        {
            throw new RefusedException($"the records themselves are not sound, so restore a backup instead: {broken.Message}");
        }

        // What this process remembers of a market would hide the row that is to be mended.
        journal.Snapshots.Clear();
        return await journal.PostAsync(
            facility,
            async account =>
            {
                var projection = await Projection.ReadAsync(account.Posting.Db, facility, cancel);
                var (book, differences) = (projection.Mend(account.Book), projection.Differences(account.Row));
                var row = account.Row with { Book = Wire.Write(book), ChangedAt = projection.ChangedAt };
                if (projection.Faults.First.Concat(projection.Differences(row)).FirstOrDefault() is { } beyond)
                {
                    throw new RefusedException($"{facility} cannot be rebuilt, so restore a backup instead: {beyond}");
                }

                if (differences.Count > 0)
                {
                    (account.Row, account.Book) = (row, book with { ApprovedNetGain = null });
                    account.Act(actor.Did("rebuild", detail: string.Join("; ", differences)));
                }

                return differences;
            },
            cancel);
    }
}
