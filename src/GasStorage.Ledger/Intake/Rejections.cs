using System.Text;
using GasStorage.Core;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;

namespace GasStorage.Ledger.Intake;

/// <summary>Keeps each refused message with its reason, on a chain of its own so that a flood of them delays no market.</summary>
public sealed class Rejections(Journal journal)
{
    public const int MaxKeptBytes = 64 << 10;

    private const int MaxReasonLength = 2_000;

    public async Task<LedgerRecord> KeepAsync(string source, string reason, ReadOnlyMemory<byte> body, CancellationToken cancel)
    {
        var kept = await journal.PostAsync(
            async posting =>
            {
                var chain = await posting.LockAsync(ChainRow.Rejections);
                var id = Ids.From("rejection", $"{chain.Sequence}", $"{posting.Now:O}");
                var text = Encoding.UTF8.GetString(body.Span[..Math.Min(body.Length, MaxKeptBytes)]);
                var rejection = new RejectionRecord(id, posting.Now, source, Storable(reason[..Math.Min(reason.Length, MaxReasonLength)]), Storable(text), body.Length);
                return posting.Append(chain, Kinds.Rejection, id, Wire.Write(rejection));
            },
            cancel);
        Instruments.Rejections.Add(1);
        return kept;
    }

    /// <summary>PostgreSQL's JSON functions cannot read a NUL.</summary>
    private static string Storable(string text) => text.Replace('\0', '\uFFFD');
}
