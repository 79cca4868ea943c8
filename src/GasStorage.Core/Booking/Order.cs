using System.Text.Json.Serialization;
using GasStorage.Core.Markets;

namespace GasStorage.Core.Booking;

/// <summary>
/// One leg at the venue. <paramref name="Volume"/> is positive to buy; <paramref name="Day"/> is its curve's exchange day.
/// </summary>
public sealed record Order(string OrderId, Month Month, decimal Volume, decimal LimitPrice, DateOnly Day, DateTimeOffset? ExpiresAt)
{
    public OrderStatus Status { get; init; }

    /// <summary>Signed like <see cref="Volume"/>.</summary>
    public decimal Filled { get; init; }

    public DateTimeOffset? CancelAskedAt { get; init; }

    [JsonIgnore]
    public bool IsWorking => OrderLifeCycle.IsWorking(Status);

    /// <summary>What may still fill.</summary>
    [JsonIgnore]
    public decimal Open => IsWorking ? Volume - Filled : 0;

    [JsonIgnore]
    public bool IsOverfilled => Math.Abs(Filled) > Math.Abs(Volume);

    public Order On(OrderEvent happened) => this with { Status = OrderLifeCycle.Next(Status, happened) };

    /// <summary>A fill is a fact whatever the status, so it always counts.</summary>
    public Order Fill(decimal volume) =>
        On(Math.Abs(Filled + volume) >= Math.Abs(Volume) ? OrderEvent.FullFill : OrderEvent.PartFill) with { Filled = Filled + volume };
}
