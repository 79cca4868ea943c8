using GasStorage.Daemon.Hosting;
using GasStorage.Ledger;
using MassTransit;

namespace GasStorage.Daemon.Messaging;

/// <summary>Starts the bus once the store is ready, and keeps the broker's exchanges and queues declared.</summary>
internal sealed class BusKeeper(BrokerChoice choice, IBusControl bus, Startup startup, ILogger<BusKeeper> log)
    : BackgroundService, IReceiveEndpointObserver
{
    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Signal _doubted = new();
    private volatile bool _isDeclared;

    public Task Started => _started.Task;

    public bool IsConsuming => Started.IsCompleted && _isDeclared && bus.CheckHealth().Status == BusHealthStatus.Healthy;

    /// <summary>Something may have been deleted, or the broker replaced by an empty one.</summary>
    public void DeclareAgain() => _doubted.Raise();

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await base.StopAsync(cancellationToken);
        if (!Started.IsCompleted)
        {
            return;
        }

        // Time for the curves in hand to commit. Any that have not go back to their queues when the process ends.
        await bus.StopAsync(CancellationToken.None).WaitAsync(TimeSpan.FromSeconds(10), cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    Task IReceiveEndpointObserver.Ready(ReceiveEndpointReady ready)
    {
        if (Started.IsCompleted)
        {
            DeclareAgain();
        }

        return Task.CompletedTask;
    }

    Task IReceiveEndpointObserver.Stopping(ReceiveEndpointStopping stopping) => Task.CompletedTask;

    Task IReceiveEndpointObserver.Completed(ReceiveEndpointCompleted completed) => Task.CompletedTask;

    Task IReceiveEndpointObserver.Faulted(ReceiveEndpointFaulted faulted) => Task.CompletedTask;

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        log.LogInformation("The bus is {Bus}", choice.Broker?.Description ?? "in-process, so curves and orders use HTTP");
        bus.ConnectReceiveEndpointObserver(this);
        var patience = new Patience(log, "the broker");
        while (!stoppingToken.IsCancellationRequested)
        {
            try
            {
                var doubted = _doubted.Next;
                _isDeclared = false;
                if (choice.Broker is { } broker && !await broker.DeclareAsync(stoppingToken) && !Started.IsCompleted)
                {
                    log.LogWarning("The broker lacks the plugin rabbitmq_consistent_hash_exchange, so all markets share one queue");
                }

                _isDeclared = true;
                if (!Started.IsCompleted && await startup.WaitAsync(stoppingToken))
                {
                    await bus.StartAsync(stoppingToken);
                    _started.SetResult();
                    log.LogInformation("Ready");
                }

                patience.Succeeded();
                await doubted.WaitAsync(stoppingToken);
            }
            catch (Exception error) when (!stoppingToken.IsCancellationRequested)
            {
                await patience.FailedAsync(error, stoppingToken);
            }
        }
    }
}
