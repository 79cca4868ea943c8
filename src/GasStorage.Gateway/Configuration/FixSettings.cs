using QuickFix;

namespace GasStorage.Gateway.Configuration;

/// <summary>A QuickFIX settings file with one initiator session, and the gateway's own settings in it.</summary>
internal sealed class FixSettings
{
    private const int MaxFileBytes = 1_000_000;
    private const string Hidden = "***";

    private static readonly Dictionary<string, string> TimesInForce =
        new(StringComparer.OrdinalIgnoreCase) { ["Day"] = "0", ["IOC"] = "3", ["FOK"] = "4", ["GTD"] = "6" };

    private readonly string[] _secrets;

    private FixSettings(SessionSettings engine, SettingsReader reader)
    {
        Engine = engine;
        SessionId = engine.GetSessions().Single();
        reader.ExpandVariables();
        reader.Require(SessionSettings.SOCKET_CONNECT_HOST, SessionSettings.SOCKET_CONNECT_PORT, SessionSettings.FILE_STORE_PATH);
        var engineFolder = Path.GetFullPath(reader.Text(SessionSettings.FILE_STORE_PATH) ?? ".");
        RecordsFolder = Path.TrimEndingDirectorySeparator(engineFolder) + ".records";
        LogsToFile = reader.Text(SessionSettings.FILE_LOG_PATH) is not null;

        Account = reader.Text("Account");
        HeaderTags = reader.TagList("HeaderTags");
        OrderTags = reader.TagList("OrderTags");
        CancelTags = reader.TagList("CancelTags");
        MarketDataTags = reader.TagList("MarketDataTags");
        LogonTags = ReadLogonTags(reader);
        TimeInForce = TimesInForce.GetValueOrDefault(reader.Text("TimeInForce") ?? "Day", "");
        MaxLotsPerOrder = reader.PositiveNumber("MaxLotsPerOrder", 500);
        MaxOrdersPerMinute = reader.PositiveNumber("MaxOrdersPerMinute", 120);
        ForgetsEndedOrders = reader.Flag("ForgetsEndedOrders");
        Instruments = new InstrumentMap(reader);
        Subscriptions = new SubscriptionList(reader);

        string?[] secrets = [LogonTags.ValueOf(Tags.Password), LogonTags.ValueOf(Tags.NewPassword), LogonTags.ValueOf(Tags.RawData)];
        _secrets = [.. secrets.OfType<string>()];
        Check(reader);
        ConfigureEngine(reader);
    }

    public SessionSettings Engine { get; }

    public SessionID SessionId { get; }

    /// <summary>Beside the engine's store and not in it, because operators empty that to reset the sequence numbers.</summary>
    public string RecordsFolder { get; }

    public bool LogsToFile { get; }

    public string? Account { get; }

    public IReadOnlyList<Tag> HeaderTags { get; }

    public IReadOnlyList<Tag> LogonTags { get; }

    public IReadOnlyList<Tag> OrderTags { get; }

    public IReadOnlyList<Tag> CancelTags { get; }

    public IReadOnlyList<Tag> MarketDataTags { get; }

    /// <summary>The value of tag 59.</summary>
    public string TimeInForce { get; }

    public decimal MaxLotsPerOrder { get; }

    public decimal MaxOrdersPerMinute { get; }

    /// <summary>Whether the venue answers "unknown order" also for one that has filled.</summary>
    public bool ForgetsEndedOrders { get; }

    public InstrumentMap Instruments { get; }

    public SubscriptionList Subscriptions { get; }

    public static FixSettings Read(string path)
    {
        try
        {
            using var file = new StreamReader(path);
            var text = new char[MaxFileBytes + 1];
            var length = file.ReadBlock(text);
            return length > MaxFileBytes
                ? throw new GatewaySettingsException("a settings file may have 1 MB at most")
                : Parse(new string(text, 0, length));
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new GatewaySettingsException($"{path}: there is no such file");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException or ConfigError)
        {
            throw new GatewaySettingsException($"{path}: {error.Message}");
        }
        catch (GatewaySettingsException error)
        {
            throw new GatewaySettingsException([.. error.Problems.Select(problem => $"{path}: {problem}")]);
        }
    }

    public static FixSettings Parse(string text)
    {
        var engine = new SessionSettings(new StringReader(text));
        if (engine.GetSessions().Count != 1)
        {
            throw new GatewaySettingsException($"there must be one [SESSION], and there are {engine.GetSessions().Count}");
        }

        var reader = new SettingsReader(engine.Get(engine.GetSessions().Single()));
        var settings = new FixSettings(engine, reader);
        return reader.Problems.Count == 0 ? settings : throw new GatewaySettingsException(reader.Problems);
    }

    /// <summary>Makes text from the venue or the engine fit for a log. A venue may quote the password that it refuses.</summary>
    public string Redact(string text) => _secrets.Aggregate(text, (redacted, secret) => redacted.Replace(secret, Hidden));

    private static List<Tag> ReadLogonTags(SettingsReader reader)
    {
        var tags = reader.TagList("LogonTags");
        if (reader.Text("Username") is { } username)
        {
            tags.Add(new Tag(Tags.Username, username));
        }

        if (reader.Text("Password") is { } password)
        {
            tags.Add(new Tag(Tags.Password, password));
        }

        if (tags.ValueOf(Tags.RawData) is { } data && tags.ValueOf(Tags.RawDataLength) is null)
        {
            tags.Add(new Tag(Tags.RawDataLength, $"{data.Length}"));
        }

        return tags;
    }

    private void Check(SettingsReader reader)
    {
        reader.CheckWhatIsSent();
        reader.CheckSpelling(
            "Account", "Username", "Password", "HeaderTags", "LogonTags", "OrderTags", "CancelTags", "MarketDataTags", "TimeInForce",
            "MaxLotsPerOrder", "MaxOrdersPerMinute", "SymbolRoot", "PriceMultiplier", "MonthTags", "StripTags", "SpreadTags", "DayTags",
            "Subscribe", "ForgetsEndedOrders");
        if (SessionId.BeginString is not ("FIX.4.2" or "FIX.4.4"))
        {
            reader.Problems.Add("BeginString must be FIX.4.4 or FIX.4.2");
        }

        if (SessionId.ToString().Contains("${", StringComparison.Ordinal))
        {
            reader.Problems.Add("the session's ids, such as SenderCompID, cannot come from environment variables");
        }

        if (reader.Text(SessionSettings.CONNECTION_TYPE) != "initiator")
        {
            reader.Problems.Add("ConnectionType must be initiator");
        }

        if (reader.Text(SessionSettings.SOCKET_CONNECT_PORT) is { } port && !(ushort.TryParse(port, out var number) && number > 0))
        {
            reader.Problems.Add("SocketConnectPort must be a number from 1 to 65535");
        }

        if (TimeInForce.Length == 0)
        {
            reader.Problems.Add("TimeInForce must be Day, IOC, FOK or GTD");
        }

        if (OrderTags.Concat(CancelTags).Any(tag => InstrumentMap.IdentifyingTags.Contains(tag.Number)))
        {
            reader.Problems.Add("OrderTags and CancelTags cannot name the instrument; use MonthTags");
        }
    }

    private void ConfigureEngine(SettingsReader reader)
    {
        reader.Default(SessionSettings.HEARTBTINT, "30");
        reader.Default(SessionSettings.SOCKET_IGNORE_PROXY, "Y");
        reader.Default(SessionSettings.SOCKET_SEND_TIMEOUT, "10000");
        if (reader.Text(SessionSettings.START_TIME) is null)
        {
            reader.Default(SessionSettings.NON_STOP_SESSION, "Y");
        }

        // The engine looks for this one under [DEFAULT] only.
        Engine.Get().SetString(SessionSettings.RECONNECT_INTERVAL, reader.Text(SessionSettings.RECONNECT_INTERVAL) ?? "5");

        // A fill that fails a dictionary has still happened, so messages are read by tag and none is refused.
        var session = Engine.Get(SessionId);
        session.SetBool(SessionSettings.USE_DATA_DICTIONARY, false);

        // A session-level reject names its order only by sequence number.
        session.SetBool(SessionSettings.PERSIST_MESSAGES, true);
    }
}
