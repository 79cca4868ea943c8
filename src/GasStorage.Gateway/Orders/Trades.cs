using System.Security.Cryptography;
using System.Text;

namespace GasStorage.Gateway.Orders;

/// <summary>Turns the venue's fills, busts and corrections into reports, each once. These are pure functions.</summary>
internal static class Trades
{
    private const int MaxExecIdLength = 80;
    private const string InferredMark = ":status-";

    public static Step Book(Order order, VenueReport report)
    {
        var hasFigures = report is { LastQty: > 0, LastPx: not null };
        var isReadable = report.ExecId is not null && report.Kind switch
        {
            ReportKind.Fill => hasFigures,
            ReportKind.Bust => report.ExecRefId is not null,
            _ => report.ExecRefId is not null && (hasFigures || report.LastQty == 0),
        };
        if (!isReadable)
        {
            // A lost fill shows in the order's totals. A lost bust does not.
            return report.Kind == ReportKind.Fill
                ? new Step(order, NeedsStatus: true, "a fill lacks its ExecID, quantity or price")
                : Escalate(order, report, "a bust or correction lacks its ExecID, ExecRefID, quantity or price");
        }

        if (Repeated(order, report) is { } original)
        {
            return OnRepeat(order, report, original);
        }

        return report.Kind == ReportKind.Fill ? Fill(order, report) : Reverse(order, report);
    }

    /// <summary>Holds the venue's total against the books.</summary>
    public static Step Reconcile(Order order, VenueReport report)
    {
        if (report.CumQty is not { } total || Agrees(order, total))
        {
            return new Step(order);
        }

        if (total > order.FilledLots && !order.Reports.Any(sent => sent.Reverses is not null))
        {
            return InferMissing(order, report, total);
        }

        // A working order's status may be older than a fill or a bust, and its end is still to come with the last word.
        var isCopyOfEnd = order.State == OrderState.Closed && order.FinalTotals.Contains(total);
        if (!report.IsFinal || isCopyOfEnd)
        {
            return new Step(order);
        }

        var step = EscalateTotal(order, report);
        return order.State == OrderState.Closed ? step : step with { Order = step.Order.Close(Status.Cancelled, report.At) };
    }

    /// <summary>An order that had ended works again, as it may after a bust whose report was lost.</summary>
    public static Step Reopen(Order order, VenueReport report)
    {
        var step = report.CumQty is { } total && !Agrees(order, total) ? EscalateTotal(order, report) : new Step(order);
        return step with { Order = step.Order with { State = OrderState.Sent, IsCancelWanted = true } };
    }

    private static bool Agrees(Order order, decimal total) => total == order.FilledLots || total == order.ExpectedTotal;

    /// <summary>Makes up, from the venue's totals, for fills whose reports were lost, as they are in a reset of sequence numbers.</summary>
    private static Step InferMissing(Order order, VenueReport report, decimal total)
    {
        var missing = total - order.FilledLots;
        if (report.AvgPx is null or 0)
        {
            var problem = $"the venue has filled {total} lots and reported {order.FilledLots}. Ask the broker for the missing fills";
            return new Step(order, Problem: problem);
        }

        var value = total * report.AvgPx.Value / order.PriceMultiplier;
        var missingValue = value - order.Fills.Sum(fill => fill.Lots!.Value * fill.Price!.Value);
        var inferred = order.NewReport($"{order.ClOrdId}{InferredMark}{total:0.######}", Status.Fill, report.At) with
        {
            Lots = missing,
            Price = Math.Round(missingValue / missing, 6),
        };
        return new Step(order.Report(inferred) with { InferredUpTo = total, UnmatchedLots = order.UnmatchedLots + missing });
    }

    /// <summary>ExecIDs may start again each day, so a used one is a new trade if the venue's total has grown by its lots.</summary>
    private static Trade? Repeated(Order order, VenueReport report)
    {
        var namesakes = order.Trades
            .Where(trade => trade.Kind == report.Kind && trade.ExecId == report.ExecId && trade.ExecRefId == report.ExecRefId)
            .ToList();
        var twin = namesakes.Find(trade => trade.CumQty == report.CumQty && trade.TradeDate == report.TradeDate);
        var isProvedNew = report.Kind == ReportKind.Fill && report.CumQty >= order.FilledLots + report.LastQty;
        return twin ?? (isProvedNew ? null : namesakes.LastOrDefault());
    }

    private static Step OnRepeat(Order order, VenueReport report, Trade original)
    {
        var booked = order.Reports.FirstOrDefault(sent => sent.ExecutionId == original.ExecutionId);
        var differs = booked?.Lots is not null && !HasFiguresOf(order, report, booked);
        return differs ? Escalate(order, report, "two different fills have one ExecID") : new Step(order);
    }

    private static bool HasFiguresOf(Order order, VenueReport report, ExecutionMessage fill) =>
        fill.Lots == report.LastQty && fill.Price == report.LastPx / order.PriceMultiplier;

    private static Step Fill(Order order, VenueReport report)
    {
        if (WasInferredAndUndone(order, report))
        {
            return new Step(Remember(order, report, null));
        }

        if (report.CumQty <= order.InferredUpTo && report.LastQty <= order.UnmatchedLots)
        {
            // After a bust the total passes the same figures again.
            var mayBeNew = report.CumQty == order.ExpectedTotal + report.LastQty;
            return mayBeNew
                ? Escalate(order, report, "a fill after a bust may be new, or one that was booked as part of a total")
                : new Step(Remember(order, report, null) with { UnmatchedLots = order.UnmatchedLots - report.LastQty.Value });
        }

        var booked = ReportFill(order, report, reverses: null);
        if (report.CumQty is null || booked.FilledLots <= HighestTotal(booked))
        {
            // A closed order has no end to come that would show a missing fill.
            return new Step(booked, NeedsStatus: order.State == OrderState.Closed && report.CumQty > booked.ExpectedTotal);
        }

        return ResentUnderNewId(order, report) is { } original
            ? new Step(Remember(order, report, original.ExecutionId))
            : Escalate(order, report, $"a fill of {report.LastQty} has a total of {report.CumQty}, with {order.FilledLots} already booked");
    }

    /// <summary>The fill's own report has come after both the total that gave it away and its bust or correction.</summary>
    private static bool WasInferredAndUndone(Order order, VenueReport report) =>
        order.InferredUpTo > 0
        && order.Trades.Any(trade => trade.Kind != ReportKind.Fill && trade.ExecRefId == report.ExecId)
        && !order.Trades.Any(trade => trade.Kind == ReportKind.Fill && trade.ExecId == report.ExecId);

    /// <summary>Fills may come in any order, but they never add up to more than the highest total since the last bust.</summary>
    private static decimal HighestTotal(Order order)
    {
        var highest = order.InferredUpTo;
        foreach (var trade in order.Trades)
        {
            var total = trade.CumQty ?? 0;
            highest = trade.Kind == ReportKind.Fill ? Math.Max(highest, total) : total;
        }

        return highest;
    }

    private static Trade? ResentUnderNewId(Order order, VenueReport report)
    {
        var alike = order.Fills.Where(fill => HasFiguresOf(order, report, fill)).Select(fill => fill.ExecutionId);
        return report.MayBeResent
            ? order.Trades.LastOrDefault(trade => trade.CumQty == report.CumQty && alike.Contains(trade.ExecutionId))
            : null;
    }

    private static Step Reverse(Order order, VenueReport report)
    {
        if (Reversed(order, report) is not { } reversed)
        {
            return Escalate(order, report, "a bust or correction names a fill that was booked only as part of a total");
        }

        var undone = Undo(order, report, reversed);
        var lotsUndone = order.FilledLots - undone.FilledLots;
        var hasTotalFallen = report.CumQty < order.ExpectedTotal;
        if (lotsUndone > 0 && !hasTotalFallen)
        {
            undone = undone with { UndoneLotsInTotal = order.UndoneLotsInTotal + lotsUndone };
        }

        if (reversed.Contains(InferredMark) && !order.Trades.Any(trade => trade.ExecId == report.ExecRefId))
        {
            var inferredLots = order.Fills.Where(fill => fill.ExecutionId == reversed).Sum(fill => fill.Lots!.Value);
            undone = undone with { UnmatchedLots = Math.Max(0, order.UnmatchedLots - inferredLots) };
        }

        // An open order's total is checked at its end. For a closed one this may be the last report.
        var isContradicted = order.State == OrderState.Closed && report.CumQty is { } total && !Agrees(undone, total);
        return isContradicted ? EscalateTotal(undone, report) : new Step(undone);
    }

    private static Order Undo(Order order, VenueReport report, string reversed)
    {
        if (report is { Kind: ReportKind.Correction, LastQty: > 0 })
        {
            return ReportFill(order, report, reversed);
        }

        if (order.IsReversed(reversed))
        {
            return order;
        }

        var bust = order.NewReport($"{order.ClOrdId}:bust-{order.Trades.Count}", Status.Busted, report.At) with { Reverses = reversed };
        return Remember(order.Report(bust), report, bust.ExecutionId);
    }

    /// <summary>The id of the fill that a bust or correction undoes, which may not have arrived yet.</summary>
    private static string? Reversed(Order order, VenueReport report)
    {
        var named = order.Trades.LastOrDefault(trade => trade.Kind != ReportKind.Bust && trade.ExecId == report.ExecRefId);
        var executionId = named?.ExecutionId;
        if (executionId is null && order.InferredUpTo > 0)
        {
            var newLots = report.Kind == ReportKind.Correction ? report.LastQty : 0;
            var undoneLots = order.FilledLots + newLots - report.CumQty;
            return order.Fills.LastOrDefault(fill => fill.ExecutionId.Contains(InferredMark) && fill.Lots == undoneLots)?.ExecutionId;
        }

        // Some venues go on naming the first fill after it has been corrected.
        executionId ??= IdOf(order, report.ExecRefId!);
        foreach (var sent in order.Reports.Where(sent => sent.Status == Status.Fill))
        {
            if (sent.Reverses == executionId)
            {
                executionId = sent.ExecutionId;
            }
        }

        return executionId;
    }

    private static Order ReportFill(Order order, VenueReport report, string? reverses)
    {
        var executionId = IdOf(order, report.ExecId!);
        if (order.HasReported(executionId) || executionId == reverses)
        {
            executionId = $"{order.ClOrdId}:fill-{order.Trades.Count}";
        }

        var fill = order.NewReport(executionId, Status.Fill, report.At) with
        {
            Lots = report.LastQty,
            Price = report.LastPx / order.PriceMultiplier,
            Reverses = reverses,
        };
        return Remember(order.Report(fill), report, executionId);
    }

    private static Order Remember(Order order, VenueReport report, string? executionId)
    {
        var trade = new Trade(report.Kind, report.ExecId!, report.ExecRefId, report.CumQty, report.TradeDate, executionId);
        return order with { Trades = [.. order.Trades, trade] };
    }

    private static Step EscalateTotal(Order order, VenueReport report) =>
        Escalate(order, report, $"the venue's total is {report.CumQty} lots, and {order.FilledLots} are booked");

    /// <summary>Reports a fill with no figures. The daemon cannot book that, so it halts the facility rather than trade on.</summary>
    private static Step Escalate(Order order, VenueReport report, string problem)
    {
        // Status reports all have one ExecID, so the total tells them apart.
        var executionId = $"{order.ClOrdId}:unbookable-{Printable($"{report.ExecId ?? "none"}-{report.CumQty:0.######}")}";
        var unbookable = order.NewReport(executionId, Status.Fill, report.At) with { Reason = $"ClOrdID {order.ClOrdId}: {problem}" };
        var escalated = order.HasReported(executionId) ? order : order.Report(unbookable);
        return new Step(escalated, Problem: $"{problem}. Ask the broker, and book the difference as a trade");
    }

    /// <summary>An ExecID alone is not unique: two orders may share one, on different days or as the two sides of a spread.</summary>
    private static string IdOf(Order order, string execId) => $"{order.ClOrdId}-{Printable(execId)}";

    private static string Printable(string execId) =>
        execId.Length <= MaxExecIdLength && !execId.Any(char.IsControl)
            ? execId
            : Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(execId)));
}
