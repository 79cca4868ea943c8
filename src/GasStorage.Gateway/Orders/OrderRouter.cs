using GasStorage.Gateway.Configuration;
using GasStorage.Gateway.Fix;
using QuickFix;
using QuickFix.Fields;

namespace GasStorage.Gateway.Orders;

/// <summary>Takes orders and cancel requests to the venue, and its answers back. Every step is stored before it is sent.</summary>
internal sealed class OrderRouter(
    FixSettings settings, FixSession session, OrderStore store, GatewayMetrics metrics, TimeProvider clock, ILogger log) : ISessionListener
{
    private readonly Lock _lock = new();
    private readonly OrderBook _book = new(store, metrics, log);
    private readonly OrderMessages _messages = new(settings);
    private readonly OrderGuard _guard =
        new(settings, store.SentSince(clock.GetUtcNow() - OrderGuard.Window).Select(order => order.SentAt!.Value));

    private int _catchUp;
    private bool _venueForgets = settings.ForgetsEndedOrders;

    /// <summary>An order that has had to wait is placed only while a cancel request for it could have arrived.</summary>
    public required Func<bool> HearsCancels { get; init; }

    public int OpenOrders => _book.OpenCount;

    private OrderChaser Chaser => field ??= new(_book, _messages, session, clock);

    /// <summary>Not until <see cref="OnReady"/> has asked about the orders from before.</summary>
    private bool CanSend => session.IsReady && _catchUp == session.CatchUps;

    public void Take(RebalanceMessage rebalance)
    {
        if (rebalance.Mode != "live")
        {
            return;
        }

        lock (_lock)
        {
            var orders = rebalance.Orders.DistinctBy(terms => terms.OrderId)
                .Select(terms => new Order(terms.OrderId, rebalance.Facility)
                {
                    Terms = terms,
                    RebalanceId = rebalance.RebalanceId,
                    ExpiresAt = rebalance.ExpiresAt,
                })
                .Where(order => _book.Find(order.ClOrdId) is null);
            Place([.. orders]);
        }
    }

    public void Take(CancelMessage cancel)
    {
        lock (_lock)
        {
            var order = _book.Find(Order.ClOrdIdOf(cancel.OrderId)) ?? new Order(cancel.OrderId, cancel.Facility);
            if (order.State == OrderState.Sent)
            {
                _book.Save((order, order with { IsCancelWanted = true }));
                Chase();
                return;
            }

            if (order.State == OrderState.Closed)
            {
                // The daemon takes it to be working, so it may have been restored from before these reports.
                _book.ReportAgain(order);
            }

            var isAnswered = order.FilledLots >= order.Terms?.Lots || order.Reports.Any(report => report.Status == Status.Rejected);
            if (!isAnswered)
            {
                _book.Save((order, order.Close(Status.Cancelled, clock.GetUtcNow())));
            }
        }
    }

    /// <summary>The venue asks for an order again. It gets it only if it has never answered it and the order is still wanted.</summary>
    public bool MayResend(string clOrdId)
    {
        lock (_lock)
        {
            if (_book.Find(clOrdId) is not { State: OrderState.Sent, IsAcknowledged: false } order)
            {
                return false;
            }

            if (order.IsCancelWanted || clock.GetUtcNow() >= order.ExpiresAt)
            {
                _book.Save((order, order with { IsWithheld = true }));
                return false;
            }

            return true;
        }
    }

    public void OnReady()
    {
        lock (_lock)
        {
            _catchUp = session.CatchUps;
            Chaser.CatchUp();
            foreach (var order in _book.Open(OrderState.Sent).Where(order => order is { IsWithheld: true, IsAcknowledged: false }))
            {
                _book.Save((order, order.Close(Status.Cancelled, clock.GetUtcNow())));
            }

            OnTimer();
        }
    }

    public void OnTimer()
    {
        lock (_lock)
        {
            Chase();
            foreach (var rebalance in _book.Open(OrderState.Waiting).GroupBy(order => order.RebalanceId))
            {
                if ((CanSend && HearsCancels()) || clock.GetUtcNow() >= rebalance.First().ExpiresAt)
                {
                    Place([.. rebalance]);
                }
            }
        }
    }

    public void OnMessage(string type, Message message, string text)
    {
        if (type is not (MsgType.EXECUTION_REPORT or MsgType.ORDER_CANCEL_REJECT))
        {
            return;
        }

        lock (_lock)
        {
            if (OrderOf(message) is not { } order)
            {
                metrics.CountProblem();
                log.LogError("The venue reports on an order that this gateway did not place: {Message}", settings.Redact(text));
            }
            else if (type == MsgType.EXECUTION_REPORT)
            {
                var report = VenueReport.Read(message, clock.GetUtcNow());
                var reason = message.Text(Tags.Text) is { } words ? settings.Redact(words) : null;
                if (report.State is VenueState.Rejected or VenueState.Ended && reason is not null)
                {
                    log.LogWarning("Order {Order}: the venue says: {Reason}", order.Description, reason);
                }

                Apply(order, OrderLifeCycle.OnReport(order, report with { Reason = reason }, _venueForgets));
            }
            else
            {
                var reason = settings.Redact(message.Text(Tags.Text) ?? "no reason was given");
                log.LogWarning("Order {Order}: the venue refused to cancel it: {Reason}", order.Description, reason);
                var isUnknown = message.Number(Tags.CxlRejReason) == CxlRejReason.UNKNOWN_ORDER;
                if (isUnknown)
                {
                    // Asking again before the next logon would only get the same answer.
                    Chaser.StopCancelling(order);
                }

                Apply(order, isUnknown
                    ? OrderLifeCycle.OnUnknown(order, clock.GetUtcNow(), _venueForgets)
                    : new Step(order, NeedsStatus: true));
            }
        }
    }

    public void OnRefused(Refusal refusal)
    {
        lock (_lock)
        {
            if (_book.Find(refusal.Id) is not { } order)
            {
                return;
            }

            if (refusal.Type == MsgType.ORDER_SINGLE && !order.IsAcknowledged)
            {
                Apply(order, OrderLifeCycle.OnOrderRefused(order, clock.GetUtcNow(), refusal.Reason));
            }
            else if (refusal.Type != MsgType.ORDER_STATUS_REQUEST)
            {
                Apply(order, new Step(order, NeedsStatus: true));
            }
        }
    }

    private Order? OrderOf(Message message)
    {
        var clOrdId = message.Text(Tags.ClOrdID);
        return _book.Find(message.Text(Tags.OrigClOrdID))
            ?? _book.Find(clOrdId)
            ?? (clOrdId is null or "NONE" ? _book.FindByVenueId(message.Text(Tags.OrderID)) : null);
    }

    private void Apply(Order order, Step step)
    {
        if (step.Order != order)
        {
            _book.Save((order, step.Order));
        }

        if (order.State == OrderState.Closed || step.Order.State == OrderState.Closed)
        {
            Chaser.Forget(order);
        }

        if (step.NeedsStatus)
        {
            Chaser.AskSoon(order);
        }

        if (step.IsUnconfirmed)
        {
            _venueForgets = true;
            log.LogWarning("Order {Order}: the venue no longer knows it, so only its statement can show a lost bust", order.Description);
        }

        if (step.Problem is not null)
        {
            metrics.CountProblem();
            log.LogError("Order {Order}: {Problem}", order.Description, step.Problem);
        }
    }

    /// <summary>Places one rebalance's orders, or none of them: a leg on its own would be a bet on the price.</summary>
    private void Place(List<Order> orders)
    {
        var now = clock.GetUtcNow();
        if (orders.Any(order => now >= order.ExpiresAt))
        {
            _book.Save([.. orders.Select(order => (order, order.Close(Status.Cancelled, now)))]);
            return;
        }

        var rateFault = _guard.RateFault(orders.Count, now);
        var faults = orders.ConvertAll(order => _guard.Fault(order.Terms!) ?? rateFault);
        if (faults.Any(fault => fault is not null))
        {
            _book.Save([.. orders.Zip(faults, (order, fault) => (order, Refuse(order, fault, now)))]);
            return;
        }

        if (!CanSend)
        {
            _book.Save([.. orders.Select(order => (order, order))]);
            return;
        }

        var sent = orders.ConvertAll(order => AsSent(order, now));
        _book.Save([.. orders.Zip(sent)]);
        foreach (var order in sent)
        {
            _guard.CountSend(now);
            session.Send(_messages.NewOrder(order, now));
        }

        foreach (var order in sent)
        {
            metrics.CountOrder();
            log.LogInformation("Order {Order}: sent for {OrderId}", order.Description, order.OrderId);
        }
    }

    private Order Refuse(Order order, string? fault, DateTimeOffset now)
    {
        metrics.CountRefusal();
        log.LogWarning("Order {Order} is not placed: {Fault}", order.Description, fault ?? "another leg of its rebalance was refused");
        return fault is null
            ? order.Close(Status.Cancelled, now)
            : order.Close(Status.Rejected, now, $"the gateway did not place it: {fault}");
    }

    private Order AsSent(Order order, DateTimeOffset now)
    {
        var instrument = OrderGuard.InstrumentOf(order.Terms!)!;
        return order with
        {
            State = OrderState.Sent,
            SentAt = now,
            InstrumentTags = settings.Instruments.TagsOf(instrument, order.Terms!.Symbol),
            PriceMultiplier = settings.Instruments.PriceMultiplier,
            HasLegs = instrument.HasLegs,
        };
    }

    private void Chase()
    {
        if (CanSend)
        {
            Chaser.SendWhatIsDue();
        }
    }
}
