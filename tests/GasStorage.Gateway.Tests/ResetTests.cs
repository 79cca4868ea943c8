namespace GasStorage.Gateway.Tests;

/// <summary>A reset of the sequence numbers loses whatever the venue had not delivered.</summary>
public sealed class ResetTests : SessionFixture
{
    [Fact]
    public async Task Closed_orders_are_asked_about_so_that_a_lost_fill_or_bust_shows()
    {
        await ConnectAsync("ResetOnLogon=Y");
        Venue.Send("8", $"37=V0|11={(await PlaceAsync("old"))[11]}|17=0|150=4|39=4|14=0");
        await Venue.ExpectSilenceAsync();
        Gateway.Advance(24 * 3_600);
        var late = (await PlaceAsync("late"))[11];
        var busted = (await PlaceAsync("busted"))[11];
        var sound = (await PlaceAsync("sound"))[11];
        Venue.Send("8", $"37=V1|11={late}|17=1|150=4|39=4|14=0");
        Venue.Send("8", $"37=V2|11={busted}|17=2|150=F|39=2|32=10|31=3|14=10");
        Venue.Send("8", $"37=V3|11={sound}|17=3|150=F|39=2|32=10|31=3|14=10");
        await Venue.ExpectSilenceAsync();
        var before = Gateway.Reports.Count;

        await ReconnectFromOneAsync();

        string[] asked = [(await Venue.ExpectAsync("H"))[11], (await Venue.ExpectAsync("H"))[11], (await Venue.ExpectAsync("H"))[11]];
        Assert.Equivalent(new[] { late, busted, sound }, asked);
        Venue.Send("8", $"37=V1|11={late}|17=0|150=I|39=4|14=4|6=3.12");
        Venue.Send("8", $"37=V2|11={busted}|17=0|150=I|39=4|14=0");
        Venue.Send("8", $"37=V3|11={sound}|17=0|150=I|39=2|14=10|6=3");
        Venue.Send("8", $"37=NONE|11={sound}|17=0|150=I|39=8|103=5|14=0");
        await Venue.ExpectSilenceAsync();
        Assert.Equal(["late fill 4 at 3.12", "busted fill"], Gateway.Reports[before..]);
    }

    [Fact]
    public async Task A_filled_order_that_a_lost_bust_put_back_on_the_market_is_cancelled_and_escalated()
    {
        var id = await ResetAfterAsync("37=V1|17=1|150=F|39=2|32=10|31=3|14=10");

        Venue.Send("8", $"37=V1|11={id}|17=0|150=I|39=0|14=0|151=10");
        await Venue.ExpectSilenceAsync();
        Gateway.Advance(0);

        Assert.Equal(id, (await Venue.ExpectAsync("F"))[41]);
        Assert.Equal(["a fill 10 at 3", "a fill"], Gateway.Reports);
        Assert.Equal($"ClOrdID {id}: the venue's total is 0 lots, and 10 are booked", Gateway.Queued[^1].Reason);
    }

    [Theory]
    [InlineData("", "37=NONE|150=I|39=8|103=5", "a cancelled")]
    [InlineData("ForgetsEndedOrders=Y", "37=NONE|150=I|39=8|103=5", "")]
    [InlineData("ForgetsEndedOrders=Y", "37=NONE|150=I|39=8|103=0", "")]
    [InlineData("", "37=V1|150=I|39=4", "")]
    [InlineData("", "37=V1|150=I|39=4|14=0", "a cancelled")]
    public async Task An_order_ends_only_on_an_answer_that_rules_out_a_lost_fill(string setting, string answer, string reports)
    {
        var id = await ResetAfterAsync(null, setting);

        Venue.Send("8", $"11={id}|17=0|{answer}");

        await Venue.ExpectSilenceAsync();
        Assert.Equal(reports, string.Join("; ", Gateway.Reports));
    }

    [Fact]
    public async Task A_venue_that_has_forgotten_a_filled_order_is_not_believed_about_an_unanswered_one()
    {
        await ConnectAsync("ResetOnLogon=Y");
        var unanswered = (await PlaceAsync("unanswered"))[11];
        Venue.Send("8", $"37=V1|11={(await PlaceAsync("filled"))[11]}|17=1|150=F|39=2|32=10|31=3|14=10");
        await Venue.ExpectSilenceAsync();
        await ReconnectFromOneAsync();

        string[] asked = [(await Venue.ExpectAsync("H"))[11], (await Venue.ExpectAsync("H"))[11]];
        Array.ForEach(asked, id => Venue.Send("8", $"37=NONE|11={id}|17=0|150=I|39=8|103=5"));

        await Venue.ExpectSilenceAsync();
        Assert.Contains(unanswered, asked);
        Assert.Equal(["filled fill 10 at 3"], Gateway.Reports);
    }

    [Fact]
    public async Task A_closed_order_is_asked_about_when_the_numbers_jump_and_not_after_a_plain_logon()
    {
        await ConnectAsync();
        var id = (await PlaceAsync("a"))[11];
        Venue.Send("8", $"37=V1|11={id}|17=1|150=F|39=2|32=10|31=3|14=10");
        await Venue.ExpectSilenceAsync();
        await DropAsync();
        await Venue.LogOnAsync();
        await Venue.ExpectSilenceAsync();

        Venue.Send("4", "36=50");
        Venue.NextSequenceNumber = 50;
        await Eventually.TrueAsync(() => !Gateway.Session.IsReady, () => "the gateway to notice");
        Gateway.Advance(1);
        await Venue.AnswerTestAsync();

        Assert.Equal(id, (await Venue.ExpectAsync("H"))[11]);
    }

    /// <summary>Places an order, and logs on again with the numbers reset. Returns its ClOrdID once it has been asked about.</summary>
    private async Task<string> ResetAfterAsync(string report, string setting = "")
    {
        await ConnectAsync($"ResetOnLogon=Y\n{setting}");
        var id = (await PlaceAsync("a"))[11];
        if (report is not null)
        {
            Venue.Send("8", $"11={id}|{report}");
        }

        await Venue.ExpectSilenceAsync();
        await ReconnectFromOneAsync();
        return (await Venue.ExpectAsync("H"))[11];
    }

    private async Task ReconnectFromOneAsync()
    {
        await DropAsync();
        Venue.NextSequenceNumber = 1;
        await Venue.LogOnAsync();
    }
}
