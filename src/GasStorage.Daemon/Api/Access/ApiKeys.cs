using System.Buffers.Text;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using GasStorage.Core;

namespace GasStorage.Daemon.Api;

/// <summary>Who is asking. The name is the "who" of the audit trail.</summary>
internal sealed record Caller(string Name, Role Role)
{
    /// <summary>Anyone on this machine, while no key is configured.</summary>
    public static Caller Local { get; } = new("local", Role.Operator);
}

/// <summary>The configured keys. Only a hash of each secret is kept, which also gives every comparison the same length.</summary>
internal sealed class ApiKeys
{
    public const int AdvisedLength = 20;

    private readonly List<(Caller Caller, byte[] Hash, bool IsShort)> _keys = [];

    public ApiKeys(IConfiguration settings)
    {
        var (section, problems) = (settings.GetSection("Api:Keys"), new List<string>());
        if (!string.IsNullOrEmpty(section.Value))
        {
            problems.Add("Api__Keys takes no value of its own; a key is Api__Keys__NAME__Secret with Api__Keys__NAME__Role");
        }

        problems.AddRange(section.GetChildren().Select(Add).OfType<string>());
        if (problems.Count > 0)
        {
            throw new BadInputException(problems);
        }
    }

    public bool AreNeeded => _keys.Count > 0;

    public IEnumerable<string> WithShortSecrets => _keys.Where(key => key.IsShort).Select(key => key.Caller.Name);

    public Caller? BySecret(string secret)
    {
        var hash = HashOf(secret);
        return Match(key => CryptographicOperations.FixedTimeEquals(key.Hash, hash));
    }

    /// <summary>A cookie's value. It is signed with the key itself, so any daemon that has the key takes it, and no other.</summary>
    public string Ticket(Caller caller, DateTimeOffset until) =>
        Ticket(_keys.Single(key => key.Caller == caller), until.ToUnixTimeSeconds());

    public Caller? ByTicket(string ticket, DateTimeOffset now) =>
        long.TryParse(ticket.Split('.')[0], NumberStyles.None, null, out var until) && until > now.ToUnixTimeSeconds()
            ? Match(key => CryptographicOperations.FixedTimeEquals(HashOf(Ticket(key, until)), HashOf(ticket)))
            : null;

    private static string Ticket((Caller Caller, byte[] Hash, bool) key, long until) =>
        $"{until}.{Base64Url.EncodeToString(HMACSHA256.HashData(key.Hash, Encoding.UTF8.GetBytes($"{until} {key.Caller.Name}")))}";

    private static byte[] HashOf(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text.Trim()));

    /// <summary>Every key is tried, so the time taken does not say which one matched.</summary>
    private Caller? Match(Predicate<(Caller Caller, byte[] Hash, bool)> isMatch) =>
        _keys.FindAll(isMatch) is [var key] ? key.Caller : null;

    /// <summary>The key's fault, if any. It quotes no value, not even the role's: the two may have been swapped.</summary>
    private string? Add(IConfigurationSection key)
    {
        var (place, secret) = ($"Api__Keys__{key.Key}", key["Secret"]?.Trim());
        Role[] roles = [.. Enum.GetValues<Role>()
            .Where(role => role.Word().Equals(key["Role"]?.Trim(), StringComparison.OrdinalIgnoreCase))];
        var fault = Names.Fault(key.Key) is { } bad ? $"{place}: the name {bad}"
            : string.IsNullOrEmpty(secret) ? $"{place}__Secret is missing or empty"
            : roles.Length == 0 ? $"{place}__Role must be reader, feed, venue or operator"
            : BySecret(secret) is { } twin ? $"{place}__Secret is also the secret of {twin.Name}; the audit trail could not tell them apart"
            : null;
        if (fault is null)
        {
            _keys.Add((new Caller(key.Key, roles[0]), HashOf(secret!), secret!.Length < AdvisedLength));
        }

        return fault;
    }
}
