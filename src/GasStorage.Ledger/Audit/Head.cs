using System.Globalization;
using System.Security.Cryptography;
using GasStorage.Core;

namespace GasStorage.Ledger.Audit;

/// <summary>A chain's last record.</summary>
internal sealed record ChainEnd(long Sequence, byte[] Hash);

/// <summary>
/// Every chain's end as one word, to keep where the database's owner cannot reach: <c>chain:sequence:hash</c>, with commas between.
/// </summary>
internal static class Head
{
    private const string Empty = "empty";

    public static string Write(IReadOnlyDictionary<string, ChainEnd> ends) => ends.Count == 0 ? Empty : string.Join(',', ends
        .OrderBy(end => end.Key, StringComparer.Ordinal)
        .Select(end => $"{Escape(end.Key)}:{end.Value.Sequence}:{Convert.ToHexStringLower(end.Value.Hash)}"));

    public static Dictionary<string, ChainEnd> Read(string? text)
    {
        Dictionary<string, ChainEnd> ends = [];
        foreach (var part in text?.Trim() is null or Empty ? [] : text.Trim().Split(','))
        {
            if (part.Split(':') is not [{ Length: > 0 } chain, var number, { Length: 2 * SHA256.HashSizeInBytes } hash]
                || !long.TryParse(number, NumberStyles.None, null, out var sequence) || sequence == 0 || !hash.All(char.IsAsciiHexDigit)
                || !ends.TryAdd(Uri.UnescapeDataString(chain), new ChainEnd(sequence, Convert.FromHexString(hash))))
            {
                throw new BadInputException(
                    "--head must be the whole of a head that audit verify printed: chain:sequence:hash, with commas between");
            }
        }

        return ends;
    }

    private static string Escape(string chain) => Uri.EscapeDataString(chain).Replace("%2F", "/", StringComparison.Ordinal);
}
