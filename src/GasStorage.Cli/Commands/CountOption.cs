using System.CommandLine;

namespace GasStorage.Cli.Commands;

internal static class CountOption
{
    /// <summary>A whole number from 1 to <paramref name="most"/>; null if it is not given.</summary>
    public static Option<int?> Named(string name, string description, int most) => new(name)
    {
        Description = description,
        HelpName = "n",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            if (!int.TryParse(result.Tokens[0].Value, out var count) || count < 1 || count > most)
            {
                result.AddError($"{name} must be a whole number from 1 to {most:N0}, not '{result.Tokens[0].Value}'");
            }

            return count;
        },
    };
}
