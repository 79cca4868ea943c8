using GasStorage.Core;
using GasStorage.Core.Booking;
using GasStorage.Core.Markets;
using GasStorage.Core.Trading;
using GasStorage.Ledger.Records;
using GasStorage.Ledger.Storage;
using GasStorage.Ledger.Writing;
using Microsoft.EntityFrameworkCore;

namespace GasStorage.Ledger.Reading;

/// <summary>A position month by month. <paramref name="LockedIn"/> is null while it cannot be carried out.</summary>
public sealed record PositionView(
    string Facility, string Unit, string Money, IReadOnlyList<PositionMonth> Months, decimal? LockedIn, decimal Unbalanced,
    Measurement? Measured);

/// <summary>
/// <paramref name="Inventory"/> is at the month's end, on what has filled. <paramref name="Residual"/> is to buy or sell for cash.
/// </summary>
public sealed record PositionMonth(Month Month, decimal Filled, decimal Working, decimal Inventory, decimal Fuel, decimal Residual);

/// <summary>One change, and the position that the ledger held after it.</summary>
public sealed record PositionChange(
    DateTimeOffset At, DateTimeOffset KnownAt, PositionCause Cause, string Reference, Holdings Change, IReadOnlyList<PositionMonth> Months,
    decimal? LockedIn, decimal Unbalanced);

/// <summary>What was held: as of a market time, and as the ledger knew it at a clock time.</summary>
public sealed class Positions(Journal journal)
{
    public static PositionView View(Desk desk, Holdings holdings)
    {
        var (facility, position) = (desk.Facility, new Position(holdings.Filled, holdings.Measured));
        var standing = desk.Bookkeeper.Stand(new Book { Position = position, Cash = holdings.Cash });

        // With no quotes nothing can trade, so the plan is the position itself, with its residuals.
        var planned = standing.LockedIn is null ? null : desk.Planner.Decide(position, new Curve(null, [])).Months;
        return new PositionView(
            facility.Id,
            facility.Contract.Unit,
            facility.Contract.Money,
            [.. desk.Planner.Model.Months.Select((month, k) => new PositionMonth(
                month.Month,
                position[month.Month],
                holdings.Working.GetValueOrDefault(month.Month),
                position.InventoryAfter(month.Month, facility.StartInventory),
                Math.Abs(position[month.Month]) * month.TermsFor(position[month.Month]).Fuel,
                planned?[k].Residual ?? 0))],
            standing.LockedIn,
            standing.Unbalanced,
            holdings.Measured);
    }

    public async Task<PositionView> AsOfAsync(string facility, DateTimeOffset? at, DateTimeOffset? knownAt, CancellationToken cancel)
    {
        await using var db = journal.Store.Open();
        var row = await db.RequireFacilityAsync(facility, cancel);
        if (at is null && knownAt is null)
        {
            return View(journal.DeskOf(row), Holdings.Of(Wire.Read<Book>(row.Book)));
        }

        var (market, clock) = (LedgerRecord.Stored(at ?? DateTimeOffset.MaxValue), LedgerRecord.Stored(knownAt ?? DateTimeOffset.MaxValue));
        var holdings = await new PositionSearch(db.RecordsOf(facility, Kinds.Position), cancel).HoldingsAsync(market, clock);

        // The start inventory and the costs are part of what was known.
        var terms = knownAt is null ? null : (await db.RecordsOf(facility, Kinds.Facility).Where(record => record.KnownAt <= clock)
            .OrderByDescending(record => record.Id).FirstOrDefaultAsync(cancel))?.Read<FacilityRecord>();
        var isCurrent = terms is null || terms.Version == row.Version;
        return View(isCurrent ? journal.DeskOf(row) : Journal.DeskOf(facility, terms!.Document.GetRawText()), holdings);
    }

    public async Task<Page<PositionChange>> HistoryAsync(string facility, Paging paging, CancellationToken cancel)
    {
        await using var db = journal.Store.Open();
        var desk = journal.DeskOf(await db.RequireFacilityAsync(facility, cancel));
        return await paging.ReadAsync(
            db.RecordsOf(facility, Kinds.Position),
            record =>
            {
                var (cause, reference, change, after, standing) = record.Read<PositionRecord>();
                return new PositionChange(
                    record.At, record.KnownAt, cause, reference, change, View(desk, after).Months, standing.LockedIn, standing.Unbalanced);
            },
            cancel);
    }
}
