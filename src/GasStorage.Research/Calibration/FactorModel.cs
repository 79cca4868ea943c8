using GasStorage.Core.Markets;

namespace GasStorage.Research.Calibration;

/// <summary>How a forward curve moves: each month's price plus <see cref="Shift"/> is lognormal with no drift.</summary>
/// <param name="Factors">
/// A row per independent factor and a column per nearby contract, as yearly log volatilities. The last repeats.
/// </param>
public sealed record FactorModel(IReadOnlyList<IReadOnlyList<double>> Factors)
{
    public const int MaxFactors = 60;

    /// <summary>1,000% a year. A larger figure is most likely a percentage.</summary>
    public const double MaxVolatility = 10;

    /// <summary>What the volatilities are multiplied by for each calendar month of delivery, January first.</summary>
    public IReadOnlyList<double>? SeasonalWeights { get; init; }

    public double Shift { get; init; }

    /// <summary><paramref name="nearby"/> is 0 for the next month to expire.</summary>
    public double Loading(int factor, int nearby) => Factors[factor][Math.Min(nearby, Factors[factor].Count - 1)];

    public double Weight(Month month) => SeasonalWeights?[month.Number - 1] ?? 1;

    /// <summary>The first nearby contract on a day.</summary>
    internal static Month Prompt(DateOnly day, Func<Month, DateOnly> lastTradingDay)
    {
        var month = Month.Of(day);
        while (lastTradingDay(month) < day)
        {
            month += 1;
        }

        return month;
    }
}
