using GasStorage.Core.Markets;

namespace GasStorage.Core.Trading;

/// <summary>The net volume held in each month, positive if bought, and the latest inventory that was measured.</summary>
public sealed record Position(IReadOnlyDictionary<Month, decimal> Volumes, Measurement? Measured = null)
{
    public static Position Empty { get; } = new(new Dictionary<Month, decimal>());

    public decimal this[Month month] => Volumes.GetValueOrDefault(month);

    public Position Add(Month month, decimal volume) => this with { Volumes = Volumes.Plus(month, volume) };

    /// <summary>The inventory at the end of a month. A measurement replaces the plan from its month on.</summary>
    public decimal InventoryAfter(Month month, decimal startInventory)
    {
        var from = Measured?.Month <= month ? Measured : null;
        return (from?.Inventory ?? startInventory)
            + Volumes.Where(held => held.Key <= month && !(held.Key <= from?.Month)).Sum(held => held.Value);
    }
}

/// <summary>The inventory that the operator metered at the end of a month.</summary>
public sealed record Measurement(Month Month, decimal Inventory);

public static class MonthlyTotals
{
    /// <summary>
    /// A copy with one month's total changed. Zeros are dropped and months kept in order, so equal totals are written alike.
    /// </summary>
    public static IReadOnlyDictionary<Month, decimal> Plus(this IReadOnlyDictionary<Month, decimal> totals, Month month, decimal change)
    {
        var copy = new SortedList<Month, decimal>(totals.Count + 1);
        foreach (var (key, total) in totals)
        {
            copy.Add(key, total);
        }

        if ((copy[month] = totals.GetValueOrDefault(month) + change) == 0)
        {
            copy.Remove(month);
        }

        return copy;
    }
}
