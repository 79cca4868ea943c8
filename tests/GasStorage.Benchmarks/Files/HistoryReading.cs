using System.Text;
using BenchmarkDotNet.Attributes;
using GasStorage.Core.Markets;
using GasStorage.Files;

namespace GasStorage.Benchmarks.Files;

/// <summary>Reading a CSV history of 36 months a day. 3,000 days are about twelve years of settlements.</summary>
[MemoryDiagnoser]
public class HistoryReading
{
    private byte[] _file;

    [Params(3_000, 30_000)]
    public int Days { get; set; }

    [GlobalSetup]
    public void Generate()
    {
        var random = new Random(1);
        var text = new StringBuilder("trade_date,delivery_month,price\n");
        foreach (var day in Enumerable.Range(0, Days).Select(new DateOnly(2007, 1, 1).AddDays))
        {
            for (var ahead = 1; ahead <= 36; ahead++)
            {
                text.Append(null, $"{day:O},{Month.Of(day) + ahead},{random.Next(1_500, 13_000) * 0.001m}\n");
            }
        }

        _file = Encoding.UTF8.GetBytes(text.ToString());
    }

    [Benchmark]
    public CurveHistory Read() => CurveFile.Read(new MemoryStream(_file), "history", new CurveOptions());
}
