using GasStorage.Core;
using GasStorage.Core.Markets;
using static GasStorage.Files.Tests.Reading;

namespace GasStorage.Files.Tests;

public class LimitTests
{
    [Fact]
    public void A_file_past_the_limit_is_refused_unread()
    {
        using var scratch = new Scratch();
        using var file = File.Create(scratch.PathOf("huge.csv"));
        file.SetLength((256 << 20) + 1);
        Assert.Contains(
            "larger than the limit of 256 MB", Assert.Throws<BadInputException>(() => CurveFile.Read(file, "huge", new())).Message);
        Assert.Equal(0, file.Position);
    }

    [Theory]
    [InlineData("", "\n", "3,000,000 rows")]
    [InlineData("month,price\n2026-04,", "1", "1 MB")]
    [InlineData("month,price\n\"", "2026-04,3\n", "never closed")]
    [InlineData("[", " ", "bytes in one JSON value")]
    [InlineData("[", "{},", "3,000,000 items")]
    [InlineData("", "[", "nested more deeply")]
    public void A_small_gzip_that_unpacks_to_a_gigabyte_is_refused(string start, string filler, string limit)
    {
        var megabyte = SavedFormsTests.Gzip(Bytes(string.Concat(Enumerable.Repeat(filler, (1 << 20) / filler.Length))));
        byte[] file = [.. start == ""
            ? []
            : SavedFormsTests.Gzip(Bytes(start)), .. Enumerable.Repeat(megabyte, 1024).SelectMany(bytes => bytes)];
        Assert.Contains(limit, Refusal(file));
    }

    [Fact]
    public void Unpacked_size_is_limited()
    {
        var megabyte = SavedFormsTests.Gzip(Bytes(string.Concat(Enumerable.Repeat(new string(' ', 1 << 14) + "\n", 64))));
        Assert.Contains("unpacked, it is larger", Refusal([.. Enumerable.Repeat(megabyte, 300).SelectMany(bytes => bytes)]));
        Assert.Contains("unpacked, it is larger", Refusal(SavedFormsTests.Zip("[Content_Types].xml", new byte[1 << 20], copies: 257)));
    }

    [Fact]
    public void Packing_within_packing_is_limited() => Assert.Contains(
        "packed more than twice",
            Refusal(Enumerable.Range(0, 3).Aggregate(Bytes("month,price¶2026-04,3"), (file, _) => SavedFormsTests.Gzip(file))));

    [Fact]
    public void Columns_are_limited() =>
        Assert.Contains("limit of 2,000 columns", Refusal($"month,price{new string(',', 1_999)}¶2026-04,3"));

    [Fact]
    public void Months_are_limited()
    {
        static string Months(int count) =>
            string.Join('¶', Enumerable.Range(0, count).Select(n => $"{new Month(2026, 1) + n},3").Prepend("month,price"));
        Assert.Equal(600, Read(Months(600)).Curves[0].Quotes.Count);
        Assert.Contains("limit of 600 months", Refusal(Months(601)));
    }

    [Fact]
    public void A_file_of_errors_gets_a_short_refusal() =>
        Assert.Equal(21, Refusal("month,price¶2026-04,3" + string.Concat(Enumerable.Repeat("¶2026-05,x", 1_000))).Split('\n').Length);
}
