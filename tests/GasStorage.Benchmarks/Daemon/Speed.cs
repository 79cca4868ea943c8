namespace GasStorage.Benchmarks.Daemon;

/// <summary>Every ratio of docs/performance.md, or those of the parts that are named.</summary>
internal static class Speed
{
    public static async Task RunAsync(string[] parts)
    {
        string[] all = [.. DaemonBenchmark.Parts, "value", "cold-start"];
        if (parts.Except(all).Any())
        {
            Console.Error.WriteLine($"error: the parts are {string.Join(", ", all)}");
            Environment.ExitCode = 2;
            return;
        }

        parts = parts.Length == 0 ? all : parts;
        if (DaemonBenchmark.Parts.Intersect(parts).ToArray() is [_, ..] withServers)
        {
            await DaemonBenchmark.RunAsync(withServers);
        }

        if (parts.Contains("value"))
        {
            ValueBenchmark.Run();
        }

        if (parts.Contains("cold-start"))
        {
            await ColdStart.RunAsync();
        }
    }
}
