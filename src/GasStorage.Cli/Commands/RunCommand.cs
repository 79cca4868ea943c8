using System.CommandLine;
using GasStorage.Daemon;
using GasStorage.Files;

namespace GasStorage.Cli.Commands;

internal sealed class RunCommand
{
    private readonly SettingsOptions _settings = new();

    private readonly Option<string[]> _facilities = new("--facility")
    {
        Description = "A facility file, or a folder of them; may be repeated",
        HelpName = "path",
    };

    private readonly Option<string> _urls = new("--urls")
    {
        Description = $"Where to listen [default: {DaemonHost.DefaultUrl}]",
        HelpName = "url",
    };

    public static Command Create()
    {
        var run = new RunCommand();
        var command = new Command("run", "Run the daemon: take curves, decide, record and emit orders.\n"
            + "Example: gasstorage run --facility examples/facilities") { run._facilities, run._urls };
        run._settings.AddTo(command);
        command.SetAction(run.RunAsync);
        return command;
    }

    private async Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        var settings = _settings.Read(parsed);
        settings["Urls"] = parsed.GetValue(_urls) ?? settings["Urls"];
        await using var daemon = await DaemonHost.StartAsync(settings, FacilityFile.ReadAll(parsed.GetValue(_facilities) ?? []), cancel);
        await daemon.RunAsync(cancel);
    }
}
