using GasStorage.Contracts;
using GasStorage.Core.Markets;
using GasStorage.Files;
using GasStorage.Ledger.Intake;
using GasStorage.Ledger.Operating;
using GasStorage.Ledger.Reading;
using GasStorage.Ledger.Records;

namespace GasStorage.Ledger.Tests.Audit;

public sealed class PositionTests(Servers servers)
{
    [Theory]
    [InlineData(Provider.Postgres)]
    [InlineData(Provider.Sqlite)]
    public async Task A_late_fill_shows_for_its_market_time_and_not_for_the_earlier_clock_time(Provider provider)
    {
        using var trial = await Trial.NewAsync(servers, provider, Story.Facility("live", "live"));
        await Story.DayAsync(trial, 0, fills: false);
        var (order, filledAt) =
            ((await trial.RecordsAsync(Kinds.Rebalance))[0].Read<RebalanceMessage>().Orders[0], trial.Now.AddSeconds(10));
        trial.Now += TimeSpan.FromHours(1);
        var fill =
            new ExecutionMessage { ExecutionId = "1", Facility = "live", OrderId = order.OrderId, Status = "fill", Lots = 1, Price = 3 };
        await new ExecutionIntake(trial.Journal).TakeAsync(fill with { At = filledAt }, Trial.Cancel);

        Assert.Equal((0, 0), await HeldAsync(filledAt.AddMinutes(-1), null));
        Assert.Equal((0, order.Volume), await HeldAsync(filledAt.AddTicks(-10), null));
        Assert.Equal((10_000, order.Volume - 10_000), await HeldAsync(filledAt, null));
        Assert.Equal((0, order.Volume), await HeldAsync(filledAt, trial.Now.AddTicks(-10)));
        Assert.Equal((10_000, order.Volume - 10_000), await HeldAsync(filledAt, trial.Now));

        async Task<(decimal, decimal)> HeldAsync(DateTimeOffset at, DateTimeOffset? knownAt)
        {
            var position = await new Positions(trial.Journal).AsOfAsync("live", at, knownAt, Trial.Cancel);
            var month = position.Months.Single(month => $"{month.Month}" == order.Month);
            return (month.Filled, month.Working);
        }
    }

    [Theory]
    [InlineData(Provider.Postgres)]
    [InlineData(Provider.Sqlite)]
    public async Task At_any_two_times_the_position_is_the_sum_of_the_trades_done_and_known_by_then(Provider provider)
    {
        using var trial = await Trial.NewAsync(servers, provider, Story.Facility("one"), Story.Facility("other"));
        var (random, start) = (new Random(5), trial.Now);
        List<(string Facility, Trade Trade, DateTimeOffset Known)> booked = [];
        for (var i = 0; i < 120; i++)
        {
            // Whole hours, so that times often tie and lateness often is exactly a day.
            trial.Now += TimeSpan.FromHours(random.GetItems([0, 1, 12, 24], 1)[0]);
            var at = trial.Now - TimeSpan.FromHours(random.GetItems([0, 0, 0, 1, 12, 24, 25, 48, 500], 1)[0]);
            booked.Add((random.Next(4) == 0 ? "other" : "one",
                new Trade($"{i}", new Month(2025, random.Next(4, 7)), random.Next(1, 1_000), 3, at), trial.Now));
            await new Corrections(trial.Journal).BookTradeAsync(booked[i].Facility, booked[i].Trade, Trial.Operator, Trial.Cancel);
        }

        DateTimeOffset?[] times = [null, null, null, start.AddYears(-1),
            .. booked.SelectMany(one => new[] { one.Trade.At, one.Known, one.Known.AddMinutes(-1) })];
        for (var i = 0; i < 250; i++)
        {
            var (at, knownAt) =
                (i % 5 == 0 ? null : times[random.Next(times.Length)], i % 3 == 0 ? null : times[random.Next(times.Length)]);
            var trades = booked.Where(one => one.Facility == "one" && !(one.Trade.At > at) && !(one.Known > knownAt))
                .Select(one => one.Trade).ToList();

            var position = await new Positions(trial.Journal).AsOfAsync("one", at, knownAt, Trial.Cancel);

            Assert.All(position.Months,
                month => Assert.Equal(trades.Where(trade => trade.Month == month.Month).Sum(trade => trade.Volume), month.Filled));
        }
    }

    [Fact]
    public async Task What_was_known_includes_the_terms_of_the_time()
    {
        using var trial = await Trial.NewAsync(servers, Provider.Sqlite, Story.Facility("one", startInventory: 100_000));
        var before = trial.Now;
        trial.Now += TimeSpan.FromDays(1);
        await new FacilityVersions(trial.Journal)
            .PutAsync(FacilityFile.Parse(Story.Facility("one", startInventory: 200_000), "a test"), Trial.Operator, Trial.Cancel);
        var positions = new Positions(trial.Journal);

        Assert.Equal(100_000, (await positions.AsOfAsync("one", null, before, Trial.Cancel)).Months[0].Inventory);
        Assert.Equal(200_000, (await positions.AsOfAsync("one", before, null, Trial.Cancel)).Months[0].Inventory);
    }
}
