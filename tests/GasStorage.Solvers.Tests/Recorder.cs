using GasStorage.Core.Planning;

namespace GasStorage.Solvers.Tests;

/// <summary>Passes problems to an engine and keeps them, so that other engines can be given exactly what the planner built.</summary>
internal sealed class Recorder(IEngine engine) : IEngine
{
    public List<(StorageProblem Problem, Solution Solution)> Solved { get; } = [];

    public Solution Solve(StorageProblem problem)
    {
        Solved.Add((problem, engine.Solve(problem)));
        return Solved[^1].Solution;
    }
}
