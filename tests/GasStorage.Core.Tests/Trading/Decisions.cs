using GasStorage.Core.Markets;
using GasStorage.Core.Planning;
using GasStorage.Core.Trading;
using GasStorage.Solvers;

namespace GasStorage.Core.Tests.Trading;

internal static class Decisions
{
    /// <summary>On it the best plan for the plain <see cref="Lease"/> is <see cref="Hedged"/>, worth 95,000.</summary>
    public static Curve Rising { get; } = Lease.Prices(3.00m, 3.10m, 3.50m);

    public static Position Hedged { get; } = Lease.Held(150_000, 50_000, -200_000);

    public static Planner PlannerOf(string fields) => new(new FacilityModel(Lease.With(fields)), Engines.Auto);

    public static Decision Decide(string fields, Curve curve, Position position = null) =>
        PlannerOf(fields).Decide(position ?? Position.Empty, curve);

    public static Decision Is(this Decision decision, Outcome outcome, params decimal[] targets)
    {
        Assert.True(outcome == decision.Outcome, $"{decision.Outcome}: {decision.Reason}");
        Assert.Equal(targets, decision.Months.Select(month => month.Target));
        return decision;
    }

    public static Decision Says(this Decision decision, params string[] phrases)
    {
        Assert.All(phrases, phrase => Assert.True(decision.Reason.Contains(phrase, StringComparison.Ordinal), decision.Reason));
        return decision;
    }

    /// <summary>Step ratchets that need not be monotone, on either delivery, for a term of six months.</summary>
    public static string RandomRates(Random random)
    {
        var delivery = random.Next(3) == 0 ? "flat" : "shaped";
        return $"'end': '2026-09-30', 'injection': {Flow()}, 'withdrawal': {Flow()}, 'delivery': '{delivery}'";

        string Flow() => $"{{ 'cost': 0.01, 'ratchets': [ {Row(0)}, {Row(random.Next(20, 90))}, {Row(random.Next(100, 180))} ] }}";

        string Row(int thousands) => $"{{ 'inventory': {thousands * 1000}, 'rate': {random.Next(5, 35) * 100} }}";
    }

    public static Curve RandomPrices(Random random) =>
        Lease.Prices([.. Enumerable.Range(0, 6).Select(_ => random.Next(2500, 3500) / 1000m)]);
}
