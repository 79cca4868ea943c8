using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using GasStorage.Core;
using GasStorage.Core.Facilities;
using GasStorage.Files;

namespace GasStorage.Cli.Commands;

/// <summary>A facility with the values that <c>--set</c> gave its fields.</summary>
internal sealed record FacilityVariant(Facility Facility, IReadOnlyDictionary<string, JsonNode?> Settings)
{
    public string Label =>
        string.Join(' ', Settings.Select(setting => $"{setting.Key}={setting.Value?.ToJsonString().Trim('"') ?? "null"}"));
}

/// <summary><c>--set PATH=A,B</c>: edits the facility file and reads it again, so that any field works and is checked as usual.</summary>
internal static partial class FacilityVariants
{
    public const int Max = 1000;

    /// <summary>Every combination of the values.</summary>
    public static List<FacilityVariant> Of(FacilityDocument document, IEnumerable<string> sets)
    {
        List<OrderedDictionary<string, JsonNode?>> combinations = [[]];
        foreach (var set in sets)
        {
            if (set.Split('=', 2, StringSplitOptions.TrimEntries) is not [var path, { Length: > 0 } list] || !FieldPath().IsMatch(path))
            {
                throw new BadInputException(
                    $"--set {set}: expected a field and its values, such as trading.hurdle=0,0.01 or gates[0].max=80%");
            }

            var values = Values(list);
            if (combinations[0].ContainsKey(path) || (long)combinations.Count * values.Count > Max)
            {
                throw new BadInputException($"--set {path}: give each field once, and at most {Max:N0} combinations in all");
            }

            combinations = [.. combinations.SelectMany(_ => values, (earlier, value) =>
                new OrderedDictionary<string, JsonNode?>(earlier) { [path] = value })];
        }

        return combinations.ConvertAll(settings => Apply(document, new FacilityVariant(document.Facility, settings)));
    }

    private static FacilityVariant Apply(FacilityDocument document, FacilityVariant variant)
    {
        var root = JsonNode.Parse(document.Json, new JsonNodeOptions { PropertyNameCaseInsensitive = true })!;
        foreach (var (path, value) in variant.Settings)
        {
            Set(root, path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries), value?.DeepClone(), path);
        }

        return variant with { Facility = FacilityFile.Parse(root.ToJsonString(), $"--set {variant.Label}").Facility };
    }

    private static void Set(JsonNode parent, string[] steps, JsonNode? value, string path)
    {
        var index = int.TryParse(steps[0], out var number) ? number : -1;
        switch (parent)
        {
            case JsonObject fields when index < 0 && steps.Length > 1:
                Set(fields[steps[0]] ??= new JsonObject(), steps[1..], value, path);
                break;
            case JsonObject fields when index < 0:
                fields.Remove(steps[0]);
                if (value is not null)
                {
                    fields[steps[0]] = value;
                }

                break;
            case JsonArray items when index >= 0 && index < items.Count && steps.Length > 1:
                Set(items[index] ??= new JsonObject(), steps[1..], value, path);
                break;
            case JsonArray items when index >= 0 && index < items.Count:
                items[index] = value;
                break;
            default:
                throw new BadInputException($"--set {path}: the facility has no '{steps[0]}' in {parent.GetPath()}");
        }
    }

    /// <summary>JSON where the whole list is JSON, so that a value may be an object; else bare words such as 85% or partial.</summary>
    private static List<JsonNode?> Values(string list) => Json($"[{list}]") is JsonArray values
        ? [.. values]
        : [.. list.Split(',', StringSplitOptions.TrimEntries).Select(word => word == "null" ? null : Json(word) ?? JsonValue.Create(word))];

    private static JsonNode? Json(string text)
    {
        try
        {
            return JsonNode.Parse(text, documentOptions: new JsonDocumentOptions { MaxDepth = 8, AllowDuplicateProperties = false });
        }
        catch (JsonException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"^[A-Za-z]+(\.[A-Za-z0-9-]+|\[[0-9]{1,6}\]){0,6}$")]
    private static partial Regex FieldPath();
}
