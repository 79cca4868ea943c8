using GasStorage.Core;
using GasStorage.Core.Planning;
using GasStorage.Solvers.Lattice;
using GasStorage.Solvers.Linear;

namespace GasStorage.Solvers;

/// <summary>The engines by name. Each is stateless and safe to share, and none loads OR-Tools before it needs to.</summary>
public static class Engines
{
    /// <summary>Beyond this a double cannot tell one lot step from the next with room to spare.</summary>
    internal const decimal MaxSteps = 1_000_000_000;

    private static readonly LatticeEngine Lattice = new();
    private static readonly LinearEngine Linear = new();

    /// <summary>Takes the fastest engine that is exact for each problem.</summary>
    public static IEngine Auto { get; } = new AutoEngine();

    public static IReadOnlyList<string> Names { get; } = ["auto", LatticeEngine.Name, LinearEngine.Name];

    public static IEngine Named(string name) => name switch
    {
        "auto" => Auto,
        LatticeEngine.Name => Lattice,
        LinearEngine.Name => Linear,
        _ => throw new BadInputException($"there is no engine '{name}'; the engines are {string.Join(", ", Names)}"),
    };

    /// <summary>Throws <see cref="BadInputException"/> at once if the facility is past the size that <see cref="Auto"/> takes.</summary>
    public static void Check(FacilityModel model)
    {
        var step = model.Months.Min(month => month.Step);
        if (step > 0 && model.Facility.Capacity / step > MaxSteps)
        {
            throw new BadInputException($"{model.Facility.Id} holds {model.Facility.Capacity / step:N0} lot steps, past the limit of "
                + $"{MaxSteps:N0}; raise trading.lotStep, or set it to 0 to trade any volume");
        }
    }

    private sealed class AutoEngine : IEngine
    {
        public Solution Solve(StorageProblem problem) =>
            LatticeEngine.Applies(problem.Model) ? Lattice.Solve(problem) : Linear.Solve(problem);
    }
}
