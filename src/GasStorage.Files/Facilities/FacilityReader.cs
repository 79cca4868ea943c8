using System.Text.Json;
using GasStorage.Core;
using GasStorage.Core.Facilities;
using GasStorage.Core.Markets;

namespace GasStorage.Files.Facilities;

/// <summary>The fields of a facility file. One that is wrong gets a stand-in, so that the rest can still be checked.</summary>
/// <param name="folder">Where ratchet files are looked for, or null if none may be opened.</param>
internal sealed class FacilityReader(string? folder)
{
    /// <summary>Times the highest price, over the longest term, this stays far inside a decimal.</summary>
    public const decimal MaxVolume = 100_000_000_000;

    public const int MaxPeriods = 500;
    public const int MaxGates = 500;

    private decimal _capacity;
    private (DateOnly Start, DateOnly End)? _term;

    public Facility Read(Section file)
    {
        file.Optional("$schema");
        var id = file.Required("id")?.Id(Names.FacilityIdFault);
        var market = file.Required("market")?.Id(Names.Fault);
        var contract = Contract.All[file.Optional("contract")?.Choice([.. Contract.All.Select(each => each.Name)]) ?? 0];
        _term = ReadTerm(file);
        _capacity = file.Required("capacity")?.Number(1, MaxVolume) ?? MaxVolume;
        var flows = new FlowReader(_capacity, folder);
        Field? delivery;
        var facility = new Facility
        {
            Id = id ?? "",
            Market = market ?? "",
            Contract = contract,
            Start = _term?.Start ?? default,
            End = _term?.End ?? default,
            Capacity = _capacity,
            StartInventory = file.Optional("startInventory")?.Level(_capacity) ?? 0,
            EndInventory = ReadEndInventory(file.Optional("endInventory")),
            Injection = flows.Read(file.Required("injection")),
            Withdrawal = flows.Read(file.Required("withdrawal")),
            Periods = file.Optional("periods")?.List(MaxPeriods, period => ReadPeriod(period, flows)) ?? [],
            Gates = file.Optional("gates")?.List(MaxGates, ReadGate) ?? [],
            Delivery = (delivery = file.Optional("delivery"))?.Word<Delivery>() ?? default,
            DiscountRate = file.Optional("discountRate")?.Share(-0.05m, 1) ?? 0,
            SettlementDay = file.Optional("settlementDay")?.Whole(1, 31) ?? 25,
            Expiries = ReadExpiries(file.Optional("expiries")?.Section()),
            Trading = TradingReader.Read(file.Optional("trading")?.Section(), _term?.End),
        };
        if (facility.Trading.Mode == TradingMode.Live && delivery is null)
        {
            file.Fail("delivery", "must be stated in live mode: \"flat\" as futures deliver, or \"shaped\" if the desk swaps for shape");
        }

        file.Close();
        return facility;
    }

    private static (DateOnly, DateOnly)? ReadTerm(Section file)
    {
        if ((file.Required("start")?.Date(), file.Required("end")?.Date()) is not ({ } start, { } end))
        {
            return null;
        }

        var months = Month.Of(end) - Month.Of(start) + 1;
        if (end < start || months > Facility.MaxMonths)
        {
            file.Fail("end", end < start
                ? $"{end:O} is before the start, {start:O}"
                : $"the term covers {months:N0} months; the limit is {Facility.MaxMonths}");
            return null;
        }

        return (start, end);
    }

    private static Dictionary<Month, DateOnly> ReadExpiries(Section? table)
    {
        Dictionary<Month, DateOnly> expiries = [];
        foreach (var name in table?.Names ?? [])
        {
            if (!Month.TryParse(name, out var month))
            {
                table!.Fail(name, "must be named by its delivery month, written YYYY-MM");
            }
            else if (table!.Optional(name)?.Date() is { } day)
            {
                expiries[month] = day;
                if (day > month.LastDay || month - Month.Of(day) > 6)
                {
                    table.Fail(name, $"{day:O} cannot be the last trading day of {month}: it must be in that month or the six before");
                }
            }
        }

        return expiries;
    }

    private EndInventory ReadEndInventory(Field? field)
    {
        if (field?.Value.ValueKind != JsonValueKind.Object)
        {
            var exact = field?.Level(_capacity) ?? 0;
            return new EndInventory(exact, exact);
        }

        var range = field.Section()!;
        var (min, max) = ReadBounds(range);
        var value = range.Optional("valuePerUnit")?.Number(-Quote.MaxPrice, Quote.MaxPrice);
        range.Close();
        return new EndInventory(min ?? 0, max ?? _capacity, value ?? 0);
    }

    private (decimal? Min, decimal? Max) ReadBounds(Section section)
    {
        var (min, max) = (section.Optional("min")?.Level(_capacity), section.Optional("max")?.Level(_capacity));
        if (min > max)
        {
            section.Fail("min", $"{Figures.Volume(min.Value)} is above the max, {Figures.Volume(max.Value)}");
        }

        return (min, max);
    }

    private Period ReadPeriod(Section period, FlowReader flows)
    {
        var (from, to) = (period.Required("from")?.Date(), period.Required("to")?.Date());
        var (injection, withdrawal) = (period.Optional("injection"), period.Optional("withdrawal"));
        if (to < from)
        {
            period.Fail("to", $"{to:O} is before from, {from:O}");
        }
        else if (to < _term?.Start || from > _term?.End)
        {
            period.Fail(OutsideTheTerm());
        }

        if (injection is null && withdrawal is null)
        {
            period.Fail("changes nothing: give injection, withdrawal or both");
        }

        return new Period(from ?? default, to ?? default, flows.ReadChange(injection), flows.ReadChange(withdrawal));
    }

    private Gate ReadGate(Section gate)
    {
        var month = gate.Required("month")?.Month();
        var through = gate.Optional("through") is { } field ? field.Month() : month;
        if (through < month)
        {
            gate.Fail("through", $"{through} is before the gate's month, {month}");
        }
        else if (through?.LastDay < _term?.Start || month?.FirstDay > _term?.End)
        {
            gate.Fail(OutsideTheTerm());
        }

        if (!gate.Has("min") && !gate.Has("max"))
        {
            gate.Fail("bounds nothing: give min, max or both");
        }

        var (min, max) = ReadBounds(gate);
        return new Gate(month ?? default, through ?? default, min, max);
    }

    private string OutsideTheTerm() => $"lies wholly outside the term, {_term?.Start:O} to {_term?.End:O}";
}
