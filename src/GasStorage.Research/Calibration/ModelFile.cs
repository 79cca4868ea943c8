using System.Text.Json;
using GasStorage.Core;
using GasStorage.Core.Markets;

namespace GasStorage.Research.Calibration;

/// <summary>
/// Reads a <see cref="FactorModel"/>. Other fields, such as those in which <c>calibrate</c> says what it saw, are ignored.
/// </summary>
public static class ModelFile
{
    private const int MaxBytes = 1 << 20;
    private const int MaxProblems = 20;

    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        AllowDuplicateProperties = false,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = 16,
    };

    public static FactorModel Read(string path)
    {
        try
        {
            using var reader = File.OpenText(path);
            var text = new char[MaxBytes + 1];
            var length = reader.ReadBlock(text);
            return length <= MaxBytes
                ? Parse(new string(text, 0, length), path)
                : throw new BadInputException($"{path}: is larger than the limit of {MaxBytes >> 20} MB");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException($"{path}: {(Path.Exists(path) ? error.Message : "no such file; calibrate --out writes one")}");
        }
    }

    public static FactorModel Parse(string json, string source)
    {
        try
        {
            using var document = JsonDocument.Parse(json, Lenient);
            List<string> problems = [];
            var model = Read(document.RootElement, problems);
            return problems.Count == 0
                ? model
                : throw new BadInputException([.. problems.Take(MaxProblems).Select(at => $"{source}: {at}")]);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var line = (error as JsonException)?.LineNumber is { } number ? $"line {number + 1}: " : "";
            throw new BadInputException($"{source}: {line}not valid JSON: {error.Message.Split(" LineNumber:")[0]}");
        }
    }

    private static FactorModel Read(JsonElement root, List<string> problems)
    {
        const double Most = FactorModel.MaxVolatility;
        var rows = Items(Field("factors"), "$.factors", 1, FactorModel.MaxFactors, "rows, such as [[0.5, 0.4], [0, 0.1]]");
        return new FactorModel([.. rows.Select((row, f) => Numbers(row, $"$.factors[{f}]", 1, Curve.MaxMonths, -Most))])
        {
            SeasonalWeights = Field("seasonalWeights") is { } weights ? Numbers(weights, "$.seasonalWeights", 12, 12, 0) : null,
            Shift = Field("shift") is { } shift ? Number(shift, "$.shift", 0, (double)Quote.MaxPrice, "") : 0,
        };

        JsonElement? Field(string name) => root.ValueKind != JsonValueKind.Object ? null : root.EnumerateObject()
            .Where(field => field.Name.Equals(name, StringComparison.OrdinalIgnoreCase) && field.Value.ValueKind != JsonValueKind.Null)
            .Select(field => (JsonElement?)field.Value)
            .FirstOrDefault();

        double[] Numbers(JsonElement list, string path, int fewest, int most, double least) =>
            [.. Items(list, path, fewest, most, "numbers").Select((item, i) => Number(item, $"{path}[{i}]", least, Most, " (0.5 is 50%)"))];

        JsonElement[] Items(JsonElement? list, string path, int fewest, int most, string what)
        {
            if (list is { ValueKind: JsonValueKind.Array } items && items.GetArrayLength() >= fewest && items.GetArrayLength() <= most)
            {
                return [.. items.EnumerateArray()];
            }

            problems.Add($"{path}: must be a list of {(fewest == most ? $"{most}" : $"{fewest} to {most}")} {what}");
            return [];
        }

        double Number(JsonElement item, string path, double least, double most, string hint)
        {
            if (item.ValueKind == JsonValueKind.Number && item.TryGetDouble(out var number) && number >= least && number <= most)
            {
                return number;
            }

            problems.Add($"{path}: must be a number from {least:N0} to {most:N0}{hint}");
            return 0;
        }
    }
}
