using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;
using GasStorage.Contracts;
using GasStorage.Ledger.Storage;
using GasStorage.Testing;
using Npgsql;
using RabbitMQ.Client;

namespace GasStorage.Benchmarks.Daemon;

/// <summary>
/// The daemon against a bare loop, on the same real servers in the same run. Commits are durable and publishes confirmed throughout.
/// </summary>
internal sealed class DaemonBenchmark(RunningDaemon daemon, NpgsqlDataSource db, IConnection broker)
{
    private const int Facilities = 1_000;

    private readonly Load _ours = new(broker, Messages.CurvesExchange, "one", "one"), _bare = new(broker, "", BareLoop.In, "one");

    public static string[] Parts { get; } = ["latency", "drain", "fan-out", "memory"];

    public static async Task RunAsync(string[] parts)
    {
        await using var servers = new Servers();
        using var scratch = new Scratch();
        var (postgres, rabbitMq) = (PostgresAddress.Parse(await servers.NewDatabaseAsync()).ToString(), await servers.BrokerAsync());
        var terms = JsonNode.Parse(File.ReadAllText(Repository.PathOf("examples/facilities/seasonal.json")));
        for (var i = 0; i <= Facilities; i++)
        {
            (terms["id"], terms["market"]) = ($"f{i}", i == 0 ? "one" : "many");
            scratch.Write($"{i}.json", terms.ToJsonString());
        }

        Dictionary<string, string> settings =
            new() { ["ConnectionStrings__Postgres"] = postgres, ["ConnectionStrings__RabbitMq"] = rabbitMq };
        await using var daemon = await RunningDaemon.StartAsync(["run", "--facility", scratch.Folder], settings);
        await using var db = NpgsqlDataSource.Create(postgres);
        await db.CreateCommand("CREATE TABLE bare (id bigserial PRIMARY KEY, body bytea); CREATE TABLE copied (LIKE records INCLUDING ALL)")
            .ExecuteNonQueryAsync();
        using var bare = Process.Start(new ProcessStartInfo("dotnet", [typeof(BareLoop).Assembly.Location, "bare-loop", postgres, rabbitMq])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        });
        await bare.StandardOutput.ReadLineAsync();
        await using var broker = await new ConnectionFactory { Uri = new Uri(rabbitMq) }.CreateConnectionAsync();

        var benchmark = new DaemonBenchmark(daemon, db, broker);
        foreach (var part in parts)
        {
            await (part switch
            {
                "latency" => benchmark.LatencyAsync(),
                "drain" => benchmark.DrainAsync(),
                "fan-out" => benchmark.FanOutAsync(),
                _ => benchmark.MemoryAsync(),
            });
        }

        bare.Kill();
    }

    public static void Report(string measure, string figures, double ratio, string target, bool isMet) =>
        Console.WriteLine($"{measure,-34} {figures,-58} {ratio,7:0.00}x  target {target}: {(isMet ? "met" : "MISSED")}");

    private async Task LatencyAsync()
    {
        // The first thousands of messages run code that the runtime has not yet optimised. Rounds alternate, so that both see the same
        // machine.
        await _bare.LatenciesAsync(BareLoop.Out, 1_500, 150);
        await _ours.LatenciesAsync(Messages.PaperRebalancesQueue, 3_000, 100);
        List<double> bare = [], ours = [];
        for (var round = 0; round < 3; round++)
        {
            bare.AddRange(await _bare.LatenciesAsync(BareLoop.Out, 400, 50));
            ours.AddRange(await _ours.LatenciesAsync(Messages.PaperRebalancesQueue, 400, 50));
        }

        foreach (var (name, share, most) in new[] { ("median", 0.5, 1.5), ("99th percentile", 0.99, 2) })
        {
            var (floor, measured) = (bare.Order().ElementAt((int)(share * bare.Count)), ours.Order().ElementAt((int)(share * ours.Count)));
            Report($"tick to order, {name}", $"{measured:0.00} ms, bare loop {floor:0.00} ms, at 50 a second",
                measured / floor, $"at most {most}", measured <= most * floor);
        }
    }

    private async Task DrainAsync()
    {
        const int Curves = 10_000;
        await RateAsync(_ours, 2_000, "chains", CurvesDecidedAsync);
        var floor = await RateAsync(_bare, Curves, "bare", () => CountAsync("SELECT coalesce(max(id), 0) / 3 FROM bare"));
        var measured = await RateAsync(_ours, Curves, "chains", CurvesDecidedAsync);
        Report("draining 10,000 curves", $"{measured:N0} a second, bare loop {floor:N0}", measured / floor,
            "at least 2", measured >= 2 * floor);
    }

    private async Task FanOutAsync()
    {
        var (curves, ours, copies) = (new Load(broker, "", "", "many"), new List<double>(), new List<double>());
        var (size, decisions) = (await CountAsync("SELECT pg_total_relation_size('records')"), 0);
        for (var i = 0; i < 40; i++, decisions += Facilities)
        {
            var (last, started) = (await CountAsync("SELECT max(id) FROM records"), Stopwatch.GetTimestamp());
            (await daemon.SendAsync(HttpMethod.Post, "/v1/curves", Encoding.UTF8.GetString(curves.Ordinary()))).Succeeded();
            ours.Add(Stopwatch.GetElapsedTime(started).TotalMilliseconds);
            await Eventually.TrueAsync(
                async () => await CountAsync("SELECT count(*) FROM outbox WHERE sent_at IS NULL") == 0, () => "the outbox");
            copies.Add(await CopyAsync(last));
        }

        var (measured, floor) = (ours[10..].Average(), copies[10..].Average());
        Report("one curve for 1,000 facilities", $"{measured:0} ms, COPY of the same rows {floor:0} ms",
            floor / measured, "at least 0.33", 3 * floor >= measured);
        Report("memory with 1,000 facilities", $"{Megabytes(peak: true):0} MB resident at the peak",
            Megabytes(peak: true) / 500, "under 500 MB", Megabytes(peak: true) < 500);
        Console.WriteLine(
            $"{"storage",-34} {(await CountAsync("SELECT pg_total_relation_size('records')") - size) / decisions:N0} bytes a decision, "
            + "with its orders, fills and indexes; "
            + $"{await CountAsync("SELECT count(*) FROM records WHERE chain = 'market/many' AND kind = 'curve'")} "
            + $"curves stored for {decisions:N0} decisions");
    }

    private async Task MemoryAsync()
    {
        var (before, samples) = (await CurvesDecidedAsync(), new List<double>());
        for (var curves = 10_000; curves <= 100_000; curves += 10_000)
        {
            await _ours.QueueAsync(10_000);
            await Eventually.TrueAsync(async () => await CurvesDecidedAsync() >= before + curves, () => "the backlog");
            samples.Add(Megabytes());
        }

        var (early, late) = (samples[1..4].Average(), samples[^3..].Average());
        Report("memory over 100,000 curves", $"{late:0} MB over the last 30,000, {early:0} MB from 20,000 to 40,000",
            late / early, "flat", late <= 1.1 * early);
    }

    /// <summary>A table lock holds the consumer back while its queue fills, so that it is timed warm and from a full queue.</summary>
    private async Task<double> RateAsync(Load load, int count, string table, Func<Task<long>> done)
    {
        var before = await done();
        await using (var connection = await db.OpenConnectionAsync())
        {
            await new NpgsqlCommand($"BEGIN; LOCK TABLE {table} IN EXCLUSIVE MODE", connection).ExecuteNonQueryAsync();
            await load.QueueAsync(count);
            await new NpgsqlCommand("COMMIT", connection).ExecuteNonQueryAsync();
        }

        var started = Stopwatch.GetTimestamp();
        await Eventually.TrueAsync(async () => await done() >= before + count, () => "the backlog");
        return count / Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    /// <summary>Milliseconds to copy the newest records, already in binary form, into a table with the same indexes.</summary>
    private async Task<double> CopyAsync(long afterId)
    {
        await using var connection = await db.OpenConnectionAsync();
        using var rows = new MemoryStream();
        await using (var export = await connection.BeginRawBinaryCopyAsync(
            $"COPY (SELECT * FROM records WHERE id > {afterId}) TO STDOUT (FORMAT BINARY)"))
        {
            await export.CopyToAsync(rows);
        }

        var started = Stopwatch.GetTimestamp();
        await using (var import = await connection.BeginRawBinaryCopyAsync("COPY copied FROM STDIN (FORMAT BINARY)"))
        {
            rows.WriteTo(import);
        }

        return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
    }

    /// <summary>Curve ids count from 0.</summary>
    private Task<long> CurvesDecidedAsync() => CountAsync(
        "SELECT coalesce((SELECT (body::json ->> 'curveId')::bigint + 1 FROM records WHERE facility = "
            + "'f0' AND kind = 'decision' ORDER BY id DESC LIMIT 1), 0)");

    private async Task<long> CountAsync(string sql)
    {
        await using var command = db.CreateCommand(sql);
        return (long)await command.ExecuteScalarAsync();
    }

    private double Megabytes(bool peak = false)
    {
        daemon.Process.Refresh();
        return (peak ? daemon.Process.PeakWorkingSet64 : daemon.Process.WorkingSet64) / 1e6;
    }
}
