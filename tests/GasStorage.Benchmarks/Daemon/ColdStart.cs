using System.Diagnostics;
using GasStorage.Testing;

namespace GasStorage.Benchmarks.Daemon;

/// <summary><c>solve</c> as it is published, against a program that does nothing.</summary>
internal static class ColdStart
{
    public static async Task RunAsync()
    {
        using var scratch = new Scratch();
        scratch.Write("empty/Program.cs", "return;");
        var project = scratch.Write(
            "empty/empty.csproj",
            """<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework></PropertyGroup></Project>""");
        await TimeAsync("publish", project, "-o", scratch.PathOf("floor"));
        await TimeAsync("publish", Repository.PathOf("src/GasStorage.Cli"), "-o", scratch.PathOf("tool"));

        List<double> empty = [], solve = [];
        for (var run = 0; run < 21; run++)
        {
            empty.Add(await TimeAsync(scratch.PathOf("floor/empty.dll")));
            solve.Add(await TimeAsync(
                scratch.PathOf("tool/gasstorage.dll"), "solve", "--json",
                "--facility", Repository.PathOf("examples/facilities/seasonal.json"), "--curve",
                    Repository.PathOf("examples/curves/synthetic.csv")));
        }

        var (floor, measured) = (empty.Order().ElementAt(10), solve.Order().ElementAt(10));
        DaemonBenchmark.Report("solve from a cold start", $"{measured:0} ms, an empty program {floor:0} ms",
            measured / floor, "at most 5", measured <= 5 * floor);
    }

    private static async Task<double> TimeAsync(params string[] arguments)
    {
        var started = Stopwatch.GetTimestamp();
        (await Tool.RunAsync(Tool.StartInfo("dotnet", arguments))).Succeeded();
        return Stopwatch.GetElapsedTime(started).TotalMilliseconds;
    }
}
