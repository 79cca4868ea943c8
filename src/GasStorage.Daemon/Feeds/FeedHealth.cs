namespace GasStorage.Daemon.Feeds;

/// <summary>A configured feed as an operator sees it. <paramref name="Health"/> is <c>waiting</c>, <c>ok</c> or <c>failing</c>.</summary>
internal sealed record FeedHealth(
    string Name, string Market, string Source, string Health, string? Error,
    DateTimeOffset? LastSuccess, DateTimeOffset? LastCurve, DateTimeOffset? RetryAt)
{
    public static FeedHealth Of(FeedSettings feed, FeedState state) => new(
        feed.Name,
        feed.Market,
        feed.Source,
        state.Error is not null ? "failing" : state.LastSuccess is null ? "waiting" : "ok",
        state.Error,
        state.LastSuccess,
        state.LastCurve,
        state.Error is null ? null : state.RetryAt);
}
