using System.Collections.Concurrent;
using GasStorage.Core.Facilities;

namespace GasStorage.Core.Planning;

/// <summary>The work that depends only on the facility, done once per version. Safe to share between threads.</summary>
public sealed class FacilityModel
{
    private readonly ConcurrentDictionary<Type, object> _prepared = new();

    public FacilityModel(Facility facility)
    {
        Facility = facility;
        Rounding = Math.Max(1e-7, (double)facility.Capacity * 1e-14);

        var curves = new Dictionary<(Flow, Direction), RateCurve>();
        Months = [.. Enumerable.Range(0, facility.LastMonth - facility.FirstMonth + 1).Select(k => facility.FirstMonth + k).Select(month =>
            new MonthModel(facility, month, direction => new Reach(
                [.. facility.DaysOf(month).Select(day => CurveOf(facility.FlowOn(day, direction), direction))],
                direction,
                facility.Delivery,
                Rounding)))];
        HasOneStep = Months.All(month => month.Step == Months[0].Step);

        RateCurve CurveOf(Flow flow, Direction direction) => curves.TryGetValue((flow, direction), out var curve)
            ? curve
            : curves[(flow, direction)] = new RateCurve(flow, direction, Rounding);
    }

    public Facility Facility { get; }

    public IReadOnlyList<MonthModel> Months { get; }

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
