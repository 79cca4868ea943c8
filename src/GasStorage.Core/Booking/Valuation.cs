using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Planning;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking;

/// <summary>What a position and its cash are worth under one version of the terms.</summary>
public sealed class Valuation(Planner planner)
{
    // One step values the positions before and after it several times each, and checking one against the lease is most of the work.
    private Settlement? _latest;
    private Settlement? _beforeLatest;

    private Facility Facility => planner.Model.Facility;

    /// <summary>The lease, and holding the opening stock throughout.</summary>
    internal decimal FixedCosts => -Facility.LeaseCost - HoldingCost(Position.Empty);

    public Standing StandingOf(Book book) => book.IsOpen ? new Standing(null, Unbalanced(book)) : StandingOf(book.Holding);

    /// <summary>Locked-in value leaves out fuel and residuals, which are not hedged, and the lease.</summary>
    public Standing StandingOf(Holding holding)
    {
        var position = holding.Position;
        if (!IsFeasible(position))
        {
            return new Standing(null, Imbalance(position));
        }

        var operating = planner.Model.Months.Sum(month => OperatingCost(month, position, mid: 0));
        return new Standing(holding.Cash - operating - HoldingCost(position) + EndValue(Closing(position)), 0);
    }

    /// <summary>What a first hedge on a curve would be worth; null if there is none.</summary>
    public StandAloneHedge? StandAlone(Curve curve)
    {
        var hedge = planner.Decide(Position.Empty, curve);
        if (hedge.Plan is null)
        {
            return null;
        }

        var filled = FilledAtLimits(Book.Empty.Holding, hedge.Legs);
        return new StandAloneHedge(StandingOf(filled).LockedIn, Math.Round(Profit(filled, MonthMids.Of(curve, Facility)), 4));
    }

    /// <summary>What to buy (positive) or sell in the cash market, by month. A position that is not feasible has none.</summary>
    public IReadOnlyDictionary<Month, decimal> ResidualsOf(Position position) => Settle(position).Residuals ?? Position.Empty.Volumes;

    /// <summary>The volume that a month's flows burn.</summary>
    public decimal FuelOf(MonthModel month, Position position)
    {
        var (injected, withdrawn) = Flows(month, position);
        return (injected * month.InjectionTerms.Fuel) + (withdrawn * month.WithdrawalTerms.Fuel);
    }

    internal bool IsFeasible(Position position) => !OutsideTerm(position).Any() && Settle(position).Residuals is not null;

    internal bool Covers(Instrument instrument) => instrument.Kind == InstrumentKind.Days
        ? instrument.FirstDay >= Facility.Start && instrument.LastDay <= Facility.End
        : Month.Of(instrument.FirstDay) >= Facility.FirstMonth && Month.Of(instrument.LastDay) <= Facility.LastMonth;

    internal IEnumerable<Instrument> OutsideTerm(Position position) =>
        position.Volumes.Keys.Select(Instrument.Of).Concat(position.Days?.Keys ?? []).Where(part => !Covers(part));

    internal decimal Imbalance(Position position) => Residuals.Imbalance(planner.Model, Closing(position));

    /// <summary>Within a range for the end level, an open position is still unbalanced by what its rebalance failed to trade.</summary>
    internal decimal Unbalanced(Book book)
    {
        var imbalance = Imbalance(book.Position);
        return imbalance == 0 && book.Rebalance is { } rebalance ? book.Position.NetVolume() - rebalance.Target.NetVolume() : imbalance;
    }

    /// <summary>A month that was never quoted has its fuel counted at 0, and its residual at the nearest month's mid.</summary>
    internal decimal Profit(Holding holding, IReadOnlyDictionary<Month, decimal>? mids)
    {
        var position = holding.Position;
        var profit = holding.Cash - Facility.LeaseCost - HoldingCost(position);
        foreach (var month in planner.Model.Months)
        {
            profit -= OperatingCost(month, position, MidOf(month.Month));
        }

        var closing = Closing(position);
        foreach (var (month, residual) in ResidualsOf(position))
        {
            profit -= residual * NearestMid(mids, month);
            closing += residual;
        }

        return profit + EndValue(closing);

        decimal MidOf(Month month) => mids?.GetValueOrDefault(month) ?? 0;
    }

    internal Holding FilledAtLimits(Holding holding, IEnumerable<Leg> legs)
    {
        var fills = legs.SelectMany(
            leg => Fill.Of(Facility, FillSource.Paper, "", null, leg.Instrument, leg.Volume, leg.LimitPrice, leg.ReferencePrice));
        return fills.Aggregate(holding, (filled, fill) => fill.AddTo(filled));
    }

    private static decimal NearestMid(IReadOnlyDictionary<Month, decimal>? mids, Month month) =>
        mids is { Count: > 0 } ? mids.MinBy(mid => Math.Abs(mid.Key - month)).Value : 0;

    private Settlement Settle(Position position)
    {
        var latest = _latest;
        if (latest?.IsOf(position) == true)
        {
            return latest;
        }

        var settlement = _beforeLatest is { } earlier && earlier.IsOf(position) ? earlier : new(position, planner.ResidualsOf(position));
        _beforeLatest = latest;
        _latest = settlement;
        return settlement;
    }

    private decimal Closing(Position position) => position.InventoryAfter(Facility.LastMonth, Facility.StartInventory);

    private decimal EndValue(decimal closing) => Facility.EndInventory.ValuePerUnit * (closing - Facility.StartInventory);

    private decimal OperatingCost(MonthModel month, Position position, decimal mid)
    {
        var (injected, withdrawn) = Flows(month, position);
        var injecting = injected * (month.InjectionTerms.Cost + (month.InjectionTerms.Fuel * mid));
        var withdrawing = withdrawn * (month.WithdrawalTerms.Cost + (month.WithdrawalTerms.Fuel * mid));
        return injecting + withdrawing;
    }

    /// <summary>Costs fall on each day's net flow, and a month with runs of days may move gas both ways.</summary>
    private (decimal Injected, decimal Withdrawn) Flows(MonthModel month, Position position)
    {
        var futures = position[month.Month];
        var runs = position.Days?.Where(run => run.Key.First == month.Month).ToList();
        if (runs is null or [])
        {
            return (Math.Max(futures, 0), Math.Max(-futures, 0));
        }

        var contract = Facility.Contract;
        var days = Facility.DaysOf(month.Month).ToList();
        runs.Add(KeyValuePair.Create(Instrument.Days(days[0], days[^1]), futures));
        var lots = runs.ConvertAll(run => (Run: run.Key, Lots: run.Value / contract.LotSize(run.Key)));
        var flows = days.ConvertAll(
            day => contract.LotSize(day) * lots.Where(run => run.Run.FirstDay <= day && day <= run.Run.LastDay).Sum(run => run.Lots));
        return (Math.Round(flows.Sum(flow => Math.Max(flow, 0)), 8), Math.Round(flows.Sum(flow => Math.Max(-flow, 0)), 8));
    }

    private decimal HoldingCost(Position position)
    {
        if (Facility.HoldingCost == 0)
        {
            return 0;
        }

        var unitDays = 0m;
        var opening = Facility.StartInventory;
        foreach (var month in planner.Model.Months)
        {
            var closing = position.InventoryAfter(month.Month, Facility.StartInventory);
            unitDays += Facility.DaysOf(month.Month).Count() * (opening + closing) / 2;
            opening = closing;
        }

        return Facility.HoldingCost * unitDays;
    }

    /// <summary><paramref name="Residuals"/> is null for a position that cannot be carried out.</summary>
    private sealed record Settlement(Position Position, IReadOnlyDictionary<Month, decimal>? Residuals)
    {
        public bool IsOf(Position other) => ReferenceEquals(Position, other)
            || (Position.Measured == other.Measured && Position.HoldsTheSameAs(other) && other.HoldsTheSameAs(Position));
    }
}
