using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Planning;

namespace GasStorage.Core.Trading;

/// <summary>The decision: a pure function from a facility, a position and a curve. Safe to share between threads.</summary>
public sealed class Planner(FacilityModel model, IEngine engine)
{
    public FacilityModel Model => model;

    /// <summary>The same trades, sooner, where no order leaves: no daily check, and no search where a bound proves a hold.</summary>
    public bool IsSimulation { get; init; }

    /// <summary>The planner for repairs and residuals, whose orders go down to the exchange's minimum size.</summary>
    private Planner InSmallestOrders => field ??= model.Facility.Trading.LotStep <= model.Facility.Contract.MinLots
        ? this
        : new Planner(new FacilityModel(WithSmallestOrders(model.Facility)), engine) { IsSimulation = IsSimulation };

    /// <param name="position">What is held. Every month must be within the term.</param>
    /// <param name="curve">The prices.</param>
    /// <param name="lotsToday">Lots traded on the curve's trade date, by month, for <c>maxLotsPerDay</c>.</param>
    /// <param name="now">The clock, to age each month's quote; the curve's own time if null.</param>
    public Decision Decide(
        Position position, Curve curve, IReadOnlyDictionary<Month, decimal>? lotsToday = null, DateTimeOffset? now = null) =>
        Decide(position, curve, new TradingContext(lotsToday?.ToDictionary(lots => Instrument.Of(lots.Key), lots => lots.Value), now));

    /// <summary>What the engine would solve for a first hedge on this curve, were there no order limits.</summary>
    public StorageProblem Pose(Curve curve)
    {
        var builder = new ProblemBuilder(new Market(model, curve, null), hurdle: 0, lotsToday: null);
        return builder.Read(Residuals.Readings(model, Position.Empty)[0], withLimits: false).Problem;
    }

    /// <summary>Whether the position can be carried out, once any residual is settled.</summary>
    public bool IsSound(Position position)
    {
        Read(position, WithNoQuotes(), out var isFeasible);
        return isFeasible;
    }

    /// <summary>A decision to leave the position as it is, with no plan behind it.</summary>
    public Decision Untraded(Outcome outcome, Position position, string reason) => Untraded(outcome, position, reason, null);

    internal Decision Decide(Position position, Curve curve, TradingContext context)
    {
        var market = new Market(model, curve, context.Now);
        var isFirstHedge = position.Days is null && position.Volumes.Values.All(volume => volume == 0);
        var hurdle = isFirstHedge ? 0 : HurdleOn(market);
        var builder = new ProblemBuilder(market, hurdle, context.LotsToday);
        var readings = Read(position, builder, out var isFeasible);
        var isRepair = context.IsRepair || (!isFeasible && !isFirstHedge);
        if (isRepair && InSmallestOrders != this)
        {
            return InSmallestOrders.Decide(position, curve, context);
        }

        var toTry = isFeasible
            ? readings
            : readings.Concat(Residuals.WithRoomAtTheEnd(market, position).Select(held => builder.Read(held)));
        foreach (var reading in toTry)
        {
            if (Solve(reading.Problem, isFeasible) is not { Volumes: not null } solution)
            {
                continue;
            }

            var proposal = new Proposal(market, position, reading, solution);
            var pays = proposal.NetGain - (hurdle * proposal.VolumeTraded) > model.Facility.Trading.MinGain;
            var outcome = OutcomeOf(pays, isFeasible, isFirstHedge);
            var mayTrade = outcome != Outcome.Hold || context.IsRepair;
            if (mayTrade && !IsSimulation && DailyCheck.Fault(model.Facility, proposal.Plan) is { } fault)
            {
                return Untraded(Outcome.Blocked, position, $"The {solution.Engine} engine's plan failed the daily check: {fault}.", market);
            }

            return proposal.ToDecision(outcome, () => new Reasons(proposal, builder.Limits, hurdle, isFirstHedge).For(outcome));
        }

        var (verdict, why, attempt) = new NoPlan(market, engine, builder, position).Explain(readings[0].Held);
        var reason = why + InstrumentReasons.Notes(market, hasPlan: false);
        return Untraded(verdict, position, reason, market) with { Engine = attempt.Engine, Nodes = attempt.Nodes };
    }

    /// <summary>The quotes of every kind that the facility could trade: listed, two-sided, in the term, fresh and not expired.</summary>
    internal List<Quote> Tradable(Curve curve, DateTimeOffset? now) =>
        new Market(model, curve, now).Listed.ConvertAll(quote => quote.Quote);

    /// <summary>What to buy (positive) or sell in the cash market, by month; null if the position cannot be carried out.</summary>
    internal IReadOnlyDictionary<Month, decimal>? ResidualsOf(Position position)
    {
        var readings = Read(position, WithNoQuotes(), out var isFeasible);
        if (!isFeasible)
        {
            return null;
        }

        var held = readings[0].Held;
        var residuals = Position.Empty.Volumes;
        if (model.CommonStep == 0)
        {
            return residuals;
        }

        foreach (var month in model.Months)
        {
            var residual = Residuals.Of(month.Month, position, held);
            residuals = residual == 0 ? residuals : residuals.Plus(month.Month, residual);
        }

        return held.Leftover == 0 ? residuals : residuals.Plus(model.Facility.LastMonth, -held.Leftover);
    }

    private static Facility WithSmallestOrders(Facility facility) =>
        facility with { Trading = facility.Trading with { LotStep = facility.Contract.MinLots } };

    private static Outcome OutcomeOf(bool pays, bool isFeasible, bool isFirstHedge)
    {
        if (pays && (isFeasible || isFirstHedge))
        {
            return Outcome.Rebalance;
        }

        return isFeasible ? Outcome.Hold : Outcome.RepairProposed;
    }

    private decimal HurdleOn(Market market) =>
        model.Facility.Trading.HurdleAtExpiry is { } atExpiry && market.IsExpiryDay() ? atExpiry : model.Facility.Trading.Hurdle;

    private ProblemBuilder WithNoQuotes() => new(new Market(model, new Curve(null, []), null), 0, null);

    private Decision Untraded(Outcome outcome, Position position, string reason, Market? market)
    {
        var months = new PlannedMonth[model.Months.Count];
        var inventory = model.Facility.StartInventory;
        for (var k = 0; k < months.Length; k++)
        {
            var month = model.Months[k].Month;
            var held = position.Total(month);
            inventory = position.Measured?.Month == month ? position.Measured.Inventory : inventory + held;
            months[k] = new PlannedMonth(month, held, held, inventory) { Price = market?.Months[k].Quote?.Mid };
        }

        return new Decision { Outcome = outcome, Explain = () => reason, Months = months };
    }

    /// <summary>A measurement of the last month leaves no month to plan.</summary>
    private Solution Solve(StorageProblem problem, bool isFeasible) =>
        problem.Months.Length == 0 || (IsSimulation && isFeasible && HoldProof.Exists(problem))
            ? new Solution("none", Array.ConvertAll(problem.Months, month => month.Held))
            : engine.Solve(problem);

    /// <summary>The readings to try in turn: just the one, if one can be carried out as it stands.</summary>
    private List<Reading> Read(Position position, ProblemBuilder builder, out bool isFeasible)
    {
        var readings = new List<Reading>(1);
        foreach (var held in Residuals.Readings(InSmallestOrders.Model, position))
        {
            var reading = builder.Read(held);
            if (reading.Problem.AllowsHeld())
            {
                isFeasible = true;
                return [reading];
            }

            readings.Add(reading);
        }

        isFeasible = false;
        return readings;
    }
}
