using System.Diagnostics;
using System.Text;
using System.Text.Json;
using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Research;
using RabbitMQ.Client;
using RabbitMQ.Client.Events;

namespace GasStorage.Benchmarks.Daemon;

/// <summary>Sends the same curves, in the same way, to the daemon or to the bare loop.</summary>
internal sealed class Load(IConnection connection, string exchange, string routingKey, string market)
{
    private static readonly BasicProperties Persistent = new() { Persistent = true };
    private static readonly Curve[] Days =
        [.. SyntheticHistory.Generate(Contract.NymexNg, new DateOnly(2025, 1, 2), new DateOnly(2025, 3, 20), seed: 1)];

    private int _sent;

    /// <summary>The next of an endless run of daily moves, most of which are holds.</summary>
    public byte[] Ordinary() => Message(Days[_sent % Days.Length].Quotes);

    /// <summary>April and May take turns to be dear, so that every curve brings a rebalance.</summary>
    public byte[] Trading() =>
        Message([.. Days[0].Quotes.Select(
            quote => quote.Month == new Month(2025, 4 + (_sent % 2)) ? quote with { Price = quote.Price + 0.2m } : quote)]);

    /// <summary>Returns once the broker has confirmed them all.</summary>
    public async Task QueueAsync(int count)
    {
        await using var channel =
            await connection.CreateChannelAsync(new(publisherConfirmationsEnabled: true, publisherConfirmationTrackingEnabled: true));
        foreach (var chunk in Enumerable.Range(0, count).Chunk(100))
        {
            await Task.WhenAll(
                [.. chunk.Select(_ => channel.BasicPublishAsync(exchange, routingKey, true, Persistent, Ordinary()).AsTask())]);
        }
    }

    /// <summary>
    /// Milliseconds from when each curve was due to when its order arrived, sorted. A stall counts against all that were due during it.
    /// </summary>
    public async Task<double[]> LatenciesAsync(string ordersQueue, int count, double perSecond)
    {
        await using var channel = await connection.CreateChannelAsync();
        await channel.QueuePurgeAsync(ordersQueue);
        var (first, due, latencies, left, done) = (_sent, new long[count], new double[count], count, new TaskCompletionSource());
        var consumer = new AsyncEventingBasicConsumer(channel);
        consumer.ReceivedAsync += (_, delivery) =>
        {
            var now = Stopwatch.GetTimestamp();
            using var order = JsonDocument.Parse(delivery.Body);
            var i = int.Parse(order.RootElement.GetProperty("curveId").GetString()) - first;
            latencies[i] = Stopwatch.GetElapsedTime(due[i], now).TotalMilliseconds;
            if (--left == 0)
            {
                done.SetResult();
            }

            return Task.CompletedTask;
        };
        await channel.BasicConsumeAsync(ordersQueue, autoAck: true, consumer);

        byte[][] curves = [.. Enumerable.Range(0, count).Select(_ => Trading())];
        await Task.Factory.StartNew(
            () =>
            {
                var started = Stopwatch.GetTimestamp();
                for (var i = 0; i < count; i++)
                {
                    due[i] = started + (long)((i + 1) * Stopwatch.Frequency / perSecond);
                    Thread.Sleep(Math.Max(0, (int)Stopwatch.GetElapsedTime(Stopwatch.GetTimestamp(), due[i]).TotalMilliseconds));
                    while (Stopwatch.GetTimestamp() < due[i])
                    {
                        Thread.SpinWait(10);
                    }

                    channel.BasicPublishAsync(exchange, routingKey, false, Persistent, curves[i]).AsTask().Wait();
                }
            },
            TaskCreationOptions.LongRunning);
        await done.Task.WaitAsync(TimeSpan.FromMinutes(2));
        return [.. latencies.Order()];
    }

    private byte[] Message(IReadOnlyList<Quote> quotes) =>
        Encoding.UTF8.GetBytes(
            Wire.Write(new { curveId = $"{_sent}", market, asOf = Days[0].AsOf.Value.AddMilliseconds(_sent++), quotes }));
}
