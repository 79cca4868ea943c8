using System.Text.RegularExpressions;
using GasStorage.Daemon.Tests.Api;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace GasStorage.Daemon.Tests.Dashboard;

/// <summary>Each action is sent twice from one dialog: with a reader's cookie, which is refused, and then with an operator's.</summary>
[Collection(typeof(SharingOneDaemon))]
public sealed class ActionTests(Chromium chromium, KeyedDaemon shared) : IClassFixture<Chromium>
{
    private RunningDaemon Daemon => shared.Daemon;

    [Fact]
    public async Task A_trade_is_booked_and_a_measurement_entered_and_withdrawn()
    {
        var sample = await new SampleFacility(Daemon, "corrected").TradeAsync();
        await using var tab = await OpenAsync("corrected");

        await tab.Button("Book a trade").ClickAsync();
        await tab.Dialog.GetByLabel("Instrument").FillAsync("2025-05/2025-06");
        await tab.Dialog.GetByLabel("Side").SelectOptionAsync("sell");
        await tab.Dialog.GetByLabel("Quantity").FillAsync("5");
        await tab.Dialog.GetByLabel("Price").FillAsync("-0.2");
        await tab.Dialog.GetByLabel("Trade id").FillAsync("ticket-7");
        await OnlyAnOperatorAsync(tab, sample, "Book", "done by phone");

        // Selling the spread at -0.20 costs 10,000, and 50,000 less is injected at 0.01.
        await Expect(tab.Tile("Profit")).ToContainTextAsync("197,500.00 USD");

        await tab.Button("Enter a measurement").ClickAsync();
        await tab.Dialog.GetByLabel("At the end of").SelectOptionAsync("2025-05");
        await tab.Dialog.GetByLabel("Inventory, MMBtu").FillAsync("25000");
        await OnlyAnOperatorAsync(tab, sample, "Enter", "the meter's statement");
        await Expect(tab.Card("Measurements")).ToContainTextAsync("May-2525,000");
        await Expect(tab.Tile("Profit")).ToContainTextAsync("Open");

        await tab.Button("Withdraw").ClickAsync();
        await OnlyAnOperatorAsync(tab, sample, "Withdraw", "a zero was missing");
        await Expect(tab.Card("Measurements")).ToHaveCountAsync(0);

        await tab.Link("Blotter").ClickAsync();
        await Expect(tab.Card("Fills").Locator("tbody tr", new() { HasText = "ticket-7" })).ToContainTextAsync(
            ["May-25/Jun-25 spreadJun-25Buy550,000", "May-25/Jun-25 spreadMay-25Sell550,000"]);
        await Expect(tab.Button("Halt")).ToBeVisibleAsync();
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task A_curve_file_is_shown_as_read_before_it_is_sent()
    {
        var sample = await new SampleFacility(Daemon, "uploaded").OpenAsync();
        await using var tab = await OpenAsync("uploaded");
        await tab.Button("Upload a curve").ClickAsync();

        await PreviewAsync("no prices here");
        await Expect(tab.Dialog.GetByRole(AriaRole.Alert)).ToContainTextAsync("the file");
        await PreviewAsync("Contract;Settle\nNGJ25;3,00\nNGK25;3,20\nNGM25;3,50\n");
        await Expect(tab.Dialog).ToContainTextAsync("The file has no date");

        // A change to any field takes the preview away, and with it the button that sends.
        await tab.Dialog.GetByLabel("Trade date").FillAsync("2025-03-03");
        await Expect(tab.Button("Send this curve")).ToHaveCountAsync(0);
        await tab.Button("Preview").ClickAsync();
        await Expect(tab.Dialog).ToContainTextAsync(new Regex("curve of 2025-03-03 19:30:00.*Apr-253.000May-253.200Jun-253.500.*147,000"));
        Assert.Empty(await Daemon.ListAsync($"{sample.Path}/decisions"));

        await OnlyAnOperatorAsync(tab, sample, "Send this curve", "the feed is down");
        await Expect(tab.Tile("Profit")).ToContainTextAsync("147,000.00 USD");
        Assert.Empty(tab.Faults);

        async Task PreviewAsync(string text)
        {
            var file = new FilePayload { Name = "curve.csv", MimeType = "text/csv", Buffer = System.Text.Encoding.UTF8.GetBytes(text) };
            await tab.Dialog.GetByLabel("Price file").SetInputFilesAsync(file);
            await tab.Button("Preview").ClickAsync();
        }
    }

    [Fact]
    public async Task New_terms_show_their_effect_first_and_do_not_overwrite_anothers()
    {
        var sample = await new SampleFacility(Daemon, "edited").TradeAsync();
        await using var tab = await OpenAsync("edited");
        var terms = sample.Terms;
        terms["leaseCost"] = 7_000;

        await tab.Button("Edit terms").ClickAsync();
        await tab.Dialog.GetByLabel("All terms").FillAsync(terms.ToJsonString());
        await tab.Dialog.GetByLabel("Capacity, MMBtu").FillAsync("-1");
        await tab.Button("Preview").ClickAsync();
        await Expect(tab.Dialog.GetByRole(AriaRole.Alert)).ToContainTextAsync("capacity");
        await tab.Dialog.GetByLabel("Capacity, MMBtu").FillAsync("400000");
        await tab.Button("Preview").ClickAsync();
        await Expect(tab.Dialog).ToContainTextAsync("capacity300000400000leaseCost–7000Profit207,000.00 USD200,000.00 USD");
        Assert.Equal(1, (int)(await sample.StatusAsync())["version"]);

        await OnlyAnOperatorAsync(tab, sample, "Save these terms", "the lease was extended");
        await Expect(tab.Tile("Profit")).ToContainTextAsync("200,000.00 USD");

        await tab.Button("Edit terms").ClickAsync();
        await tab.Button("Preview").ClickAsync();
        await Expect(tab.Dialog).ToContainTextAsync("Nothing is changed");
        await sample.OpenAsync();
        await tab.SubmitAsync("Save these terms", "too late");
        await Expect(tab.Dialog.GetByRole(AriaRole.Alert)).ToContainTextAsync("The terms were changed meanwhile.");
        Assert.Equal(300_000, (int)(await Daemon.GetAsync(sample.Path))["capacity"]);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task A_repair_is_approved_its_order_resolved_and_the_facility_halted_and_resumed()
    {
        var sample = new SampleFacility(Daemon, "repaired", "live");
        await sample.BreakAsync();
        await using var tab = await OpenAsync("repaired");

        await tab.Button("Approve repair").ClickAsync();
        await Expect(tab.Dialog.Locator("p").First).ToContainTextAsync(new Regex("^This repair loses 165,300.00 USD"));
        await OnlyAnOperatorAsync(tab, sample, "Approve repair", "better now than later");
        await sample.QuoteAsync("2025-03-05", 2.6m, 2.7m, 2.9m);

        foreach (var action in (string[])["Resolve", "Halt", "Resume"])
        {
            await tab.Button(action).ClickAsync();
            await OnlyAnOperatorAsync(tab, sample, action, $"a reason to {action}");
        }

        Assert.Empty((await sample.StatusAsync())["workingOrders"].AsArray());
        Assert.Empty(tab.Faults);
    }

    private static async Task SwitchToAsync(Tab tab, string role)
    {
        var key = new Dictionary<string, string> { ["Authorization"] = $"Bearer {KeyedDaemon.SecretOf(role)}" };
        Assert.True((await tab.Page.APIRequest.PostAsync("/v1/session", new() { Headers = key })).Ok);
    }

    private async Task<Tab> OpenAsync(string facility)
    {
        var tab = await chromium.OpenAsync(Daemon.Url);
        await tab.SignInAsync(KeyedDaemon.SecretOf("operator"));
        await tab.Card("Facilities").GetByRole(AriaRole.Link, new() { Name = facility, Exact = true }).ClickAsync();
        return tab;
    }

    private async Task OnlyAnOperatorAsync(Tab tab, SampleFacility sample, string button, string reason)
    {
        var before = await RecordsAsync();
        await SwitchToAsync(tab, "reader");
        await tab.SubmitAsync(button, reason);
        await Expect(tab.Dialog.GetByRole(AriaRole.Alert)).ToHaveTextAsync("The key's role is reader, and this needs operator.");
        await Expect(tab.Page.Locator("main button")).ToHaveCountAsync(0);
        Assert.Equal(before, await RecordsAsync());

        await SwitchToAsync(tab, "operator");
        await tab.SubmitAsync(button, reason);
        await Expect(tab.Dialog).ToHaveCountAsync(0);
        await Expect(tab.Card("Operator actions")).ToContainTextAsync($"by the-operator{reason}");

        async Task<int> RecordsAsync() =>
            (await Daemon.ListAsync($"{sample.Path}/actions")).Count + (await Daemon.ListAsync($"{sample.Path}/versions")).Count;
    }
}
