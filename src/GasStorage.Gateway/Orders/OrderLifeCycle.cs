using GasStorage.Gateway.Configuration;
using QuickFix.Fields;

namespace GasStorage.Gateway.Orders;

/// <summary>An order after a message from the venue.</summary>
/// <param name="NeedsStatus">The venue should be asked how the order stands.</param>
/// <param name="Problem">What an operator must look into.</param>
/// <param name="IsUnconfirmed">The venue was asked to confirm its fills, and could not.</param>
internal sealed record Step(Order Order, bool NeedsStatus = false, string? Problem = null, bool IsUnconfirmed = false);

/// <summary>What each message from the venue means for an order. These are pure functions.</summary>
internal static class OrderLifeCycle
{
    public static Step OnReport(Order order, VenueReport report, bool venueForgets = false)
    {
        if (report is { State: VenueState.Rejected, Kind: ReportKind.Event or ReportKind.Status })
        {
            return OnRejected(order, report, venueForgets);
        }

        order = Acknowledge(order, report);
        if (IsOneLeg(order, report))
        {
            // The whole instrument's own report follows. Where a venue sends none, the order's status has the totals.
            return new Step(order, NeedsStatus: true);
        }

        if (order is { MayLackReports: true, State: OrderState.Closed }
            && report is { Kind: ReportKind.Status, State: VenueState.Working, LeavesQty: > 0 })
        {
            return Trades.Reopen(order, report);
        }

        if (order is { MayLackReports: true, State: OrderState.Sent }
            && report is { Kind: ReportKind.Event or ReportKind.Status, State: VenueState.Ended, CumQty: null })
        {
            return new Step(order, Problem: "the venue has ended it without saying what filled. Ask the broker");
        }

        var step = report.Kind is ReportKind.Event or ReportKind.Status ? OnState(order, report) : Trades.Book(order, report);
        step = CloseIfDone(step, report);
        return step with { Order = RememberFinalTotal(step.Order, report) };
    }

    /// <summary>The order itself was refused, by an ExecutionReport or at the session or the business level.</summary>
    public static Step OnOrderRefused(Order order, DateTimeOffset at, string? reason) => new(order.State == OrderState.Closed
        ? order
        : order.Close(Status.Rejected, at, $"ClOrdID {order.ClOrdId}: {reason ?? "no reason was given"}"));

    /// <summary>The venue says that it has no such order.</summary>
    public static Step OnUnknown(Order order, DateTimeOffset at, bool venueForgets)
    {
        if (order.State == OrderState.Closed)
        {
            return new Step(order, IsUnconfirmed: order is { MayLackReports: true, FilledLots: > 0 });
        }

        // Venues forget orders that have filled, so only one that never arrived is safely over.
        if (order.IsAcknowledged)
        {
            return new Step(order, Problem: "the venue accepted it and now does not know it. Ask the broker what became of it");
        }

        return order.MayLackReports && venueForgets
            ? new Step(order, Problem: "the venue does not know it, and its reports may be lost. Ask the broker what became of it")
            : new Step(order.Close(Status.Cancelled, at));
    }

    private static Step OnRejected(Order order, VenueReport report, bool venueForgets)
    {
        // Venues say in many ways that they cannot find an order, so a status rejects only one that was never seen to work.
        var isAboutOurOrder = report.VenueOrderId is not null && report.VenueOrderId == order.VenueOrderId;
        var isUnexplained = report.OrdRejReason is null or OrdRejReason.BROKER_OPTION && !isAboutOurOrder;
        var isNotFound = report.Kind == ReportKind.Status && (isUnexplained || order.Reports.Count > 0);
        if (report.OrdRejReason == OrdRejReason.UNKNOWN_ORDER || isNotFound)
        {
            return OnUnknown(order, report.At, venueForgets);
        }

        // What was rejected is a resent copy or a cancel, and the order itself may be working.
        var isCancel = report.ClOrdId?.Length > Order.ClOrdIdLength;
        if (report.OrdRejReason == OrdRejReason.DUPLICATE_ORDER || isCancel || order.FilledLots > 0 || report.CumQty > 0)
        {
            return new Step(order, NeedsStatus: report.Kind != ReportKind.Status);
        }

        var code = report.OrdRejReason is null ? null : $"OrdRejReason {report.OrdRejReason}";
        return OnOrderRefused(order, report.At, report.Reason ?? code);
    }

    private static Order Acknowledge(Order order, VenueReport report)
    {
        var wasGivenUp = order is { State: OrderState.Closed, IsAcknowledged: false, SentAt: not null };
        if (wasGivenUp && report.State is VenueState.Pending or VenueState.Working)
        {
            // The daemon has been told that it is over, so make that true.
            order = order with { State = OrderState.Sent, IsCancelWanted = true };
        }

        return order with { IsAcknowledged = true, VenueOrderId = order.VenueOrderId ?? report.VenueOrderId };
    }

    private static bool IsOneLeg(Order order, VenueReport report)
    {
        if (!order.HasLegs || report.Kind is ReportKind.Event or ReportKind.Status && report.MultiLegReportingType is null)
        {
            return false;
        }

        return report.MultiLegReportingType is { } type
            ? type[0] == MultiLegReportingType.INDIVIDUAL_LEG_OF_A_MULTI_LEG_SECURITY
            : report.Symbol is not null && report.Symbol != order.InstrumentTags.ValueOf(Tags.Symbol);
    }

    private static Step OnState(Order order, VenueReport report)
    {
        if (report.State == VenueState.Working && order.Reports.Count == 0)
        {
            order = order.ReportOnce(Status.Accepted, report.At);
        }

        var givesTotals = report.Kind == ReportKind.Status || report.IsFinal;
        return givesTotals ? Trades.Reconcile(order, report) : new Step(order);
    }

    private static Order RememberFinalTotal(Order order, VenueReport report) =>
        report is { IsFinal: true, CumQty: { } total } && !order.FinalTotals.Contains(total)
            ? order with { FinalTotals = [.. order.FinalTotals, total] }
            : order;

    private static Step CloseIfDone(Step step, VenueReport report)
    {
        var order = step.Order;
        if (order.FilledLots >= order.Terms?.Lots)
        {
            return step with { Order = order with { State = OrderState.Closed } };
        }

        if (report.Kind is ReportKind.Bust or ReportKind.Correction)
        {
            // Some venues put busted lots back on the market.
            var isWorking = report is { State: VenueState.Working, LeavesQty: > 0 };
            return isWorking ? step with { Order = order with { State = OrderState.Sent } } : step;
        }

        if (report is { Kind: ReportKind.Fill, State: VenueState.Filled } && order.State != OrderState.Closed)
        {
            // An earlier fill is missing. It may be just behind this one, so there is no inferring yet.
            step = step with { NeedsStatus = true };
        }
        else if (report.IsFinal && order.State != OrderState.Closed)
        {
            var filledAtVenue = report.State == VenueState.Filled ? order.Terms?.Lots : 0;
            order = order with { EndsAtLots = report.CumQty ?? filledAtVenue };
        }

        // An order's fills go before its end.
        var hasAllFills = order.EndsAtLots <= order.ExpectedTotal;
        return step with { Order = hasAllFills ? order.Close(Status.Cancelled, report.At) : order };
    }
}
