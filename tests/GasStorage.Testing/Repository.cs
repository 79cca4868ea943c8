using Xunit;

namespace GasStorage.Testing;

/// <summary>Paths in and beside the checkout.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    /// <summary>Real prices and reference cases, which belong to others. Skips the test where they are absent.</summary>
    public static string Shared(string relative)
    {
        var path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relative));
        Assert.SkipUnless(Path.Exists(path), $"needs ../shared/{relative}, which is not ours to distribute");
        return path;
    }

    private static string FindRoot(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "GasStorage.sln")) ? folder.FullName : FindRoot(folder.Parent);
}
