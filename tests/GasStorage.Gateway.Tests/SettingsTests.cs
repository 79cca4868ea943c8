using GasStorage.Core.Markets;
using GasStorage.Gateway.Configuration;

namespace GasStorage.Gateway.Tests;

public sealed class SettingsTests
{
    private const string Plain = """
        [SESSION]
        ConnectionType=initiator
        BeginString=FIX.4.4
        SenderCompID=DESK
        TargetCompID=VENUE
        SocketConnectHost=127.0.0.1
        SocketConnectPort=9876
        FileStorePath=/var/lib/fix/

        """;

    [Theory]
    [InlineData("ConnectionType=acceptor", "ConnectionType must be initiator")]
    [InlineData("SocketConnectPort=http", "SocketConnectPort must be a number")]
    [InlineData("MaxLotsPerOrder=0", "MaxLotsPerOrder must be a number above 0")]
    [InlineData("PriceMultiplier=1,5", "PriceMultiplier must be a number above 0")]
    [InlineData("TimeInForce=GTC", "TimeInForce must be Day, IOC, FOK or GTD")]
    [InlineData("OrderTags=Account=1", "OrderTags must be tags and values")]
    [InlineData("OrderTags=38=1000", "OrderTags cannot set tag 38")]
    [InlineData("OrderTags=55=NG", "cannot name the instrument")]
    [InlineData("MonthTags=55=NG|200={MM}", "MonthTags gives different instruments the same tags")]
    [InlineData("SpreadTags=55=NG{code}{y}", "SpreadTags gives different instruments the same tags")]
    [InlineData("MonthTags=55={symbol}|200={month}", "MonthTags may use only")]
    [InlineData("Tags.April=48=1", "must name an instrument")]
    [InlineData("Subscribe=next year", "Subscribe has 'next year'")]
    [InlineData("Subscribe=next 601 months", "600 instruments at most")]
    [InlineData("Password=${GASSTORAGE_NO_SUCH_VARIABLE}", "the environment variable GASSTORAGE_NO_SUCH_VARIABLE, which is not set")]
    [InlineData("SenderSubID=${PATH}", "cannot come from environment variables")]
    [InlineData("MaxLotPerOrder=1", "did you mean MaxLotsPerOrder")]
    [InlineData("Password=пароль", "PASSWORD has a character outside Latin-1")]
    [InlineData("Tags.2027-04=48=NG–J27", "TAGS.2027-04 has a character outside Latin-1")]
    [InlineData("Account=12345 # the test account", "ACCOUNT ends in a comment")]
    [InlineData("ForgetsEndedOrders=yes", "ForgetsEndedOrders must be Y or N")]
    public void A_bad_setting_is_named(string setting, string problem) =>
        Assert.Contains(problem, Assert.Single(Assert.Throws<GatewaySettingsException>(() => FixSettings.Parse(Plain + setting)).Problems));

    [Fact]
    public void A_password_may_hold_a_hash_and_a_folder_any_letter() =>
        Assert.Equal("pé #1", FixSettings.Parse(Plain + "Password=pé #1\nFileLogPath=/журнал").LogonTags.ValueOf(554));

    [Fact]
    public void The_records_lie_beside_the_engines_store() => Assert.Equal("/var/lib/fix.records", FixSettings.Parse(Plain).RecordsFolder);

    [Theory]
    [InlineData("2027-04")]
    [InlineData("2027-10..2028-03")]
    [InlineData("2027-10/2027-04")]
    [InlineData("2027-04-14")]
    [InlineData("2027-04-17..2027-04-19")]
    public void A_subscription_has_the_symbol_that_the_daemon_gives_an_order(string name)
    {
        var instrument = InstrumentName.Parse(name);

        Assert.Equal(name, instrument.ToString());
        Assert.Equal(Contract.IceTtf.Symbol(Instrument.Parse(name)), instrument.Symbol("TFM"));
    }

    [Theory]
    [InlineData("amqp://desk:hunter2@one.test", "RabbitMQ at one.test:5672")]
    [InlineData("amqps://desk:hunter2@one.test,two.test:5673/gas", "RabbitMQ at one.test:5671,two.test:5673")]
    public void A_brokers_address_may_list_a_clusters_nodes(string url, string description) =>
        Assert.Equal(description, new Links.BrokerAddress(url).Description);

    [Fact]
    public void The_manuals_settings_are_valid()
    {
        var text = string.Concat(Manual.Blocks("gateway.md", "ini")).Replace("${FIX_PASSWORD}", "hunter2");

        var settings = FixSettings.Parse(text);

        Assert.Equal(1, settings.MaxLotsPerOrder);
        Assert.Equal("202704", settings.Instruments.TagsOf(InstrumentName.Parse("2027-04"), "NGJ27").ValueOf(200));
    }
}
