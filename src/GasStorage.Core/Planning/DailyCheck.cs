using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;

namespace GasStorage.Core.Planning;

/// <summary>
/// One gas day of a plan. <paramref name="Flow"/> is positive to inject, and <paramref name="Inventory"/> is at the day's end.
/// </summary>
public readonly record struct GasDay(DateOnly Day, decimal Flow, decimal InjectionLimit, decimal WithdrawalLimit, decimal Inventory);

/// <summary>A plan's gas days, as far as its first fault if it has one.</summary>
public sealed record DailySchedule(IReadOnlyList<GasDay> Days, string? Fault);

/// <summary>
/// Walks a plan day by day. It reads the facility as written, in decimals, and shares no code with the engines,
/// so that a fault in theirs cannot hide itself.
/// </summary>
public static class DailyCheck
{
    /// <summary>Why the plan cannot be carried out, or null if it can.</summary>
    public static string? Fault(Facility facility, PhysicalPlan plan) => Walk(facility, plan, null);

    public static DailySchedule Schedule(Facility facility, PhysicalPlan plan)
    {
        var days = new List<GasDay>();
        return new DailySchedule(days, Walk(facility, plan, days));
    }

    private static string? Walk(Facility facility, PhysicalPlan plan, List<GasDay>? schedule)
    {
        var (month, inventory) = (plan.First, plan.Opening);
        var slack = Math.Max(0.00001m, facility.Capacity / 1_000_000_000_000);
        foreach (var volume in plan.Volumes)
        {
            if (volume != 0 || schedule is not null)
            {
                var run = new MonthRun(facility, [.. facility.DaysOf(month)], inventory, volume, slack);
                if (run.Levels() is not { } levels)
                {
                    return $"{month} cannot {(volume > 0 ? "inject" : "withdraw")} {Figures.Volume(Math.Abs(volume))} "
                        + $"from an inventory of {Figures.Volume(inventory)} within its daily limits";
                }

                schedule?.AddRange(run.Days(levels));
            }

            inventory += volume;
            if (inventory < -slack || (!plan.IsExcused(month, inventory) && !IsWithinBounds(facility, plan, month, inventory, slack)))
            {
                return $"{month} ends with an inventory of {Figures.Volume(inventory)}, outside its bounds";
            }

            month += 1;
        }

        return month == facility.LastMonth + 1 ? null : $"the plan ends with {month - 1}, and the term with {facility.LastMonth}";
    }

    private static bool IsWithinBounds(Facility facility, PhysicalPlan plan, Month month, decimal inventory, decimal slack)
    {
        var (low, high, end) = (inventory - slack, inventory + slack, facility.EndInventory);
        return low <= facility.Capacity
            && !facility.Gates.Any(gate => gate.Covers(month) && (high < gate.Min || low > gate.Max))
            && (month != facility.LastMonth || (high >= end.Min && low <= end.Max + plan.Leftover));
    }
}
