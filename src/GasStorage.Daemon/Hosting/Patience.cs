using GasStorage.Core;
using GasStorage.Ledger;
using GasStorage.Ledger.Storage;

namespace GasStorage.Daemon.Hosting;

/// <summary>Waits out a server that is down, more slowly each time, and says so now and then.</summary>
internal sealed class Patience(ILogger log, string waitingFor)
{
    /// <summary>A broken connection can surface as almost any error, so even one that looks like a bug gets this many tries.</summary>
    public const int Tries = 3;

    private int _failures;

    /// <summary>Does work on the store, for as long as the store is down. A refusal is an answer, and is thrown at once.</summary>
    public static async Task<T> WithStoreAsync<T>(Func<Task<T>> work, ILogger log, CancellationToken cancel)
    {
        var (patience, faults) = (new Patience(log, "the store"), 0);
        while (true)
        {
            try
            {
                var result = await work();
                patience.Succeeded();
                return result;
            }
            catch (Exception error) when (error is not (BadInputException or RefusedException)
                && !cancel.IsCancellationRequested && (Store.IsOutage(error) || ++faults < Tries))
            {
                await patience.FailedAsync(error, cancel);
            }
        }
    }

    public Task FailedAsync(Exception error, CancellationToken cancel)
    {
        if (_failures++ % 15 == 0)
        {
            log.LogWarning("Waiting for {Server}: {Cause}", waitingFor, error.GetBaseException().Message);
        }

        return Task.Delay(Math.Min(2_000, 50 << Math.Min(_failures, 6)), cancel);
    }

    public void Succeeded()
    {
        if (_failures > 0)
        {
            log.LogInformation("No longer waiting for {Server}", waitingFor);
            _failures = 0;
        }
    }
}
