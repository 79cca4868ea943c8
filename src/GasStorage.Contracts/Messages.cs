using System.Text.Json;
using System.Text.Json.Serialization;

namespace GasStorage.Contracts;

/// <summary>Where messages travel, and how they are written.</summary>
public static class Messages
{
    /// <summary>The exchange to publish a <see cref="CurveMessage"/> to, with its market as the routing key.</summary>
    public const string CurvesExchange = "gasstorage.curves";

    /// <summary>The exchange to publish an <see cref="ExecutionMessage"/> to, with its facility as the routing key.</summary>
    public const string ExecutionsExchange = "gasstorage.executions";

    /// <summary>
    /// The exchange of every <see cref="RebalanceMessage"/>. The routing key is <c>paper.FACILITY</c> or <c>live.FACILITY</c>.
    /// </summary>
    public const string RebalancesExchange = "gasstorage.rebalances";

    /// <summary>The queue of paper rebalances, which must never reach a venue.</summary>
    public const string PaperRebalancesQueue = "gasstorage.rebalances.paper";

    /// <summary>The queue that a gateway consumes.</summary>
    public const string LiveRebalancesQueue = "gasstorage.rebalances.live";

    /// <summary>The exchange, and the queue, of every <see cref="CancelMessage"/>.</summary>
    public const string Cancels = "gasstorage.cancels";

    /// <summary>The exchange, and the queue, of every <see cref="AlertMessage"/>.</summary>
    public const string Alerts = "gasstorage.alerts";

    /// <summary>Options that read and write these messages as the daemon does.</summary>
    public static JsonSerializerOptions JsonOptions { get; } = CreateOptions();

    private static JsonSerializerOptions CreateOptions()
    {
        var options = new JsonSerializerOptions
        {
            PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        };
        options.MakeReadOnly(populateMissingResolver: true);
        return options;
    }
}
