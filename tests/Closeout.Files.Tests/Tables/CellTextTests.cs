using System.Globalization;
using Closeout.Files.Tables;

namespace Closeout.Files.Tests.Tables;

public class CellTextTests
{
    [Theory]
    [InlineData("1,234,567.5", '.', 1234567.5)]
    [InlineData("1.234.567,5", ',', 1234567.5)]
    [InlineData("1\u202F234,5", ',', 1234.5)]
    [InlineData("1'234.5", '.', 1234.5)]
    [InlineData("12,34,567", '.', 1234567.0)]
    [InlineData("(1,200.50)", '.', -1200.5)]
    [InlineData("$ (3)", '.', -3.0)]
    [InlineData("-€3", '.', -3.0)]
    [InlineData("−0,5", ',', -0.5)]
    [InlineData("250-", '.', -250.0)]
    [InlineData("4.35 %", '.', 0.0435)]
    [InlineData("(5%)", '.', -0.05)]
    [InlineData("+1.5E-3", '.', 0.0015)]
    [InlineData(".5", '.', 0.5)]
    [InlineData("1,5", '.', null)]
    [InlineData("0,500", '.', null)]
    [InlineData("1,2345", '.', null)]
    [InlineData("1.2.3", '.', null)]
    [InlineData("--3", '.', null)]
    [InlineData("(-3)", '.', null)]
    [InlineData("1e999", '.', null)]
    [InlineData("NaN", '.', null)]
    [InlineData("2024-01-31", '.', null)]
    public void Numbers(string text, char mark, double? expected) => Assert.Equal(expected, NumberText.Parse(text, mark));

    [Fact]
    public void PlainNumbers_AreRoundedAsTheRuntimeRoundsThem()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 20_000; trial++)
        {
            string digits = random.GetString("0123456789", random.Next(1, 19));
            string text = (trial % 2 == 0 ? "-" : "") + digits.Insert(random.Next(digits.Length + 1), ".");

            Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), NumberText.Parse(text, '.'));
        }
    }

    [Theory]
    [InlineData("2026-03-08")]
    [InlineData("2026/3/8")]
    [InlineData("20260308")]
    [InlineData("08.03.2026")]
    [InlineData("8/3/26")]
    [InlineData("08-Mar-26")]
    [InlineData("08MAR2026")]
    [InlineData("March 8th, 2026")]
    [InlineData("Sun, 8 Mar 2026 17:30:00 GMT")]
    [InlineData("8. März 2026")]
    [InlineData("2026-03-08T23:00:00-05:00")]
    [InlineData("2026年3月8日")]
    [InlineData("46089")]
    public void Dates(string text) => Assert.Equal(new DateOnly(2026, 3, 8), DateText.Parse(text, DateOrder.Dmy));

    [Theory]
    [InlineData("2026-02-30")]
    [InlineData("Total")]
    [InlineData("As of 8 March 2026")]
    [InlineData("4.06")]
    public void NotDates(string text) => Assert.False(DateText.IsDate(text));
}
