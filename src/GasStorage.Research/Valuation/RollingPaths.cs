using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;

namespace GasStorage.Research.Valuation;

/// <summary>What the policy made of one path, in today's money.</summary>
/// <param name="Value">The sum of its net gains.</param>
/// <param name="Bound">That path's sample of the upper bound.</param>
/// <param name="Volumes">The final position.</param>
/// <param name="Prices">Each month's last price.</param>
/// <param name="Rebalances">The decisions that traded, repairs included.</param>
/// <param name="Repairs">Those that were repairs.</param>
/// <param name="IsSound">Whether the final position can be carried out.</param>
internal sealed record PathOutcome(
    double Value, double Bound, double[] Volumes, double[] Prices, int Rebalances, int Repairs, bool IsSound);

/// <summary>Trades simulated curves through the daemon's desk. Safe to share between threads.</summary>
internal sealed class RollingPaths
{
    private const int PriceDecimals = 9;

    private readonly Desk _desk;
    private readonly Curve _today;
    private readonly Quote?[] _quotes;
    private readonly CurveSimulator _simulator;
    private readonly Foresight _foresight;
    private readonly (DateTimeOffset AsOf, double Discount)[] _steps;

    public RollingPaths(Planner planner, Curve today, PricedTerm term, CurveSimulator simulator, Foresight foresight)
    {
        var facility = planner.Model.Facility;
        (_desk, _today, _quotes, _simulator, _foresight) = (new Desk(planner), today, term.Quotes, simulator, foresight);
        _steps = [.. simulator.Days.Select(day =>
            (facility.Contract.At(day), Math.Exp(-(double)facility.DiscountRate * (day.DayNumber - simulator.Days[0].DayNumber) / 365)))];
    }

    /// <summary>Null if it was stopped on the way.</summary>
    public PathOutcome? Trade(long seed, long pair, bool isMirrored, CancellationToken stop)
    {
        var (desk, closes, settled) = (new PaperDesk(_desk), new double[_quotes.Length][], 0);
        var (value, costs, rebalances, repairs) = (0.0, 0.0, 0, 0);
        foreach (var (step, prices) in _simulator.Path(seed, pair, isMirrored).Index())
        {
            if (stop.IsCancellationRequested)
            {
                return null;
            }

            if (_simulator.Days[step] is var day && _desk.Facility.DecidesOn(day)
                && desk.Trade(step == 0 ? _today : CurveAt(step, prices), day) is { Trades: true } decision)
            {
                value += _steps[step].Discount * (double)decision.NetGain;
                costs += _steps[step].Discount * (double)decision.TradingCost;
                (rebalances, repairs) = (rebalances + 1, repairs + (decision.Outcome == Outcome.Repair ? 1 : 0));
            }

            for (double[]? close = null; settled < closes.Length && _simulator.LastStep[settled] <= step; settled++)
            {
                closes[settled] = close ??= (double[])prices.Clone();
            }
        }

        var position = desk.Book.Position;
        double[] volumes = [.. _desk.Planner.Model.Months.Select(month => (double)position[month.Month])];

        // The gains before costs have the same mean as the final volumes at the final prices, and far less noise.
        var bound = value + costs + _foresight.Advantage(closes, volumes);
        return new PathOutcome(value, bound, volumes, closes[^1], rebalances, repairs, _desk.Planner.IsSound(position));
    }

    /// <summary>Each month keeps today's bid-ask spread and sizes.</summary>
    private Curve CurveAt(int step, double[] prices)
    {
        var quotes = new List<Quote>(prices.Length);
        for (var k = 0; k < prices.Length; k++)
        {
            if (step <= _simulator.LastStep[k] && _quotes[k] is { } today)
            {
                var units = (ulong)Math.Round(Math.Abs(prices[k]) * 1e9);
                var mid = new decimal((int)units, (int)(units >> 32), 0, prices[k] < 0, PriceDecimals);
                quotes.Add(today.Bid is null
                    ? today with { Price = mid, At = null }
                    : today with { Bid = mid - today.HalfSpread, Ask = mid + today.HalfSpread, At = null });
            }
        }

        return new Curve(_steps[step].AsOf, quotes);
    }
}
