using System.CommandLine;

namespace GasStorage.Cli.Commands;

internal static class ValueCommand
{
    public static Command Create() => new("value");
}
