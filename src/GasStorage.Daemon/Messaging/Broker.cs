using System.Net.Security;
using GasStorage.Contracts;
using GasStorage.Core;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;

namespace GasStorage.Daemon.Messaging;

/// <summary>Where RabbitMQ is, and the exchanges and queues that GasStorage keeps on it.</summary>
public sealed class Broker
{
    /// <summary>Fixed for good: another number would move markets between queues that still hold their curves.</summary>
    internal const int Shards = 8;

    internal const string ExecutionsQueue = "gasstorage.executions.in";

    /// <summary>RabbitMQ 4 drops a message after 20 deliveries unless told otherwise, and a long outage can take more.</summary>
    internal const int DeliveryLimit = 1_000_000;

    private const string ShardsExchange = "gasstorage.curves.shards";

    internal Broker(string url)
    {
        try
        {
            Address = new ConnectionFactory { Uri = new Uri(url), AutomaticRecoveryEnabled = false, ClientProvidedName = "gasstorage" };
        }
        catch (Exception error) when (error is ArgumentException or FormatException)
        {
            throw new BadInputException("ConnectionStrings:RabbitMq is not an amqp://user:password@host/vhost or amqps:// URL, "
                + "with special characters percent-encoded");
        }

        Address.Ssl.AcceptablePolicyErrors = SslPolicyErrors.None;
        Address.Ssl.ServerName = Address.HostName;
    }

    /// <summary>Which broker this is, with no secret in it.</summary>
    public string Description => $"RabbitMQ at {Address.HostName}:{Address.Endpoint.Port}, virtual host {Address.VirtualHost}";

    internal ConnectionFactory Address { get; }

    public Task<IConnection> ConnectAsync(CancellationToken cancel) => Address.CreateConnectionAsync(cancel);

    /// <summary>
    /// Declares everything, so that nothing is dropped before its consumer exists. Returns false if the broker lacks the
    /// consistent hash plugin, in which case all markets share the first queue.
    /// </summary>
    public async Task<bool> DeclareAsync(CancellationToken cancel)
    {
        var canShard = await TryDeclareShardsAsync(cancel);
        await using var connection = await ConnectAsync(cancel);
        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancel);
        (string Exchange, string Queue, string Key)[] outbound =
        [
            (Messages.RebalancesExchange, Messages.PaperRebalancesQueue, "paper.#"),
            (Messages.RebalancesExchange, Messages.LiveRebalancesQueue, "live.#"),
            (Messages.Cancels, Messages.Cancels, "#"),
            (Messages.Alerts, Messages.Alerts, "#"),
        ];
        foreach (var (exchange, queue, key) in outbound)
        {
            await channel.ExchangeDeclareAsync(exchange, ExchangeType.Topic, durable: true, cancellationToken: cancel);
            await channel.QueueDeclareAsync(queue, durable: true, exclusive: false, autoDelete: false, cancellationToken: cancel);
            await channel.QueueBindAsync(queue, exchange, key, cancellationToken: cancel);
        }

        for (var shard = 0; shard < Shards; shard++)
        {
            await DeclareInboundAsync(CurvesQueue(shard));
            if (canShard)
            {
                await channel.ExchangeBindAsync(CurvesQueue(shard), ShardsExchange, "1", cancellationToken: cancel);
            }
        }

        // The public exchanges come last, so that no publisher finds one that leads nowhere for long.
        await DeclareInboundAsync(ExecutionsQueue);
        await DeclarePublicAsync(Messages.ExecutionsExchange, ExecutionsQueue);
        await DeclarePublicAsync(Messages.CurvesExchange, canShard ? ShardsExchange : CurvesQueue(0));
        if (canShard)
        {
            await channel.ExchangeUnbindAsync(CurvesQueue(0), Messages.CurvesExchange, "#", cancellationToken: cancel);
        }

        return canShard;

        // As MassTransit declares an endpoint: a queue behind a fanout exchange of the same name.
        async Task DeclareInboundAsync(string name)
        {
            var arguments = new Dictionary<string, object?>
            {
                ["x-queue-type"] = "quorum",
                ["x-single-active-consumer"] = true,
                ["x-delivery-limit"] = DeliveryLimit,
            };
            await channel.QueueDeclareAsync(name, durable: true, exclusive: false, autoDelete: false, arguments, cancellationToken: cancel);
            await channel.ExchangeDeclareAsync(name, ExchangeType.Fanout, durable: true, cancellationToken: cancel);
            await channel.QueueBindAsync(name, name, "", cancellationToken: cancel);
        }

        async Task DeclarePublicAsync(string exchange, string destination)
        {
            await channel.ExchangeDeclareAsync(exchange, ExchangeType.Topic, durable: true, cancellationToken: cancel);
            await channel.ExchangeBindAsync(destination, exchange, "#", cancellationToken: cancel);
        }
    }

    internal static string CurvesQueue(int shard) => $"gasstorage.curves.in.{shard}";

    /// <summary>On a connection of its own, which the broker closes if it does not know the type.</summary>
    private async Task<bool> TryDeclareShardsAsync(CancellationToken cancel)
    {
        await using var connection = await ConnectAsync(cancel);
        await using var channel = await connection.CreateChannelAsync(cancellationToken: cancel);
        try
        {
            await channel.ExchangeDeclareAsync(ShardsExchange, "x-consistent-hash", durable: true, cancellationToken: cancel);
            return true;
        }
        catch (OperationInterruptedException error) when (error.ShutdownReason?.ReplyText.Contains("exchange type") == true)
        {
            return false;
        }
    }
}
