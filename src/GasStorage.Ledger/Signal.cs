namespace GasStorage.Ledger;

/// <summary>Wakes whoever is waiting. Take <see cref="Next"/> before looking for work, and no change is missed.</summary>
public sealed class Signal
{
    private TaskCompletionSource _next = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Next => _next.Task;

    /// <summary>Waits for a signal, or for the time after which another daemon's commits are worth a look.</summary>
    public static async Task WaitAsync(Task next, TimeSpan atMost, CancellationToken cancel)
    {
        await next.WaitAsync(atMost, cancel).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        cancel.ThrowIfCancellationRequested();
    }

    public void Raise() =>
        Interlocked.Exchange(ref _next, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
}
