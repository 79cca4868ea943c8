using GasStorage.Core.Markets;

namespace GasStorage.Research.Valuation;

/// <summary>Futures to trade and calendar spread options to sell, which the facility can deliver whichever of them are exercised.</summary>
public sealed record Basket(double Value, IReadOnlyList<SpreadOption> Options, IReadOnlyList<BasketMonth> Months);

/// <summary>
/// If it is exercised, the facility takes in gas in <paramref name="Inject"/> and gives it out in <paramref name="Withdraw"/>, on top of
/// its futures. The spread is the second month's price less the first's; <paramref name="Strike"/> is the spread that pays for the
/// costs, fuel and carry at today's prices. <paramref name="Premium"/> is per unit.
/// </summary>
public sealed record SpreadOption(Month Inject, Month Withdraw, DateOnly Expiry, double Volume, double Strike, double Premium);

/// <summary>The futures to buy (positive) or sell today, and the most that the month was assumed to move each way.</summary>
public sealed record BasketMonth(Month Month, double Futures, double AssumedInjection, double AssumedWithdrawal);
