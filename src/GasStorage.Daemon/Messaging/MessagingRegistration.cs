using System.Net.Security;
using System.Security.Authentication;
using MassTransit;

namespace GasStorage.Daemon.Messaging;

internal static class MessagingRegistration
{
    public static IServiceCollection AddMessaging(this IServiceCollection services, Broker? broker) => services
        .AddSingleton<CurveLanes>()
        .AddSingleton<Inbox>()
        .AddSingleton(provider => ActivatorUtilities.CreateInstance<BusKeeper>(provider, new BrokerChoice(broker)))
        .AddHostedService(provider => provider.GetRequiredService<BusKeeper>())
        .AddHostedService<Relay>()
        .AddMassTransit(transit =>
        {
            transit.DisableUsageTelemetry();
            if (broker is null)
            {
                transit.UsingInMemory();
            }
            else
            {
                transit.UsingRabbitMq((provider, rabbit) => Configure(rabbit, broker, provider.GetRequiredService<Inbox>()));
            }
        })

        // The keeper starts the bus, and only once the store is ready for what it consumes.
        .RemoveMassTransitHostedService();

    private static void Configure(IRabbitMqBusFactoryConfigurator rabbit, Broker broker, Inbox inbox)
    {
        var address = broker.Address;
        rabbit.Host(address.HostName, (ushort)address.Endpoint.Port, address.VirtualHost, "gasstorage", host =>
        {
            host.Username(address.UserName);
            host.Password(address.Password);
            host.PublisherConfirmation = true;
            host.Heartbeat(TimeSpan.FromSeconds(10));
            if (address.Ssl.Enabled)
            {
                host.UseSsl(ssl =>
                {
                    (ssl.ServerName, ssl.Protocol) = (address.HostName, SslProtocols.None);
                    ssl.EnforcePolicyErrors(SslPolicyErrors.RemoteCertificateChainErrors | SslPolicyErrors.RemoteCertificateNameMismatch);
                });
            }
        });

        for (var shard = 0; shard < Broker.Shards; shard++)
        {
            Receive(rabbit, Broker.CurvesQueue(shard), Deliveries.Prefetch, new CurveConsumer(inbox, Broker.CurvesQueue(shard)));
        }

        // One at a time: a cancellation that overtook its order's last fill would let a decision start from too little.
        Receive(rabbit, Broker.ExecutionsQueue, 1, new ExecutionConsumer(inbox));
    }

    private static void Receive<T>(IRabbitMqBusFactoryConfigurator rabbit, string queue, int prefetch, T consumer)
        where T : class, IConsumer => rabbit.ReceiveEndpoint(queue, endpoint =>
        {
            endpoint.ConfigureConsumeTopology = false;
            endpoint.SetQuorumQueue();
            endpoint.SingleActiveConsumer = true;
            endpoint.SetQueueArgument("x-delivery-limit", Broker.DeliveryLimit);
            endpoint.PrefetchCount = prefetch;

            // RabbitMQ 4 makes the consumer of highest priority the active one, so chance spreads the queues over the daemons.
            endpoint.ConsumerPriority = Random.Shared.Next(1_000);

            // A message that fails stays in its queue: there is no error queue for it to be forgotten in.
            endpoint.PublishFaults = false;
            endpoint.RethrowFaultedMessages();
            endpoint.ClearSerialization();
            endpoint.UseRawJsonSerializer(RawSerializerOptions.AnyMessageType, isDefault: true);
            endpoint.AddDeserializer(new UnreadBody(), isDefault: true);
            endpoint.Instance(consumer);
        });
}

/// <summary>Null for the in-process bus.</summary>
internal sealed record BrokerChoice(Broker? Broker);
