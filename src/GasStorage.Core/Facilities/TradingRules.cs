namespace GasStorage.Core.Facilities;

/// <summary>The <c>trading</c> section of a facility file.</summary>
public sealed record TradingRules
{
    /// <summary>The step of an order's size, in lots; 0 allows any volume.</summary>
    public decimal LotStep { get; init; } = 1;

    /// <summary>Assumed on each side of a lone price.</summary>
    public decimal HalfSpread { get; init; }

    public decimal Fee { get; init; }

    public decimal MinGain { get; init; }

    public decimal Hurdle { get; init; }

    public Policy Policy { get; init; }

    public DateOnly? From { get; init; }

    public TradingMode Mode { get; init; }

    /// <summary>Business days. Unless stated, 1 in live mode and 0 in paper mode.</summary>
    public int? StopDaysBeforeExpiry { get => field ?? (Mode == TradingMode.Live ? 1 : 0); init; }

    /// <summary>Unless stated, five minutes in live mode and unlimited in paper mode.</summary>
    public TimeSpan? MaxCurveAge { get => field ?? (Mode == TradingMode.Live ? TimeSpan.FromMinutes(5) : null); init; }

    public TimeSpan OrderTimeout { get; init; } = TimeSpan.FromMinutes(1);

    public decimal RepairBudget { get; init; }

    public RiskLimits Limits { get; init; } = new();
}

public sealed record RiskLimits(decimal? MaxLotsPerOrder = null, decimal? MaxLotsPerDay = null, PriceMove? MaxPriceMove = null);

/// <summary>A price difference, or a share of the earlier price (0.15 for 15%).</summary>
public sealed record PriceMove(decimal Amount, bool IsShare)
{
    public bool IsExceeded(decimal before, decimal now) => Math.Abs(now - before) > (IsShare ? Amount * Math.Abs(before) : Amount);

    public override string ToString() => IsShare ? $"{(Amount * 100).Tidy()}%" : Figures.Price(Amount);
}

public enum Policy
{
    /// <summary>Takes just the spreads that pay for themselves.</summary>
    Partial,

    /// <summary>Moves to the most valuable plan, or stays put.</summary>
    AllOrNothing,
}

public enum TradingMode
{
    Paper,
    Live,
}
