using RabbitMQ.Client;

namespace GasStorage.Daemon.Messaging;

/// <summary>
/// One channel's unacknowledged curves. MassTransit runs their consumers side by side, which is what lets a backlog share a
/// commit; this puts them back in the order of their delivery tags.
/// </summary>
/// <remarks>
/// A consumer cannot see what is queued beyond its prefetch. So when it starts, and whenever it falls behind, it sends a marker
/// to the back of its own queue, and takes there to be a backlog until the marker comes round.
/// </remarks>
internal sealed class Deliveries(IChannel channel, string queue)
{
    public const int Prefetch = 256;

    private const int Behind = Prefetch / 4;
    private const string MarkerType = "gasstorage.marker";

    /// <summary>A tag or a marker that never comes must not hold up the rest for ever.</summary>
    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(10);

    private readonly Lock _lock = new();
    private readonly Dictionary<ulong, TaskCompletionSource> _early = [];
    private ulong _next = 1;
    private int _unacknowledged;
    private bool _needsMarker = true;
    private (string Id, long SentAt)? _marker;

    /// <summary>Whether newer curves may be waiting behind those that have been handed on.</summary>
    public bool HasBacklog
    {
        get
        {
            lock (_lock)
            {
                return _marker is not null || _early.Count > 0;
            }
        }
    }

    /// <summary>Starts a curve's work once that of every earlier tag has started.</summary>
    public async Task InTurnAsync(ulong tag, IReadOnlyBasicProperties properties, Func<Task> start)
    {
        Interlocked.Increment(ref _unacknowledged);
        try
        {
            await TurnOf(tag).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            var isMarker = properties.Type == MarkerType;
            Mark(isMarker ? properties.MessageId ?? "" : null);
            var work = isMarker ? Task.CompletedTask : start();
            EndTurn(tag);
            await work;
        }
        finally
        {
            Interlocked.Decrement(ref _unacknowledged);
        }
    }

    private Task TurnOf(ulong tag)
    {
        lock (_lock)
        {
            return tag > _next
                ? (_early[tag] = new(TaskCreationOptions.RunContinuationsAsynchronously)).Task.WaitAsync(MaxWait)
                : Task.CompletedTask;
        }
    }

    private void EndTurn(ulong tag)
    {
        lock (_lock)
        {
            _early.Remove(tag);
            _next = Math.Max(_next, tag + 1);
            _early.GetValueOrDefault(tag + 1)?.TrySetResult();
        }
    }

    /// <summary>Notes a delivery: a marker by its id, or a curve.</summary>
    private void Mark(string? arrived)
    {
        lock (_lock)
        {
            _marker = _marker?.Id == arrived ? null : _marker;
            _needsMarker |= arrived is null && _unacknowledged >= Behind;
            if (_marker is { } outstanding ? Environment.TickCount64 - outstanding.SentAt > MaxWait.TotalMilliseconds : _needsMarker)
            {
                var marker = new BasicProperties { Type = MarkerType, MessageId = $"{Guid.NewGuid()}" };
                (_marker, _needsMarker) = ((marker.MessageId, Environment.TickCount64), false);

                // If this fails the channel is gone, and its successor starts afresh.
                _ = Task.Run(() => channel.BasicPublishAsync(queue, "", mandatory: false, marker, "{}"u8.ToArray()).AsTask());
            }
        }
    }
}
