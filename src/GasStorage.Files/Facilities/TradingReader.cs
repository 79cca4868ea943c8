using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;

namespace GasStorage.Files.Facilities;

/// <summary>The <c>trading</c> section.</summary>
internal static class TradingReader
{
    private const decimal MaxMoney = 1_000_000_000_000_000;
    private const decimal MinLotStep = 0.0001m;

    public static TradingRules Read(Section? trading, DateOnly? end)
    {
        var defaults = new TradingRules();
        if (trading is null)
        {
            return defaults;
        }

        var rules = new TradingRules
        {
            LotStep = trading.Optional("lotStep")?.Number(0, 1_000_000) ?? defaults.LotStep,
            HalfSpread = trading.Optional("halfSpread")?.Number(0, Quote.MaxPrice) ?? 0,
            Fee = trading.Optional("fee")?.Number(0, Quote.MaxPrice) ?? 0,
            MinGain = trading.Optional("minGain")?.Number(0, MaxMoney) ?? 0,
            Hurdle = trading.Optional("hurdle")?.Number(0, Quote.MaxPrice) ?? 0,
            Policy = trading.Optional("policy")?.Word<Policy>() ?? default,
            From = trading.Optional("from")?.Date(),
            StopDaysBeforeExpiry = trading.Optional("stopDaysBeforeExpiry")?.Whole(0, 250),
            Mode = trading.Optional("mode")?.Word<TradingMode>() ?? default,
            MaxCurveAge = trading.Optional("maxCurveAge")?.Duration(maxDays: 36_600),
            OrderTimeout = trading.Optional("orderTimeout")?.Duration(maxDays: 31) ?? defaults.OrderTimeout,
            RepairBudget = trading.Optional("repairBudget")?.Number(0, MaxMoney) ?? 0,
            Limits = ReadLimits(trading.Optional("limits")?.Section()),
        };
        if (rules.Mode == TradingMode.Live && (rules.LotStep < 1 || !decimal.IsInteger(rules.LotStep)))
        {
            trading.Fail("lotStep", $"must be a whole number of at least 1 in live mode, not {rules.LotStep}");
        }
        else if (rules.LotStep is > 0 and < MinLotStep)
        {
            trading.Fail("lotStep", $"must be at least {MinLotStep}, or 0 to allow any volume");
        }

        if (rules.From > end)
        {
            trading.Fail("from", $"{rules.From:O} is after the end of the term, {end:O}, so no curve would get a decision");
        }

        trading.Close();
        return rules;
    }

    private static RiskLimits ReadLimits(Section? limits)
    {
        var read = new RiskLimits(
            limits?.Optional("maxLotsPerOrder")?.Number(0, Quote.MaxLots),
            limits?.Optional("maxLotsPerDay")?.Number(0, Quote.MaxLots),
            ReadMove(limits?.Optional("maxPriceMove")));
        limits?.Close();
        return read;
    }

    private static PriceMove? ReadMove(Field? move) =>
        (move?.IsPercentage == true ? move.Percentage(0, 100) : move?.Number(0, Quote.MaxPrice)) is { } amount
            ? new PriceMove(amount, move!.IsPercentage)
            : null;
}
