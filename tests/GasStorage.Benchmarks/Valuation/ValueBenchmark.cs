using System.Diagnostics;
using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Planning;
using GasStorage.Files;
using GasStorage.Research.Calibration;
using GasStorage.Research.Valuation;
using GasStorage.Solvers;
using GasStorage.Testing;

namespace GasStorage.Benchmarks;

/// <summary>
/// Whole valuations of the seasonal facility, upper bound included. One path through the integer program takes many seconds,
/// which is too long for BenchmarkDotNet's repeats, so this keeps its own time.
/// </summary>
internal sealed class ValueBenchmark
{
    private const int Paths = 2048, TimedPaths = 2 * Paths, ManyPaths = 6 * Paths;

    private readonly Facility _facility;
    private readonly Curve _curve;
    private readonly FactorModel _model;

    private ValueBenchmark(string facility, string history, DateOnly day)
    {
        var curves = CurveFile.Read(Repository.PathOf(history), new CurveOptions()).Curves;
        _facility = FacilityFile.Read(Repository.PathOf(facility)).Facility;
        _curve = curves.Single(curve => curve.AsOf == _facility.Contract.At(day));
        _model = new Calibrator(_facility.Contract).Fit(curves).Model;
        Console.WriteLine($"{facility} on {day:yyyy-MM-dd}, with {_model.Factors.Count} factors from {history}");
    }

    public static void Run() => (Directory.Exists(Repository.PathOf("../shared/data"))
        ? new ValueBenchmark("../shared/facilities/seasonal-2014.json", "../shared/data/henry-hub-2007-2019.csv", new(2014, 3, 3))
        : new ValueBenchmark("examples/facilities/seasonal.json", "examples/curves/synthetic-history.csv", new(2025, 1, 2))).Report();

    private void Report()
    {
        // These runs also warm the code up.
        var (few, many) = (LiveBytes(Paths), LiveBytes(ManyPaths));
        Console.WriteLine($"live memory         {few / 1e6:N2} MB at {Paths:N0} paths and {many / 1e6:N2} MB at {ManyPaths:N0}: "
            + $"{(many - few) / (double)(ManyPaths - Paths):0.0} bytes a path (a number is 8)");

        var rounds = Enumerable.Range(0, 3).Select(_ => (One: MillisecondsAPath(cores: 1), Two: MillisecondsAPath(cores: 2))).ToList();
        var (one, two) = (rounds.Min(round => round.One), rounds.Min(round => round.Two));
        Console.WriteLine($"lattice, one core   {one:N3} ms a path (best of 3 runs of {TimedPaths:N0} paths)");
        Console.WriteLine($"lattice, two cores  {two:N3} ms a path: {one / two:0.00} times as fast (target 1.7)");

        var (baseline, same) = (FirstPath(new IntegerProgramEngine()), FirstPath(Engines.Auto));
        Console.WriteLine($"integer program     {baseline.Milliseconds:N0} ms for one path, worth {baseline.Value:N2} "
            + $"({same.Value:N2} on the lattice): the lattice is {baseline.Milliseconds / one:N0} times as fast (target 500)");
    }

    private double MillisecondsAPath(int cores)
    {
        var (valuer, clock) = (new Valuer(_facility, _curve, _model, Engines.Auto) { Cores = cores }, Stopwatch.StartNew());
        valuer.Value(TimedPaths, seed: 1);
        return clock.Elapsed.TotalMilliseconds / TimedPaths;
    }

    private (double Milliseconds, double Value) FirstPath(IEngine engine)
    {
        var (valuer, clock) = (new Valuer(_facility, _curve, _model, engine), Stopwatch.StartNew());
        var path = valuer.Paths.Trade(seed: 1, pair: 0, isMirrored: false, CancellationToken.None);
        return (clock.Elapsed.TotalMilliseconds, path.Value);
    }

    /// <summary>As the last pair finishes.</summary>
    private long LiveBytes(int paths)
    {
        var (left, bytes) = (paths / 2, 0L);
        new Valuer(_facility, _curve, _model, Engines.Auto).Value(paths, seed: 1, () =>
        {
            if (Interlocked.Decrement(ref left) == 0)
            {
                bytes = GC.GetTotalMemory(forceFullCollection: true);
            }
        });
        return bytes;
    }
}
