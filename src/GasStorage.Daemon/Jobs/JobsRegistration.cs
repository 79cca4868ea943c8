using GasStorage.Daemon.Hosting;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Watching;
using Quartz;

namespace GasStorage.Daemon.Jobs;

/// <summary>
/// Every daemon runs every job. Each acts on what the ledger says is due, under its lock, so an effect happens once
/// and a missed run is caught up with no scheduler state to share.
/// </summary>
internal static class JobsRegistration
{
    public static IServiceCollection AddJobs(this IServiceCollection services) => services
        .AddSingleton<OrderTimeouts>().AddSingleton<Warnings>().AddSingleton<EndOfDay>()
        .AddQuartz(quartz =>
        {
            quartz.Every<OrderTimeouts>("order-timeouts", TimeSpan.FromSeconds(0.5), (job, cancel) => job.RunAsync(cancel));
            quartz.Every<Warnings>("stale-feeds", TimeSpan.FromSeconds(5), (job, cancel) => job.WatchFeedsAsync(cancel));
            quartz.Every<Warnings>("expiries", TimeSpan.FromMinutes(1), (job, cancel) => job.WatchExpiriesAsync(cancel));
            quartz.Every<EndOfDay>("end-of-day", TimeSpan.FromMinutes(1), (job, cancel) => job.RunAsync(cancel));
        })
        .AddQuartzHostedService();

    public static void Every<T>(this IQuartzBuilder quartz, string name, TimeSpan interval, Func<T, CancellationToken, Task> run)
        where T : notnull =>
        quartz.Schedule(name, trigger => trigger.WithSimpleSchedule(interval), (services, cancel) => run(services.GetRequiredService<T>(), cancel));

    public static void Schedule(
        this IQuartzBuilder quartz, string name, Action<ITriggerConfigurator<LedgerJob>> when, Func<IServiceProvider, CancellationToken, Task> run) =>
        quartz.ScheduleJob<LedgerJob>(
            trigger => when(trigger.WithIdentity(name)),
            job => job.WithIdentity(name).UsingJobData(new JobDataMap { [LedgerJob.Work] = run }));
}

/// <summary>Runs a job's work once the store is ready. A run that fails is simply followed by the next.</summary>
[DisallowConcurrentExecution]
internal sealed class LedgerJob(IServiceProvider services, Startup startup, ILogger<LedgerJob> log) : IJob
{
    public const string Work = "work";

    public async ValueTask Execute(IJobExecutionContext context, CancellationToken cancellationToken = default)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(
            cancellationToken, services.GetRequiredService<IHostApplicationLifetime>().ApplicationStopping);
        try
        {
            if (await startup.WaitAsync(stop.Token))
            {
                await ((Func<IServiceProvider, CancellationToken, Task>)context.MergedJobDataMap[Work]!)(services, stop.Token);
            }
        }
        catch (Exception error)
        {
            // The relay already reports an outage, and once is enough.
            var level = Store.IsOutage(error) || stop.IsCancellationRequested ? LogLevel.Debug : LogLevel.Error;
            log.Log(level, error, "The job {Job} failed", context.JobDetail.Key.Name);
        }
    }
}
