using System.CommandLine;
using GasStorage.Cli;
using GasStorage.Cli.Commands;

var root = new RootCommand("Rolling intrinsic trading for gas storage.")
{
    SolveCommand.Create(),
    BacktestCommand.Create(),
    CurveCommand.Create(),
    CalibrateCommand.Create(),
    ValueCommand.Create(),
};
return await ExitCode.OfAsync(root.Parse(args));
