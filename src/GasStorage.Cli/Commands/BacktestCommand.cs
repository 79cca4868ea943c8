using System.CommandLine;

namespace GasStorage.Cli.Commands;

internal static class BacktestCommand
{
    public static Command Create() => new("backtest");
}
