// Prints paper orders as they come. Run it with ConnectionStrings__RabbitMq set, as for the daemon.
using System.Text.Json;
using GasStorage.Contracts;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

if (Environment.GetEnvironmentVariable("ConnectionStrings__RabbitMq") is not { } url)
{
    Console.Error.WriteLine("error: set ConnectionStrings__RabbitMq to the broker's amqp:// URL");
    return 2;
}

await using var connection = await new ConnectionFactory { Uri = new Uri(url) }.CreateConnectionAsync();
await using var channel = await connection.CreateChannelAsync();
await channel.BasicQosAsync(0, prefetchCount: 16, global: false);

// A rebalance can arrive more than once. A consumer that acts on orders keeps this in its own database.
var seen = new HashSet<string>();
var consumer = new AsyncEventingBasicConsumer(channel);
consumer.ReceivedAsync += async (_, delivery) =>
{
    var rebalance = JsonSerializer.Deserialize<RebalanceMessage>(delivery.Body.Span, Messages.JsonOptions)!;
    foreach (var order in seen.Add(rebalance.RebalanceId) ? rebalance.Orders : [])
    {
        Console.WriteLine($"{rebalance.Facility} #{rebalance.Sequence}: {order.Side} {order.Lots} {order.Symbol} at {order.LimitPrice}");
    }

    await channel.BasicAckAsync(delivery.DeliveryTag, multiple: false);
};
await channel.BasicConsumeAsync(Messages.PaperRebalancesQueue, autoAck: false, consumer);
await Task.Delay(Timeout.Infinite);
return 0;
