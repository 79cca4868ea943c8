using System.CommandLine;

namespace GasStorage.Cli.Commands;

internal static class SolveCommand
{
    public static Command Create() => new("solve");
}
