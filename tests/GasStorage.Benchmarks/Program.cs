using BenchmarkDotNet.Running;
using GasStorage.Benchmarks;

if (args is ["value"])
{
    ValueBenchmark.Run();
    return;
}

BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(args);
