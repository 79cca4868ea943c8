using GasStorage.Core;

namespace GasStorage.Files.Tests;

public class PositionFileTests
{
    [Theory]
    [InlineData("month,volume¶2026-04,120000¶2027-01,-120000")]
    [InlineData("Book A¶¶MONTH ; Volume (MMBtu)¶Apr-26;120.000,0¶Jan-27;-120.000¶Total;0")]
    [InlineData("month,volume¶2026-04,\"120,000\"¶2027-01,\"(120,000)\"¶2026-04,120000")]
    [InlineData("Contract\tPosition\tPrice¶NGJ26\t120,000\t3.1¶NGF27\t-120,000\t4.1")]
    [InlineData("month,side,lots,volume¶2026-04,Buy,12,120000¶2027-01,SELL,12,120000")]
    [InlineData("2026-04,120000¶2027-01,-120000")]
    [InlineData("""{"months":[{"month":"2026-04","filled":120000,"inventory":5},{"month":"2027-01","filled":-120000,"inventory":0}]}""")]
    public void A_position_is_read_as_saved(string text) =>
        Assert.Equal(["2026-04=120000", "2027-01=-120000"], Read(text));

    [Fact]
    public void A_header_alone_is_an_empty_position() => Assert.Empty(Read("month,volume¶"));

    [Theory]
    [InlineData("month,volume¶2026-04,¶2026-05,1", "line 2: 2026-04 has no volume")]
    [InlineData("month,volume¶2026-04,1¶Q3 26,1", "line 3: 'Q3 26' under 'month' is not one month")]
    [InlineData("month,volume¶2026-04,1¶2026-04,2", "line 3: 2026-04 is also on line 2")]
    [InlineData("month,lots¶2026-04,12", "not in lots")]
    [InlineData("month,position (lots)¶2026-04,12", "not in lots")]
    [InlineData("month,price¶2026-04,3.1", "needs one column 'volume'")]
    [InlineData("month;volume¶2026-04;120.000", "could be 120 or 120000")]
    [InlineData("month,volume¶2026-04,120,000", "3 cells under 2 headings")]
    [InlineData("month,volume¶2026-04,1e20", "beyond the limit")]
    [InlineData("month,side,volume¶2026-04,buy,-5", "does not fit")]
    [InlineData("month,volume¶April,lots", "month")]
    public void A_row_that_cannot_be_held_is_refused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Read(text)).Message);

    private static string[] Read(string text)
    {
        using var scratch = new Scratch();
        return [.. PositionFile.Read(scratch.Write("position", text.Replace('¶', '\n'))).Select(month => $"{month.Key}={month.Value}")
            .Order()];
    }
}
