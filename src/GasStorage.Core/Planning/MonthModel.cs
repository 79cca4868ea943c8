using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;

namespace GasStorage.Core.Planning;

/// <summary>What the facility alone says about one month.</summary>
public sealed class MonthModel
{
    internal MonthModel(Facility facility, Month month, Func<Direction, Reach> reach)
    {
        Month = month;
        (Injection, Withdrawal) = (reach(Direction.Injection), reach(Direction.Withdrawal));
        var firstDay = facility.DaysOf(month).First();
        InjectionTerms = facility.FlowOn(firstDay, Direction.Injection);
        WithdrawalTerms = facility.FlowOn(firstDay, Direction.Withdrawal);
        LotSize = facility.Contract.LotSize(month);
        Step = LotSize * facility.Trading.LotStep;
        LastOrderDay = facility.Contract.Calendar.BusinessDaysBefore(
            facility.LastTradingDay(month), facility.Trading.StopDaysBeforeExpiry ?? 0);
        SettlementDay = (month + 1).FirstDay.AddDays(Math.Min(facility.SettlementDay, (month + 1).Days) - 1);

        (MinInventory, MaxInventory) = month == facility.LastMonth
            ? (facility.EndInventory.Min, facility.EndInventory.Max)
            : (0, facility.Capacity);
        foreach (var gate in facility.Gates.Where(gate => gate.Covers(month)))
        {
            (MinInventory, MaxInventory) = (Math.Max(MinInventory, gate.Min ?? 0), Math.Min(MaxInventory, gate.Max ?? MaxInventory));
        }
    }

    public Month Month { get; }

    public Reach Injection { get; }

    public Reach Withdrawal { get; }

    /// <summary>The cost and fuel of the month's first day in the term.</summary>
    public Flow InjectionTerms { get; }

    public Flow WithdrawalTerms { get; }

    public decimal LotSize { get; }

    /// <summary>The volume that orders are multiples of; 0 allows any.</summary>
    public decimal Step { get; }

    /// <summary>The last curve date on which this month is traded.</summary>
    public DateOnly LastOrderDay { get; }

    public DateOnly SettlementDay { get; }

    /// <summary>At the month's end, with every gate applied. Gates that conflict leave it above <see cref="MaxInventory"/>.</summary>
    public decimal MinInventory { get; }

    public decimal MaxInventory { get; }

    public Flow TermsFor(decimal volume) => volume >= 0 ? InjectionTerms : WithdrawalTerms;

    /// <summary>Whether the rates allow a net volume from an opening inventory.</summary>
    public bool Allows(double opening, double volume, double slack) =>
        (volume >= 0 ? Injection : Withdrawal).Allows(opening, Math.Abs(volume), slack);
}
