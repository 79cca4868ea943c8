using System.CommandLine;

namespace GasStorage.Cli.Commands;

internal static class CalibrateCommand
{
    public static Command Create() => new("calibrate");
}
