using BenchmarkDotNet.Running;
using GasStorage.Benchmarks;
using GasStorage.Benchmarks.Daemon;

switch (args)
{
    case ["speed", .. var parts]:
        await Speed.RunAsync(parts);
        break;
    case ["history", .. var options]:
        Environment.ExitCode = await HistoryBenchmark.RunAsync(options);
        break;
    case ["bare-loop", var postgres, var rabbitMq]:
        await BareLoop.RunAsync(postgres, rabbitMq);
        break;
    default:
        BenchmarkSwitcher.FromAssembly(typeof(Speed).Assembly).Run(args);
        break;
}
