using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;

namespace GasStorage.Core.Booking.Rules;

/// <summary>What time alone brings on. Each effect is noted in the book, so it happens once however often time is reported.</summary>
internal static class TimeRules
{
    /// <summary>How many business days before a month's last order day its warnings start.</summary>
    private const int NoticeDays = 3;

    public static void Watch(Transition step, TimePassed time)
    {
        foreach (var order in step.Book.Working.Where(order => order.ExpiresAt <= step.Now))
        {
            step.AskCancel(order, "expired");
        }

        HaltOnSilence(step, time.CancelsSent);
        AlertIfStillOpen(step);
        WarnOfExpiry(step);
        if (time.ListeningSince is { } listeningSince)
        {
            WatchFeed(step, listeningSince);
        }
    }

    public static DateTimeOffset? NextDue(Book book, TradingRules rules)
    {
        var orders = book.Working.Where(order => order.Status != OrderStatus.Silent)
            .Select(order => (order.CancelAskedAt + rules.OrderTimeout) ?? order.ExpiresAt);
        var open = book.Open is { IsAlerted: false } ? book.Open.Since + rules.OrderTimeout : (DateTimeOffset?)null;
        return orders.Append(open).Min();
    }

    /// <summary>A feed counts as alive by the quotes that could be traded, and not by the messages that arrive.</summary>
    public static void NoteQuotes(Transition step, List<Quote> usable, DateTimeOffset asOf)
    {
        if (step.Rules.MaxCurveAge is not { } maxAge || usable.Count == 0)
        {
            return;
        }

        var newest = usable.Max(quote => quote.At ?? asOf);
        var isFresh = step.Now - newest <= maxAge;
        if (!(newest <= step.Book.LastQuoted))
        {
            step.Book = step.Book with { LastQuoted = newest, StaleSince = isFresh ? null : step.Book.StaleSince };
        }
    }

    /// <summary>
    /// Silence is never taken for a rejection. A request that the broker has only just taken has had no time for an answer.
    /// </summary>
    private static void HaltOnSilence(Transition step, IReadOnlyDictionary<string, DateTimeOffset>? cancelsSent)
    {
        var longAgo = step.Now - step.Rules.OrderTimeout;
        List<Order> silent = [.. step.Book.Working.Where(order => order.Status == OrderStatus.Cancelling
            && cancelsSent?.TryGetValue(order.OrderId, out var sentAt) == true && sentAt <= longAgo)];
        if (silent.Count == 0)
        {
            return;
        }

        silent.ForEach(order => step.RecordOrder(order.On(OrderEvent.Silence)));
        var orders = string.Join(", ", silent.Select(order => $"{order.OrderId} ({order.Instrument})"));
        var message = $"The venue was asked to cancel {orders}, and has reported no end. "
            + "Find out what filled, report it, and resolve each order.";
        step.AlertAndHalt(AlertKinds.Silence, HaltCause.Silence, message);
    }

    private static void AlertIfStillOpen(Transition step)
    {
        if (step.Book.Open is not { IsAlerted: false } open || step.Now - open.Since <= step.Rules.OrderTimeout)
        {
            return;
        }

        var over = step.Valuation.Unbalanced(step.Book);
        var gas = over == 0 ? "" : $", with {step.Volume(over)} {(over > 0 ? "over" : "short")}";
        step.Book = step.Book with { Open = open with { IsAlerted = true } };
        step.Alert(AlertKinds.Open, $"The position has been open since {CurveRules.Time(open.Since)}{gas}.");
    }

    /// <summary>Once a day, while a month that might repair the position is about to stop trading.</summary>
    private static void WarnOfExpiry(Transition step)
    {
        if (!step.Book.IsOpen || step.Book.Working.Count > 0)
        {
            return;
        }

        var contract = step.Facility.Contract;
        var today = contract.DateOf(step.Now);
        var next = step.Desk.Planner.Model.Months.FirstOrDefault(month => month.LastOrderDay >= today);
        if (next is not null && step.Book.WarnedOn != today && contract.Calendar.BusinessDaysBefore(next.LastOrderDay, NoticeDays) <= today)
        {
            step.Book = step.Book with { WarnedOn = today };
            step.Alert(AlertKinds.Expiry, $"The position is open, and {next.Month} is not traded after {next.LastOrderDay:O}.");
        }
    }

    /// <summary>Once for each silence and session, within the facility's hours and while anything is left to trade.</summary>
    private static void WatchFeed(Transition step, DateTimeOffset listeningSince)
    {
        var facility = step.Facility;
        var opened = (step.Rules.Hours ?? facility.Contract.Session).OpenedBefore(step.Now, facility.Contract);
        if (opened is null || step.Rules.MaxCurveAge is not { } maxAge || !HasAnythingToTrade(step))
        {
            return;
        }

        var since = new[] { opened, step.Book.LastQuoted, listeningSince }.Max()!.Value;
        if (step.Now - since > maxAge && !(step.Book.StaleSince >= opened))
        {
            step.Book = step.Book with { StaleSince = since };
            step.Alert(AlertKinds.StaleFeed, $"No fresh price that {facility.Id} could trade has come from {facility.Market} "
                + $"since {CurveRules.Time(since)}, and the exchange is open.");
        }
    }

    private static bool HasAnythingToTrade(Transition step)
    {
        var facility = step.Facility;
        var today = facility.Contract.DateOf(step.Now);
        var lastOrderDay = step.Desk.Planner.Model.Months[^1].LastOrderDay;
        var tradesDays = step.Rules.Instruments.Contains(InstrumentKind.Days) && today < facility.End;
        return facility.DecidesOn(today) && (tradesDays || step.Now <= facility.Contract.At(lastOrderDay, facility.Contract.Closes));
    }
}
