using System.Text.Json;
using GasStorage.Contracts;
using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;

namespace GasStorage.Ledger.Intake;

/// <summary>Reads a venue's report, looks up what it refers to, and hands it to its facility's step.</summary>
public sealed class ExecutionIntake(Journal journal)
{
    private const decimal MaxLots = 1_000_000;

    private static readonly Dictionary<string, ReportStatus> Statuses = Enum.GetValues<ReportStatus>().ToDictionary(Wire.Word);

    public static ExecutionMessage Read(ReadOnlyMemory<byte> body) => JsonFields.Read(body, message =>
    {
        var execution = new ExecutionMessage
        {
            ExecutionId = message.Name("executionId") ?? throw message.Missing("executionId"),
            Facility = message.Name("facility") ?? throw message.Missing("facility"),
            OrderId = message.Name("orderId") ?? throw message.Missing("orderId"),
            Status = message.Text("status") ?? throw message.Missing("status"),
            Lots = message.Number("lots", 0, MaxLots),
            Price = message.Price("price"),
            Reverses = message.Name("reverses"),
            Reason = message.Remark("reason"),
            At = message.Instant("at"),
        };
        return execution switch
        {
            _ when !Statuses.ContainsKey(execution.Status) =>
                throw message.Fault("status", "must be accepted, fill, rejected, cancelled or busted"),
            { Status: "fill", Lots: null, Reason: { } why } => throw new BadInputException($"{why} (so $.lots is missing)"),
            { Status: "fill", Lots: null or 0 } => throw message.Fault("lots", "must be above 0 in a fill"),
            { Status: "fill", Price: null } => throw message.Missing("price"),
            { Status: "busted", Reverses: null } => throw message.Missing("reverses"),
            { Status: not ("fill" or "busted"), Reverses: not null } => throw message.Fault("reverses", "is only for a bust or a fill"),
            _ when execution.Reverses == execution.ExecutionId => throw message.Fault("reverses", "must name another execution"),
            _ => execution,
        };
    });

    /// <summary>A report that its step turns down throws, once the halt that it may have caused is committed.</summary>
    public async Task<ExecutionResult> TakeAsync(ExecutionMessage execution, CancellationToken cancel)
    {
        var step = RefusedException.Unless(await journal.PostAsync(transaction => TakeAsync(transaction, execution), cancel));
        if (step.Result == ExecutionResult.UnknownOrder)
        {
            await TellOwnerAsync(execution.OrderId, $"execution {execution.ExecutionId} names the facility {execution.Facility}", cancel);
        }

        return step.Result;
    }

    /// <summary>For a report that could not be read or stored. Returns whether it named an order, whose facility is then told.</summary>
    public async Task<bool> GiveUpAsync(ReadOnlyMemory<byte> body, string reason, CancellationToken cancel) =>
        OrderIdIn(body) is { } orderId && await TellOwnerAsync(orderId, reason, cancel) is not null;

    private static string? OrderIdIn(ReadOnlyMemory<byte> body)
    {
        try
        {
            // Token by token, so that a body that goes wrong later still gives its order.
            var reader = new Utf8JsonReader(body.Span.StartsWith("\uFEFF"u8) ? body.Span[3..] : body.Span);
            while (reader.Read())
            {
                var isTopField = reader is { TokenType: JsonTokenType.PropertyName, CurrentDepth: 1 };
                if (isTopField && reader.ValueTextEquals("orderId") && reader.Read())
                {
                    return Names.Fault(reader.GetString()) is null ? reader.GetString() : null;
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // Then it names no order.
        }

        return null;
    }

    private static Report ReportOf(ExecutionMessage execution) =>
        new(execution.ExecutionId, execution.OrderId, Statuses[execution.Status], execution.Lots, execution.Price, execution.Reverses);

    private static async Task<Step> TakeAsync(LedgerTransaction transaction, ExecutionMessage execution)
    {
        var account = await transaction.FindAccountAsync(execution.Facility);
        var chain = account?.Market.Chain ?? await transaction.LockAsync(ChainRow.Desk);
        var key = $"{execution.Facility}/{execution.ExecutionId}";
        var earlier = (await transaction.Db.FindAsync(Kinds.Execution, key, transaction.Cancel))?.Read<ExecutionRecord>().Execution;
        var earlierReport = earlier is null ? null : ReportOf(earlier);
        var arrived = new ReportArrived(transaction.Now, ReportOf(execution), null) { Earlier = earlierReport, Reason = execution.Reason };
        arrived = account is null ? arrived : await WithLookUpsAsync(account, arrived);
        var step = account?.Desk.Apply(account.Book, arrived) ?? Desk.WithNoFacility(arrived);

        // A venue's clock that runs ahead must not hide a fill from the position as of now.
        var at = execution.At < transaction.Now ? execution.At.Value : transaction.Now;
        if (earlier is null && step.Refusal is null)
        {
            var body = Wire.Write(new ExecutionRecord(execution, step.Result));
            transaction.Append(chain, Kinds.Execution, key, body, at, execution.Facility, execution.OrderId);
        }

        account?.Record(arrived, step, at);
        foreach (var alert in account is null ? step.Effects.OfType<AlertRaised>() : [])
        {
            transaction.Alert(chain, execution.Facility, alert.Kind, alert.Message);
        }

        return step;
    }

    private static async Task<ReportArrived> WithLookUpsAsync(Account account, ReportArrived arrived)
    {
        var report = arrived.Report;
        return arrived with
        {
            Order = await account.FindOrderAsync(report.OrderId),
            Trade = report.Status == ReportStatus.Fill ? await account.FindFillsAsync(FillSource.Trade, report.ExecutionId) : null,
            Reversed = report.Reverses is null ? null : await FindReversedAsync(account, report.Reverses),
        };
    }

    /// <summary>The fill may have been booked as a trade, but only one that the venue has reported under that id counts.</summary>
    private static async Task<List<Fill>?> FindReversedAsync(Account account, string executionId)
    {
        if (await account.FindFillsAsync(FillSource.Venue, executionId) is { } fills)
        {
            return fills;
        }

        var reported = await account.Transaction.Db.FindAsync(Kinds.Execution, $"{account.Id}/{executionId}", account.Transaction.Cancel);
        var isTrade = reported?.Read<ExecutionRecord>().Result == ExecutionResult.Duplicate
            || (reported is null && account.Book.IsRestored);
        return isTrade ? await account.FindFillsAsync(FillSource.Trade, executionId) : null;
    }

    private Task<Step?> TellOwnerAsync(string orderId, string reason, CancellationToken cancel) => journal.PostAsync(
        async transaction =>
        {
            var placed = await transaction.Db.FindAsync(Kinds.Order, orderId, cancel);
            var account = placed is null ? null : await transaction.FindAccountAsync(placed.Facility!);
            return account?.Apply(new ReportRefused(account.Now, (await account.FindOrderAsync(orderId))!, reason));
        },
        cancel);
}
