using System.Text.Json.Nodes;
using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;
using GasStorage.Files;

namespace GasStorage.Testing;

/// <summary>
/// A facility small enough for hand arithmetic: April to June 2026, 200,000 MMBtu, empty at both ends, no costs.
/// It injects 15 lots a month and can withdraw everything in one.
/// </summary>
public static class Lease
{
    private const string Plain = """
        { "id": "small", "market": "test", "start": "2026-04-01", "end": "2026-06-30", "capacity": 200000,
          "injection": { "rate": 5000 }, "withdrawal": { "rate": 10000 } }
        """;

    public static Month April { get; } = new(2026, 4);

    /// <summary><paramref name="fields"/> replace the top-level ones, and may use single quotes.</summary>
    public static string Json(string fields = "")
    {
        var facility = JsonNode.Parse(Plain);
        foreach (var (name, value) in JsonNode.Parse($"{{{fields.Replace('\'', '"')}}}").AsObject())
        {
            facility[name] = value.DeepClone();
        }

        return facility.ToJsonString();
    }

    public static Facility With(string fields = "") => FacilityFile.Parse(Json(fields), "test").Facility;

    /// <summary>An undated curve from April on.</summary>
    public static Curve Prices(params decimal[] prices) => new(null, [.. prices.Select((price, k) => new Quote(April + k, price))]);

    public static Curve On(this Curve curve, string day) => curve with { AsOf = Contract.NymexNg.At(DateOnly.Parse(day, null)) };

    public static Position Held(params decimal[] volumes) =>
        volumes.Index().Aggregate(Position.Empty, (position, held) => position.Add(April + held.Index, held.Item));
}
