using System.CommandLine;
using GasStorage.Core;
using GasStorage.Daemon;
using Microsoft.Extensions.Configuration;

namespace GasStorage.Cli.Commands;

/// <summary>The options of every command that reads the daemon's configuration.</summary>
internal sealed class SettingsOptions
{
    private readonly Option<string> _config = new("--config")
    {
        Description =
            "A JSON file of settings [default: appsettings.json, if there is one]. Any setting is also a flag: --Section:Name=value",
        HelpName = "file",
    };

    public Option<string> Data { get; } = new("--data")
    {
        Description = $"The folder of the SQLite store, used unless PostgreSQL is configured [default: {Settings.DefaultDataFolder}]",
        HelpName = "folder",
    };

    public void AddTo(Command command, bool withStore = true)
    {
        command.TreatUnmatchedTokensAsErrors = false;
        command.Add(_config);
        if (withStore)
        {
            command.Add(Data);
        }
    }

    public IConfigurationRoot Read(ParseResult parsed)
    {
        // A setting's name has a colon. Anything else left over is a mistyped option, and is not quoted past its name: it may hold a
        // secret.
        var flags = parsed.UnmatchedTokens;
        for (var i = 0; i < flags.Count; i += flags[i].Contains('=') ? 1 : 2)
        {
            if (flags[i].Split('=')[0] is var name && !(name.StartsWith("--", StringComparison.Ordinal) && name.Contains(':')))
            {
                throw new BadInputException(
                    $"{(name.StartsWith('-') ? $"'{name}' is no option" : "there is an unexpected argument")}; --help lists the options");
            }
        }

        var settings = Settings.Read(parsed.GetValue(_config), [.. flags]);
        settings["Data"] = parsed.GetValue(Data) ?? settings["Data"];
        return settings;
    }
}
