namespace GasStorage.Daemon.Messaging;

/// <summary>
/// One channel's unacknowledged curves. MassTransit runs their consumers side by side, which is what lets a backlog share a
/// commit; this puts them back in the order of their delivery tags.
/// </summary>
internal sealed class Deliveries
{
    public const int Prefetch = 256;

    /// <summary>How long the broker is given to deliver more of a backlog, once there is room for it.</summary>
    private const int RefillMilliseconds = 250;

    /// <summary>A tag that never comes must not hold up the rest for ever.</summary>
    private static readonly TimeSpan MaxGap = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private readonly Dictionary<ulong, TaskCompletionSource> _early = [];
    private ulong _next = 1;
    private int _unacknowledged;

    // A new consumer may well be starting on a backlog.
    private long _refillingUntil = Environment.TickCount64 + RefillMilliseconds;

    /// <summary>Whether the broker may be holding back newer curves.</summary>
    public bool HasBacklog
    {
        get
        {
            lock (_lock)
            {
                return _unacknowledged >= Prefetch || _early.Count > 0 || Environment.TickCount64 < _refillingUntil;
            }
        }
    }

    /// <summary>Starts the work once that of every earlier tag has started.</summary>
    public async Task InTurnAsync(ulong tag, Func<Task> start)
    {
        TaskCompletionSource? turn = null;
        lock (_lock)
        {
            _unacknowledged++;
            if (tag > _next)
            {
                _early[tag] = turn = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            }
        }

        await (turn?.Task.WaitAsync(MaxGap) ?? Task.CompletedTask).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        var work = start();
        lock (_lock)
        {
            _early.Remove(tag);
            _next = Math.Max(_next, tag + 1);
            _early.GetValueOrDefault(tag + 1)?.TrySetResult();
        }

        try
        {
            await work;
        }
        finally
        {
            lock (_lock)
            {
                _refillingUntil = _unacknowledged-- >= Prefetch / 2 ? Environment.TickCount64 + RefillMilliseconds : _refillingUntil;
            }
        }
    }
}
