namespace GasStorage.Core.Markets;

/// <summary>A futures contract: what one lot is, how prices move, and when a month stops trading.</summary>
public sealed class Contract
{
    private static readonly TimeOnly SettlementTime = new(14, 30);

    private Contract()
    {
    }

    public static Contract NymexNg { get; } = new()
    {
        Name = "nymex-ng",
        Root = "NG",
        Unit = "MMBtu",
        Money = "USD",
        Tick = 0.001m,
        Calendar = BusinessCalendar.UnitedStates,
        ExpiryDays = 3,
        ZoneId = OperatingSystem.IsWindows() ? "Eastern Standard Time" : "America/New_York",
        Opens = new(9, 0),
        Closes = new(14, 30),
        Lot = (_, _) => 10_000,
    };

    public static Contract IceTtf { get; } = new()
    {
        Name = "ice-ttf",
        Root = "TFM",
        Unit = "MWh",
        Money = "EUR",
        Tick = 0.005m,
        Calendar = BusinessCalendar.UnitedKingdom,
        ExpiryDays = 2,
        ZoneId = OperatingSystem.IsWindows() ? "W. Europe Standard Time" : "Europe/Amsterdam",
        Opens = new(8, 0),
        Closes = new(18, 0),
        Lot = (ttf, month) => (decimal)(ttf.At((month + 1).FirstDay, new(6, 0)) - ttf.At(month.FirstDay, new(6, 0))).TotalHours,
    };

    public static Contract IceNbp { get; } = new()
    {
        Name = "ice-nbp",
        Root = "GWM",
        Unit = "therm",
        Money = "pence",
        Tick = 0.01m,
        Calendar = BusinessCalendar.UnitedKingdom,
        ExpiryDays = 2,
        ZoneId = OperatingSystem.IsWindows() ? "GMT Standard Time" : "Europe/London",
        Opens = new(7, 0),
        Closes = new(17, 0),
        Lot = (_, month) => 1_000 * month.Days,
    };

    public static IReadOnlyList<Contract> All { get; } = [NymexNg, IceTtf, IceNbp];

    public required string Name { get; init; }

    /// <summary>The letters that start each month's symbol.</summary>
    public required string Root { get; init; }

    public required string Unit { get; init; }

    public required string Money { get; init; }

    public required decimal Tick { get; init; }

    public required BusinessCalendar Calendar { get; init; }

    /// <summary>The start of the main session, in exchange time.</summary>
    public required TimeOnly Opens { get; init; }

    public required TimeOnly Closes { get; init; }

    public TimeZoneInfo Zone => field ??= TimeZoneInfo.FindSystemTimeZoneById(ZoneId);

    private string ZoneId { get; init; } = "";

    private int ExpiryDays { get; init; }

    private Func<Contract, Month, decimal> Lot { get; init; } = (_, _) => 0;

    public static Contract? Find(string name) =>
        All.FirstOrDefault(contract => contract.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    public decimal LotSize(Month month) => Lot(this, month);

    public DateOnly LastTradingDay(Month month) => Calendar.BusinessDaysBefore(month.FirstDay, ExpiryDays);

    public string Symbol(Month month) => $"{Root}{"FGHJKMNQUVXZ"[month.Number - 1]}{month.Year % 100:D2}";

    /// <summary>The date at the exchange.</summary>
    public DateOnly DateOf(DateTimeOffset instant) => DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(instant, Zone).DateTime);

    /// <summary>What a date alone means: 14:30 at the exchange.</summary>
    public DateTimeOffset At(DateOnly day) => At(day, SettlementTime);

    public DateTimeOffset At(DateOnly day, TimeOnly time) => new(day, time, Zone.GetUtcOffset(day.ToDateTime(time)));

    public override string ToString() => Name;
}
