using System.Collections.Concurrent;
using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;

namespace GasStorage.Core.Planning;

/// <summary>The work that depends only on the facility, done once per version. Safe to share between threads.</summary>
public sealed class FacilityModel
{
    private readonly ConcurrentDictionary<Type, object> _prepared = new();

    public FacilityModel(Facility facility)
    {
        Facility = facility;
        Capacity = (double)facility.Capacity;
        Rounding = Math.Max(1e-7, Capacity * 1e-14);

        var curves = new Dictionary<(IReadOnlyList<Ratchet>, Interpolation, Direction), RateCurve>();
        var reaches = new List<Reach>();
        Months = [.. Enumerable.Range(0, facility.LastMonth - facility.FirstMonth + 1).Select(k => facility.FirstMonth + k).Select(month =>
            new MonthModel(facility, month, direction => ReachOf(month, direction)))];
        HasOneStep = Months.All(month => month.Step == Months[0].Step);
        CommonStep = (double)Months.Select(month => month.Step).Aggregate(CommonDivisor);
        RatchetRows = reaches.Sum(reach => reach.Days.Distinct().Sum(day => day.Knots.Length));

        // Months with the same days share one reach, and so whatever the engines prepare from it.
        Reach ReachOf(Month month, Direction direction)
        {
            RateCurve[] days = [.. facility.DaysOf(month).Select(day => CurveOf(facility.FlowOn(day, direction), direction))];
            if (reaches.Find(reach => reach.Days.SequenceEqual(days)) is not { } same)
            {
                reaches.Add(same = new Reach(days, direction, facility.Delivery, Rounding));
            }

            return same;
        }

        RateCurve CurveOf(Flow flow, Direction direction) =>
            curves.TryGetValue((flow.Ratchets, flow.Interpolation, direction), out var curve)
                ? curve
                : curves[(flow.Ratchets, flow.Interpolation, direction)] = new RateCurve(flow, direction, Rounding);

        static decimal CommonDivisor(decimal one, decimal other) => other == 0 ? one : CommonDivisor(other, one % other);
    }

    public Facility Facility { get; }

    public IReadOnlyList<MonthModel> Months { get; }

    /// <summary>The rows of every table in every distinct reach: a measure of what the engines have to prepare.</summary>
    public int RatchetRows { get; }

    public double Capacity { get; }

    /// <summary>The largest volume that divides every month's <see cref="MonthModel.Step"/>; 0 if any volume is traded.</summary>
    public double CommonStep { get; }

    /// <summary>Whether every month has the same <see cref="MonthModel.Step"/>.</summary>
    public bool HasOneStep { get; }

    /// <summary>Volumes this close are the same volume, told apart only by floating point.</summary>
    public double Rounding { get; }

    /// <summary>How far a plan in any volume may overshoot a limit: room for a solver's noise and for six decimals.</summary>
    public double Slack => Rounding * 20;

    /// <summary>An engine's own tables for this facility, made on first use.</summary>
    public T Prepared<T>(Func<FacilityModel, T> prepare)
        where T : class => (T)_prepared.GetOrAdd(typeof(T), static (_, of) => of.prepare(of.model), (prepare, model: this));
}
