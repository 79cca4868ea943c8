using GasStorage.Core.Facilities;

namespace GasStorage.Core.Planning;

/// <summary>
/// A day's limit by position along the direction of flow. Position is the inventory for injection and minus the inventory
/// for withdrawal, so that gas always moves up the axis and one piece of code serves both.
/// </summary>
public sealed class RateCurve
{
    private readonly double[] _knots;
    private readonly double[] _rates;
    private readonly double _tolerance;

    internal RateCurve(Flow flow, Direction direction, double tolerance)
    {
        IsLinear = flow.Interpolation == Interpolation.Linear;
        _tolerance = tolerance;
        _knots = [.. flow.Ratchets.Select(ratchet => (double)ratchet.Inventory)];

        // Steps have a rate for each stretch, one more than there are knots; a line has a rate at each knot.
        _rates = [.. flow.Ratchets.Take(IsLinear ? 0 : 1).Concat(flow.Ratchets).Select(ratchet => (double)ratchet.Rate)];
        if (direction == Direction.Withdrawal)
        {
            _knots = [.. _knots.Reverse().Select(knot => -knot)];
            Array.Reverse(_rates);
        }

        (Slowest, Fastest) = (_rates.Min(), _rates.Max());
    }

    public bool IsLinear { get; }

    public double Slowest { get; }

    public double Fastest { get; }

    /// <summary>The positions, rising, at which the rate or its slope may change.</summary>
    public ReadOnlySpan<double> Knots => _knots;

    /// <summary>Exactly on a boundary the higher of the two rates holds.</summary>
    public double At(double position)
    {
        var stretch = Stretch(IsLinear ? position : position - _tolerance);
        var rate = OnStretch(stretch, position);
        return !IsLinear && StartOf(stretch + 1) <= position + _tolerance ? Math.Max(rate, _rates[stretch + 1]) : rate;
    }

    /// <summary>The rate just short of a position.</summary>
    public double Before(double position) => OnStretch(Stretch(position - _tolerance), position);

    /// <summary>The rate just past a position.</summary>
    public double After(double position) => OnStretch(Stretch(position + _tolerance), position);

    /// <summary>How many knots lie at or before a position.</summary>
    public int Stretch(double position)
    {
        var (low, high) = (0, _knots.Length);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = _knots[middle] <= position ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>Where a stretch begins, and the one before it ends.</summary>
    public double StartOf(int stretch) =>
        stretch == 0 ? double.NegativeInfinity : stretch > _knots.Length ? double.PositiveInfinity : _knots[stretch - 1];

    public double Slope(int stretch) => IsLinear && stretch > 0 && stretch < _knots.Length
        ? (_rates[stretch] - _rates[stretch - 1]) / (_knots[stretch] - _knots[stretch - 1])
        : 0;

    public double OnStretch(int stretch, double position) => !IsLinear || stretch == 0
        ? _rates[stretch]
        : _rates[stretch - 1] + (Slope(stretch) * (position - _knots[stretch - 1]));
}
