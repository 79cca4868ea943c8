using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;
using GasStorage.Files;
using GasStorage.Research.Calibration;

namespace GasStorage.Research.Tests;

internal static class Examples
{
    private static readonly Lazy<IReadOnlyList<Curve>> RealHistory =
        new(() => CurveFile.Read(Repository.Shared("data/henry-hub-2007-2019.csv"), new CurveOptions()).Curves);

    public static Curve Curve { get; } =
        CurveFile.Read(Repository.PathOf("examples/curves/synthetic.csv"), new CurveOptions { AsOf = new(2025, 1, 2) }).Curves[0];

    public static FactorModel TwoFactors { get; } = new([[0.5, 0.44, 0.4, 0.36, 0.33, 0.3], [0.15, 0.08, 0.02, -0.02, -0.05]]);

    public static IReadOnlyList<Curve> HenryHub => RealHistory.Value;

    public static Facility Own(string name) => FacilityFile.Read(Repository.PathOf($"examples/facilities/{name}.json")).Facility;

    public static Facility Shared(string name) => FacilityFile.Read(Repository.Shared($"facilities/{name}.json")).Facility;
}
