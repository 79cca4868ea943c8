using System.Security.Cryptography;
using System.Text;
using GasStorage.Core;

namespace GasStorage.Ledger.Storage;

/// <summary>One fact, never changed. Each chain's records are numbered from 1, and each hash covers the one before.</summary>
public sealed class LedgerRecord
{
    /// <summary>Within a chain, and so within a facility, it rises in the order of commit. Lists page by it.</summary>
    public long Id { get; set; }

    public required string Chain { get; set; }

    public required long Sequence { get; set; }

    /// <summary>One of <see cref="Records.Kinds"/>, which says what the key, label and body are.</summary>
    public required string Kind { get; set; }

    /// <summary>Unique within its kind and chain, so that nothing is recorded twice.</summary>
    public required string Key { get; set; }

    public string? Facility { get; set; }

    /// <summary>What records of this kind are looked up by.</summary>
    public string? Label { get; set; }

    /// <summary>The market time, in UTC.</summary>
    public required DateTime At { get; set; }

    /// <summary>The clock time at which the ledger learnt of it, in UTC. It never falls within a chain.</summary>
    public required DateTime KnownAt { get; set; }

    /// <summary>JSON, kept as text so that its bytes, and so its hash, never change.</summary>
    public required string Body { get; set; }

    public byte[] Hash { get; set; } = [];

    public T Read<T>() => Wire.Read<T>(Body);

    /// <summary>SHA-256 of the previous hash and then the fields, one to a line. Only the last could hold a line break.</summary>
    public byte[] HashAfter(byte[] previous)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(previous);
        hash.AppendData(Encoding.UTF8.GetBytes($"{Chain}\n{Sequence}\n{Kind}\n{Key}\n{Facility}\n{Label}\n{At:O}\n{KnownAt:O}\n"));
        hash.AppendData(Encoding.UTF8.GetBytes(Body));
        return hash.GetHashAndReset();
    }

    /// <summary>A time as the stores keep it: PostgreSQL has only microseconds.</summary>
    public static DateTime Stored(DateTimeOffset time) =>
        new(time.UtcTicks - (time.UtcTicks % TimeSpan.TicksPerMicrosecond), DateTimeKind.Utc);
}
