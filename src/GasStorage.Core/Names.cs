using System.Text;

namespace GasStorage.Core;

/// <summary>What may serve as an id. Ids end up in routing keys, URLs and logs.</summary>
public static class Names
{
    public const int MaxBytes = 200;

    /// <summary>Why the text cannot be an id, or null if it can.</summary>
    public static string? Fault(string? name) => name switch
    {
        _ when string.IsNullOrWhiteSpace(name) => "must not be empty",
        _ when Encoding.UTF8.GetByteCount(name) > MaxBytes => $"must be at most {MaxBytes} bytes long",
        _ when name.Any(char.IsControl) => "must not hold control characters",
        _ => null,
    };

    /// <summary>A facility's id is also one segment of a URL.</summary>
    public static string? FacilityIdFault(string? id) =>
        Fault(id) ?? (id is "." or ".." || id!.AsSpan().ContainsAny('/', '\\') ? "must not hold a slash or be only dots" : null);
}
