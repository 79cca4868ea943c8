namespace GasStorage.Cli.Tests;

internal static class Refusals
{
    /// <summary>Bad input: exit code 2, the problem on standard error, and no result.</summary>
    public static void Refuses(this ToolResult result, string problem)
    {
        Assert.True(result.Error.Contains(problem, StringComparison.Ordinal), result.Error);
        Assert.Equal((2, ""), (result.ExitCode, result.Output));
    }
}
