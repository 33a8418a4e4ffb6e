using System.Text;
using static Closeout.Files.Tests.Support.Exports;

namespace Closeout.Files.Tests.Tables;

/// <summary>A file that is no table is called what it is, under its own name.</summary>
public class OtherFileTests
{
    [Theory]
    [InlineData("PAR1\u0015\u0004\0\0PAR1", "a Parquet file")]
    [InlineData("ARROW1\0\0\u00FF", "a Feather or Arrow file")]
    [InlineData("SQLite format 3\0\u0010", "an SQLite database")]
    [InlineData("%PDF-1.4\n1 0 obj\n", "a PDF document")]
    [InlineData("BZh91AY&SY\u00C1", "a bzip2 archive, which cannot be read. Unpack it")]
    [InlineData("<!DOCTYPE html>\n<p>Sign in, please</p>", "a web page or XML")]
    [InlineData("[{\"Date\": \"2026-01-05\", \"Oil\": 70}]", "JSON")]
    [InlineData("{\n  \"Oil\": [70, 71]\n}", "JSON")]
    [InlineData("Date        Oil    Gas\n2026-01-05  70.1   30.2\n2026-01-06  70.3   30.0\n", "fixed-width text")]
    [InlineData("Date        Oil      Gas\n2026-01-05  1,070.1  30.2\n2026-01-06    970.3  30.0\n", "fixed-width text")]
    [InlineData("Date Oil Gas\n2026-01-05 70.1 30.2\n2026-01-06 70.3 30\n", "fixed-width text, or its columns are parted")]
    [InlineData("20260105OIL0007010\n20260105GAS0003020\n20260106OIL0007030\n", "fixed-width text")]
    public void AnotherKindOfFile_IsNamed(string content, string kind)
    {
        byte[] bytes = Encoding.Latin1.GetBytes(content);

        Assert.StartsWith($"h: this is {kind}", Errors(() => WithPrices(bytes)), StringComparison.Ordinal);
        Assert.StartsWith($"p: this is {kind}", Errors(() => WithPositions(bytes)), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("PAR1,Oil\n1,2\n")]
    [InlineData("[Member],[Oil]\nA,1\n")]
    [InlineData("Crude oil\n1 070.5\n1 071.5\n1 069.5\n")]
    [InlineData("Symbol\nOIL   260116C00070000\nOIL   260116P00070000\nOIL   260116C00075000\n")]
    [InlineData("Series,Price\nOIL   260116C00070000,1\nOIL   260116P00070000,2\n")]
    [InlineData("2026-01-05 16:00,70.1,30.2\n2026-01-06 16:00,70.3,30.0\n")]
    public void ATableThatLooksALittleLikeOne_IsRead(string text)
    {
        using var scratch = new Scratch();
        var source = new Files.Tables.TableSource(scratch.Write("t", text));

        Assert.Single(Files.Tables.TableReader.Grids(source, cell => cell == "Symbol", new ReadLog()));
    }
}
