using GasStorage.Research.Calibration;
using GasStorage.Research.Valuation;
using GasStorage.Solvers;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace GasStorage.Research.Tests;

/// <summary>
/// Two months with no costs are an option to exchange April's gas for May's, which expires with April, 25 days from the curve.
/// </summary>
public class MargrabeTests
{
    private const double Volume = 150_000, April = 3.00, May = 3.02;

    private static readonly double Deviation = Math.Sqrt(((0.1 * 0.1) + (0.3 * 0.3)) * 25 / 365);
    private static readonly double D1 = (Math.Log(May / April) / Deviation) + (Deviation / 2);
    private static readonly double MayDelta = Volume * Normal.CDF(0, 1, D1);
    private static readonly double AprilDelta = -Volume * Normal.CDF(0, 1, D1 - Deviation);
    private static readonly double Margrabe = (May * MayDelta) + (April * AprilDelta);

    [Theory]
    [InlineData(1, 20_000)]
    [InlineData(0, 600)]
    public void Every_method_gives_the_formula_and_the_deltas_its_derivatives(int lotStep, int paths)
    {
        var value = Value(lotStep, paths, seed: 1);

        Assert.Equal(3_000, value.Intrinsic);
        Assert.Equal(Margrabe, value.RollingIntrinsic.Value, 3 * value.RollingIntrinsic.StandardError);
        Assert.Equal(Margrabe, value.UpperBound.Value, 3 * value.UpperBound.StandardError);
        Assert.InRange(value.RollingIntrinsic.StandardError, 0, Margrabe / Math.Sqrt(paths));
        Assert.Equal(Margrabe, value.SpreadOptions.Value, 0.01);
        Assert.Equal((Lease.April, Lease.April + 1, new DateOnly(2026, 3, 27), Volume), value.SpreadOptions.Options
            .Select(option => (option.Inject, option.Withdraw, option.Expiry, option.Volume)).Single());

        // Three standard errors of a coin toss.
        var tolerance = 1.5 * Volume / Math.Sqrt(paths);
        Assert.Equal(AprilDelta, value.Deltas[0].Volume, tolerance);
        Assert.Equal(MayDelta, value.Deltas[1].Volume, tolerance);
        Assert.Equal(value.Deltas[1].Volume / 10_000, value.Deltas[1].Lots, 1e-4);
        Assert.Equal(value.Months[0].Injection, value.Months[1].Withdrawal, 1e-3);
    }

    [Fact]
    public void Over_100_seeds_the_standard_error_matches_the_spread_of_the_estimates()
    {
        var runs = Enumerable.Range(0, 100).Select(seed => Value(1, 200, seed).RollingIntrinsic).ToList();

        // A deviation from 100 samples is itself uncertain by 7%.
        Assert.InRange(
            runs.Select(run => run.Value).StandardDeviation() / runs.Select(run => run.StandardError).RootMeanSquare(), 0.8, 1.2);
    }

    private static FacilityValue Value(int lotStep, int paths, long seed) => new Valuer(
        Lease.With($"'end': '2026-05-31', 'trading': {{ 'lotStep': {lotStep} }}"),
        Lease.Prices((decimal)April, (decimal)May).On("2026-03-02"),
        new FactorModel([[0.5, 0.4], [0, 0.3]]),
        Engines.Auto).Value(paths, seed, stop: TestContext.Current.CancellationToken);
}
