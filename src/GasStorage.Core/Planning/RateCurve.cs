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
    public double At(double position) => Math.Max(Before(position), After(position));

    /// <summary>The rate just short of a position.</summary>
    public double Before(double position) => OnStretch(Stretch(position - _tolerance), position);

    /// <summary>The rate just past a position.</summary>
    public double After(double position) => OnStretch(Stretch(position + _tolerance), position);

    /// <summary>How many knots lie at or before a position.</summary>
    internal int Stretch(double position)
    {
        var stretch = 0;
        while (stretch < _knots.Length && _knots[stretch] <= position)
        {
            stretch++;
        }

        return stretch;
    }

    internal double Slope(int stretch) => IsLinear && stretch > 0 && stretch < _knots.Length
        ? (_rates[stretch] - _rates[stretch - 1]) / (_knots[stretch] - _knots[stretch - 1])
        : 0;

    internal double OnStretch(int stretch, double position) => !IsLinear || stretch == 0
        ? _rates[stretch]
        : _rates[stretch - 1] + (Slope(stretch) * (position - _knots[stretch - 1]));
}
