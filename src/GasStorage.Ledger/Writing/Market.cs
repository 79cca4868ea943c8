using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Writing;

/// <summary>A market and its facilities, while its lock is held.</summary>
internal sealed class Market
{
    private Market(Posting posting, string name, ChainRow chain, MarketSnapshot snapshot)
    {
        (Posting, Name, Chain, Curve) = (posting, name, chain, snapshot.Curve);
        Accounts = [.. snapshot.Accounts.Select(account => new Account(this, account.Row, account.Book))];
    }

    public Posting Posting { get; }

    public string Name { get; }

    public ChainRow Chain { get; }

    public List<Account> Accounts { get; }

    /// <summary>The latest prices, which a partial curve updates.</summary>
    public Curve? Curve { get; set; }

    public static async Task<Market> LoadAsync(Posting posting, string name, ChainRow chain)
    {
        if (!posting.Journal.Snapshots.TryGetValue(name, out var snapshot) || !snapshot.Hash.AsSpan().SequenceEqual(chain.Hash))
        {
            var rows = await posting.Db.Facilities.Where(row => row.Market == name).ToListAsync(posting.Cancel);
            var curve = chain.LastFed is null ? null : await LastCurveAsync(posting.Db, chain.Name, DateTime.MaxValue, posting.Cancel);
            var accounts = rows.OrderBy(row => row.Id, StringComparer.Ordinal).Select(row => (row, Wire.Read<Book>(row.Book)));
            snapshot = new MarketSnapshot(chain.Hash, [.. accounts], curve?.MarketAfter());
        }

        return new Market(posting, name, chain, snapshot);
    }

    public static async Task<CurveRecord?> LastCurveAsync(LedgerContext db, string chain, DateTime knownBy, CancellationToken cancel) =>
        (await db.Records.Where(record => record.Chain == chain && record.Kind == Kinds.Curve && record.KnownAt <= knownBy)
            .OrderByDescending(record => record.Sequence).FirstOrDefaultAsync(cancel))?.Read<CurveRecord>();

    /// <summary>Anyone may name a market in a curve, so only those with facilities take up memory.</summary>
    public void Remember()
    {
        if (Accounts.Count > 0)
        {
            Posting.Journal.Snapshots[Name] =
                new MarketSnapshot(Chain.Hash, [.. Accounts.Select(account => (account.Row, account.Book))], Curve);
        }
    }
}
