using System.Diagnostics;
using System.Net.Mime;
using GasStorage.Contracts;
using GasStorage.Daemon.Hosting;
using GasStorage.Ledger;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using MassTransit;
using MassTransit.Serialization;

namespace GasStorage.Daemon.Messaging;

/// <summary>Sends the outbox. It is woken by this daemon's commits, and looks every second for what another left behind.</summary>
internal sealed class Relay(Journal journal, Outbox outbox, IBus bus, BusKeeper keeper, ILogger<Relay> log) : BackgroundService
{
    private static readonly ContentType Json = new(MediaTypeNames.Application.Json);
    private static readonly TimeSpan MaxConfirmWait = TimeSpan.FromSeconds(10);

    private static readonly Dictionary<string, string> Exchanges = new()
    {
        [Kinds.Rebalance] = Messages.RebalancesExchange,
        [Kinds.Cancel] = Messages.Cancels,
        [Kinds.Alert] = Messages.Alerts,
    };

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        await keeper.Started.WaitAsync(stoppingToken);
        var patience = new Patience(log, "the outbox to be sent");
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                var published = journal.Published.Next;
                var sent = await outbox.RelayAsync(message => SendAsync(message, stoppingToken), stoppingToken);
                patience.Succeeded();
                if (sent < Outbox.BatchSize)
                {
                    await Signal.WaitAsync(published, TimeSpan.FromSeconds(1), stoppingToken);
                }
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                if (error is MessageReturnedException)
                {
                    keeper.DeclareAgain();
                }

                await patience.FailedAsync(error, stoppingToken);
            }
        }
    }

    private async Task SendAsync(Outgoing message, CancellationToken cancel)
    {
        var (row, exchange) = (message.Row, Exchanges[message.Row.Kind]);
        using var activity = Instruments.Source.StartActivity($"send {exchange}", ActivityKind.Producer, row.TraceParent);

        // With the broker down a send blocks, and this one holds the relay's lock.
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        patience.CancelAfter(MaxConfirmWait);
        var endpoint = await bus.GetSendEndpoint(new Uri($"exchange:{exchange}?type=topic"));
        var traceParent = activity?.Id ?? row.TraceParent;
        await endpoint.Send(new Delivery(), context => Address(context, message, traceParent), patience.Token).WaitAsync(patience.Token);
        Report(row, message);
    }

    private static void Address(SendContext context, Outgoing message, string? traceParent)
    {
        context.Serializer = new CopyBodySerializer(Json, new StringMessageBody(message.Body));
        context.MessageId = Guid.Parse(message.Row.MessageId);
        context.Durable = true;
        context.SetRoutingKey(message.Row.RoutingKey);
        context.Headers.Set("traceparent", traceParent);
        if (context.TryGetPayload(out RabbitMqSendContext? rabbit))
        {
            // Otherwise a message that reaches no queue is confirmed all the same.
            rabbit.Mandatory = true;
        }
    }

    private void Report(OutboxRow row, Outgoing message)
    {
        if (row.Kind == Kinds.Rebalance)
        {
            Instruments.TickToOrder.Record((journal.Clock.GetUtcNow() - row.CausedAt).TotalSeconds);
            log.LogInformation("Sent rebalance {RebalanceId} as {RoutingKey}", row.MessageId, row.RoutingKey);
        }
        else if (row.Kind == Kinds.Alert && Core.Wire.Read<AlertMessage>(message.Body) is var alert)
        {
            log.LogWarning("Alert {Kind} on {Facility}: {Message}", alert.Kind, alert.Facility, alert.Message);
        }
    }
}
