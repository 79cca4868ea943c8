// A stand-in for an exchange, and the pattern for a real gateway. It fills every live order at its limit, in two parts.
// Never run it against a broker that a real gateway uses: it takes the live orders, and the daemon books its fills.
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
await using var orders = await connection.CreateChannelAsync();
await using var reports =
    await connection.CreateChannelAsync(new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true));
await orders.BasicQosAsync(0, prefetchCount: 1, global: false);

// What became of each order, decided once. A real gateway stores this before it sends the order to the exchange.
var answers = new Dictionary<string, ExecutionMessage[]>();

await ConsumeAsync<RebalanceMessage>(Messages.LiveRebalancesQueue, rebalance =>
    rebalance.Orders.SelectMany(order => AnswerOnce(order.OrderId, () => Place(rebalance, order))));

// A cancel can overtake its order. It is then the order's answer, and the order is not placed when it comes.
await ConsumeAsync<CancelMessage>(
    Messages.Cancels, cancel => AnswerOnce(cancel.OrderId, () => [Report(cancel.Facility, cancel.OrderId, "cancelled")]));
await Task.Delay(Timeout.Infinite);
return 0;

// A repeat gets the same reports again, under the same ids, and the daemon books each once.
ExecutionMessage[] AnswerOnce(string orderId, Func<ExecutionMessage[]> answer) =>
    answers.GetValueOrDefault(orderId) ?? (answers[orderId] = answer());

static ExecutionMessage[] Place(RebalanceMessage rebalance, OrderMessage order)
{
    if (DateTimeOffset.UtcNow > rebalance.ExpiresAt)
    {
        return [Report(rebalance.Facility, order.OrderId, "cancelled")];
    }

    Console.WriteLine($"{rebalance.Facility}: {order.Side} {order.Lots} {order.Symbol} at {order.LimitPrice}");
    var fill = Report(rebalance.Facility, order.OrderId, "fill") with { Price = order.LimitPrice };
    decimal[] parts = [Math.Ceiling(order.Lots / 2), Math.Floor(order.Lots / 2)];
    return
    [
        Report(rebalance.Facility, order.OrderId, "accepted"),
        .. parts.Where(lots => lots > 0).Select((lots, part) => fill with { ExecutionId = $"{fill.ExecutionId}-{part}", Lots = lots }),
    ];
}

static ExecutionMessage Report(string facility, string orderId, string status) =>
    new() { ExecutionId = $"{orderId}-{status}", Facility = facility, OrderId = orderId, Status = status, At = DateTimeOffset.UtcNow };

// One channel runs its consumers one at a time, so they share the answers safely.
Task ConsumeAsync<T>(string queue, Func<T, IEnumerable<ExecutionMessage>> answer)
{
    var consumer = new AsyncEventingBasicConsumer(orders);
    consumer.ReceivedAsync += async (_, delivery) =>
    {
        foreach (var execution in answer(JsonSerializer.Deserialize<T>(delivery.Body.Span, Messages.JsonOptions)!))
        {
            var body = JsonSerializer.SerializeToUtf8Bytes(execution, Messages.JsonOptions);
            await reports.BasicPublishAsync(
                Messages.ExecutionsExchange, execution.Facility, mandatory: true, new BasicProperties { Persistent = true }, body);
        }

        // Only once the broker has confirmed the reports.
        await orders.BasicAckAsync(delivery.DeliveryTag, multiple: false);
    };
    return orders.BasicConsumeAsync(queue, autoAck: false, consumer);
}
