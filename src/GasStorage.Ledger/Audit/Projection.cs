using System.Text.Json;
using GasStorage.Contracts;
using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Trading;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Audit;

/// <summary>A facility's row as its records alone would have it. It shares no arithmetic with the code that keeps the row.</summary>
internal sealed class Projection
{
    private readonly Dictionary<string, Order> _working = [];
    private readonly Dictionary<string, Halt> _halts = [];
    private Book _book = Book.Empty;
    private FacilityRecord? _terms;
    private string? _chain;

    /// <summary>What is wrong among the records themselves.</summary>
    public Findings<string> Faults { get; } = new();

    /// <summary>The latest market time of any change to the position.</summary>
    public DateTime? ChangedAt { get; private set; }

    public static async Task<Projection> ReadAsync(LedgerContext db, string facility, CancellationToken cancel)
    {
        var (projection, history) = (new Projection(), Position.Empty);
        await EachAsync<FacilityRecord>(Kinds.Facility, projection.AddVersion);
        await EachAsync<RebalanceMessage>(Kinds.Rebalance, (rebalance, _) => projection.AddRebalance(rebalance));
        await EachAsync<Order>(Kinds.Order, (order, _) => projection.AddOrder(order));
        await EachAsync<FillRecord>(Kinds.Fill, (fill, _) => projection.AddFill(fill));
        await EachAsync<ActionRecord>(Kinds.Action, projection.AddAction);
        await EachAsync<PositionRecord>(Kinds.Position, (change, record) =>
        {
            history = new Position(change.After.Filled, change.After.Measured);
            projection.ChangedAt = projection.ChangedAt > record.At ? projection.ChangedAt : record.At;
        });

        projection._book = projection._book with { Position = projection._book.Position with { Measured = history.Measured } };
        foreach (var difference in projection.MonthsUnlike(history))
        {
            projection.Faults.Add($"its last position record {difference}");
        }

        return projection;

        async Task EachAsync<T>(string kind, Action<T, LedgerRecord> add)
        {
            try
            {
                await foreach (var record in db.RecordsOf(facility, kind).OrderBy(record => record.Id).AsAsyncEnumerable()
                    .WithCancellation(cancel))
                {
                    add(record.Read<T>(), record);
                }
            }
            catch (Exception error) when (Verifier.IsUnreadable(error))
            {
                projection.Faults.Add($"one of its {kind} records cannot be read, so those after it were not added up");
            }
        }
    }

    /// <summary>The book with all that follows from the records put right.</summary>
    public Book Mend(Book book) => book with
    {
        Position = _book.Position,
        Cash = _book.Cash,
        HasFills = _book.HasFills,
        Sequence = _book.Sequence,
        NetGain = _book.NetGain,
        Working = [.. _working.Values.OrderBy(order => order.Month)],
        Halts = [.. _halts.Values.OrderBy(halt => halt.At)],
    };

    public List<string> Differences(FacilityRow row)
    {
        var book = Wire.Read<Book>(row.Book);
        List<string> differences = [.. MonthsUnlike(book.Position).Select(difference => $"its row {difference}")];
        Compare("cash", book.Cash, _book.Cash);
        Compare("hasFills", book.HasFills, _book.HasFills);
        Compare("the measured inventory", book.Position.Measured, _book.Position.Measured);
        Compare("the last rebalance", book.Sequence, _book.Sequence);
        Compare("the net gain", book.NetGain, _book.NetGain);
        Compare("the working orders", book.Working.OrderBy(order => order.Month), _working.Values.OrderBy(order => order.Month));
        Compare("the halts", book.Halts.Select(halt => halt.Cause.Word()).Order(), _halts.Keys.Order());
        Compare("the last change to the position", row.ChangedAt, ChangedAt);
        Compare("the version", row.Version, _terms?.Version);
        Compare("the chain", ChainRow.Of(row.Market), _chain);
        if (_terms is not null && !JsonElement.DeepEquals(JsonElement.Parse(row.Document), _terms.Document))
        {
            differences.Add($"the terms in its row are not those of version {_terms.Version}");
        }

        return differences;

        void Compare<T>(string what, T stored, T recorded)
        {
            if (Wire.Write(stored) != Wire.Write(recorded))
            {
                differences.Add($"its row gives {what} as {Wire.Write(stored)}, and its records as {Wire.Write(recorded)}");
            }
        }
    }

    private IEnumerable<string> MonthsUnlike(Position held) => held.Volumes.Keys.Union(_book.Position.Volumes.Keys).Order()
        .Where(month => held[month] != _book.Position[month])
        .Select(month => $"holds {held[month]:#,0.##########} in {month}, and the fills add up to {_book.Position[month]:#,0.##########}");

    private void AddVersion(FacilityRecord terms, LedgerRecord record)
    {
        RequireNext("version", _terms?.Version ?? 0, terms.Version);
        (_terms, _chain) = (terms, record.Chain);
    }

    private void AddRebalance(RebalanceMessage rebalance)
    {
        RequireNext("rebalance", _book.Sequence, rebalance.Sequence);
        var netGain = rebalance.Kind == "repair" ? 0 : rebalance.Gain - rebalance.TradingCost;
        _book = _book with { Sequence = rebalance.Sequence, NetGain = _book.NetGain + netGain };
    }

    private void AddOrder(Order order)
    {
        _working.Remove(order.OrderId);
        if (order.IsWorking)
        {
            _working[order.OrderId] = order;
        }
    }

    private void AddFill(FillRecord fill) => _book = _book with
    {
        Position = _book.Position.Add(fill.Month, fill.Volume),
        Cash = _book.Cash - (fill.Volume * fill.Price) - fill.Fee,
        HasFills = true,
    };

    /// <summary>A halt's detail is its cause, and a resume's the causes that it lifted.</summary>
    private void AddAction(ActionRecord action, LedgerRecord record)
    {
        foreach (var cause in Enum.GetValues<HaltCause>().Where(cause => action.Detail?.Split(", ").Contains(cause.Word()) == true))
        {
            if (action.Action == "halt")
            {
                _halts[cause.Word()] = new Halt(cause, action.By, action.Reason, record.At);
            }
            else if (action.Action == "resume")
            {
                _halts.Remove(cause.Word());
            }
        }
    }

    private void RequireNext(string what, long last, long next)
    {
        if (next != last + 1)
        {
            Faults.Add($"{what} {next} comes where {what} {last + 1} should");
        }
    }
}
