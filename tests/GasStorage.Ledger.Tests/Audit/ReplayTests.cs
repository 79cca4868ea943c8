using System.Text.Json.Nodes;
using GasStorage.Core.Trading;
using GasStorage.Files;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;

namespace GasStorage.Ledger.Tests.Audit;

public sealed class ReplayTests(Servers servers)
{
    [Theory]
    [InlineData(Provider.Postgres)]
    [InlineData(Provider.Sqlite)]
    public async Task The_2014_history_replays_with_no_difference(Provider provider)
    {
        var (facility, prices) = (Repository.Shared("facilities/seasonal-2014.json"), Repository.Shared("data/henry-hub-2007-2019.csv"));
        var curves = CurveFile.Read(prices, new CurveOptions())
            .Curves.Where(curve => curve.AsOf.Value is { Year: 2014, Month: >= 3 } or { Year: 2015, Month: <= 3 }).ToList();
        using var trial = await Trial.NewAsync(servers, provider, await File.ReadAllTextAsync(facility, Trial.Cancel));
        var decisions = await trial.SendAsync(curves, "henry-hub");

        var replay = await trial.ReplayAsync();

        Assert.Equal(96_866.95m, decisions[0].NetGain, 2);
        Assert.Equal((curves.Count, 0), ((int)replay.Decisions, replay.DifferenceCount));
        Assert.Empty((await trial.VerifyAsync()).Faults);
    }

    [Theory]
    [InlineData(Provider.Postgres)]
    [InlineData(Provider.Sqlite)]
    public async Task Halts_repairs_ticks_and_new_versions_replay_with_no_difference(Provider provider)
    {
        using var trial = await Story.CopyAsync(servers, provider);
        await Story.DayAsync(trial, 15);
        trial.Now = trial.Now.AddYears(2);
        await trial.SendAsync(Story.Curves.Skip(16), Story.Market);
        var outcomes = (await trial.RecordsAsync(Kinds.Decision)).ConvertAll(record => record.Read<DecisionRecord>().Outcome);

        var replay = await trial.ReplayAsync();

        Assert.Empty(replay.Differences);
        Assert.Equal(outcomes.Count, replay.Decisions);
        Assert.All(
            [Outcome.Rebalance, Outcome.Hold, Outcome.Repair, Outcome.Halted, Outcome.OutOfOrder, Outcome.Waiting, Outcome.Stale],
            outcome => Assert.Contains(outcome, outcomes));
    }

    [Fact]
    public async Task What_was_decided_must_match_and_its_wording_need_not()
    {
        using var trial = await Story.CopyAsync(servers, Provider.Sqlite);
        var (decisions, rebalance) =
            (await trial.RecordsAsync(Kinds.Decision, "paper"), (await trial.RecordsAsync(Kinds.Rebalance, "paper"))[0]);
        await EditAsync(trial, rebalance, body => body["orders"][0]["limitPrice"] = 99);
        await EditAsync(trial, decisions[1], body => body["reason"] = "In other words.");
        await EditAsync(trial, decisions[2], body => body["gain"] = 123);
        await EditAsync(trial, decisions[3], body => body["months"][0]["target"] = 7);
        await EditAsync(trial, decisions[4], body => body["inputs"]["arrival"]["lastDecided"] = "2030-01-01T00:00:00Z");
        await EditAsync(trial, decisions[5], body => body["curveId"] = "lost");
        await EditAsync(trial, decisions[6], body => body["inputs"]["facilityVersion"] = 9);
        await EditAsync(trial, decisions[7], body => body["inputs"] = null);

        var replay = await trial.ReplayAsync();

        (int Decision, string Named)[] expected =
        [
            (0, " at 99"), (2, "the gain was [123]"), (3, "target 7 "), (4, "is now [out-of-order]"), (5, "curve lost is missing"),
            (6, "version 9 of its facility is missing"), (7, "cannot be read"),
        ];
        Assert.Equal(expected.Select(one => decisions[one.Decision].Key), replay.Differences.Select(difference => difference.DecisionId));
        Assert.All(expected.Zip(replay.Differences), pair => Assert.Contains(pair.First.Named, pair.Second.Message));
    }

    private static Task EditAsync(Trial trial, LedgerRecord record, Action<JsonNode> edit)
    {
        var body = JsonNode.Parse(record.Body);
        edit(body);
        return trial.TamperAsync($"UPDATE records SET body = '{body.ToJsonString()}' WHERE id = {record.Id}");
    }
}
