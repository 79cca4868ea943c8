using GasStorage.Core.Markets;
using GasStorage.Core.Planning;

namespace GasStorage.Core.Trading;

/// <summary>
/// An odd fill or a measured inventory can leave less than a lot step, which no order can mend. That much is settled in
/// the cash market, and the rest of the position is planned in whole lots.
/// </summary>
internal static class Residuals
{
    /// <summary>The ways to read a position as gas to move, nearest to balance first. A position in whole lots has just one.</summary>
    public static IReadOnlyList<PhysicalPlan> Readings(FacilityModel model, Position position)
    {
        var (volumes, isOdd) = (new decimal[model.Months.Count], position.Measured is not null);
        for (var k = 0; k < volumes.Length; k++)
        {
            var month = model.Months[k];
            volumes[k] = position[month.Month];
            isOdd |= model.CommonStep > 0 && volumes[k] % month.Step != 0;
        }

        var asHeld = position.Measured is null
            ? new PhysicalPlan(model.Months[0].Month, model.Facility.StartInventory, volumes)
            : Read(model, position, (volume, _) => volume);
        if (!isOdd || model.CommonStep == 0)
        {
            return [asHeld];
        }

        PhysicalPlan[] readings =
        [
            asHeld,
            Read(model, position, (volume, step) => Math.Floor(volume / step) * step),
            Read(model, position, (volume, step) => Math.Ceiling(volume / step) * step),
        ];
        var leftover = model.HasOneStep ? 0 : model.Months.Min(month => month.Step) - 0.001m;
        return [.. readings.Select(reading => reading with { Leftover = leftover })
            .OrderBy(reading => Math.Abs(Imbalance(model, reading.Closing)))];
    }

    /// <summary>The gas over (positive) or short at the end of the term.</summary>
    public static decimal Imbalance(FacilityModel model, decimal closing) =>
        closing - Math.Clamp(closing, model.Facility.EndInventory.Min, model.Facility.EndInventory.Max);

    /// <summary>What to buy (positive) or sell in the cash market in a month, for the position to move gas as it was read.</summary>
    public static decimal Of(Month month, Position position, PhysicalPlan reading) =>
        month >= reading.First ? reading.Volumes[month - reading.First] - position[month]
        : month == position.Measured?.Month ? reading.Opening - position.Measured.Inventory
        : 0;

    private static PhysicalPlan Read(FacilityModel model, Position position, Func<decimal, decimal, decimal> round)
    {
        var (volumes, carried) = (new decimal[model.Months.Count], 0m);
        var first = position.Measured is null ? 0 : position.Measured.Month - model.Facility.FirstMonth + 1;
        for (var k = 0; k < volumes.Length; k++)
        {
            var step = model.Months[k].Step;
            volumes[k] = Whole(position[model.Months[k].Month], step);
            if (k + 1 == first)
            {
                // Whatever the months so far did, they end on the measurement.
                carried = 0;
                volumes[k] += Whole(position.Measured!.Inventory - model.Facility.StartInventory - volumes.Sum(), step);
            }
        }

        var opening = model.Facility.StartInventory + volumes.Take(first).Sum();
        return new PhysicalPlan(model.Facility.FirstMonth + first, opening, first == 0 ? volumes : volumes[first..]);

        // Carrying each remainder into the next odd month keeps their sum under one step.
        decimal Whole(decimal volume, decimal step)
        {
            if (step == 0 || volume % step == 0)
            {
                return volume;
            }

            var whole = round(volume + carried, step);
            carried += volume - whole;
            return whole;
        }
    }
}
