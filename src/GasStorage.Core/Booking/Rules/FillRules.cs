using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking.Rules;

/// <summary>Fills, busts and corrections of a live order. A fill stands unless another report reverses it, whichever comes first.</summary>
internal static class FillRules
{
    public static void Book(Transition step, ReportArrived arrived, Order order)
    {
        var report = arrived.Report;
        OpenPositionRules.BeforeVenueChange(step);
        var next = report.Reverses is null ? order : Reverse(step, arrived, order);
        if (report.Status == ReportStatus.Busted)
        {
            step.RecordOrder(next);
        }
        else if (order.Reversals?.TryGetValue(report.ExecutionId, out var reversal) == true)
        {
            SkipReversed(step, report, next, reversal);
        }
        else if (IsBookedAsTrade(step, arrived, order))
        {
            step.Result = ExecutionResult.Duplicate;
            step.RecordOrder(next.Fill(VolumeOf(step, report, order)));
        }
        else
        {
            BookFill(step, report, next);
        }

        if (report.Reverses is not null)
        {
            step.CancelAll($"fill {report.Reverses} was {(report.Status == ReportStatus.Busted ? "busted" : "corrected")}");
        }

        HaltIfOutsideTerms(step, order);
    }

    /// <summary>After a restore an operator books forgotten fills as trades, under their executions' ids.</summary>
    public static bool IsBookedAsTrade(Transition step, ReportArrived arrived, Order order)
    {
        if (arrived.Trade is null)
        {
            return false;
        }

        var (instrument, volume, _) = Fill.Traded(arrived.Trade);
        return instrument == order.Instrument && volume == VolumeOf(step, arrived.Report, order);
    }

    private static decimal VolumeOf(Transition step, Report report, Order order) =>
        Math.Sign(order.Volume) * report.Lots!.Value * step.Facility.Contract.LotSize(order.Instrument);

    /// <summary>Undoes the named fill with its fee, or notes that it must not be booked when it comes.</summary>
    private static Order Reverse(Transition step, ReportArrived arrived, Order order)
    {
        var report = arrived.Report;
        var fillId = report.Reverses!;
        var isBust = report.Status == ReportStatus.Busted;
        var reversals = order.Reversals?.ToDictionary() ?? [];
        var isFirst = !reversals.ContainsKey(fillId);
        reversals[fillId] = isBust ? Reversal.Bust : Reversal.Correction;
        var next = order with { Reversals = reversals };
        if (isFirst && arrived.Reversed is { } fills)
        {
            step.BookFills(fills.Select(fill => fill with
            {
                FillId = report.ExecutionId,
                Source = FillSource.Venue,
                OrderId = order.OrderId,
                Volume = -fill.Volume,
                Fee = -fill.Fee,
                Reverses = fillId,
            }));
            next = next.Unfill(Fill.Traded(fills).Volume);
        }

        step.Believe(DoubtKind.Fill, fillId);
        if (!isBust)
        {
            step.Believe(DoubtKind.Bust, fillId);
            step.Alert(AlertKinds.Corrected, $"{order.Name} had fill {fillId} corrected to {Describe(report)}.");
        }
        else if (isFirst)
        {
            var reason = $"{order.Name} had fill {fillId} busted, and it has not been replaced.";
            var replacedAt = arrived.Reversed is null ? (decimal?)null : Math.Abs(order.Filled);
            step.Doubt(new Doubt(DoubtKind.Bust, fillId, reason) { OrderId = order.OrderId, ReplacedAt = replacedAt });
            step.Alert(AlertKinds.Busted, reason);
        }

        return next;
    }

    /// <summary>Its bust or correction came first. The lots of a busted fill are still gone from the exchange's book.</summary>
    private static void SkipReversed(Transition step, Report report, Order order, Reversal reversal)
    {
        var volume = reversal == Reversal.Bust ? VolumeOf(step, report, order) : 0;
        step.RecordOrder(volume == 0 ? order : order.Fill(volume).Unfill(volume));
        if (step.Book.Doubts?.FirstOrDefault(doubt => doubt.Kind == DoubtKind.Bust && doubt.Subject == report.ExecutionId) is { } bust)
        {
            step.Doubt(bust with { ReplacedAt = Math.Min(Math.Abs(order.Filled + volume), Math.Abs(order.Volume)) });
            BelieveReplacedBusts(step, order);
        }
    }

    private static void BookFill(Transition step, Report report, Order order)
    {
        var volume = VolumeOf(step, report, order);
        var next = order.Fill(volume);
        step.RecordOrder(next);
        OrderRules.BookFill(step, FillSource.Venue, report.ExecutionId, order, volume, report.Price!.Value);
        if (step.Book.Rejections?.TryGetValue(order.Instrument, out var rejections) == true)
        {
            var left = step.Book.Rejections.Plus(order.Instrument, -rejections);
            step.Book = step.Book with { Rejections = left.Count > 0 ? left : null };
        }

        BelieveReplacedBusts(step, next);
        if (next.IsOverfilled)
        {
            var message = $"{order.Name} was for {step.Volume(order.Volume)}, and {step.Volume(next.Filled)} have filled. "
                + "All of it is booked.";
            step.AlertAndHalt(AlertKinds.Overfill, HaltCause.Overfill, message);
        }
        else if (!order.IsWorking && report.Reverses is null)
        {
            step.Alert(AlertKinds.LateFill, $"{order.Name} filled {Describe(report)} after it was {order.Status.Word()}. They are booked.");
            step.CancelAll($"order {order.OrderId} filled late");
            DoubtIfReportedByHand(step, report, order);
        }

        CheckPrice(step, report, order);
    }

    /// <summary>Before resolving an order an operator reports its fills, and the gateway may later report them under other ids.</summary>
    private static void DoubtIfReportedByHand(Transition step, Report report, Order order)
    {
        if (order.Status == OrderStatus.Resolved && Math.Abs(VolumeOf(step, report, order)) <= Math.Abs(order.Filled))
        {
            var reason = $"{order.Name} filled {Describe(report)} (execution {report.ExecutionId}) after it was resolved, "
                + "which may repeat a fill that was reported by hand.";
            step.Doubt(new Doubt(DoubtKind.Fill, report.ExecutionId, reason));
            step.Alert(AlertKinds.DoubtfulFill, $"{reason} It is booked. If it does, report a bust of it.");
        }
    }

    private static void BelieveReplacedBusts(Transition step, Order order) =>
        step.Believe(doubt => doubt.Kind == DoubtKind.Bust && doubt.OrderId == order.OrderId && Math.Abs(order.Filled) >= doubt.ReplacedAt);

    private static void CheckPrice(Transition step, Report report, Order order)
    {
        var price = report.Price!.Value;
        if (PriceGuard.DoubtOfFill(step, order, price) is { } why)
        {
            var reason = $"{order.Name} filled {Describe(report)} (execution {report.ExecutionId}), which is {why}.";
            step.Doubt(new Doubt(DoubtKind.Fill, report.ExecutionId, reason));
            step.Alert(AlertKinds.DoubtfulFill, $"{reason} It is booked. If the price is wrong, report a correction.");
        }

        if (Math.Sign(order.Volume) * (price - order.LimitPrice) > 0)
        {
            var message = $"{order.Name} filled at {Figures.Price(price)}, worse than its limit of {Figures.Price(order.LimitPrice)}.";
            step.Alert(AlertKinds.ThroughLimit, $"{message} It is booked at that price.");
        }
    }

    /// <summary>The terms may have changed since the order ended. The planner would not see what it has filled.</summary>
    private static void HaltIfOutsideTerms(Transition step, Order order)
    {
        if (!step.IsLive)
        {
            var message = $"{order.Name} was live, and the facility now trades on paper. Its fill is booked.";
            step.AlertAndHalt(AlertKinds.OutsideTerms, HaltCause.OutsideTerms, message);
        }
        else if (!step.Valuation.Covers(order.Instrument) && step.Valuation.OutsideTerm(step.Book.Position).Any())
        {
            var message = $"{order.Name} has filled outside the term, and is booked. Extend the term, or close it elsewhere and book that.";
            step.AlertAndHalt(AlertKinds.OutsideTerms, HaltCause.OutsideTerms, message);
        }
    }

    private static string Describe(Report report) => $"{Figures.Volume(report.Lots!.Value)} lots at {Figures.Price(report.Price!.Value)}";
}
