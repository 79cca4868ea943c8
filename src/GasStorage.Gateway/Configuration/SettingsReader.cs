using System.Globalization;
using System.Text.RegularExpressions;
using QuickFix;

namespace GasStorage.Gateway.Configuration;

/// <summary>Reads a session's settings and collects every problem. No problem quotes a value, which may be a secret.</summary>
internal sealed partial class SettingsReader(SettingsDictionary settings)
{
    private const int MaxNameLength = 40;

    /// <summary>The tags that make an order what it is, or that belong to the FIX engine.</summary>
    private static readonly int[] ReservedTags =
    [
        Tags.BeginString, Tags.BodyLength, Tags.CheckSum, Tags.MsgType, Tags.MsgSeqNum, Tags.PossDupFlag, Tags.SendingTime,
        Tags.SenderCompID, Tags.TargetCompID, Tags.ClOrdID, Tags.OrigClOrdID, Tags.OrderQty, Tags.OrdType, Tags.Price, Tags.Side,
        Tags.TimeInForce, Tags.MDReqID,
    ];

    public List<string> Problems { get; } = [];

    /// <summary>The names that are set, in upper case as QuickFIX keeps them.</summary>
    public List<string> Names => [.. settings.Cast<KeyValuePair<string, string>>().Select(setting => setting.Key)];

    public string? Text(string name) => settings.Has(name) && settings.GetString(name).Length > 0 ? settings.GetString(name) : null;

    public void Require(params string[] names) =>
        Problems.AddRange(names.Where(name => Text(name) is null).Select(name => $"{name} is missing"));

    public void Default(string name, string value) => settings.SetString(name, Text(name) ?? value);

    /// <summary>Replaces each <c>${NAME}</c> by that environment variable, so that the file need hold no secret.</summary>
    public void ExpandVariables()
    {
        foreach (var name in Names)
        {
            var value = Variable().Replace(settings.GetString(name), match => VariableValue(name, match.Groups[1].Value));
            if (value.Any(char.IsControl))
            {
                Problems.Add($"{name} has a control character");
            }

            settings.SetString(name, value);
        }
    }

    /// <summary>The engine would send a letter outside Latin-1 as a question mark, and a comment as part of its value.</summary>
    public void CheckWhatIsSent()
    {
        foreach (var name in Names.Where(name => SentToVenue().IsMatch(name)))
        {
            var value = settings.GetString(name);
            if (value.Any(letter => letter > '\u00FF'))
            {
                Problems.Add($"{name} has a character outside Latin-1, which FIX cannot carry; check for a curly quote or a long dash");
            }
            else if (name is not ("PASSWORD" or "LOGONTAGS") && value.Contains(" #", StringComparison.Ordinal))
            {
                Problems.Add($"{name} ends in a comment, which needs a line of its own");
            }
        }
    }

    public bool Flag(string name)
    {
        if (Text(name) is not (null or "Y" or "N"))
        {
            Problems.Add($"{name} must be Y or N");
        }

        return Text(name) == "Y";
    }

    public decimal PositiveNumber(string name, decimal byDefault)
    {
        if (Text(name) is not { } text)
        {
            return byDefault;
        }

        if (decimal.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number)
            && number is >= 0.000001m and <= 1_000_000_000)
        {
            return number;
        }

        Problems.Add($"{name} must be a number above 0, such as {byDefault}");
        return byDefault;
    }

    /// <summary>Reads a list such as <c>1028=N|204=0</c>.</summary>
    public List<Tag> TagList(string name)
    {
        var tags = new List<Tag>();
        foreach (var item in (Text(name) ?? "").Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = item.Split('=', 2, StringSplitOptions.TrimEntries);
            if (parts is not [_, { Length: > 0 }] || !int.TryParse(parts[0], CultureInfo.InvariantCulture, out var number) || number < 1)
            {
                Problems.Add($"{name} must be tags and values, such as 1028=N|204=0");
            }
            else if (ReservedTags.Contains(number))
            {
                Problems.Add($"{name} cannot set tag {number}, which the gateway sets");
            }
            else if (tags.ValueOf(number) is not null)
            {
                Problems.Add($"{name} sets tag {number} twice");
            }
            else
            {
                tags.Add(new Tag(number, parts[1]));
            }
        }

        return tags;
    }

    /// <summary>QuickFIX ignores what it does not know, so a slip of one letter would silently leave a cap at its default.</summary>
    public void CheckSpelling(params string[] known)
    {
        foreach (var name in Names.Except(known, StringComparer.OrdinalIgnoreCase))
        {
            var variants = WithOneLetterLess(name).ToList();
            if (known.FirstOrDefault(other => WithOneLetterLess(other.ToUpperInvariant()).Intersect(variants).Any()) is { } meant)
            {
                Problems.Add($"{name} is no setting; did you mean {meant}?");
            }
        }
    }

    private static IEnumerable<string> WithOneLetterLess(string name) => name.Length > MaxNameLength
        ? []
        : Enumerable.Range(0, name.Length).Select(index => name.Remove(index, 1)).Append(name);

    [GeneratedRegex(@"\$\{(\w+)\}")]
    private static partial Regex Variable();

    [GeneratedRegex(@"^(ACCOUNT|USERNAME|PASSWORD|(SENDER|TARGET)\w+ID|\w+TAGS|TAGS\..+)$")]
    private static partial Regex SentToVenue();

    private string VariableValue(string setting, string variable)
    {
        var value = Environment.GetEnvironmentVariable(variable);
        if (string.IsNullOrEmpty(value))
        {
            Problems.Add($"{setting} needs the environment variable {variable}, which is not set");
        }

        return value ?? "";
    }
}
