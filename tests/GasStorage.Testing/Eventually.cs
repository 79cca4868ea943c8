using System.Diagnostics;
using Xunit;

namespace GasStorage.Testing;

/// <summary>Waits for another process. The limit only ends a test that would hang; it measures nothing.</summary>
public static class Eventually
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(2);

    public static Task TrueAsync(Func<bool> condition, Func<string> waitingFor) =>
        TrueAsync(() => Task.FromResult(condition()), waitingFor);

    public static async Task TrueAsync(Func<Task<bool>> condition, Func<string> waitingFor)
    {
        for (var started = Stopwatch.GetTimestamp(); !await condition(); await Task.Delay(50))
        {
            if (Stopwatch.GetElapsedTime(started) > Limit)
            {
                Assert.Fail($"gave up waiting for {waitingFor()}");
            }
        }
    }
}
