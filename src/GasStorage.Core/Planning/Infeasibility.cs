namespace GasStorage.Core.Planning;

/// <summary>Says why a problem has no plan.</summary>
internal static class Infeasibility
{
    public static string Explain(StorageProblem problem) => $"No plan meets the limits of {problem.Model.Facility.Id}.";
}
