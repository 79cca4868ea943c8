using GasStorage.Core;
using GasStorage.Core.Markets;
using GasStorage.Files.Cells;
using GasStorage.Files.Curves;
using GasStorage.Files.Facilities;
using GasStorage.Files.Tables;

namespace GasStorage.Files;

/// <summary>
/// Reads the volume held in each month, positive where bought. A month that is left out is held at zero,
/// so a row that a curve could skip (a blank, a strip) is refused here.
/// </summary>
public static class PositionFile
{
    public static IReadOnlyDictionary<Month, decimal> Read(string path) => Input.Named(Input.NameOf(path), () =>
    {
        using var stream = Input.Open(path);
        return Read(Table.Choose(Input.Tables(stream), null, Fits, "keep only the position in the file"));
    });

    private static bool Fits(Table table) => DeliveryColumn.Find(table) is { } months && VolumeColumns(table, months).Count > 0;

    private static List<Column> VolumeColumns(Table table, Column months)
    {
        var named = table.Columns.FindAll(column => column.Role == Role.Volume);
        return named.Exists(column => column.Heading.Key == "volume") ? named.FindAll(column => column.Heading.Key == "volume")
            : named.Count > 0 ? named
            : table.Columns.FindAll(column => column != months && column.Role is Role.None or Role.Value
                && PriceColumns.MayHoldPrices(column));
    }

    private static Dictionary<Month, decimal> Read(Table table)
    {
        if (table.Rows == 0 && table.Remarks.Count == 0 && table.Columns.Exists(column => column.Role == Role.Volume))
        {
            return [];
        }

        var months = DeliveryColumn.Find(table) ?? throw CurveTable.NoMonths(table);
        if (VolumeColumns(table, months) is not [var volumes] || volumes.Name.Contains("lot", StringComparison.OrdinalIgnoreCase)
            || volumes.Name.Contains("contracts", StringComparison.OrdinalIgnoreCase))
        {
            throw new BadInputException($"needs one column 'volume', in the contract's unit and not in lots; it has {table.Headings}");
        }

        var deliveries = new Deliveries(table, months, new CurveOptions(), "write the months as YYYY-MM");
        var numbers = new Numbers([volumes], table.Separator, null);
        var findings = new Findings();
        Dictionary<Month, (decimal Volume, int Row)> held = [];
        for (var row = 0; row < table.Rows; row++)
        {
            try
            {
                if (ReadRow(table, row, deliveries, volumes, numbers) is var (month, volume) && !held.TryAdd(month, (volume, row))
                    && held[month].Volume != volume)
                {
                    throw new BadInputException(
                        $"{month} is also on {table.Place(held[month].Row)}, with another volume; give each month's net volume once");
                }
            }
            catch (BadInputException bad)
            {
                findings.Refuse($"{table.Place(row)}: {bad.Message}");
            }
        }

        findings.ThrowIfRefused();
        Limits.Check(held.Count, Curve.MaxMonths, "months");
        return held.ToDictionary(month => month.Key, month => month.Value.Volume);
    }

    private static (Month, decimal)? ReadRow(Table table, int row, Deliveries deliveries, Column volumes, Numbers numbers)
    {
        var (label, text) = (deliveries[row], deliveries.Column[row]);
        if (label.Kind == LabelKind.Summary || (!label.IsDelivery && !numbers.IsNumber(volumes, row) && !Cell.StartsLikeData(text)))
        {
            return null;
        }

        if (label.Kind != LabelKind.Month)
        {
            throw new BadInputException(
                $"{Problems.Quoted(text)} under {deliveries.Column} is not one month (such as 2026-04, Apr-26 or NGJ26)");
        }

        var volume = numbers.Volume(volumes, row)
            ?? throw new BadInputException($"{label.Month} has no volume; write 0 if nothing is held");
        return Math.Abs(volume) > FacilityReader.MaxVolume
            ? throw new BadInputException($"the volume is beyond the limit of {FacilityReader.MaxVolume:N0}")
            : (label.Month, Signed(volume, table.Find(Role.Side)?[row]));
    }

    private static decimal Signed(decimal volume, string? side) => side?.ToLowerInvariant() switch
    {
        _ when side is null || volume == 0 => volume,
        "buy" or "b" or "bought" or "long" or "inject" or "injection" when volume > 0 => volume,
        "sell" or "s" or "sold" or "short" or "withdraw" or "withdrawal" => -Math.Abs(volume),
        _ => throw new BadInputException($"the side {Problems.Quoted(side!)} does not fit the volume {volume}; write buy or sell"),
    };
}
