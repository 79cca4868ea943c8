using System.Diagnostics;

namespace GasStorage.Cli;

internal static class Pace
{
    /// <summary>Waits until an item is due at so many a second. Times count from the start, so a slow item does not slow the rest.</summary>
    public static Task UntilAsync(long started, int item, double? perSecond, CancellationToken cancel)
    {
        cancel.ThrowIfCancellationRequested();
        return perSecond is { } rate && TimeSpan.FromSeconds(item / rate) - Stopwatch.GetElapsedTime(started) is { Ticks: > 0 } wait
            ? Task.Delay(wait, cancel)
            : Task.CompletedTask;
    }
}
