using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking.Rules;

/// <summary>Books what the venue reports, once, whatever order it comes in.</summary>
internal static class ExecutionRules
{
    /// <summary>How many rebalances in a row may end with nothing filled before someone is told.</summary>
    private const int MaxUnfilled = 3;

    public static void Book(Transition step, ReportArrived arrived)
    {
        var report = arrived.Report;
        if (arrived.Earlier == report)
        {
            step.Result = ExecutionResult.Duplicate;
            return;
        }

        if (WhyUnbookable(step, arrived) is { } why)
        {
            step.Refuse(why);
            HaltIfLive(step, arrived.Order, why);
            return;
        }

        // A paper order never went to a venue, so no report of one is believed.
        if (arrived.Order is not { IsLive: true } order)
        {
            KeepUnknown(step, arrived);
            return;
        }

        var wasWorking = step.Book.Working.Count > 0;
        if (report.Status is ReportStatus.Fill or ReportStatus.Busted)
        {
            FillRules.Book(step, arrived, order);
        }
        else
        {
            Advance(step, order, report.Status, arrived.Reason);
        }

        if (wasWorking && step.Book.Working.Count == 0)
        {
            CountUnfilled(step);
        }

        if (wasWorking || step.Book.Counted is not null)
        {
            OpenPositionRules.Review(step);
        }
    }

    public static Step WithNoFacility(ReportArrived arrived)
    {
        var report = arrived.Report;
        var nothing = new Step(Booking.Book.Empty, []);
        if (arrived.Earlier is null)
        {
            var alert = new AlertRaised(AlertKinds.UnknownOrder, Unknown(report));
            return nothing with { Result = ExecutionResult.UnknownOrder, Effects = [alert] };
        }

        return arrived.Earlier == report
            ? nothing with { Result = ExecutionResult.Duplicate }
            : nothing with { Refusal = new Refusal(UsedId(report), RefusalKind.Conflict) };
    }

    public static void HaltIfLive(Transition step, Order? order, string why)
    {
        if (order is { IsLive: true })
        {
            var message = $"{order.Name} has a report that could not be booked: {why}. The position may be wrong. "
                + "Find out what filled, report it under a new id or book it as a trade, and resume.";
            step.AlertAndHalt(AlertKinds.Unbookable, HaltCause.Unbookable, message);
        }
    }

    private static string UsedId(Report report) => $"$.executionId '{report.ExecutionId}' was already used with other content";

    private static string Unknown(Report report)
    {
        var advice = report.Reverses is null
            ? "if the trade is real, book it as a trade under that execution's id"
            : $"if {report.Reverses} was booked as a trade, book the opposite trade, and then any correction";
        return $"Execution {report.ExecutionId} ({report.Status.Word()}) names {report.OrderId}, which is no live order of this facility. "
            + $"It is kept and not booked; {advice}.";
    }

    private static string? WhyUnbookable(Transition step, ReportArrived arrived)
    {
        var report = arrived.Report;
        if (arrived.Earlier is not null)
        {
            return UsedId(report);
        }

        if (arrived.Order is not { IsLive: true } order)
        {
            return null;
        }

        if (report.Reverses is { } reversed && order.Reversals?.GetValueOrDefault(reversed) == Reversal.Correction)
        {
            return $"$.reverses names '{reversed}', which a correction has already replaced; name that correction";
        }

        if (arrived.Reversed is [{ OrderId: { } owner }, ..] && owner != order.OrderId)
        {
            return $"$.reverses names '{report.Reverses}', which is a fill of order {owner}";
        }

        // Only a restore makes trades stand for executions. Otherwise two ids that are alike are a coincidence.
        var hasTradesId = step.Book.IsRestored && report.Status == ReportStatus.Fill && arrived.Trade is not null;
        var isOtherTrade = hasTradesId && !FillRules.IsBookedAsTrade(step, arrived, order);
        return isOtherTrade ? $"$.executionId '{report.ExecutionId}' was booked as a trade with other content" : null;
    }

    private static void KeepUnknown(Transition step, ReportArrived arrived)
    {
        var report = arrived.Report;
        var isPlainFill = report is { Status: ReportStatus.Fill, Reverses: null };
        if (isPlainFill && arrived.Trade is { } trade && HasSizeAndPriceOf(step, trade, report))
        {
            step.Result = ExecutionResult.Duplicate;
            return;
        }

        step.Result = ExecutionResult.UnknownOrder;
        var message = isPlainFill && arrived.Trade is not null
            ? $"Execution {report.ExecutionId} has another size or price than the trade booked under its id. Book the difference."
            : Unknown(report);
        var mayBeForgotten = step.Book.IsRestored && step.IsLive && report.Status is ReportStatus.Fill or ReportStatus.Busted;
        if (!mayBeForgotten)
        {
            step.Alert(AlertKinds.UnknownOrder, message);
            return;
        }

        step.AlertAndHalt(AlertKinds.UnknownOrder, HaltCause.Restore, message);
        if (isPlainFill && arrived.Trade is null)
        {
            var reason = $"Execution {report.ExecutionId} was reported after the restore, and has not been booked as a trade.";
            step.Doubt(new Doubt(DoubtKind.ForgottenFill, report.ExecutionId, reason));
        }
    }

    /// <summary>A report names no instrument or side, so without its order nothing more can be compared.</summary>
    private static bool HasSizeAndPriceOf(Transition step, IReadOnlyList<Fill> trade, Report report)
    {
        var (instrument, volume, price) = Fill.Traded(trade);
        return Math.Abs(volume) == report.Lots * step.Facility.Contract.LotSize(instrument) && price == report.Price;
    }

    private static void Advance(Transition step, Order order, ReportStatus status, string? reason)
    {
        var next = order.On(status switch
        {
            ReportStatus.Accepted => OrderEvent.Accept,
            ReportStatus.Rejected => OrderEvent.Reject,
            _ => OrderEvent.Cancel,
        });
        if (next == order)
        {
            return;
        }

        step.RecordOrder(next);
        if (next.Status == OrderStatus.Rejected)
        {
            step.Book = step.Book with { Rejections = step.Book.Rejections.Plus(order.Instrument, 1) };
            step.Alert(AlertKinds.Rejected, $"{order.Name} was rejected{(reason is null ? " by the venue." : $": {reason}")}");
        }
    }

    /// <summary>Repairs have a limit of their own, and rejections an alert.</summary>
    private static void CountUnfilled(Transition step)
    {
        var book = step.Book;
        if (book.IsOpen || book.Halts.Count > 0)
        {
            return;
        }

        var unfilled = book.Position.HoldsTheSameAs(book.Counted?.Position) ? book.UnfilledInARow + 1 : 0;
        step.Book = book with { UnfilledInARow = unfilled };
        if (unfilled == MaxUnfilled)
        {
            step.Alert(AlertKinds.Unfilled, $"{MaxUnfilled} rebalances in a row have ended with nothing filled. "
                + "The prices may be stale, or the orders may not be reaching the exchange.");
        }
    }
}
