using GasStorage.Core.Planning;

namespace GasStorage.Solvers.Lattice;

/// <summary>One month on the lattice. A move is the closing level less the opening level.</summary>
internal readonly struct LatticeStage
{
    private readonly LatticeReach _reach;
    private readonly double _step, _held, _injectionPrice, _withdrawalPrice, _penalty;
    private readonly int _heldMove, _leastMove, _mostMove, _low, _high;

    /// <summary><paramref name="tieBreak"/> is a charge per unit traded, too small to matter except between equally good plans.</summary>
    public LatticeStage(in MonthTerms terms, LatticeReach reach, int heldMove, double tieBreak, int low, int high, double slack)
    {
        (_reach, _heldMove, _low, _high) = (reach, heldMove, low, high);
        (_step, _held, _injectionPrice, _withdrawalPrice) = (terms.Step, terms.Held, terms.InjectionPrice, terms.WithdrawalPrice);
        _penalty = terms.TradePenalty + tieBreak;

        var levels = reach.Lowest.Length;
        _leastMove = (int)Math.Clamp(heldMove - Math.Floor((terms.MostSold + slack) / _step), -levels, levels);
        _mostMove = (int)Math.Clamp(heldMove + Math.Floor((terms.MostBought + slack) / _step), -levels, levels);
        var (lowest, highest) = (levels, -1);
        for (var level = low; level <= high; level++)
        {
            (lowest, highest) = (Math.Min(lowest, reach.Lowest[level]), Math.Max(highest, reach.Highest[level]));
        }

        var floor = (int)Math.Clamp(Math.Ceiling((terms.MinInventory - slack - reach.ClosingOffset) / _step), 0, levels);
        var ceiling = (int)Math.Clamp(Math.Floor((terms.MaxInventory + slack - reach.ClosingOffset) / _step), -1, levels - 1);
        ClosingLow = Math.Max(floor, Math.Max(lowest, low + _leastMove));
        ClosingHigh = Math.Min(ceiling, Math.Min(highest, high + _mostMove));
    }

    public int ClosingLow { get; }

    public int ClosingHigh { get; }

    public double Volume(int move) => _held + ((move - _heldMove) * _step);

    public int? BestMove(int level, ReadOnlySpan<double> next)
    {
        var (best, choice) = (double.NegativeInfinity, (int?)null);
        var last = Math.Min(Math.Min(ClosingHigh, _reach.Highest[level]), level + _mostMove);
        for (var to = Math.Max(Math.Max(ClosingLow, _reach.Lowest[level]), level + _leastMove); to <= last; to++)
        {
            var value = Payoff(to - level) + next[to];
            if (value > best)
            {
                (best, choice) = (value, to - level);
            }
        }

        return choice;
    }

    /// <summary>The payoff is linear between its kinks, at no flow and at the held volume, so each piece is a window maximum.</summary>
    public void StepBack(ReadOnlySpan<double> next, Span<double> values, Span<double> scratch, Span<int> stack)
    {
        values[_low..(_high + 1)].Fill(double.NegativeInfinity);
        var firstInjection = _reach.ClosingOffset >= _reach.OpeningOffset ? 0 : 1;
        var (injectFrom, withdrawFrom) = (Math.Max(firstInjection, _leastMove), Math.Min(firstInjection - 1, _mostMove));

        Sweep(+1, injectFrom, Math.Min(_heldMove - 1, _mostMove), -_injectionPrice + _penalty, next, values, scratch, stack);
        Sweep(+1, Math.Max(injectFrom, _heldMove), _mostMove, -_injectionPrice - _penalty, next, values, scratch, stack);
        Sweep(-1, withdrawFrom, Math.Max(_heldMove + 1, _leastMove), -_withdrawalPrice - _penalty, next, values, scratch, stack);
        Sweep(-1, Math.Min(withdrawFrom, _heldMove), _leastMove, -_withdrawalPrice + _penalty, next, values, scratch, stack);
    }

    private double Payoff(int move)
    {
        var volume = Volume(move);
        return (-volume * (volume >= 0 ? _injectionPrice : _withdrawalPrice)) - (_penalty * _step * Math.Abs(move - _heldMove));
    }

    /// <summary>
    /// Moves from <paramref name="near"/> to <paramref name="far"/> in the direction of <paramref name="sign"/>. The near end of the window
    /// slides steadily and feeds a stack of ever better, ever further levels. Ratchets can move the far end either way, so a cursor follows it.
    /// </summary>
    private void Sweep(int sign, int near, int far, double price, ReadOnlySpan<double> next, Span<double> values, Span<double> scratch, Span<int> stack)
    {
        if (sign * near > sign * far)
        {
            return;
        }

        // Levels are mirrored for withdrawal, so that moves always count upward.
        var (slope, reach) = (sign * price * _step, sign > 0 ? _reach.Highest : _reach.Lowest);
        var (low, high, closingLow, closingHigh) = sign > 0 ? (_low, _high, ClosingLow, ClosingHigh) : (-_high, -_low, -ClosingHigh, -ClosingLow);
        var atNoMove = Payoff(near) - (slope * sign * near);
        (near, far) = (sign * near, sign * far);

        var (size, cursor, entering) = (0, 0, closingHigh);
        for (var level = Math.Min(high, closingHigh - near); level >= low; level--)
        {
            for (; entering >= Math.Max(level + near, closingLow); entering--)
            {
                var value = next[sign * entering] + (slope * entering);
                while (size > 0 && scratch[size - 1] <= value)
                {
                    size--;
                }

                cursor = Math.Min(cursor, size);
                (stack[size], scratch[size]) = (entering, value);
                size++;
            }

            var end = Math.Min(level + far, sign * reach[sign * level]);
            while (cursor < size && stack[cursor] > end)
            {
                cursor++;
            }

            while (cursor > 0 && stack[cursor - 1] <= end)
            {
                cursor--;
            }

            if (cursor < size && scratch[cursor] - (slope * level) + atNoMove is var best && best > values[sign * level])
            {
                values[sign * level] = best;
            }
        }
    }
}
