using GasStorage.Core.Facilities;

namespace GasStorage.Core.Planning;

/// <summary>For <see cref="Infeasibility"/>: what a month can do from a range of opening inventories.</summary>
internal sealed class Openings
{
    private const int Samples = 64;

    private readonly MonthModel _month;
    private readonly double _slack;
    private readonly double[] _levels;

    /// <summary>A <paramref name="grid"/> above zero admits only the levels that many apart from <paramref name="low"/>.</summary>
    public Openings(MonthModel month, double low, double high, double grid, double slack)
    {
        // Shaped delivery gets furthest from an end or a ratchet's boundary. Flat delivery can peak between them, hence the samples.
        SortedSet<double> levels = [low, high];
        var samples = month.Injection.IsConstant && month.Withdrawal.IsConstant ? 0 : Samples;
        foreach (var level in Boundaries(month.Injection).Concat(Boundaries(month.Withdrawal))
            .Concat(Enumerable.Range(0, samples).Select(i => low + ((high - low) * i / samples)))
            .Where(level => level > low && level < high))
        {
            levels.Add(grid == 0 ? level : low + (Math.Floor((level - low) / grid) * grid));
            levels.Add(grid == 0 ? level : low + (Math.Ceiling((level - low) / grid) * grid));
        }

        (_month, _slack, _levels) = (month, slack, [.. levels]);
    }

    public double Fastest(Direction direction) => _levels.Max(ReachOf(direction).From);

    /// <summary>The furthest closing inventory, where the volume differs from the held one by whole steps (any volume if 0).</summary>
    public double Furthest(Direction direction, double held, double step)
    {
        var (sign, reach) = (direction == Direction.Injection ? 1 : -1, ReachOf(direction));
        return sign * _levels.Max(level => (sign * level)
            + (step == 0 ? reach.From(level) : (sign * held) + (Math.Floor((reach.From(level) + _slack - (sign * held)) / step) * step)));
    }

    /// <summary>The lowest and highest opening from which the rates allow a volume; null if there is none.</summary>
    public (double Least, double Most)? Allowing(double volume)
    {
        var (first, last) = (Array.FindIndex(_levels, Allows), Array.FindLastIndex(_levels, Allows));
        return first < 0 ? null : (Edge(first, Math.Max(first - 1, 0)), Edge(last, Math.Min(last + 1, _levels.Length - 1)));

        bool Allows(double level) => _month.Allows(level, volume, _slack);

        double Edge(int inside, int outside) => Bisection.Last(_levels[inside], _levels[outside], Allows);
    }

    private static IEnumerable<double> Boundaries(Reach reach) => reach.Days.Distinct().SelectMany(day => day.Knots.ToArray()
        .SelectMany(knot => (double[])[knot, knot - ((reach.Days.Count - 1) * day.Before(knot))])
        .Select(position => reach.Direction == Direction.Injection ? position : -position));

    private Reach ReachOf(Direction direction) => direction == Direction.Injection ? _month.Injection : _month.Withdrawal;
}

public static class Bisection
{
    /// <summary>The furthest point from one that passes a test toward another, where the test changes its answer at most once.</summary>
    public static double Last(double passing, double toward, Func<double, bool> passes)
    {
        if (passes(toward))
        {
            return toward;
        }

        for (var i = 0; i < 50; i++)
        {
            var middle = (passing + toward) / 2;
            (passing, toward) = passes(middle) ? (middle, toward) : (passing, middle);
        }

        return passing;
    }
}
