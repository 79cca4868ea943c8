using GasStorage.Core.Facilities;

namespace GasStorage.Core.Planning;

/// <summary>For <see cref="DailyCheck"/>: finds daily flows that move a month's volume, and tests each against its day's limit.</summary>
internal sealed class MonthRun(Facility facility, DateOnly[] days, decimal opening, decimal volume, decimal slack)
{
    private readonly Direction _direction = volume >= 0 ? Direction.Injection : Direction.Withdrawal;
    private readonly int _sign = volume >= 0 ? 1 : -1;

    /// <summary>The inventory before each day and after the last, or null if the volume does not fit.</summary>
    public decimal[]? Levels()
    {
        // An even flow is what an operator would rather nominate, so it is tried first for shaped delivery too.
        var even = Even();
        if (KeepsLimits(even))
        {
            return even;
        }

        return facility.Delivery == Delivery.Shaped && Fastest() is { } fastest && KeepsLimits(fastest) ? fastest : null;
    }

    public IEnumerable<GasDay> Days(decimal[] levels) => days.Select((day, d) => new GasDay(
        day,
        levels[d + 1] - levels[d],
        Limit(facility.FlowOn(day, Direction.Injection), levels[d]),
        Limit(facility.FlowOn(day, Direction.Withdrawal), levels[d]),
        levels[d + 1]));

    private decimal[] Even()
    {
        var (levels, flow) = (new decimal[days.Length + 1], Math.Round(volume / days.Length, 8));
        for (var d = 0; d < days.Length; d++)
        {
            levels[d] = opening + (flow * d);
        }

        levels[^1] = opening + volume;
        return levels;
    }

    private decimal[]? Fastest()
    {
        // Forward: how far each day can get, and the level to start it from. Backward: follow those levels from the target.
        var (furthest, launch) = (new decimal[days.Length + 1], new decimal[days.Length]);
        furthest[0] = opening;
        for (var d = 0; d < days.Length; d++)
        {
            var flow = facility.FlowOn(days[d], _direction);
            (launch[d], furthest[d + 1]) = (furthest[d], furthest[d] + (_sign * Limit(flow, furthest[d])));
            for (var row = -1; row < flow.Ratchets.Count; row++)
            {
                var level = row < 0 ? opening : flow.Ratchets[row].Inventory;
                if (!IsPast(opening, level) && IsPast(furthest[d], level)
                    && level + (_sign * Limit(flow, level)) is var end && IsPast(end, furthest[d + 1]))
                {
                    (launch[d], furthest[d + 1]) = (level, end);
                }
            }
        }

        var levels = new decimal[days.Length + 1];
        levels[^1] = opening + volume;
        for (var d = days.Length - 1; d >= 0; d--)
        {
            levels[d] = IsPast(levels[d + 1], furthest[d]) ? launch[d] : levels[d + 1];
        }

        return levels[0] == opening ? levels : null;
    }

    private bool KeepsLimits(decimal[] levels)
    {
        for (var d = 0; d < days.Length; d++)
        {
            var flow = facility.FlowOn(days[d], _direction);
            var limit = facility.Delivery == Delivery.Flat ? LowestLimit(flow, levels[d]) : Limit(flow, levels[d]);
            var moved = _sign * (levels[d + 1] - levels[d]);
            if (moved < -slack || moved > limit + slack)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The lowest limit at any level from the month's opening to this one.</summary>
    private decimal LowestLimit(Flow flow, decimal level)
    {
        var (low, high) = (Math.Min(opening, level), Math.Max(opening, level));
        var lowest = Math.Min(Limit(flow, low), Limit(flow, high));
        for (var row = 0; row < flow.Ratchets.Count; row++)
        {
            var (from, rate) = flow.Ratchets[row];
            var until = flow.Interpolation == Interpolation.Linear ? from
                : row + 1 < flow.Ratchets.Count ? flow.Ratchets[row + 1].Inventory : decimal.MaxValue;
            if (from < high - slack && until > low + slack)
            {
                lowest = Math.Min(lowest, rate);
            }
        }

        return lowest;
    }

    private decimal Limit(Flow flow, decimal level)
    {
        var rows = flow.Ratchets;
        for (var row = 1; row < rows.Count; row++)
        {
            var (below, above) = (rows[row - 1], rows[row]);
            if (level > above.Inventory + slack)
            {
                continue;
            }

            return flow.Interpolation == Interpolation.Step
                ? (level >= above.Inventory - slack ? Math.Max(below.Rate, above.Rate) : below.Rate)
                : below.Rate + ((above.Rate - below.Rate) * (Math.Clamp(level, below.Inventory, above.Inventory) - below.Inventory)
                    / (above.Inventory - below.Inventory));
        }

        return rows[^1].Rate;
    }

    private bool IsPast(decimal level, decimal mark) => _sign > 0 ? level > mark : level < mark;
}
