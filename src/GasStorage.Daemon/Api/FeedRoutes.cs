using GasStorage.Daemon.Feeds;
using GasStorage.Ledger.Reading;

namespace GasStorage.Daemon.Api;

internal static class FeedRoutes
{
    public static void MapFeeds(this RouteGroupBuilder v1) =>
        v1.MapGet("/feeds", ListAsync).Allow(Role.Reader).WithSummary("The configured feeds and their health");

    private static async Task<Page<FeedHealth>> ListAsync(IServiceProvider services, FeedStates states, CancellationToken cancel)
    {
        var health = new List<FeedHealth>();
        foreach (var feed in services.GetRequiredService<IReadOnlyList<FeedSettings>>())
        {
            health.Add(FeedHealth.Of(feed, await states.ReadAsync(feed.Name, cancel)));
        }

        return new Page<FeedHealth>(health, null);
    }
}
