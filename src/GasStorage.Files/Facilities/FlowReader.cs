using System.Text.Json;
using GasStorage.Core;
using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;

namespace GasStorage.Files.Facilities;

/// <summary>An <c>injection</c> or <c>withdrawal</c> section, of the facility or of a period.</summary>
internal sealed class FlowReader(decimal capacity, string? folder)
{
    public const int MaxRatchets = 200;

    /// <summary>Levels closer than this are one level: the slope between them would overflow.</summary>
    private const decimal LevelResolution = 0.000001m;

    public Flow Read(Field? field) => (ReadChange(field, needsRate: true) ?? new FlowChange()).ApplyTo(new Flow([]));

    public FlowChange? ReadChange(Field? field, bool needsRate = false)
    {
        if (field?.Section() is not { } flow)
        {
            return null;
        }

        var (rate, table) = (flow.Optional("rate"), flow.Optional("ratchets"));
        if (rate is not null && table is not null)
        {
            flow.Fail("has both rate and ratchets; give one");
        }
        else if (needsRate && rate is null && table is null)
        {
            flow.Fail("needs a rate or ratchets");
        }

        Ratchet[]? constant = rate?.Number(0, FacilityReader.MaxVolume) is { } perDay ? [new Ratchet(0, perDay)] : null;
        var change = new FlowChange(
            table is null ? constant : ReadRatchets(table, field.Name),
            flow.Optional("interpolation")?.Word<Interpolation>(),
            flow.Optional("cost")?.Number(0, Quote.MaxPrice),
            flow.Optional("fuel")?.Share(0, 0.5m));
        flow.Close();
        return change;
    }

    private Ratchet[] ReadRatchets(Field table, string direction)
    {
        if (table.String is { } text)
        {
            try
            {
                table = table.With(RatchetTable.Read(text, direction, folder));
            }
            catch (BadInputException bad)
            {
                bad.Problems.ToList().ForEach(table.Fail);
                return [];
            }
        }

        if (table.Value.ValueKind == JsonValueKind.Array && table.Value.GetArrayLength() == 0)
        {
            table.Fail("needs at least one row");
        }

        var rows = table.List(MaxRatchets, ReadRow, row => row.Inventory);
        Ratchet[] ratchets = [.. rows.Select(row => new Ratchet(row.Inventory, row.Rate))];
        for (var i = 1; i < ratchets.Length; i++)
        {
            if (ratchets[i].Inventory - ratchets[i - 1].Inventory < LevelResolution)
            {
                table.Fail($"has two rows at inventory {Figures.Volume(ratchets[i].Inventory)}");
            }
        }

        return ratchets;
    }

    private Row? ReadRow(Section row) =>
        (row.Required("inventory")?.Level(capacity), row.Required("rate")?.Number(0, FacilityReader.MaxVolume)) is ({ } level, { } rate)
            ? new Row(level, rate)
            : null;

    private sealed record Row(decimal Inventory, decimal Rate);
}
