using System.CommandLine;

namespace GasStorage.Cli.Commands;

internal static class CurveCommand
{
    public static Command Create() => new("curve");
}
