using System.Diagnostics;
using System.Text.Json.Nodes;
using GasStorage.Contracts;
using GasStorage.Ledger.Storage;
using GasStorage.Testing;
using Npgsql;
using RabbitMQ.Client;

namespace GasStorage.Benchmarks.Daemon;

/// <summary>
/// The daemon and the bare loop, on the same real servers. The market <c>one</c> has one facility, and <c>many</c> a thousand.
/// </summary>
internal sealed record Bench(RunningDaemon Daemon, NpgsqlDataSource Db, IConnection Broker)
{
    public const int Facilities = 1_000;

    /// <summary>Progress is asked for while a backlog is timed, and a scan of the outbox would take a core from the daemon.</summary>
    private const string ByIndexOnly = "Options=-c enable_seqscan=off -c enable_bitmapscan=off -c jit=off";

    public Load Ours { get; } = new(Broker, Messages.CurvesExchange, "one", "one");

    public Load Bare { get; } = new(Broker, "", BareLoop.In, "one");

    public Load Many { get; } = new(Broker, "", "", "many");

    public static async Task RunAsync(Func<Bench, Task> measure)
    {
        await using var servers = new Servers();
        using var scratch = new Scratch();
        var postgres = PostgresAddress.Parse(await servers.NewDatabaseAsync()).ToString();
        var rabbitMq = await servers.BrokerAsync();
        var terms = JsonNode.Parse(File.ReadAllText(Repository.PathOf("examples/facilities/seasonal.json")));
        for (var i = 0; i <= Facilities; i++)
        {
            terms["id"] = $"f{i}";
            terms["market"] = i == 0 ? "one" : "many";
            scratch.Write($"{i}.json", terms.ToJsonString());
        }

        var settings = new Dictionary<string, string>
        {
            ["ConnectionStrings__Postgres"] = postgres,
            ["ConnectionStrings__RabbitMq"] = rabbitMq,
        };
        await using var daemon = await RunningDaemon.StartAsync(["run", "--facility", scratch.Folder], settings);
        await using var db = NpgsqlDataSource.Create($"{postgres};{ByIndexOnly}");
        await db.CreateCommand("CREATE TABLE bare (id bigserial PRIMARY KEY, body bytea); CREATE TABLE copied (LIKE records INCLUDING ALL)")
            .ExecuteNonQueryAsync();

        // It ends when its standard input closes.
        using var bare = Process.Start(new ProcessStartInfo("dotnet", [typeof(BareLoop).Assembly.Location, "bare-loop", postgres, rabbitMq])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        });
        await bare.StandardOutput.ReadLineAsync();
        await using var broker = await new ConnectionFactory { Uri = new Uri(rabbitMq) }.CreateConnectionAsync();
        await measure(new Bench(daemon, db, broker));
        bare.Kill();
    }

    public async Task<long> CountAsync(string sql)
    {
        await using var command = Db.CreateCommand(sql);
        return (long)await command.ExecuteScalarAsync();
    }

    /// <summary>Whether the daemon has decided on every curve sent to <c>one</c>, and had every order confirmed.</summary>
    public async Task<bool> IsDrainedAsync() => await CountAsync($"""
        SELECT count(*) FROM records WHERE key = '{Ours.Sent - 1}' AND kind = 'curve' AND chain || '' = 'market/one'
        AND NOT EXISTS (SELECT FROM outbox WHERE sent_at IS NULL)
        """) == 1;

    public async Task PurgeOrdersAsync()
    {
        await using var channel = await Broker.CreateChannelAsync();
        await channel.QueuePurgeAsync(Messages.PaperRebalancesQueue);
        await channel.QueuePurgeAsync(BareLoop.Out);
    }
}
