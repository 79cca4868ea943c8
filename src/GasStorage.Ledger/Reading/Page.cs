using System.Text.Json.Serialization;
using GasStorage.Ledger.Storage;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Reading;

/// <summary>Part of a list. <paramref name="Next"/> is the cursor to pass as <c>after</c>, or null at the end.</summary>
public sealed record Page<T>(
    IReadOnlyList<T> Items,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.Never)] string? Next);

/// <summary>Which part of a list is wanted. Lists run oldest first unless <paramref name="NewestFirst"/>.</summary>
public sealed record Paging(long? After = null, int Limit = Paging.DefaultLimit, bool NewestFirst = false)
{
    public const int DefaultLimit = 500;
    public const int MaxLimit = 1_000;

    /// <summary>The page out of rows that were fetched with one more than the limit.</summary>
    public Page<T> Cut<TRow, T>(List<TRow> rows, Func<TRow, object?> cursor, Func<TRow, T> item) =>
        new([.. rows.Take(Limit).Select(item)], rows.Count > Limit ? $"{cursor(rows[Limit - 1])}" : null);

    internal async Task<Page<T>> ReadAsync<T>(IQueryable<LedgerRecord> records, Func<LedgerRecord, T> item, CancellationToken cancel)
    {
        var after = After ?? (NewestFirst ? long.MaxValue : 0);
        var page = NewestFirst
            ? records.Where(record => record.Id < after).OrderByDescending(record => record.Id)
            : records.Where(record => record.Id > after).OrderBy(record => record.Id);
        return Cut(await page.Take(Limit + 1).ToListAsync(cancel), record => record.Id, item);
    }
}
