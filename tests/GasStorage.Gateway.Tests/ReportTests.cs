using System.Globalization;
using GasStorage.Gateway.Configuration;
using GasStorage.Gateway.Fix;
using GasStorage.Gateway.Orders;
using Microsoft.Extensions.Logging;

namespace GasStorage.Gateway.Tests;

/// <summary>What a sequence of ExecutionReports, written as their fields, means for an order of 10 lots.</summary>
public sealed class ReportTests
{
    private const string New = "37=V|17=0|150=0|39=0|14=0";
    private const string Four = "37=V|17=1|150=F|39=1|32=4|31=3|14=4";
    private const string Six = "37=V|17=2|150=F|39=2|32=6|31=3.1|14=10";
    private const string Bust = "17=9|19=1|150=H|39=0|14=0";
    private const string BustKeepingTotal = "17=9|19=1|150=H|39=1|14=4";
    private const string StatusOfFour = "17=0|150=I|39=1|14=4|6=3";
    private const string EndAtNone = "150=4|39=4|14=0";
    private const string EndAtFour = "150=4|39=4|14=4|6=3";

    [Theory]
    [InlineData("accepted; fill 4 at 3; fill 6 at 3.1; closed", "150=A|39=A", New, Four, Six)]
    [InlineData("accepted; fill 4 at 3; fill 6 at 3.1; closed",
        "20=0|150=0|39=0", "20=0|17=1|150=1|39=1|32=4|31=3", "20=0|17=2|150=2|39=2|32=6|31=3.1")]
    [InlineData("accepted; fill 4 at 3; open", New, Four, New, Four)]
    [InlineData("fill 6 at 3.1; fill 4 at 3; closed", Six, Four, Six)]
    [InlineData("rejected; closed", "150=8|39=8|103=3")]
    [InlineData("accepted; rejected; closed", New, "37=V|150=8|39=8")]
    [InlineData("accepted; fill 4 at 3; cancelled; closed", New, Four, "150=4|39=4|14=4", "150=4|39=4|14=4", New)]
    [InlineData("cancelled; closed", "150=C|39=C|14=0")]
    [InlineData("cancelled; closed", "150=3|39=3|14=0")]
    [InlineData("accepted; open", New, "150=6|39=6|14=0")]
    [InlineData("fill 4 at 3; cancelled; closed", "17=1|150=F|39=4|32=4|31=3|14=4")]
    [InlineData("accepted; cancelled; fill 4 at 3; closed", New, "150=4|39=4|14=0", Four)]
    public void Accepts_fills_and_ends_are_each_reported_once(string expected, params string[] reports) =>
        Assert.Equal(expected, Play(reports));

    [Theory]
    [InlineData("open", "150=8|39=8|103=6")]
    [InlineData("open", "11=0123456789ABCDEFC1|150=8|39=8")]
    [InlineData("cancelled; closed", "37=NONE|150=I|39=8")]
    [InlineData("cancelled; closed", "37=NONE|20=3|150=8|39=8|103=5")]
    [InlineData("accepted; open", New, "37=NONE|150=I|39=8|103=5")]
    [InlineData("accepted; open", New, "37=V|150=I|39=8")]
    [InlineData("accepted; open", New, "37=NONE|150=I|39=8|103=0")]
    [InlineData("rejected; closed", "37=V|150=A|39=A", "37=V|150=I|39=8")]
    [InlineData("rejected; closed", "37=NONE|150=I|39=8|103=3")]
    public void Only_a_reject_of_the_order_itself_or_one_that_never_arrived_ends_it(string expected, params string[] reports) =>
        Assert.Equal(expected, Play(reports));

    [Theory]
    [InlineData("fill 4 at 3; fill 4 at 3; open", Four, "17=1|150=F|39=1|32=4|31=3|14=8", Four, "17=1|150=F|39=1|32=4|31=3|14=8")]
    [InlineData("fill 4 at 3; fill 2 at 3; open", Four, "17=2|150=F|39=1|32=2|31=3|14=6", "17=1|150=F|39=1|32=4|31=3|14=6")]
    [InlineData("fill 4 at 3; fill; open", Four, "17=1|150=F|39=1|32=5|31=3|14=5")]
    public void A_used_ExecID_is_a_new_fill_only_if_the_total_shows_it(string expected, params string[] reports) =>
        Assert.Equal(expected, Play(reports));

    [Theory]
    [InlineData("fill 4 at 3; busted undoes 0; open", Four, "17=9|19=1|150=H|39=0|14=0", "17=9|19=1|150=H|39=0|14=0", Four)]
    [InlineData("fill 4 at 3; busted undoes 0; open", Four, "20=1|17=9|19=1|150=1|39=0|32=4|31=3|14=0")]
    [InlineData("busted undoes 1; fill 4 at 3; open", "17=9|19=1|150=H|39=0|14=0", Four)]
    [InlineData("fill 4 at 3; fill 3 at 2.9 undoes 0; open", Four, "20=2|17=8|19=1|150=1|39=1|32=3|31=2.9|14=3")]
    [InlineData("fill 4 at 3; fill 4 at 2.9 undoes 0; open",
        Four, "17=1|19=1|150=G|39=1|32=4|31=2.9|14=4", "17=1|19=1|150=G|39=1|32=4|31=2.9|14=4")]
    [InlineData("fill 4 at 3; busted undoes 0; open", Four, "17=8|19=1|150=G|39=0|32=0|14=0")]
    [InlineData("fill 4 at 3; fill 3 at 3 undoes 0; busted undoes 1; open", Four, "17=8|19=1|150=G|39=1|32=3|31=3", "17=9|19=8|150=H|39=0")]
    [InlineData("fill 4 at 3; fill 3 at 3 undoes 0; busted undoes 1; open", Four, "17=8|19=1|150=G|39=1|32=3|31=3", "17=9|19=1|150=H|39=0")]
    [InlineData("fill 4 at 3; busted undoes 0; cancelled; closed", Four, "17=9|19=1|150=H|39=0", "150=4|39=4|14=4|6=3")]
    [InlineData("fill 4 at 3; fill 6 at 3.1; busted undoes 0; open", Four, Six, "17=9|19=1|150=H|39=1|14=6|151=4")]
    [InlineData("fill 4 at 3; fill 6 at 3.1; busted undoes 0; closed", Four, Six, "17=9|19=1|150=H|39=2|14=6|151=0")]
    [InlineData("fill 4 at 3; fill; open", Four, "17=9|150=H|39=0")]
    public void Busts_and_corrections_undo_the_fill_that_stands(string expected, params string[] reports) =>
        Assert.Equal(expected, Play(reports));

    [Theory]
    // 10 at an average of 3.06 is 30.6; less 4 at 3 leaves 18.6 for 6.
    [InlineData("fill 4 at 3; fill 6 at 3.1; closed", Four, "150=I|39=2|14=10|6=3.06", Six)]
    [InlineData("fill 4 at 3; cancelled; closed", "150=4|39=4|14=4|6=3", Four)]
    [InlineData("fill 4 at 3; cancelled; busted undoes 0; closed", "150=4|39=4|14=4|6=3", "17=9|19=1|150=H|39=4|14=0")]
    [InlineData("accepted; fill 4 at 3; fill 6 at 3.1; closed", "150=I|39=1|14=4|6=3", Four, Six)]
    [InlineData("open", "150=4|39=4|14=4|6=0")]
    [InlineData("fill 4 at 3; cancelled; closed", "150=4|39=4|14=4|6=0", Four)]
    public void A_lost_fill_is_worked_out_from_the_totals_or_else_the_end_waits_for_it(string expected, params string[] reports) =>
        Assert.Equal(expected, Play(reports));

    // A "fill" with no figures is what makes the daemon halt.
    [Theory]
    [InlineData("fill 4 at 3; fill; cancelled; closed", Four, EndAtNone, EndAtNone)]
    [InlineData("fill 4 at 3; fill 6 at 3.1; fill; closed", Four, Six, EndAtFour)]
    [InlineData("fill 4 at 3; fill; open", Four, "17=2|150=F|39=1|32=6|31=3|14=6")]
    [InlineData("fill 4 at 3; fill; open", Four, "17=2|150=F|39=1|32=4|31=3|14=4")]
    [InlineData("fill 4 at 3; fill; open", Four, "97=Y|17=2|150=F|39=1|32=4|31=3.5|14=4")]
    [InlineData("fill 4 at 3; busted undoes 0; fill; cancelled; closed", Four, Bust, "150=4|39=4|14=1|6=3")]
    [InlineData("fill 4 at 3; busted undoes 0; fill; cancelled; closed", Four, Bust, EndAtFour)]
    [InlineData("fill 4 at 3; busted undoes 0; fill; cancelled; closed", Four, BustKeepingTotal, "150=4|39=4|14=5|6=3")]
    [InlineData("fill 4 at 3; fill 6 at 3.1; busted undoes 0; fill; closed", Four, Six, "17=9|19=1|150=H|39=4|14=0")]
    public void A_total_that_contradicts_the_books_halts(string expected, params string[] reports) =>
        Assert.Equal(expected, Play(reports));

    [Theory]
    [InlineData("fill 4 at 3; cancelled; closed", Four, "150=I|39=0|14=0", EndAtFour, "150=I|39=0|14=0")]
    [InlineData("fill 4 at 3; busted undoes 0; cancelled; closed", Four, Bust, StatusOfFour, EndAtNone)]
    [InlineData("fill 4 at 3; busted undoes 0; cancelled; closed", Four, BustKeepingTotal, EndAtFour)]
    [InlineData("fill 4 at 3; busted undoes 0; cancelled; closed", Four, BustKeepingTotal, EndAtNone)]
    [InlineData("fill 4 at 3; busted undoes 0; fill 6 at 3.1; cancelled; closed", Four, BustKeepingTotal, Six, "150=I|39=2|14=10")]
    [InlineData("fill 4 at 3; cancelled; busted undoes 0; closed", Four, EndAtFour, "17=9|19=1|150=H|39=4|14=0", EndAtFour)]
    [InlineData("fill 4 at 3; cancelled; busted undoes 0; closed", Four, EndAtFour, "17=9|19=1|150=H|39=4|14=4")]
    [InlineData("cancelled; fill 4 at 3; closed", EndAtNone, Four, EndAtNone)]
    [InlineData("fill 4 at 3; cancelled; busted undoes 0; fill 3 at 3.1; closed",
        Four, EndAtFour, "17=9|19=1|150=H|39=4|14=0", "17=2|150=F|39=4|32=3|31=3.1|14=3")]
    public void Late_statuses_copies_and_either_way_of_counting_a_bust_do_not_halt(string expected, params string[] reports) =>
        Assert.Equal(expected, Play(reports));

    [Theory]
    [InlineData("fill 4 at 3; cancelled; closed", Four, "97=Y|17=R|150=F|39=1|32=4|31=3|14=4", EndAtFour)]
    [InlineData("fill 4 at 3; busted undoes 0; open", Four, "97=Y|17=R|150=F|39=1|32=4|31=3|14=4", "17=9|19=R|150=H|39=0|14=0")]
    [InlineData("fill 4 at 3; fill 4 at 3; open", Four, "97=Y|17=R|150=F|39=1|32=4|31=3|14=8")]
    public void A_fill_resent_under_a_new_ExecID_is_booked_only_if_the_total_has_grown(string expected, params string[] reports) =>
        Assert.Equal(expected, Play(reports));

    [Theory]
    [InlineData("fill 4 at 3.2; open", Four, Bust, "17=2|150=F|39=1|32=4|31=3.2|14=4")]
    [InlineData("fill 4 at 3.2; open", Bust, "17=2|150=F|39=1|32=4|31=3.2|14=4")]
    [InlineData("open", Bust, Four)]
    public void After_the_bust_of_an_inferred_fill_only_a_new_one_is_booked(string expected, params string[] reports) =>
        Assert.Equal($"accepted; fill 4 at 3; busted undoes 1; {expected}", Play([StatusOfFour, .. reports]));

    [Theory]
    [InlineData("|442=3", "|442=2")]
    [InlineData("", "")]
    public void A_spread_is_booked_at_its_own_price_and_not_by_its_legs(string whole, string leg)
    {
        string[] reports =
        [
            $"17=1|150=F|39=1|55=NGJ27|32=4|31=3.0|14=4{leg}",
            $"17=1|150=F|39=1|55=NGJ27-NGV27|32=4|31=-0.25|14=4{whole}",
            $"17=1|150=F|39=1|55=NGV27|32=4|31=3.25|14=4{leg}",
        ];

        Assert.Equal("fill 4 at -0.25; open", Play(reports, hasLegs: true));
    }

    [Fact]
    public void The_log_tells_a_correction_from_a_further_fill()
    {
        using var scratch = new Scratch();
        using var store = new OrderStore(scratch.PathOf("records"));
        using var metrics = new GatewayMetrics();
        var log = new LastLine();
        var filled = Apply(Sent("a"), Four);

        new OrderBook(store, metrics, log).Save((filled, Apply(filled, "17=8|19=1|150=G|39=1|32=3|31=3|14=3")));

        Assert.EndsWith("fill of 3 at 3, which undoes AQ1JAVXAT2HKT3WD-1", log.Text);
    }

    [Fact]
    public void Two_orders_with_one_ExecID_have_different_execution_ids() =>
        Assert.NotEqual(Apply(Sent("a"), Four).Reports[0].ExecutionId, Apply(Sent("b"), Four).Reports[0].ExecutionId);

    [Fact]
    public void An_orders_ClOrdID_never_changes() =>
        // The first 16 bytes of the SHA-256 of "a", which starts ca 97 81 12, each modulo 32.
        Assert.Equal("AQ1JAVXAT2HKT3WD", Order.ClOrdIdOf("a"));

    [Theory]
    [InlineData("20270115-12:00:01", 0)]
    [InlineData("20270115-12:00:01.250", 250)]
    [InlineData("20270115-12:00:01.250000000", 250)]
    public void A_report_has_the_venues_time(string time, int milliseconds) => Assert.Equal(
        new DateTimeOffset(2027, 1, 15, 12, 0, 1, milliseconds, TimeSpan.Zero), Apply(Sent("a"), $"{Four}|60={time}").Reports[0].At);

    private static Order Sent(string orderId) => new(orderId, "field")
    {
        State = OrderState.Sent,
        SentAt = DateTimeOffset.UnixEpoch,
        Terms = Sample.Buy(orderId),
        InstrumentTags = [new Tag(55, "NGJ27-NGV27")],
    };

    private static Order Apply(Order order, string fields)
    {
        var message = FixFields.NewMessage("8");
        var pairs = fields.Split('|').Select(field => field.Split('='));
        var tags = pairs.Select(pair => new Tag(int.Parse(pair[0], CultureInfo.InvariantCulture), pair[1])).ToList();
        message.Header.Set(tags.Where(tag => tag.Number == 97));
        message.Set(tags.Where(tag => tag.Number != 97));
        return OrderLifeCycle.OnReport(order, VenueReport.Read(message, DateTimeOffset.UnixEpoch)).Order;
    }

    private static string Play(string[] reports, bool hasLegs = false)
    {
        var order = reports.Aggregate(Sent("a") with { HasLegs = hasLegs }, Apply);
        var ids = order.Reports.Select(report => report.ExecutionId).ToList();
        Assert.Distinct(ids);
        var lines = order.Reports.Select(
            report => Sample.Describe(report) + (report.Reverses is null ? "" : $" undoes {ids.IndexOf(report.Reverses)}"));
        return string.Join("; ", [.. lines, order.State == OrderState.Closed ? "closed" : "open"]);
    }

    private sealed class LastLine : ILogger
    {
        public string Text { get; private set; }

        public IDisposable BeginScope<TState>(TState state) => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception exception, Func<TState, Exception, string> formatter) =>
            Text = formatter(state, exception);
    }
}
