using System.Diagnostics;
using System.Net.Mime;
using System.Text;
using GasStorage.Contracts;
using GasStorage.Core;
using GasStorage.Daemon.Hosting;
using GasStorage.Ledger;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Writing;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace GasStorage.Daemon.Messaging;

/// <summary>Sends the outbox. It is woken by this daemon's commits, and looks every second for what another left behind.</summary>
internal sealed class Relay(
    Journal journal, Outbox outbox, BusService bus, ILogger<Relay> log, BrokerSender? sender = null, BrokerConsumers? consumers = null)
        : BackgroundService
{
    private static readonly TimeSpan MaxConfirmWait = TimeSpan.FromSeconds(10);

    private static readonly Dictionary<string, string> Exchanges = new()
    {
        [Kinds.Rebalance] = Messages.RebalancesExchange,
        [Kinds.Cancel] = Messages.Cancels,
        [Kinds.Alert] = Messages.Alerts,
    };

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        try
        {
            await bus.Started.WaitAsync(stoppingToken);
            while (true)
            {
                var wanted = journal.RelayWanted.Next;
                var sent = await Retries.UntilDoneAsync("the outbox to be sent", () => RelayAsync(stoppingToken), log, stoppingToken);
                if (sent < Outbox.BatchSize)
                {
                    await Signal.WaitAsync(wanted, TimeSpan.FromSeconds(1), stoppingToken);
                }
            }
        }
        catch (Exception) when (stoppingToken.IsCancellationRequested)
        {
            // What was not marked as sent is sent by the next daemon to run.
        }
    }

    private async Task<int> RelayAsync(CancellationToken cancel)
    {
        var channel = sender is null ? null : await sender.ChannelAsync(cancel);
        try
        {
            return await outbox.RelayAsync(message => SendAsync(channel, message, cancel), cancel);
        }
        catch (Exception error) when (error is PublishException or OperationInterruptedException)
        {
            // Its queue or its exchange is gone.
            consumers?.DeclareAgain();
            throw;
        }
    }

    private async Task SendAsync(IChannel? channel, Outgoing message, CancellationToken cancel)
    {
        var row = message.Row;
        var exchange = Exchanges[row.Kind];
        using var activity = LedgerTelemetry.Source.StartActivity($"send {exchange}", ActivityKind.Producer, row.TraceParent);
        if (channel is not null)
        {
            var properties = new BasicProperties
            {
                ContentType = MediaTypeNames.Application.Json,
                MessageId = $"{Guid.Parse(row.MessageId)}",
                Persistent = true,
            };
            if ((activity?.Id ?? row.TraceParent) is { } traceParent)
            {
                properties.Headers = new Dictionary<string, object?> { ["traceparent"] = traceParent };
            }

            using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancel);
            timeout.CancelAfter(MaxConfirmWait);

            // Mandatory, or a message that reaches no queue would be confirmed all the same.
            var body = Encoding.UTF8.GetBytes(message.Body);
            await channel.BasicPublishAsync(exchange, row.RoutingKey, mandatory: true, properties, body, timeout.Token);
        }

        Report(message);
    }

    private void Report(Outgoing message)
    {
        if (message.Row.Kind == Kinds.Rebalance)
        {
            LedgerTelemetry.TickToOrder.Record((journal.Clock.GetUtcNow() - message.Row.CausedAt).TotalSeconds);
            LogRebalance(Wire.Read<RebalanceMessage>(message.Body));
        }
        else if (message.Row.Kind == Kinds.Alert)
        {
            var alert = Wire.Read<AlertMessage>(message.Body);
            log.LogWarning("Alert {Kind} on {Facility}: {Message}", alert.Kind, alert.Facility, alert.Message);
        }
    }

    private void LogRebalance(RebalanceMessage sent)
    {
        var orders = string.Join(
            ", ", sent.Orders.Select(order => $"{order.Side} {order.Lots:0.####} {order.Symbol} at {Figures.Price(order.LimitPrice)}"));
        if (sent.Kind == "repair")
        {
            // It mostly trades a lost leg again, so its net gain is no gain.
            log.LogInformation(
                "Sent {Mode} {Kind} {Sequence} of {Facility}: {Orders} (id {RebalanceId})",
                sent.Mode, sent.Kind, sent.Sequence, sent.Facility, orders, sent.RebalanceId);
            return;
        }

        log.LogInformation(
            "Sent {Mode} {Kind} {Sequence} of {Facility}: {Orders}; net gain {NetGain:N2} (id {RebalanceId})",
            sent.Mode, sent.Kind, sent.Sequence, sent.Facility, orders, sent.Gain - sent.TradingCost, sent.RebalanceId);
    }
}
