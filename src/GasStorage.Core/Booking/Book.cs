using System.Text.Json.Serialization;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking;

/// <summary>
/// All that a facility's next step depends on, beside its terms and the event. Only <see cref="Desk.Apply"/> makes a new one.
/// It is stored as JSON, so a field is never renamed and a new one needs a default.
/// </summary>
public sealed record Book
{
    private const JsonIgnoreCondition IfDefault = JsonIgnoreCondition.WhenWritingDefault;

    public static Book Empty { get; } = new();

    /// <summary>What really filled.</summary>
    [JsonInclude]
    public Position Position { get; internal init; } = Position.Empty;

    /// <summary>The cash of all fills, less fees.</summary>
    [JsonInclude]
    public decimal Cash { get; internal init; }

    [JsonInclude]
    public bool HasFills { get; internal init; }

    /// <summary>The number of the last rebalance.</summary>
    [JsonInclude]
    public long Sequence { get; internal init; }

    /// <summary>The sum of the rebalances' net gains, as decided. A repair's is left out: it mostly trades a lost leg again.</summary>
    [JsonInclude]
    public decimal NetGain { get; internal init; }

    [JsonInclude]
    public IReadOnlyList<Order> Working { get; internal init; } = [];

    [JsonInclude]
    public IReadOnlyList<Halt> Halts { get; internal init; } = [];

    /// <summary>How many steps have changed it. Release 0.1.0 did not count them, so its books have 0.</summary>
    [JsonInclude, JsonIgnore(Condition = IfDefault)]
    public long Steps { get; internal init; }

    /// <summary>The outcome last alerted on, while it lasts.</summary>
    [JsonInclude]
    public Outcome? Trouble { get; internal init; }

    /// <summary>Set once a silent feed has been alerted on: since when it has had no usable price.</summary>
    [JsonInclude]
    public DateTimeOffset? StaleSince { get; internal init; }

    /// <summary>The sum of the repairs' losses, less the gains since.</summary>
    [JsonInclude, JsonIgnore(Condition = IfDefault)]
    public decimal Losses { get; internal init; }

    [JsonIgnore]
    public bool IsOpen => Open is not null;

    [JsonIgnore]
    public bool IsRestored => Epoch != 0;

    [JsonIgnore]
    public IEnumerable<string> DoubtReasons => Doubts?.Select(doubt => doubt.Reason) ?? [];

    /// <summary>Changes at each restore, and is part of every later id.</summary>
    [JsonInclude, JsonIgnore(Condition = IfDefault)]
    internal long Epoch { get; init; }

    [JsonInclude]
    internal OpenPosition? Open { get; init; }

    /// <summary>The latest rebalance, until it has filled in full or something else has taken its place.</summary>
    [JsonInclude]
    internal Rebalance? Rebalance { get; init; }

    /// <summary>The book as the latest trade, measurement or change of terms left it, while a repair may follow from that.</summary>
    [JsonInclude]
    internal Holding? AfterManual { get; init; }

    [JsonInclude]
    internal int RepairsInARow { get; init; }

    [JsonInclude, JsonIgnore(Condition = IfDefault)]
    internal int UnfilledInARow { get; init; }

    [JsonInclude]
    internal Approval? Approval { get; init; }

    [JsonInclude]
    internal IReadOnlyList<Doubt>? Doubts { get; init; }

    /// <summary>Every measurement that stands, in month order. The position has the last.</summary>
    [JsonInclude]
    public IReadOnlyList<Measurement>? Measurements { get; internal init; }

    [JsonInclude]
    internal TradingDay? Today { get; init; }

    /// <summary>How many orders the venue has rejected since each instrument's last fill.</summary>
    [JsonInclude]
    internal IReadOnlyDictionary<Instrument, decimal>? Rejections { get; init; }

    /// <summary>Summed also on reading, since a stored book may list each order apart.</summary>
    [JsonInclude]
    internal IReadOnlyList<UsedSize>? SizesUsed { get; init => field = UsedSize.Summed(value); }

    /// <summary>Mids outside their band that an operator has believed.</summary>
    [JsonInclude]
    internal IReadOnlyDictionary<Instrument, decimal>? ApprovedPrices { get; init; }

    /// <summary>The day of the last warning that a month is about to expire.</summary>
    [JsonInclude]
    internal DateOnly? WarnedOn { get; init; }

    /// <summary>Each month's mid when profit was last counted.</summary>
    [JsonInclude]
    internal IReadOnlyDictionary<Month, decimal>? Mids { get; init; }

    [JsonInclude]
    internal ProfitParts? Parts { get; init; }

    /// <summary>While orders work: the book without their fills, which is what profit has counted.</summary>
    [JsonInclude]
    internal Holding? Counted { get; init; }

    /// <summary>Kept only under a <c>maxPriceMove</c>.</summary>
    [JsonInclude]
    internal IReadOnlyDictionary<Instrument, PriceMark>? Marks { get; init; }

    /// <summary>The median mid of the last believed curve, in live mode.</summary>
    [JsonInclude]
    internal decimal? Median { get; init; }

    /// <summary>The time of the newest quote that could have been traded. Kept only under a <c>maxCurveAge</c>.</summary>
    [JsonInclude]
    internal DateTimeOffset? LastQuoted { get; init; }

    /// <summary>Written by release 0.1.0 alone, like <see cref="ApprovedNetGain"/>.</summary>
    [JsonInclude]
    internal decimal? SoundValue { get; init; }

    [JsonInclude]
    internal decimal? ApprovedNetGain { get; init; }

    [JsonIgnore]
    public Holding Holding => new(Position, Cash);

    /// <summary>The book less what every curve changes, which is too much to record and can be worked out again.</summary>
    public Book WithoutPrices() => this with { Marks = null, Median = null, LastQuoted = null };
}
