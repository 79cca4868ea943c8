using GasStorage.Ledger.Storage;

namespace GasStorage.Ledger.Writing;

/// <summary>A lone curve's commit on its way to the store, and the messages that it holds.</summary>
internal sealed class PendingCommit(Task<bool> commit, List<Outgoing> messages)
{
    public bool IsOver => commit.IsCompleted;

    /// <summary>The messages, once committed. None if that fails or is slow, or if <paramref name="otherWork"/> comes first.</summary>
    public async Task<List<Outgoing>> CommittedAsync(Task otherWork, CancellationToken cancel)
    {
        await Signal.WaitAsync(Task.WhenAny(commit, otherWork), ChainAdvance.MaxWait, cancel);
        return commit.IsCompletedSuccessfully && await commit ? messages : [];
    }
}
