using System.Diagnostics;
using GasStorage.Daemon.Hosting;
using GasStorage.Ledger;
using GasStorage.Ledger.Intake;
using GasStorage.Ledger.Storage;

namespace GasStorage.Daemon.Messaging;

/// <summary>
/// A queue for each market, worked in order and apart from the others. A lone curve is taken at once, and whatever arrives
/// meanwhile shares the next commit. Senders wait for their receipts, so the queues are bounded by theirs.
/// </summary>
internal sealed class CurveLanes(CurveIntake intake, IHostApplicationLifetime lifetime, ILogger<CurveLanes> log)
{
    private const int MaxBatch = 512;

    /// <summary>The longest that a market's newest curve waits to learn whether a newer one is behind it at the broker.</summary>
    private static readonly TimeSpan MaxHoldBack = TimeSpan.FromSeconds(5);

    private readonly Dictionary<string, List<Queued>> _lanes = [];

    public Task<CurveReceipt> TakeAsync(IncomingCurve curve, Sender sender)
    {
        var (market, queued) = (curve.Curve.Market, new Queued(curve, sender, new(TaskCreationOptions.RunContinuationsAsynchronously)));
        lock (_lanes)
        {
            if (_lanes.TryGetValue(market, out var lane))
            {
                lane.Add(queued);
            }
            else
            {
                _lanes[market] = lane = [queued];
                _ = Task.Run(() => WorkAsync(market, lane));
            }
        }

        return queued.Receipt.Task;
    }

    private async Task WorkAsync(string market, List<Queued> lane)
    {
        var (patience, faults, lastCommit) = (new Patience(log, "the store"), 0, Stopwatch.GetTimestamp());
        while (Next(market, lane) is [.., var newest] batch)
        {
            // The newest curve stays behind while there may be newer, so that it is not taken for the newest.
            var mayWait = batch.Count > 1 || Stopwatch.GetElapsedTime(lastCommit) < MaxHoldBack;
            var holdsBack = batch.Count > MaxBatch || (mayWait && newest.Sender.Deliveries?.HasBacklog == true);
            var most = faults > 0 ? 1 : batch.Count - (holdsBack ? 1 : 0);
            if (most == 0)
            {
                await Task.Delay(1);
                continue;
            }

            try
            {
                var receipts = await intake.TakeAsync(batch.ConvertAll(queued => queued.Curve), most, lifetime.ApplicationStopped);
                patience.Succeeded();
                (faults, lastCommit) = (0, Stopwatch.GetTimestamp());
                for (var i = 0; i < receipts.Count; i++)
                {
                    batch[i].Receipt.SetResult(receipts[i]);
                }
            }
            catch (Exception) when (lifetime.ApplicationStopped.IsCancellationRequested)
            {
                batch.ForEach(queued => queued.Receipt.SetCanceled());
            }
            catch (Exception error) when (Store.IsOutage(error) || ++faults <= Patience.Tries)
            {
                if (Store.IsOutage(error))
                {
                    batch.FindAll(queued => !queued.Sender.Waits).ForEach(queued => queued.Receipt.SetException(error));
                }

                await patience.FailedAsync(error, CancellationToken.None);
            }
            catch (Exception error)
            {
                // It fails on its own, again and again, with the store up. It must not block the curves behind it.
                log.LogError(error, "Curve {CurveId} of {Market} cannot be taken", batch[0].Curve.Curve.CurveId, market);
                batch[0].Receipt.SetException(new RefusedException($"the curve could not be taken: {error.GetBaseException().Message}"));
                faults = 0;
            }
        }
    }

    /// <summary>The curves still to be answered. An empty lane is closed.</summary>
    private List<Queued> Next(string market, List<Queued> lane)
    {
        lock (_lanes)
        {
            lane.RemoveAll(queued => queued.Receipt.Task.IsCompleted);
            if (lane.Count == 0)
            {
                _lanes.Remove(market);
            }

            return lane[..Math.Min(lane.Count, MaxBatch + 1)];
        }
    }

    private sealed record Queued(IncomingCurve Curve, Sender Sender, TaskCompletionSource<CurveReceipt> Receipt);
}
