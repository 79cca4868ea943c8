namespace GasStorage.Daemon.Tests.Api;

/// <summary>A daemon with a key of each role, named after it. Its own client is the operator.</summary>
public sealed class KeyedDaemon : IAsyncLifetime
{
    public static readonly string[] Roles = ["reader", "feed", "venue", "operator"];

    private readonly Scratch _scratch = new();

    public RunningDaemon Daemon { get; private set; }

    public static string SecretOf(string role) => $"a-secret-for-tests-{role}";

    public static Dictionary<string, string> Keys(params string[] roles) => roles
        .SelectMany(role => (KeyValuePair<string, string>[])
            [new($"Api__Keys__the-{role}__Secret", SecretOf(role)), new($"Api__Keys__the-{role}__Role", role)])
        .ToDictionary();

    public static async Task<RunningDaemon> StartAsync(Scratch scratch, Dictionary<string, string> settings, params string[] flags)
    {
        var daemon = await RunningDaemon.StartAsync(["run", "--data", scratch.PathOf("data"), .. flags], settings);
        daemon.Http.DefaultRequestHeaders.Add("Authorization", $"Bearer {SecretOf("operator")}");
        return daemon;
    }

    public async ValueTask InitializeAsync() => Daemon = await StartAsync(_scratch, Keys(Roles));

    public async ValueTask DisposeAsync()
    {
        await Daemon.DisposeAsync();
        _scratch.Dispose();
    }
}

[CollectionDefinition]
public sealed class SharingOneDaemon : ICollectionFixture<KeyedDaemon>;
