using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace GasStorage.Ledger.Tests.Simulation;

internal sealed class CrashException() : Exception("the daemon crashed");

internal static class Chances
{
    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;
}

/// <summary>Crashes the daemon before any statement, and on either side of any commit.</summary>
internal sealed class Crashes(Random random) : DbCommandInterceptor, IDbTransactionInterceptor, IDbConnectionInterceptor
{
    public bool IsOn { get; set; }

    public void Maybe(double probability)
    {
        if (IsOn && random.Chance(probability))
        {
            throw new CrashException();
        }
    }

    public override DbCommand CommandInitialized(CommandEndEventData eventData, DbCommand result)
    {
        Maybe(0.01);
        return result;
    }

    public ValueTask<InterceptionResult> TransactionCommittingAsync(
        DbTransaction transaction, TransactionEventData eventData, InterceptionResult result, CancellationToken cancellationToken = default)
    {
        Maybe(0.04);
        return ValueTask.FromResult(result);
    }

    public Task TransactionCommittedAsync(
        DbTransaction transaction, TransactionEndEventData eventData, CancellationToken cancellationToken = default)
    {
        Maybe(0.04);
        return Task.CompletedTask;
    }

    /// <summary>The crashes here spare the machine, so waiting for the disk would only slow the histories down.</summary>
    public async Task ConnectionOpenedAsync(
        DbConnection connection, ConnectionEndEventData eventData, CancellationToken cancellationToken = default)
    {
        await using var command = connection.CreateCommand();
        command.CommandText = "PRAGMA synchronous = OFF";
        await command.ExecuteNonQueryAsync(cancellationToken);
    }
}

/// <summary>A queue that repeats, delays, reorders and drops. A message stays on it until it is acknowledged.</summary>
internal sealed class Wires<T>(Random random)
{
    public List<T> Queued { get; } = [];

    public List<T> Dropped { get; } = [];

    public void Send(T message)
    {
        if (random.Chance(0.04))
        {
            Dropped.Add(message);
            return;
        }

        for (var copies = random.Chance(0.12) ? 2 : 1; copies > 0; copies--)
        {
            Queued.Insert(random.Chance(0.2) ? random.Next(Queued.Count + 1) : Queued.Count, message);
        }
    }
}
