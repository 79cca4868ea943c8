using System.CommandLine;
using GasStorage.Cli;
using GasStorage.Cli.Commands;

var root = new RootCommand("Rolling intrinsic trading for gas storage.")
{
    DemoCommand.Create(),
    InitCommand.Create(),
    RunCommand.Create(),
    FeedCommand.Create(),
    SolveCommand.Create(),
    BacktestCommand.Create(),
    CurveCommand.Create(),
    PositionCommand.Create(),
    AuditCommand.Create(),
    CalibrateCommand.Create(),
    ValueCommand.Create(),
};
return await ExitCode.OfAsync(root.Parse(args));
