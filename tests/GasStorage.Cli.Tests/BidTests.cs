using System.Text.Json.Nodes;

namespace GasStorage.Cli.Tests;

/// <summary>The bid, the methods beside the factor model, and the track record, through the built program.</summary>
public sealed class BidTests : IDisposable
{
    private static readonly string Past = Repository.PathOf("examples/curves/synthetic-past.csv");

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("lsmc")]
    [InlineData("pde")]
    public async Task A_spot_value_has_the_names_that_programs_use_and_the_lease_taken_off(string method)
    {
        var json = (await Value("'leaseCost': 15000", "--model", Still(), "--method", method, "--json")).Succeeded().Json;

        Assert.Equal((95_000, 95_000, 0), ((int)json["intrinsic"], (int)json["spot"]["value"], (int)json["spot"]["standardError"]));
        Assert.Equal(("2026-06", 200_000), ((string)json["deltas"][2]["month"], (int)json["deltas"][2]["volume"]));
        Assert.Equal(
            """{"value":95000,"perUnit":0.475,"lessLease":80000,"lessLeasePerUnit":0.4}""", json["bid"]["expected"].ToJsonString());
    }

    [Fact]
    public async Task The_factor_model_refuses_a_lease_that_hedges_with_strips_and_names_what_will_do()
    {
        var result = await Tool.RunAsync(
            "value",
            "--facility", _scratch.Write("small.json", Lease.Json("'trading': { 'instruments': ['months', 'strips'] }")),
            "--curve", _scratch.Write("curve.csv", "instrument,price\n2026-04..2026-05,3.00\n2026-06,3.50\n"),
            "--as-of", "2026-03-02",
            "--model", _scratch.Write("model.json", """{"factors": [[0.5]]}"""));

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("trades 2026-04..2026-05, and --method rolling trades single months only. Use --history", result.Error);
    }

    [Fact]
    public async Task A_bid_says_when_it_includes_the_opening_gas()
    {
        var result = (await Value("'startInventory': 30000", "--model", Still(), "--method", "pde")).Succeeded();

        Assert.Contains("include selling the opening 30,000 MMBtu", result.Output);
    }

    [Fact]
    public async Task Calibrate_with_spot_prices_writes_a_model_for_lsmc_which_says_what_it_has_overstated()
    {
        var fit = (await Tool.RunAsync(
            "calibrate", "--curves", Repository.PathOf("examples/curves/synthetic-history.csv"),
            "--spot", Repository.PathOf("examples/instruments/synthetic-spot.csv"), "--json")).Succeeded();

        var model = _scratch.Write("model.json", fit.Output);
        var json = (await Value("", "--model", model, "--method", "lsmc", "--paths", "400", "--json")).Succeeded().Json;

        Assert.Equal(3, fit.Json["spotFactors"].AsArray().Count);
        Assert.True((double)json["spot"]["value"] > 95_000);
        Assert.Contains("times what backtest --spot then added", (string)json["notes"][0]);
    }

    [Fact]
    public async Task Set_compares_terms_and_names_those_with_no_plan()
    {
        string[] options = ["--model", Still(), "--method", "pde", "--set", "injection.rate=5000,1000", "--set", "endInventory=0,50%"];

        var runs = (await Value("", [.. options, "--json"])).Succeeded().Json["runs"].AsArray();
        var table = (await Value("", options)).Succeeded().Output;

        Assert.Equal([95_000, -255_000, (30_000 * 0.5) + (31_000 * 0.4), null], runs.Select(run => (double?)run["spot"]?["value"]));
        Assert.Matches(@"injection.rate=1000 endInventory=50% +no plan", table);
        Assert.DoesNotContain("Low", table);
    }

    [Fact]
    public async Task A_history_needs_no_model_and_gives_a_track_record_of_earlier_years()
    {
        var json = (await Value("", "--history", Past, "--track-record", "--json")).Succeeded().Json;

        var rolling = json["rollingIntrinsic"];
        Assert.Equal(95_000, (int)json["intrinsic"]);
        Assert.True(95_000 <= (double)rolling["p5"] && (double)rolling["p5"] <= (double)rolling["p50"]);
        Assert.True((double)rolling["value"] <= (double)rolling["p95"]);
        Assert.Equal(Enumerable.Range(2017, 8), Years(json));
        Assert.Equal(Enumerable.Range(2019, 6), Years(json["trackRecord"]));

        static IEnumerable<int> Years(JsonNode of) => of["years"].AsArray().Select(year => (int)year["year"]);
    }

    [Fact]
    public async Task The_factor_model_says_what_it_has_overstated_and_has_a_track_record_too()
    {
        var result = (await Value("", "--history", Past, "--method", "rolling", "--paths", "20", "--years", "2023-2024")).Succeeded();

        Assert.Contains("times what rolling then added", result.Output);
        Assert.Matches(@"Total .* of 2", result.Output);
    }

    [Theory]
    [InlineData("give either --history")]
    [InlineData("give either --history", "--model", "m.json", "--history", "PAST")]
    [InlineData("replay needs --history", "--model", "m.json", "--method", "replay")]
    [InlineData("need --history", "--model", "m.json", "--track-record")]
    [InlineData("lsmc needs --model", "--history", "PAST", "--method", "lsmc")]
    [InlineData("trades no days", "--history", "PAST", "--spot", "spot.csv")]
    [InlineData("--years must be", "--history", "PAST", "--years", "2024-2020")]
    [InlineData("the history is too short", "--history", "RECENT")]
    [InlineData("has curves from 2027-01-04 to 2027-01-04, and only what is dated before 2026-03-02", "--history", "LATER")]
    [InlineData("pde takes one spot factor", "--model", "SPOT", "--method", "pde")]
    [InlineData("spotFactors are for --method lsmc", "--model", "SPOT")]
    public async Task What_cannot_be_valued_is_refused(string problem, params string[] options) =>
        (await Value("", [.. options.Select(option => option switch
        {
            "PAST" => Past,
            "RECENT" => Repository.PathOf("examples/curves/synthetic-history.csv"),
            "LATER" => _scratch.Write("later.csv", "trade_date,delivery_month,price\n2027-01-04,2027-04,3\n"),
            "SPOT" => Repository.PathOf("examples/models/spot.json"),
            _ => option,
        })])).Refuses(problem);

    private string Still() => _scratch.Write("still.json", """{ "spotFactors": [ { "meanReversion": 12, "volatility": 0 } ] }""");

    private Task<ToolResult> Value(string fields, params string[] options) => Tool.RunAsync(
    [
        "value",
        "--facility", _scratch.Write("small.json", Lease.Json(fields)),
        "--curve", _scratch.Write("curve.csv", "month,price\n2026-04,3.00\n2026-05,3.10\n2026-06,3.50\n"),
        "--as-of", "2026-03-02",
        .. options,
    ]);
}
