using System.Text.Json;
using System.Text.Json.Nodes;

namespace GasStorage.Files.Facilities;

/// <summary>An object in a facility file. The fields asked of it are the ones it may have, in their canonical order.</summary>
internal sealed class Section
{
    private const int MaxUnknownNamed = 20;

    private readonly Dictionary<string, JsonElement> _unread = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _known = [];
    private readonly List<string> _missing = [];
    private readonly Field _self;

    public Section(Field self)
    {
        _self = self;
        foreach (var property in self.Value.EnumerateObject())
        {
            if (!_unread.TryAdd(property.Name, property.Value))
            {
                Fail(property.Name, "is given twice");
            }
        }
    }

    public JsonObject Canonical { get; } = [];

    public IReadOnlyList<string> Names => [.. _unread.Keys.Order(StringComparer.Ordinal)];

    public void Fail(string cause) => _self.Fail(cause);

    public void Fail(string name, string cause) => _self.Child(name, default).Fail(cause);

    /// <summary>Whether a field that has not been read yet is there.</summary>
    public bool Has(string name) => _unread.TryGetValue(name, out var value) && value.ValueKind != JsonValueKind.Null;

    /// <summary>Null if the field is absent or null.</summary>
    public Field? Optional(string name)
    {
        _known.Add(name);
        return _unread.Remove(name, out var value) && value.ValueKind != JsonValueKind.Null
            ? _self.Child(name, value, node => Canonical[name] = node)
            : null;
    }

    public Field? Required(string name)
    {
        var field = Optional(name);
        if (field is null)
        {
            _missing.Add(name);
        }

        return field;
    }

    /// <summary>Reports the fields that nobody asked for, and the required ones that are absent.</summary>
    public void Close()
    {
        foreach (var name in _unread.Keys.Take(MaxUnknownNamed))
        {
            var meant = Spelling.Nearest(name, _known);
            var hint = meant is null ? $"the fields here are {string.Join(", ", _known)}" : $"did you mean '{meant}'?";
            Fail(name, $"unknown field; {hint}");
        }

        _missing.ForEach(name => Fail(name, "is required"));
    }
}
