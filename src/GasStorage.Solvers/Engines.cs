using GasStorage.Core.Planning;
using GasStorage.Solvers.Lattice;

namespace GasStorage.Solvers;

/// <summary>The engines by name. Each is stateless and safe to share.</summary>
public static class Engines
{
    public static IEngine Auto { get; } = new LatticeEngine();
}
