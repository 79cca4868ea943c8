using System.CommandLine;
using System.Globalization;
using GasStorage.Core.Markets;

namespace GasStorage.Cli.Commands;

internal static class DateOption
{
    /// <summary>Takes only YYYY-MM-DD, since 03/04/2026 means one day in London and another in New York.</summary>
    public static Option<DateOnly?> Named(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "YYYY-MM-DD",
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result =>
        {
            if (DateOnly.TryParseExact(result.Tokens[0].Value, "yyyy-MM-dd", null, DateTimeStyles.None, out var day)
                && day.Year is >= Month.FirstYear and <= Month.LastYear)
            {
                return day;
            }

            result.AddError($"{name} must be a date (YYYY-MM-DD) in {Month.FirstYear} to {Month.LastYear}, not '{result.Tokens[0].Value}'");
            return null;
        },
    };
}
