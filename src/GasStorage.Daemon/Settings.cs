using GasStorage.Core;
using GasStorage.Daemon.Messaging;
using GasStorage.Ledger.Storage;

namespace GasStorage.Daemon;

/// <summary>Standard .NET configuration: a file, then the environment, then flags, each overriding the one before.</summary>
public static class Settings
{
    public const string DefaultDataFolder = "gasstorage-data";

    /// <param name="file">A JSON file that must exist; if null, <c>appsettings.json</c> in the current folder is read where there is
    /// one.</param>
    /// <param name="flags">Such as <c>--ConnectionStrings:Postgres=...</c>.</param>
    public static IConfigurationRoot Read(string? file, string[] flags)
    {
        var path = Path.GetFullPath(file ?? "appsettings.json");
        try
        {
            return new ConfigurationBuilder()
                .AddJsonFile(path, optional: file is null, reloadOnChange: false)
                .AddEnvironmentVariables("ASPNETCORE_")
                .AddEnvironmentVariables()
                .AddCommandLine(flags)
                .Build();
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{path}: {(error is FileNotFoundException ? "there is no such file" : error.GetBaseException().Message)}");
        }
    }

    /// <summary>PostgreSQL if it is configured, whether or not it answers. Only otherwise SQLite.</summary>
    public static Store OpenStore(IConfiguration settings) =>
        Connection(settings, "Postgres") is { } postgres ? Store.Postgres(postgres) : Store.Sqlite(settings["Data"] ?? DefaultDataFolder);

    public static Broker? Broker(IConfiguration settings) => Connection(settings, "RabbitMq") is { } url ? new Broker(url) : null;

    private static string? Connection(IConfiguration settings, string name) =>
        settings.GetConnectionString(name) is { } text && !string.IsNullOrWhiteSpace(text) ? text.Trim() : null;
}
