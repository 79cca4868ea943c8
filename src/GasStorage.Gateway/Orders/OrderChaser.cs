using GasStorage.Gateway.Fix;

namespace GasStorage.Gateway.Orders;

/// <summary>Follows up the orders that were sent, with cancels and status requests. The router calls it under its lock.</summary>
internal sealed class OrderChaser(OrderBook book, OrderMessages messages, FixSession session, TimeProvider clock)
{
    /// <summary>Brokers limit messages a second, so only the newest closed orders are asked about again.</summary>
    private const int MaxRechecked = 20;

    private static readonly TimeSpan MaxRecheckedAge = TimeSpan.FromDays(1);

    /// <summary>How long after expiry the gateway waits for the daemon's cancel request, before it cancels by itself.</summary>
    private static readonly TimeSpan CancelGrace = TimeSpan.FromSeconds(5);

    /// <summary>A doubt is usually settled by the next report, so a status request waits this long for it.</summary>
    private static readonly TimeSpan StatusDelay = TimeSpan.FromSeconds(1);

    /// <summary>A cancel may be refused or ignored, so it is repeated after this long, then twice as long, and so on.</summary>
    private static readonly TimeSpan FirstCancelWait = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan LongestCancelWait = TimeSpan.FromSeconds(30);

    private readonly Dictionary<string, DateTimeOffset> _statusDue = [];
    private readonly Dictionary<string, DateTimeOffset> _nextCancel = [];
    private int _resets;

    /// <summary>Asks how each open order stands. A reset loses what was not delivered, which may be a closed order's bust.</summary>
    public void CatchUp()
    {
        _nextCancel.Clear();
        var orders = book.Open(OrderState.Sent);
        if (_resets != session.Resets)
        {
            _resets = session.Resets;

            // These go first, since their answers show whether the venue forgets an order that has filled.
            orders.InsertRange(0, book.LastClosed(MaxRechecked, clock.GetUtcNow() - MaxRecheckedAge));
            book.Save([.. orders.Select(order => (order, order with { MayLackReports = true }))]);
        }

        orders.ForEach(order => session.Send(messages.StatusRequest(order)));
    }

    public void AskSoon(Order order) => _statusDue.TryAdd(order.ClOrdId, clock.GetUtcNow() + StatusDelay);

    /// <summary>No more cancels go for it until the next <see cref="CatchUp"/>.</summary>
    public void StopCancelling(Order order) => _nextCancel[order.ClOrdId] = DateTimeOffset.MaxValue;

    public void Forget(Order order) => _nextCancel.Remove(order.ClOrdId);

    public void SendWhatIsDue()
    {
        SendCancels();
        SendStatusRequests();
    }

    private static TimeSpan CancelWait(int earlierCancels) =>
        TimeSpan.FromSeconds(Math.Min(FirstCancelWait.TotalSeconds * Math.Pow(2, earlierCancels), LongestCancelWait.TotalSeconds));

    private void SendCancels()
    {
        var now = clock.GetUtcNow();
        var open = book.Open(OrderState.Sent);
        foreach (var order in open.Where(order => order.IsCancelWanted || now - CancelGrace >= order.ExpiresAt))
        {
            var isDue = !_nextCancel.TryGetValue(order.ClOrdId, out var next) || (now >= next && order.EndsAtLots is null);
            if (isDue && session.IsReady)
            {
                var cancelling = order with { IsCancelWanted = true, CancelsSent = order.CancelsSent + 1 };
                book.Save((order, cancelling));
                _nextCancel[order.ClOrdId] = now + CancelWait(order.CancelsSent);
                session.Send(messages.Cancel(cancelling, now));
            }
        }
    }

    private void SendStatusRequests()
    {
        foreach (var (clOrdId, _) in _statusDue.Where(status => status.Value <= clock.GetUtcNow()).ToList())
        {
            _statusDue.Remove(clOrdId);
            if (book.Find(clOrdId) is { } order && (order.State == OrderState.Sent || order.MayLackFills))
            {
                session.Send(messages.StatusRequest(order));
            }
        }
    }
}
