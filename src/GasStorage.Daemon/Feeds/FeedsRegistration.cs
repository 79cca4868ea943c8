namespace GasStorage.Daemon.Feeds;

internal static class FeedsRegistration
{
    public static IServiceCollection AddFeeds(this IServiceCollection services, IReadOnlyList<FeedSettings> feeds)
    {
        foreach (var feed in feeds)
        {
            services.AddKeyedSingleton(feed, (provider, _) => feed.Url is null
                ? (IFeed)ActivatorUtilities.CreateInstance<DropFolder>(provider, feed)
                : ActivatorUtilities.CreateInstance<UrlPoller>(provider, feed));
        }

        return services.AddSingleton(feeds).AddSingleton<FeedStates>().AddSingleton<FeedIntake>();
    }
}

internal interface IFeed
{
    /// <summary>Takes whatever is ready. It is called twice a second, never twice at once.</summary>
    Task LookAsync(CancellationToken cancel);
}
