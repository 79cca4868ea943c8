using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Core.Planning;
using GasStorage.Core.Trading;

namespace GasStorage.Core.Booking;

/// <summary>A month's last believed mid, and a jump away from it that awaits a second quote.</summary>
public sealed record PriceMark(decimal Price, decimal? Jump = null, DateTimeOffset? JumpAt = null);

/// <summary><c>maxPriceMove</c>: one wild quote is never traded on. Two that agree are a move.</summary>
internal static class PriceGuard
{
    /// <summary>The marks after a curve, and its unconfirmed jumps in words.</summary>
    public static (IReadOnlyDictionary<Month, PriceMark> Marks, List<string> Jumps) Watch(
        FacilityModel model, PriceMove limit, IReadOnlyDictionary<Month, PriceMark>? before, Curve curve)
    {
        var (marks, jumps) = (new SortedList<Month, PriceMark>(), new List<string>());
        foreach (var month in MonthMarket.Of(model, curve, null))
        {
            var mark = before?.GetValueOrDefault(month.Month);
            if (month.Quote is { } quote)
            {
                // A tick for another month carries this month's jump along, and confirms nothing.
                var isConfirmed = mark?.Jump is { } jump && !limit.IsExceeded(jump, month.Mid) && (quote.At ?? curve.AsOf) > mark.JumpAt;
                if (mark is null || isConfirmed || !limit.IsExceeded(mark.Price, month.Mid))
                {
                    mark = new PriceMark(month.Mid);
                }
                else
                {
                    mark = mark with { Jump = month.Mid, JumpAt = quote.At ?? curve.AsOf };
                    jumps.Add($"{month.Month} from {Figures.Price(mark.Price)} to {Figures.Price(month.Mid)}");
                }
            }

            if (mark is not null)
            {
                marks[month.Month] = mark;
            }
        }

        return (marks, jumps);
    }

    /// <summary>Believes the prices that the operator saw, and no later jump.</summary>
    public static IReadOnlyDictionary<Month, PriceMark>? Confirm(
        IReadOnlyDictionary<Month, PriceMark>? marks, IReadOnlyList<PlannedMonth> seen) =>
        marks?.ToDictionary(mark => mark.Key, mark =>
            mark.Value.Jump is not null && seen.FirstOrDefault(month => month.Month == mark.Key).Price is { } price
                ? mark.Value with { Price = price }
                : mark.Value);
}
