using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GasStorage.Gateway.Tests;

public sealed class OrderTests : SessionFixture
{
    [Fact]
    public async Task A_live_order_leaves_once_and_a_paper_one_never()
    {
        await ConnectAsync();
        var rebalance = Gateway.Rebalance(Sample.Buy("a"));

        Gateway.Router.Take(Gateway.Rebalance(Sample.Buy("paper")) with { Mode = "paper" });
        Gateway.Router.Take(rebalance);
        Gateway.Router.Take(rebalance);

        var order = await Venue.ExpectAsync("D");
        Assert.Matches(@"\|11=[0-9A-Z]{16}\|21=1\|38=10\|40=2\|44=3.125\|54=1\|55=NGJ27\|59=0\|60=20270115-12:00:00.000\|", order.Text);
        await Venue.ExpectSilenceAsync();
        Assert.Empty(Gateway.Reports);
    }

    [Fact]
    public async Task An_expired_order_and_one_whose_cancel_came_first_are_answered_and_not_placed()
    {
        await ConnectAsync();
        var late = Gateway.Rebalance(Sample.Buy("late"));
        Gateway.Advance(60);

        Gateway.Router.Take(late);
        Gateway.Cancel("overtaken");
        Gateway.Take(Sample.Buy("overtaken"));

        await Venue.ExpectSilenceAsync();
        Assert.Equal(["late cancelled", "overtaken cancelled"], Gateway.Reports);
    }

    [Fact]
    public async Task A_cancel_goes_once_and_a_refusal_of_it_ends_nothing()
    {
        await ConnectAsync();
        var id = (await PlaceAsync("a"))[11];
        Venue.Send("8", $"37=V1|11={id}|17=1|150=0|39=0|14=0");
        await Venue.ExpectSilenceAsync();

        Gateway.Cancel("a");
        Gateway.Cancel("a");

        var cancel = await Venue.ExpectAsync("F");
        Assert.Equal((id, "V1", "10"), (cancel[41], cancel[37], cancel[38]));
        Assert.NotEqual(id, cancel[11]);
        Assert.InRange(cancel[11].Length, 1, 20);
        Venue.Send("9", $"37=V1|11={cancel[11]}|41={id}|39=0|434=1|102=0");
        await Venue.ExpectSilenceAsync();
        Gateway.Advance(1);
        Assert.Equal(id, (await Venue.ExpectAsync("H"))[11]);

        // This fill has a repeating group, and names the order only by the venue's id.
        Venue.Send("8", "37=V1|17=2|150=F|39=2|453=2|448=X|452=1|448=Y|452=3|32=10|31=3.12|14=10|58=");
        await Gateway.UntilReportedAsync("a accepted", "a fill 10 at 3.12");
    }

    [Theory]
    [InlineData("150=4|39=4|14=0", "8")]
    [InlineData("39=8|434=1|102=1", "9")]
    public async Task A_refused_or_ignored_cancel_is_repeated_until_the_order_ends_or_is_unknown(string lastWord, string type)
    {
        await ConnectAsync();
        var id = (await PlaceAsync("a"))[11];
        Venue.Send("8", $"37=V1|11={id}|17=1|150=0|39=0|14=0");
        Gateway.Cancel("a");
        var first = await Venue.ExpectAsync("F");
        Venue.Send("9", $"37=V1|11={first[11]}|41={id}|39=0|434=1|102=2|58=Throttled");
        await Venue.ExpectSilenceAsync();
        Gateway.Advance(1);
        await Venue.ExpectAsync("H");

        Gateway.Advance(4);
        var second = await Venue.ExpectAsync("F");
        Gateway.Advance(9);
        await Venue.ExpectSilenceAsync();
        Gateway.Advance(1);
        var third = await Venue.ExpectAsync("F");

        Assert.Distinct([first[11], second[11], third[11]]);
        Venue.Send(type, $"37=V1|11={third[11]}|41={id}|{lastWord}");
        await Venue.ExpectSilenceAsync();
        Gateway.Advance(60);
        await Venue.ExpectSilenceAsync();
    }

    [Fact]
    public async Task A_fill_with_PossResend_in_its_header_and_a_new_ExecID_is_booked_once()
    {
        await ConnectAsync();
        var fill = $"37=V1|11={(await PlaceAsync("a"))[11]}|150=F|39=1|32=4|31=3|14=4";

        Venue.Send("8", $"17=1|{fill}");
        Venue.Send("8", $"97=Y|17=R1|{fill}");

        await Venue.ExpectSilenceAsync();
        Assert.Equal(["a fill 4 at 3"], Gateway.Reports);
    }

    [Fact]
    public async Task A_fill_after_the_end_whose_total_shows_a_lost_one_is_asked_about()
    {
        await ConnectAsync();
        var order = $"37=V1|11={(await PlaceAsync("a"))[11]}";
        Venue.Send("8", $"{order}|17=1|150=4|39=4|14=0");
        Venue.Send("8", $"{order}|17=3|150=F|39=4|32=2|31=3|14=6");
        await Venue.ExpectSilenceAsync();

        Gateway.Advance(1);

        await Venue.ExpectAsync("H");
        Venue.Send("8", $"{order}|17=0|150=I|39=4|14=6|6=3");
        await Gateway.UntilReportedAsync("a cancelled", "a fill 2 at 3", "a fill 4 at 3");
    }

    [Fact]
    public async Task A_cancel_of_an_order_that_has_ended_repeats_its_reports_for_a_restored_ledger()
    {
        await ConnectAsync();
        Venue.Send("8", $"37=V1|11={(await PlaceAsync("a"))[11]}|17=1|150=F|39=2|32=10|31=3.12|14=10");
        await Venue.ExpectSilenceAsync();

        Gateway.Cancel("a");

        await Venue.ExpectSilenceAsync();
        Assert.Equal(2, Gateway.Queued.Count);
        Assert.Equal(Gateway.Queued[0], Gateway.Queued[1]);
    }

    [Fact]
    public async Task With_the_daemon_silent_an_order_is_cancelled_soon_after_it_expires()
    {
        await ConnectAsync();
        var id = (await PlaceAsync("a"))[11];

        Gateway.Advance(64);
        await Venue.ExpectSilenceAsync();
        Gateway.Advance(1);

        Assert.Equal(id, (await Venue.ExpectAsync("F"))[41]);
    }

    [Fact]
    public async Task Rejects_at_the_session_and_business_levels_end_the_order_that_they_name_and_no_other()
    {
        await ConnectAsync();
        var first = await PlaceAsync("a");
        var second = await PlaceAsync("b");
        await PlaceAsync("c");
        Gateway.Cancel("c");
        var cancel = await Venue.ExpectAsync("F");

        Venue.Send("3", $"45={cancel[34]}|58=bad cancel");
        Venue.Send("3", $"45={first[34]}|58=bad tag");
        Venue.Send("j", $"372=D|379={second[11]}|380=4");

        await Venue.ExpectSilenceAsync();
        Assert.Equal(["a rejected", "b rejected"], Gateway.Reports);
        string[] reasons = [$"ClOrdID {first[11]}: bad tag", $"ClOrdID {second[11]}: no reason was given"];
        Assert.Equal(reasons, Gateway.Queued.Select(report => report.Reason));
    }

    [Fact]
    public async Task A_rejection_passes_on_the_reason_without_the_password()
    {
        await ConnectAsync("Password=hunter-two");
        var id = (await PlaceAsync("a"))[11];

        Venue.Send("8", $"11={id}|17=1|150=8|39=8|14=0|58=No margin for hunter-two");

        await Gateway.UntilReportedAsync("a rejected");
        Assert.StartsWith($"ClOrdID {id}: No margin for ", Gateway.Queued[0].Reason);
        Assert.DoesNotContain("hunter-two", Gateway.Queued[0].Reason);
    }

    [Fact]
    public async Task The_default_caps_refuse_a_whole_rebalance_and_the_rate_is_remembered_across_a_restart()
    {
        await ConnectAsync();

        Gateway.Take(Sample.Buy("large", lots: 501), Sample.Buy("its-other-leg"));
        Gateway.Take([.. Enumerable.Range(0, 119).Select(k => Sample.Buy($"{k}", lots: 500))]);
        for (var k = 0; k < 119; k++)
        {
            Venue.Send("8", $"11={(await Venue.ExpectAsync("D"))[11]}|150=A|39=A");
        }

        await PlaceAsync("120th");
        await Venue.ExpectSilenceAsync();
        await DropAsync();
        Gateway.Restart();
        Gateway.Advance(59);
        Gateway.Take(Sample.Buy("121st"));
        Gateway.Advance(1);
        Gateway.Take(Sample.Buy("a-minute-later"));

        Assert.Equal(["large rejected", "its-other-leg cancelled", "121st rejected"], Gateway.Reports);
    }

    [Fact]
    public async Task A_brokers_settings_shape_every_message()
    {
        var logon = await ConnectAsync("""
            Account=A-17
            Username=desk
            Password=hunter2
            LogonTags=96=token
            HeaderTags=115=FUND
            OrderTags=1028=N
            CancelTags=1031=Y
            TimeInForce=GTD
            PriceMultiplier=1000
            MonthTags=55=NG|167=FUT|200={yyyy}{MM}
            SpreadTags=55=NG{code}{y}-NG{code2}{y2}
            Tags.2027-04..2027-09=48=5551|22=8
            """);
        Assert.Matches(@"\|115=FUND\|95=5\|96=token\|.*\|553=desk\|554=hunter2\|", logon.Text);

        Gateway.Take(Sample.Buy("other-contract", symbol: "TFMJ27"));
        var month = await PlaceAsync("a");
        Assert.Matches(
            @"\|115=FUND\|1=A-17\|.*\|44=3125\|54=1\|55=NG\|59=6\|.*\|126=20270115-12:01:00.000\|167=FUT\|200=202704\|1028=N\|",
            month.Text);
        Gateway.Take(Sample.Buy("spread", 1, "2027-04/2027-10", "NGJ27-NGV27"), Sample.Buy("strip", 1, "2027-04..2027-09", "NGJ27:NGU27"));
        Assert.Equal("NGJ7-NGV7", (await Venue.ExpectAsync("D"))[55]);
        Assert.Matches(@"\|22=8\|.*\|48=5551\|54=1\|55=NGJ27:NGU27\|", (await Venue.ExpectAsync("D")).Text);
        Gateway.Cancel("a");
        Assert.Matches(@"\|1=A-17\|.*\|55=NG\|.*\|200=202704\|1031=Y\|", (await Venue.ExpectAsync("F")).Text);

        Venue.Send("8", $"37=V1|11={month[11]}|17=1|150=F|39=1|32=4|31=3124|14=4");
        await Gateway.UntilReportedAsync("other-contract rejected", "a fill 4 at 3.124");
    }

    [Fact]
    public async Task Over_TLS_it_logs_on_only_to_a_venue_whose_certificate_it_trusts()
    {
        using var scratch = new Scratch();
        using var trusted = Certificate();
        using var stranger = Certificate();
        var authority = scratch.Write("ca.pem", trusted.ExportCertificatePem());
        Venue.Certificate = stranger;
        Start($"SSLEnable=Y\nSSLCACertificate={authority}\nSSLServerName=venue.test\nSSLCheckCertificateRevocation=N");

        await using var untrusted = await Venue.TakeConnectionAsync();
        var firstByte = untrusted.ReadAsync(new byte[1], TestContext.Current.CancellationToken).AsTask();
        Venue.Certificate = trusted;
        await Venue.LogOnAsync();

        Assert.Equal("NGJ27", (await PlaceAsync("a"))[55]);
        Assert.False(firstByte.IsCompletedSuccessfully && await firstByte > 0, "the gateway spoke to a stranger");

        static X509Certificate2 Certificate()
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            var request = new CertificateRequest("CN=venue.test", key, HashAlgorithmName.SHA256);
            request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([new Oid("1.3.6.1.5.5.7.3.1")], critical: false));
            return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        }
    }
}
