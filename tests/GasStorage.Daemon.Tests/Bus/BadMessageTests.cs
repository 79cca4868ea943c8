using System.Net;
using System.Text;
using GasStorage.Daemon.Tests.Harness;
using RabbitMQ.Client;

namespace GasStorage.Daemon.Tests.Bus;

[Collection("broker")]
public sealed class BadMessageTests(Servers servers)
{
    private static readonly (string Body, string Reason)[] Bad =
    [
        ("{\"market\": ", "not valid JSON"),
        ("", "not valid JSON"),
        ("\0\u0001binary", "not valid JSON"),
        ("{}", "$.market is missing"),
        ("[]", "must be a JSON object"),
        (With("""{"price": 2}"""), "$.quotes[0].month is missing"),
        (With("""{"month": "2025-13", "price": 2}"""), "$.quotes[0].month must be a month"),
        (With("""{"month": "2025-04", "price": 2}, {"month": "2025-04", "price": 2}"""), "$.quotes[1]: the month 2025-04 is repeated"),
        (With("""{"month": "2025-04", "bid": 2.1, "ask": 2}"""), "the bid 2.1 is above the ask 2"),
        (With("""{"month": "2025-04", "price": NaN}"""), "not valid JSON"),
        (With("""{"month": "2025-04", "price": "Infinity"}"""), "price must be a number"),
        (With("""{"month": "2025-04", "price": 1e999}"""), "price must be between"),
        (With("""{"month": "2025-04", "price": 1e12}"""), "price must be between"),
        (With("""{"month": "2025-04", "price": 2, "price": 3}"""), "not valid JSON"),
        (With("""{"month": "2025-04", "px": 2}"""), "no price"),
        (With(""), "$.quotes must have from 1"),
        (With("""{"month": "2025-04", "price": 2}""", id: "c-2025-01-02"), "already used"),
        (With("""{"month": "2025-04", "price": 2}""", id: "\\ud800"), "not valid Unicode"),
        (With("""{"month": "2025-04", "price": 2}""", id: "a\\u0000"), "control characters"),
        (With("""{"month": "2025-04", "price": 2}""", asOf: "2199-01-01T00:00:00Z"), "in the future"),
        (With("""{"month": "2025-04", "price": 2}""", asOf: "2025-01-03T14:30:00"), "with an offset"),
        (new string('[', 1_000), "depth"),
        (new string(' ', 2 << 20), "limit"),
    ];

    [Fact]
    public async Task Each_is_kept_with_its_reason_moves_nothing_and_blocks_nothing()
    {
        await using var fixture = await DaemonFixture.OnAsync(servers);
        var daemon = await fixture.StartAsync(DaemonFixture.Examples);
        var good = DaemonFixture.Curves(4);
        await daemon.PostAsync("/v1/curves", good[0]);
        var position = (await daemon.GetAsync("/v1/facilities/cavern/position")).ToJsonString();

        foreach (var (body, reason) in Bad)
        {
            var answer = await daemon.SendAsync(HttpMethod.Post, "/v1/curves", body);
            Assert.InRange(answer.Status, HttpStatusCode.BadRequest, HttpStatusCode.RequestEntityTooLarge);
            Assert.Equal("application/problem+json", answer.MediaType);
            Assert.Contains(reason, (string)answer.Json["detail"]);
            await fixture.Client.PublishAsync("gasstorage.curves", "synthetic", Encoding.UTF8.GetBytes(body));
        }

        await fixture.Client.PublishAsync("gasstorage.executions", "cavern", [0xFF, 0xFE]);
        await Eventually.TrueAsync(
            async () => (await daemon.ListAsync("/v1/rejections")).Count > 2 * Bad.Length, () => $"the rejections:\n{daemon.Log}");
        var kept = (await daemon.ListAsync("/v1/rejections")).ToLookup(rejection => ((string)rejection["body"]).Replace('\uFFFD', '\0'));
        Assert.All(
            Bad[..^1], bad => Assert.Equal(2, kept[bad.Body].Count(rejection => ((string)rejection["reason"]).Contains(bad.Reason))));
        Assert.Equal(position, (await daemon.GetAsync("/v1/facilities/cavern/position")).ToJsonString());

        // No header or property is required, and none can spoil a good body.
        BasicProperties[] odd =
        [
            new() { ContentType = "text/plain", MessageId = "not a guid", Timestamp = new AmqpTimestamp(1_700_000_000_000) },
            new() { ContentType = "application/vnd.masstransit+json", CorrelationId = "x", ReplyTo = "::" },
            new()
            {
                ContentType = "not a type;;",
                Headers = new Dictionary<string, object> { ["traceparent"] = 7, ["MT-MessageType"] = "urn:other", ["MessageId"] = 1 },
            },
        ];
        foreach (var (curve, properties) in good[1..].Zip(odd))
        {
            await fixture.Client.PublishAsync("gasstorage.curves", "synthetic", Encoding.UTF8.GetBytes(curve), properties);
        }

        await DeliveryGuarantees.AssertAsync(fixture, daemon, ["cavern", "seasonal"], good.Count);
    }

    [Fact]
    public async Task One_over_the_clients_default_of_64_MiB_is_set_aside_too()
    {
        const int Size = 65 << 20;
        await using var fixture = await DaemonFixture.OnAsync(servers);

        // RabbitMQ 3 takes this much by default. RabbitMQ 4 must be told to.
        await servers.RabbitMqCtlAsync("eval", $"persistent_term:put(max_message_size, {2 * Size}).");
        var daemon = await fixture.StartAsync(ThreeMarkets.FacilitiesOf(fixture));
        await fixture.Client.PublishAsync("gasstorage.curves", "north", new byte[Size]);
        await fixture.Client.PublishCurvesAsync([ThreeMarkets.Curve("north", 0)]);

        await DeliveryGuarantees.AssertAsync(fixture, daemon, ["north"], curves: 1);
        await Eventually.TrueAsync(async () => (await daemon.ListAsync("/v1/rejections")).Count > 0, () => daemon.Log);
        Assert.Contains("limit", (string)Assert.Single(await daemon.ListAsync("/v1/rejections"))["reason"]);
    }

    private static string With(string quotes, string id = "bad", string asOf = "2025-01-03T14:30:00-05:00") =>
        $$"""{"curveId": "{{id}}", "market": "synthetic", "asOf": "{{asOf}}", "quotes": [{{quotes}}]}""";
}
