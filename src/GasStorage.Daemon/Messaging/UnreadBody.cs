using System.Net.Mime;
using MassTransit;
using MassTransit.Serialization;

namespace GasStorage.Daemon.Messaging;

/// <summary>What MassTransit hands to a consumer, whatever the bytes were.</summary>
internal sealed class Delivery;

/// <summary>
/// Lets every message reach its consumer unread, whatever its content type, headers or bytes. The consumer reads the body
/// itself, so that a bad one is kept with its reason, and <c>{}</c> never passes for zeros.
/// </summary>
internal sealed class UnreadBody : ISerializerFactory, IMessageDeserializer
{
    private static readonly SystemTextJsonRawMessageSerializer Json = new(RawSerializerOptions.AnyMessageType);
    private static readonly StringMessageBody Nothing = new("{}");

    public ContentType ContentType => Json.ContentType;

    public IMessageSerializer CreateSerializer() => Json;

    public IMessageDeserializer CreateDeserializer() => this;

    public ConsumeContext Deserialize(ReceiveContext receiveContext) =>
        new BodyConsumeContext(receiveContext, Deserialize(Nothing, EmptyHeaders.Instance, receiveContext.InputAddress));

    public SerializerContext Deserialize(MessageBody body, Headers headers, Uri? destinationAddress = null) =>
        Json.Deserialize(Nothing, EmptyHeaders.Instance, destinationAddress);

    public MessageBody GetMessageBody(string text) => new StringMessageBody(text);

    public void Probe(ProbeContext context) => context.CreateScope(nameof(UnreadBody));
}
