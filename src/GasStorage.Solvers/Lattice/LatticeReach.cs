using GasStorage.Core.Planning;

namespace GasStorage.Solvers.Lattice;

/// <summary>One month's reach from every level of a lattice, as the lowest and highest level it can close on.</summary>
internal sealed class LatticeReach
{
    public LatticeReach(MonthModel month, double step, double openingOffset, double closingOffset, int levels, double rounding)
    {
        (OpeningOffset, ClosingOffset, Lowest, Highest) = (openingOffset, closingOffset, new int[levels], new int[levels]);
        for (var level = 0; level < levels; level++)
        {
            var inventory = openingOffset + (level * step);
            Lowest[level] = Clamp(Math.Ceiling((inventory - month.Withdrawal.From(inventory) - rounding - closingOffset) / step));
            Highest[level] = Clamp(Math.Floor((inventory + month.Injection.From(inventory) + rounding - closingOffset) / step));
        }

        int Clamp(double level) => (int)Math.Clamp(level, -1, levels);
    }

    public double OpeningOffset { get; }

    public double ClosingOffset { get; }

    public int[] Lowest { get; }

    public int[] Highest { get; }
}

/// <summary>Keeps each month's latest reach. The lattice moves only when an odd volume is booked, so it is nearly always the one wanted.</summary>
internal sealed class LatticeTables(FacilityModel model)
{
    private readonly LatticeReach?[] _months = new LatticeReach?[model.Months.Count];

    public LatticeReach For(int month, double step, double openingOffset, double closingOffset, int levels) =>
        _months[month] is { } kept && kept.OpeningOffset == openingOffset && kept.ClosingOffset == closingOffset && kept.Lowest.Length == levels
            ? kept
            : _months[month] = new LatticeReach(model.Months[month], step, openingOffset, closingOffset, levels, model.Slack);
}
