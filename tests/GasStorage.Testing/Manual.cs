using System.Text.RegularExpressions;

namespace GasStorage.Testing;

/// <summary>The pages under docs/, so that tests can run their examples.</summary>
public static class Manual
{
    public static string Page(string name) => File.ReadAllText(Repository.PathOf($"docs/{name}")).ReplaceLineEndings("\n");

    /// <summary>The page's fenced blocks in one language, in order.</summary>
    public static List<string> Blocks(string name, string language) =>
        [.. Regex.Matches(Page(name), $"^```{language}\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline)
            .Select(block => block.Groups[1].Value)];
}
