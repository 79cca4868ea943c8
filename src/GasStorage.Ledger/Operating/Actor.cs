using GasStorage.Ledger.Records;

namespace GasStorage.Ledger.Operating;

/// <summary>Who acts, and why.</summary>
public sealed record Actor(string Name, string Reason)
{
    /// <summary>The name under which the daemon acts on its own.</summary>
    public const string Daemon = "gasstorage";

    internal ActionRecord Did(string action, string? subject = null, string? detail = null) => new(action, Name, Reason, subject, detail);
}
