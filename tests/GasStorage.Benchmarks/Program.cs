using BenchmarkDotNet.Running;
using GasStorage.Benchmarks;

if (args is ["value"])
{
    ValueBenchmark.Run();
    return;
}

if (args is ["history", .. var options])
{
    Environment.ExitCode = await HistoryBenchmark.RunAsync(options);
    return;
}

BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args);
