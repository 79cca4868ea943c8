using GasStorage.Core.Markets;
using GasStorage.Files.Tables;

namespace GasStorage.Files;

/// <summary>Reads the volume held in each month, positive where bought.</summary>
public static class PositionFile
{
    public static IReadOnlyDictionary<Month, decimal> Read(string path)
    {
        using var stream = Input.Open(path);
        return CurveFile.Plain(stream, path, "month,volume").ToDictionary(row => row.Quote.Month, row => row.Quote.Price!.Value);
    }
}
