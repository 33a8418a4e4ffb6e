using System.Globalization;
using System.Text;
using Closeout.Files.Json;
using Closeout.Files.Tables;

namespace Closeout.Files.Tests.Tables;

/// <summary>The readers of cells, numbers and dates on seeded random text, and at their limits.</summary>
public class RandomTextTests
{
    [Fact]
    public void AnyCells_ComeBackFromCsv()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 500; trial++)
        {
            string Cell() => $"a{Draw(random, "ab1,;\"\n é", 5)}z";
            string[][] rows = [.. Enumerable.Range(0, 3).Select(_ => new[] { Cell(), Cell(), Cell() })];
            string Written(string cell) => cell.AsSpan().ContainsAny(",\"\n") ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell;
            string end = random.GetItems(["\n", "\r\n", "\r"], 1)[0];

            Grid grid = Split(string.Join(end, rows.Select(row => string.Join(',', row.Select(Written)))));

            Assert.Equal(rows, grid.Rows.Select(row => row.Texts.ToArray()));
            Assert.Equal(2 + string.Concat(rows[0]).Count('\n'), grid.Rows[1].Line);
        }
    }

    [Theory]
    [InlineData("R")]
    [InlineData("G9")]
    [InlineData("F4")]
    [InlineData("E18")]
    public void PrintedNumbers_AreReadToTheLastBit_FromBytesAndFromText(string format)
    {
        var random = new Random(2);
        for (int trial = 0; trial < 5000; trial++)
        {
            string text = ((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-9, 12))).ToString(
                format,
                CultureInfo.InvariantCulture
            );
            double expected = double.Parse(text, CultureInfo.InvariantCulture);

            Assert.Equal(expected, NumberText.Plain(Encoding.UTF8.GetBytes(text), '.'));
            Assert.Equal(expected, NumberText.Parse($"{text} €", '.'));
            Assert.Equal(expected, NumberText.Parse(text.Replace('.', ','), ','));
        }
    }

    [Fact]
    public void AnyText_IsAFiniteNumberOrNone_AndThePlainWayAgreesWithTheFullOne()
    {
        var random = new Random(3);
        int plain = 0;
        for (int trial = 0; trial < 100_000; trial++)
        {
            string text = Draw(random, "0011234599..,-+eE%()' $", 9);
            char mark = trial % 2 == 0 ? '.' : ',';

            Assert.True(double.IsFinite(NumberText.Parse(text, mark) ?? 0), text);
            if (NumberText.Plain(Encoding.UTF8.GetBytes(text), mark) is double quick && quick != 0)
            {
                Assert.Equal(quick, NumberText.Parse($" {text}", mark));
                plain++;
            }
        }

        Assert.True(plain > 1000);
    }

    [Fact]
    public void AnyText_IsADateOrNone()
    {
        string[] pieces = "0|1|01|12|13|29|31|99|0001|2024|9999|-|-|/|.| |T|:|Z|+|Feb|mars|,|PM|23:30|1e9|٣".Split('|');
        var random = new Random(4);

        int dates = Enumerable
            .Range(0, 50_000)
            .Select(_ => string.Concat(random.GetItems(pieces, random.Next(1, 9))))
            .Count(text => Enum.GetValues<DateOrder>().Any(order => DateText.Parse(text, order) is not null));

        Assert.InRange(dates, 10, 25_000);
    }

    [Fact]
    public void ATablesNumbers_NeverBecomeText()
    {
        const int Rows = 5000;
        const int Columns = 100;
        string[] assets = [.. Enumerable.Range(0, Columns).Select(j => $"A{j}")];
        var random = new Random(5);
        string Line(int _) => string.Join(',', assets.Select(_ => $"{random.Next(10, 99)}.{random.Next(1000, 9999)}"));
        using var scratch = new Scratch();
        IEnumerable<string> lines = Enumerable.Range(0, Rows).Select(Line).Prepend(string.Join(',', assets));
        string path = scratch.Write("s.csv", string.Join('\n', lines));
        long before = GC.GetAllocatedBytesForCurrentThread();

        var table = new Files.Sources.ScenarioTable(new TableSource(path), [.. assets], [], described: false, new ReadLog());
        Assert.All(assets, asset => Assert.Equal(Rows, table.Column(asset).Length));

        // A cell takes 8 bytes in the file, 4 to mark it, and 8 as a number. As text it would take 40 more.
        Assert.InRange((GC.GetAllocatedBytesForCurrentThread() - before) / (Rows * Columns), 20, 32);
    }

    [Fact]
    public void TooManyLines_AreRefused() =>
        Assert.Contains(
            "limit of 20,000,000 lines",
            Assert.Throws<InputException>(() => Split(new string('\n', DelimitedText.MaxLines + 1))).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void TooManyJsonValues_AreRefusedBeforeAnyIsKept()
    {
        string text = new StringBuilder().Insert(0, "0,", JsonText.MaxValues).Insert(0, '[').Append(']').ToString();
        long before = GC.GetAllocatedBytesForCurrentThread();

        var failure = Assert.Throws<InputException>(() => JsonText.Parse(text, "big.json", new ReadLog()));

        Assert.Contains("limit of 30,000,000 values", failure.Message, StringComparison.Ordinal);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2L * text.Length);
    }

    private static string Draw(Random random, string letters, int most) => random.GetString(letters, random.Next(most + 1));

    private static Grid Split(string text) => DelimitedText.Read(Encoding.UTF8.GetBytes(text), "t.csv", ',', _ => false);
}
