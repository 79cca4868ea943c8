using GasStorage.Core.Planning;

namespace GasStorage.Core.Trading;

/// <summary>An engine's plan, made exact and priced again in decimals.</summary>
internal sealed class Proposal
{
    private const int MoneyDecimals = 4;
    private const int VolumeDecimals = 6;

    private readonly Solution _solution;

    public Proposal(FacilityModel model, MonthMarket[] market, Position position, PhysicalPlan held, Solution solution)
    {
        (Model, Market, Position, Held, _solution) = (model, market, position, held, solution);
        var first = held.First - model.Facility.FirstMonth;
        var (volumes, legs) = (new decimal[held.Volumes.Count], new List<Leg>());
        var (gain, cost, bought, wanted) = (0m, 0m, 0m, 0d);
        for (var k = 0; k < volumes.Length; k++)
        {
            ref var month = ref market[first + k];
            var change = solution.Volumes![k] - (double)held.Volumes[k];
            wanted += change;

            // In any volume it is the running total that is rounded, so that an inventory on a ratchet's boundary stays on it.
            var order = !month.Trades || Math.Abs(change) < model.Rounding ? 0
                : month.Model.Step > 0 ? (decimal)Math.Round(change / (double)month.Model.Step) * month.Model.Step
                : Math.Round((decimal)wanted, VolumeDecimals) - bought;
            volumes[k] = held.Volumes[k] + order;
            if (order != 0)
            {
                gain += month.Value(volumes[k]) - month.Value(held.Volumes[k]);
                cost += month.Discount * Math.Abs(order) * (month.HalfSpread + model.Facility.Trading.Fee);
                (bought, VolumeTraded) = (bought + order, VolumeTraded + Math.Abs(order));
                legs.Add(new Leg(month.Month, order, month.LimitPrice(order, model.Facility.Contract.Tick)));
            }
        }

        Gain = Math.Round(gain + (market[^1].Discount * model.Facility.EndInventory.ValuePerUnit * bought), MoneyDecimals);
        TradingCost = Math.Round(cost, MoneyDecimals);
        (Plan, Legs) = (held with { Volumes = volumes }, legs);
    }

    public FacilityModel Model { get; }

    /// <summary>Every month of the term.</summary>
    public MonthMarket[] Market { get; }

    public Position Position { get; }

    /// <summary>The gas that the position moves as it stands.</summary>
    public PhysicalPlan Held { get; }

    public PhysicalPlan Plan { get; }

    public IReadOnlyList<Leg> Legs { get; }

    public decimal Gain { get; }

    public decimal TradingCost { get; }

    public decimal NetGain => Gain - TradingCost;

    public decimal VolumeTraded { get; }

    public decimal Gap => Math.Round((decimal)_solution.Gap, MoneyDecimals);

    public IReadOnlyList<PlannedMonth> Months => field ??= new PlannedMonths(this);

    public Decision ToDecision(Outcome outcome, Func<string> explain) => new()
    {
        Outcome = outcome,
        Gain = Gain,
        TradingCost = TradingCost,
        Engine = _solution.Engine,
        Gap = Gap,
        Nodes = _solution.Nodes,
        RootBound = _solution.RootBound is { } bound ? Math.Round((decimal)bound, MoneyDecimals) : null,
        Explain = explain,
        Months = Months,
        Legs = Legs,
        Plan = Plan,
    };
}
