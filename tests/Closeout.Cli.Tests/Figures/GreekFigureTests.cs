using System.Globalization;
using System.Text.Json.Nodes;
using static Closeout.Cli.Tests.Figures.LibraryJson;

namespace Closeout.Cli.Tests.Figures;

/// <summary>What people are shown and told of a book's greeks follows from those in JSON, and from the scenarios.</summary>
public class GreekFigureTests
{
    private static readonly Sample Plan = Sample.All["plan of options"];

    [Theory]
    [InlineData("plan")]
    [InlineData("run")]
    [InlineData("report", "--out", "-")]
    public void EachEveningsGreeks_AreShown(string command, params string[] options)
    {
        string output = Calls.Succeed([command, Plan.Model, .. options]).Output;

        IEnumerable<ShownTable> shown = command == "report" ? ShownTable.InReport(output) : ShownTable.InTerminal(output);

        Faults.None(
            ExpectedTable.Differences(
                [Table(Plan.Json.Rows("days"))],
                shown.Where(table => table.Caption.StartsWith("Greeks", StringComparison.Ordinal))
            )
        );
    }

    [Theory]
    [InlineData("plan")]
    [InlineData("run")]
    [InlineData("report", "--out", "-")]
    public void TheSentences_SayWhatTheBookIs_AndWhatTheOrdersRemove(string command, params string[] options)
    {
        JsonObject[] rows = [.. Table(Plan.Json.Rows("days")).Rows];
        double Gross(string key, int day) => rows.Where(row => row.Number("day") == day).Sum(row => Math.Abs(row.Number(key)));
        string Removed(string key) => (100 * (1 - (Gross(key, 3) / Gross(key, 0)))).ToString("G3", CultureInfo.InvariantCulture);

        string prose = System.Net.WebUtility.HtmlDecode(Calls.Succeed([command, Plan.Model, .. options]).Prose);

        // Alpha has sold puts and calls on the index, which outweigh the calls that it has bought on oil.
        Assert.Contains(
            "The book is net long delta, short gamma and short vega over 2 underlyings, and largest in 'Index'. "
                + $"The orders remove {Removed("fromDelta")}% of its gross delta, {Removed("fromGamma")}% of its gross gamma and "
                + $"{Removed("vega")}% of its gross vega. What they leave to the auction is net short delta, short gamma and",
            prose,
            StringComparison.Ordinal
        );
    }

    /// <summary>Future is long ten futures, and Synthetic is as long through calls and puts of one strike.</summary>
    [Theory]
    [InlineData("Future", "The book is long delta, flat gamma and flat vega in 'Index'. The orders remove")]
    [InlineData("Synthetic", "The book is long delta, flat gamma and flat vega in 'Index'. The orders remove")]
    [InlineData("Writer", "The book is short delta, short gamma and short vega in 'Index'.")]
    public void ABookInOneUnderlying_IsLongShortOrFlat(string member, string sentence)
    {
        using var scratch = new Scratch();
        scratch.Write("scenarios.csv", File.ReadAllText(ModelText.Path("options/scenarios.csv")));
        scratch.Write(
            "contracts.csv",
            """
            asset,underlying,type,strike,expiry,volatility,volatilityFactor,volume
            F,Index,future,,,,,90000
            C,Index,call,4900,2026-04-17,0.24,Fear,0
            P,Index,put,4900,2026-04-17,0.24,Fear,0
            """
        );
        scratch.Write(
            "positions.csv",
            "member,F,C,P\nFuture,10,0,0\nSynthetic,0,10,-10\nWriter,0,-90,0\nAlpha,-10,80,10\n"
        );
        string model = scratch.Write("model.json", File.ReadAllText(Plan.Model));

        string prose = Calls.Succeed("plan", model, "--default", member).Prose;

        Assert.Contains(sentence, prose, StringComparison.Ordinal);
        Assert.Equal(member == "Writer", prose.Contains("of its gamma", StringComparison.Ordinal));
    }

    /// <summary>For the sample's market: every underlying on every day, the largest first.</summary>
    /// <param name="days">Objects that have the key "greeks", in order from day 0.</param>
    internal static ExpectedTable Table(params JsonObject[] days)
    {
        IEnumerable<JsonObject> rows =
            from name in days.SelectMany(day => day.Rows("greeks")).Select(greeks => greeks.Text("name")).Distinct()
            let rise = StandardDeviation(name)
            from day in Enumerable.Range(0, days.Length)
            let held = days[day].Rows("greeks").SingleOrDefault(greeks => greeks.Text("name") == name) ?? []
            select Join(
                new { Delta = 0, Gamma = 0, Vega = 0 },
                held,
                new { name, day, rise, FromDelta = held.Number("delta") * rise },
                new { FromGamma = held.Number("gamma") * rise * rise / 2 }
            );
        static double Size(JsonObject row) =>
            Math.Abs(row.Number("fromDelta")) + Math.Abs(row.Number("fromGamma")) + Math.Abs(row.Number("vega"));
        return new(
            "Greeks",
            "Underlying=name|Day=#day|Delta=~delta|Gamma=~gamma|Vega=~vega|Rise of 1 s.d.=~rise|"
                + "Gain from delta=~fromDelta|Gain from gamma=~fromGamma",
            [.. rows.GroupBy(row => row.Text("name")).OrderByDescending(same => same.Max(Size)).SelectMany(same => same)]
        );
    }

    private static double StandardDeviation(string factor)
    {
        string[][] lines = [.. File.ReadLines(ModelText.Path("options/scenarios.csv")).Select(line => line.Split(','))];
        int column = Array.IndexOf(lines[0], factor);
        double[] levels = [.. lines[1..].Select(line => double.Parse(line[column], CultureInfo.InvariantCulture))];
        double mean = levels.Average();
        return Math.Sqrt(levels.Average(level => (level - mean) * (level - mean)));
    }
}
