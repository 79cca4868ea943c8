namespace GasStorage.Ledger;

/// <summary>A well-formed request that the ledger's state does not allow. Nothing was changed.</summary>
public sealed class RefusedException(string message, bool isMissing = false) : Exception(message)
{
    /// <summary>What it names does not exist, rather than being in the wrong state.</summary>
    public bool IsMissing { get; } = isMissing;

    public static RefusedException Missing(string what, string id) => new($"there is no {what} '{id}'", isMissing: true);
}
