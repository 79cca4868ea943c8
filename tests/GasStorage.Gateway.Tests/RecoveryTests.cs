namespace GasStorage.Gateway.Tests;

public sealed class RecoveryTests : SessionFixture
{
    [Fact]
    public async Task Orders_wait_for_the_session_unless_they_expire_or_are_cancelled_first()
    {
        Start();
        Gateway.Take(Sample.Buy("expires"));
        Gateway.Advance(30);
        Gateway.Take(Sample.Buy("waits", lots: 7));
        Gateway.Take(Sample.Buy("withdrawn"));
        Gateway.Cancel("withdrawn");
        Gateway.Advance(30);
        Assert.Equal(["withdrawn cancelled", "expires cancelled"], Gateway.Reports);

        await Venue.LogOnAsync();

        Assert.Equal("7", (await Venue.ExpectAsync("D"))[38]);
        await Venue.ExpectSilenceAsync();
    }

    [Fact]
    public async Task An_order_that_has_waited_is_held_while_a_halt_could_not_be_heard()
    {
        Start();
        Gateway.IsLinked = false;
        Gateway.Take(Sample.Buy("waits"));
        await Venue.LogOnAsync();
        await Venue.ExpectSilenceAsync();

        Gateway.IsLinked = true;
        Gateway.Advance(1);

        await Venue.ExpectAsync("D");
    }

    [Fact]
    public async Task After_a_restart_an_order_that_may_have_been_sent_is_asked_about_and_not_sent_anew()
    {
        await ConnectAsync();
        var arrived = (await PlaceAsync("arrived"))[11];
        var lost = (await PlaceAsync("lost"))[11];
        await DropAsync();
        Gateway.Restart();
        Gateway.Take(Sample.Buy("arrived"), Sample.Buy("lost"));

        await Venue.LogOnAsync();

        Assert.Equal(arrived, (await Venue.ExpectAsync("H"))[11]);
        Assert.Equal(lost, (await Venue.ExpectAsync("H"))[11]);
        Venue.Send("8", $"37=V1|11={arrived}|17=0|150=I|39=1|14=4|6=3.12");
        Venue.Send("8", $"37=NONE|11={lost}|17=0|150=I|39=8|103=5|14=0");
        await Venue.ExpectSilenceAsync();
        Assert.Equal(["arrived accepted", "arrived fill 4 at 3.12", "lost cancelled"], Gateway.Reports);
    }

    [Fact]
    public async Task A_gap_fill_skips_an_order_that_has_expired_or_been_answered_and_repeats_one_that_is_still_wanted()
    {
        await ConnectAsync();
        var expired = await PlaceAsync("expired");
        Gateway.Advance(30);
        Venue.Send("8", $"37=V1|11={(await PlaceAsync("answered"))[11]}|17=1|150=F|39=2|32=10|31=3|14=10");
        var wanted = await PlaceAsync("wanted");
        await Venue.ExpectSilenceAsync();
        await DropAsync();
        Gateway.Advance(30);

        await Venue.AcceptAsync();
        Venue.Send("A", "98=0|108=600");
        var test = await Venue.ExpectAsync("1");
        Venue.Send("2", $"7={expired[34]}|16=0");

        var skip = await Venue.ExpectAsync("4");
        Assert.Equal((expired[34], wanted[34]), (skip[34], skip[36]));
        var again = await Venue.ExpectAsync("D");
        Assert.Equal((wanted[11], "Y"), (again[11], again[43]));
        await Venue.ExpectAsync("4");
        Venue.Send("0", $"112={test[112]}");
        await Gateway.UntilReportedAsync("answered fill 10 at 3", "expired cancelled");

        // Should the venue turn out to have it after all, it is cancelled there too.
        await Venue.ExpectAsync("H");
        await Venue.ExpectAsync("H");
        Venue.Send("8", $"37=V2|11={expired[11]}|17=0|150=I|39=0|14=0");
        await Venue.ExpectSilenceAsync();
        Gateway.Advance(0);
        Assert.Equal(expired[11], (await Venue.ExpectAsync("F"))[41]);
    }

    [Fact]
    public async Task A_fill_that_was_missed_is_fetched_even_when_a_logout_came_out_of_sequence_first()
    {
        await ConnectAsync();
        var id = (await PlaceAsync("a"))[11];
        var missed = Venue.NextSequenceNumber++;
        Venue.Send("5", "58=maintenance");
        await Venue.ExpectAsync("5");
        await DropAsync();

        await Venue.AcceptAsync();
        Venue.Send("A", "98=0|108=600");

        Assert.Equal($"{missed}", (await Venue.ExpectAsync("2"))[7]);
        Venue.Resend("8", missed, $"37=V1|11={id}|17=1|150=F|39=2|32=10|31=3|14=10");
        await Gateway.UntilReportedAsync("a fill 10 at 3");
    }

    [Fact]
    public async Task A_cancel_that_may_have_been_lost_is_sent_again_under_a_new_id()
    {
        await ConnectAsync();
        var id = (await PlaceAsync("a"))[11];
        Gateway.Cancel("a");
        var first = await Venue.ExpectAsync("F");
        await DropAsync();

        await Venue.LogOnAsync();

        await Venue.ExpectAsync("H");
        var second = await Venue.ExpectAsync("F");
        Assert.NotEqual(first[11], second[11]);
        Venue.Send("9", $"37=NONE|11={second[11]}|41={id}|39=8|434=1|102=1");
        await Gateway.UntilReportedAsync("a cancelled");
    }
}
