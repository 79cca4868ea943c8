using System.Text.Json.Serialization;
using GasStorage.Gateway.Fix;
using QuickFix;
using QuickFix.Fields;

namespace GasStorage.Gateway.Orders;

[JsonConverter(typeof(JsonStringEnumConverter<ReportKind>))]
internal enum ReportKind
{
    /// <summary>The order was accepted, rejected, cancelled or the like.</summary>
    Event,

    /// <summary>The answer to a status request.</summary>
    Status,
    Fill,
    Bust,
    Correction,
}

internal enum VenueState
{
    Pending,
    Working,
    Filled,

    /// <summary>Cancelled, expired or done for the day.</summary>
    Ended,
    Rejected,
}

/// <summary>An ExecutionReport, with the differences between FIX 4.2 and 4.4 taken out. Prices are the venue's.</summary>
internal sealed record VenueReport(ReportKind Kind, VenueState State, DateTimeOffset At)
{
    public string? ClOrdId { get; init; }

    public string? VenueOrderId { get; init; }

    public string? ExecId { get; init; }

    public string? ExecRefId { get; init; }

    public string? TradeDate { get; init; }

    public string? Symbol { get; init; }

    public string? MultiLegReportingType { get; init; }

    public decimal? LastQty { get; init; }

    public decimal? LastPx { get; init; }

    public decimal? CumQty { get; init; }

    public decimal? LeavesQty { get; init; }

    public decimal? AvgPx { get; init; }

    public decimal? OrdRejReason { get; init; }

    /// <summary>The venue's words, without any credential.</summary>
    public string? Reason { get; init; }

    /// <summary>PossResend: the venue may have said this before, under another sequence number.</summary>
    public bool MayBeResent { get; init; }

    public bool IsFinal => State is VenueState.Ended or VenueState.Filled;

    public static VenueReport Read(Message message, DateTimeOffset now)
    {
        var kind = KindOf(message);
        var at = message.Time(Tags.TransactTime) ?? now;
        return new VenueReport(kind, StateOf(message, kind), at)
        {
            ClOrdId = message.Text(Tags.ClOrdID),
            VenueOrderId = message.Text(Tags.OrderID) is { } id and not "NONE" ? id : null,
            ExecId = message.Text(Tags.ExecID),
            ExecRefId = message.Text(Tags.ExecRefID),
            TradeDate = message.Text(Tags.TradeDate),
            Symbol = message.Text(Tags.Symbol),
            MultiLegReportingType = message.Text(Tags.MultiLegReportingType),
            LastQty = message.Number(Tags.LastQty),
            LastPx = message.Number(Tags.LastPx),
            CumQty = message.Number(Tags.CumQty),
            LeavesQty = message.Number(Tags.LeavesQty),
            AvgPx = message.Number(Tags.AvgPx),
            OrdRejReason = message.Number(Tags.OrdRejReason),
            MayBeResent = message.Header.Text(Tags.PossResend) == "Y",
        };
    }

    /// <summary>FIX 4.2 says in ExecTransType what 4.4 says in ExecType, and there a bust still has a fill's ExecType.</summary>
    private static ReportKind KindOf(Message message) => (Letter(message, Tags.ExecTransType), Letter(message, Tags.ExecType)) switch
    {
        (ExecTransType.CANCEL, _) or (_, ExecType.TRADE_CANCEL) => ReportKind.Bust,
        (ExecTransType.CORRECT, _) or (_, ExecType.TRADE_CORRECT) => ReportKind.Correction,
        (ExecTransType.STATUS, _) or (_, ExecType.ORDER_STATUS) => ReportKind.Status,
        (_, ExecType.TRADE or ExecType.PARTIAL_FILL or ExecType.FILL) => ReportKind.Fill,
        _ => ReportKind.Event,
    };

    private static VenueState StateOf(Message message, ReportKind kind)
    {
        // These ExecTypes have the letters of the statuses that they lead to.
        var execType = Letter(message, Tags.ExecType);
        var endsOrder = kind == ReportKind.Event
            && execType is ExecType.CANCELED or ExecType.EXPIRED or ExecType.DONE_FOR_DAY or ExecType.REJECTED;
        return (endsOrder ? execType : Letter(message, Tags.OrdStatus) ?? execType) switch
        {
            OrdStatus.PENDING_NEW => VenueState.Pending,
            OrdStatus.FILLED => VenueState.Filled,
            OrdStatus.CANCELED or OrdStatus.EXPIRED or OrdStatus.DONE_FOR_DAY => VenueState.Ended,
            OrdStatus.REJECTED => VenueState.Rejected,
            _ => VenueState.Working,
        };
    }

    private static char? Letter(Message message, int tag) => message.Text(tag)?[0];
}
