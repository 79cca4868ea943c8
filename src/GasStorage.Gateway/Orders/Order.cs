using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;
using GasStorage.Gateway.Configuration;

namespace GasStorage.Gateway.Orders;

[JsonConverter(typeof(JsonStringEnumConverter<OrderState>))]
internal enum OrderState
{
    /// <summary>It has certainly not been sent.</summary>
    Waiting,

    /// <summary>It may have been sent, and may be working at the venue.</summary>
    Sent,

    Closed,
}

/// <summary>All that the gateway knows of one order. It is stored as JSON, so never rename or remove a property.</summary>
internal sealed record Order(string OrderId, string Facility)
{
    /// <summary>80 bits of a hash. With a cancel's suffix it stays within the 20 characters that exchanges allow.</summary>
    public const int ClOrdIdLength = 16;

    public string ClOrdId { get; init; } = ClOrdIdOf(OrderId);

    public OrderState State { get; init; }

    /// <summary>Null where a cancel request came first.</summary>
    public OrderMessage? Terms { get; init; }

    public string? RebalanceId { get; init; }

    public DateTimeOffset? ExpiresAt { get; init; }

    public DateTimeOffset? SentAt { get; init; }

    /// <summary>The instrument's tags as sent, so that a change of settings cannot orphan a working order.</summary>
    public IReadOnlyList<Tag> InstrumentTags { get; init; } = [];

    public decimal PriceMultiplier { get; init; } = 1;

    public bool HasLegs { get; init; }

    /// <summary>The venue has said that it has this order.</summary>
    public bool IsAcknowledged { get; init; }

    /// <summary>The venue asked for the order to be resent, so it lacks it, and by then it was too late.</summary>
    public bool IsWithheld { get; init; }

    /// <summary>The sequence numbers have been reset since it was sent, so reports on it may be lost for good.</summary>
    public bool MayLackReports { get; init; }

    public string? VenueOrderId { get; init; }

    public bool IsCancelWanted { get; init; }

    public int CancelsSent { get; init; }

    /// <summary>The fills, busts and corrections that have been seen, by which a repeat is known.</summary>
    public IReadOnlyList<Trade> Trades { get; init; } = [];

    /// <summary>The venue's total up to which fills were worked out from the order's status, their own reports being lost.</summary>
    public decimal InferredUpTo { get; init; }

    /// <summary>The inferred lots whose own reports may yet arrive.</summary>
    public decimal UnmatchedLots { get; init; }

    /// <summary>Undone lots that the venue was not seen to take off its total. Venues differ on whether a bust lowers CumQty.</summary>
    public decimal UndoneLotsInTotal { get; init; }

    /// <summary>Each total with which the venue has said that the order is over, by which a late copy of its end is known.</summary>
    public IReadOnlyList<decimal> FinalTotals { get; init; } = [];

    /// <summary>The venue has ended the order with so many lots filled, and some of those fills are still to come.</summary>
    public decimal? EndsAtLots { get; init; }

    /// <summary>Everything reported to the daemon, oldest first.</summary>
    public IReadOnlyList<ExecutionMessage> Reports { get; init; } = [];

    /// <summary>The fills that no bust or correction has undone.</summary>
    [JsonIgnore]
    public IEnumerable<ExecutionMessage> Fills => Reports.Where(report => report.Lots is not null && !IsReversed(report.ExecutionId));

    [JsonIgnore]
    public decimal FilledLots => Fills.Sum(fill => fill.Lots!.Value);

    /// <summary>The venue's CumQty, if no report is missing.</summary>
    [JsonIgnore]
    public decimal ExpectedTotal => FilledLots + UndoneLotsInTotal;

    [JsonIgnore]
    public bool MayLackFills => Trades.Any(trade => trade.CumQty > ExpectedTotal);

    [JsonIgnore]
    public string Description =>
        Terms is null ? ClOrdId : $"{ClOrdId} ({Facility}: {Terms.Side} {Terms.Lots:0.######} {Terms.Symbol} at {Terms.LimitPrice})";

    public static string ClOrdIdOf(string orderId)
    {
        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(orderId));
        return string.Concat(hash.Take(ClOrdIdLength).Select(part => "0123456789ABCDEFGHJKMNPQRSTVWXYZ"[part % 32]));
    }

    public bool IsReversed(string executionId) => Reports.Any(report => report.Reverses == executionId);

    public bool HasReported(string executionId) => Reports.Any(report => report.ExecutionId == executionId);

    public ExecutionMessage NewReport(string executionId, string status, DateTimeOffset at) =>
        new() { ExecutionId = executionId, Facility = Facility, OrderId = OrderId, Status = status, At = at };

    public Order Report(ExecutionMessage report) => this with { Reports = [.. Reports, report] };

    /// <summary>Reports a status that an order has once at most.</summary>
    public Order ReportOnce(string status, DateTimeOffset at, string? reason = null)
    {
        var executionId = $"{ClOrdId}:{status}";
        return HasReported(executionId) ? this : Report(NewReport(executionId, status, at) with { Reason = reason });
    }

    public Order Close(string status, DateTimeOffset at, string? reason = null) =>
        ReportOnce(status, at, reason) with { State = OrderState.Closed, EndsAtLots = null };
}

/// <summary>A fill, bust or correction as the venue identified it.</summary>
/// <param name="ExecutionId">What it was reported as; null if its lots had already been inferred.</param>
internal sealed record Trade(ReportKind Kind, string ExecId, string? ExecRefId, decimal? CumQty, string? TradeDate, string? ExecutionId);

/// <summary>The statuses of an <see cref="ExecutionMessage"/>.</summary>
internal static class Status
{
    public const string Accepted = "accepted";
    public const string Fill = "fill";
    public const string Rejected = "rejected";
    public const string Cancelled = "cancelled";
    public const string Busted = "busted";
}
