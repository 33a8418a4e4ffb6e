using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests;

/// <summary>The example's pnl.csv was priced apart from Closeout, by Black's formula, and rounded to whole euros.</summary>
public sealed class InitOptionsTests : IDisposable
{
    private static readonly string[] Indices = ["--volatility-index", "Shares=Shares vol", "crude=Crude vol"];

    private readonly Scratch scratch = new();

    private string Model => scratch.Path("model.json");

    private static string[] Positions => ["--positions", Example("positions")];

    private static string[] ByTerms => [.. Positions, "--history", Example("history"), "--contracts", Example("contracts")];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void ByTermsOrByOwnPrices_TheLossIsAQuantileOfTheIndependentGains()
    {
        Dictionary<string, double> held = Rows("positions").ToDictionary(row => row[0], row => Number(row[1]));
        string[][] gains = Rows("pnl");
        double[] losses = [.. Enumerable.Range(2, 301).Select(s => -gains.Sum(row => held[row[0]] * Number(row[s]))).Order()];

        // Each contract's gain is rounded by at most a half, and so is its mean.
        double expected = losses[^4] - losses.Average();
        double rounding = held.Values.Sum(Math.Abs);
        string[] own = ["--scenarios", Example("pnl"), "--set", "scenarios.figures=changes", "scenarios.per=contract"];
        string[] unscaled = [.. ByTerms, .. Indices, "--set", "history.decay=1"];
        foreach (string[] tables in new string[][] { unscaled, [.. Positions, .. own, .. ByTerms[^2..]] })
        {
            Assert.DoesNotContain("warning", Init([.. tables, "--default", "North"]).Error, StringComparison.Ordinal);
            Assert.Equal(expected, StressLoss(), rounding);
        }
    }

    [Fact]
    public void ByTerms_TheHorizonIsTwoDays_ACalmPastIsScaledUp_AndAShortOneIsPointedOut()
    {
        Call init = Calls.Succeed(["init", "--out", Model, .. ByTerms, .. Indices]);

        Assert.Contains("changes over 2 days", init.Error, StringComparison.Ordinal);
        Assert.Contains("the stress at 99.9% is the worst of only 301 scenarios", init.Error, StringComparison.Ordinal);
        Assert.Contains("\n      \"decay\": 0.94,", File.ReadAllText(Model), StringComparison.Ordinal);
    }

    [Fact]
    public void AnIndexThatWasNotPaired_IsPointedOut_AndLeftOut()
    {
        Call init = Init([.. ByTerms, .. Indices[..2]]);

        Assert.Contains("valued on 2026-03-02, and revalued in each", init.Error, StringComparison.Ordinal);
        Assert.Contains("--volatility-index 'Crude=Crude vol'", init.Error, StringComparison.Ordinal);
        Assert.Contains("\"assets\": [\"Shares\", \"Crude\", \"Shares vol\"]", File.ReadAllText(Model), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Shares", "expected UNDERLYING=INDEX")]
    [InlineData("Shares=Share vol", "there is no column 'Share vol'. Did you mean 'Shares vol'?")]
    [InlineData("Gold=Shares vol", "no option is valued by its terms on 'Gold'")]
    public void AWrongPair_IsRefused(string pair, string message) =>
        Call.Of(["init", "--out", Model, .. ByTerms, "--volatility-index", pair]).Refused(message);

    [Fact]
    public void Options_AreNoLadder() =>
        Call.Of(["init", "--out", Model, .. ByTerms, "--ladder", "receive"]).Refused("and is no option");

    [Fact]
    public void AnExportThatHoldsTheTerms_NeedsNoContracts_AndItsColumnComesBeforeThePair()
    {
        Dictionary<string, string[]> terms = Rows("contracts").ToDictionary(row => row[0]);
        IEnumerable<string> lines =
            from row in Rows("positions")
            let own = terms[row[0]]
            from side in new[] { ("North", 1), ("South", -1) }
            select string.Join(';', [side.Item1, .. own[..7], own[1] + " vol", $"{side.Item2 * (int)Number(row[1])}"]);
        const string Header = "member;contract;underlying;put/call;strike;expiry;multiplier;iv;volatilityFactor;quantity";
        string export = scratch.Write("export.csv", string.Join('\n', lines.Prepend(Header)));
        Init([.. ByTerms, .. Indices, "--default", "North"]);
        double expected = StressLoss();

        Init(["--positions", export, "--history", Example("history"), "--volatility-index", "Shares=Crude vol"]);

        Assert.Equal(expected, StressLoss(), 1e-9 * expected); // rounding only
    }

    [Fact]
    public void TheExample_LosesMoreThanItsMargin_WhenOnlyVolatilityMoves()
    {
        JsonNode waterfall = Call.Of("waterfall", Example("model", "json"), "--format", "json").Json;

        JsonNode calm = waterfall["scenarios"]!.AsArray().Single(each => (string?)each!["name"] == "Volatility alone")!;
        Assert.True((double)calm["loss"]! > (double)waterfall["layers"]![0]!["available"]!);
    }

    private static string Example(string name, string ending = "csv") => Call.Example($"options/{name}.{ending}");

    private static string[][] Rows(string name) => [.. File.ReadLines(Example(name)).Skip(2).Select(line => line.Split(','))];

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private Call Init(string[] options) => Calls.Succeed(["init", "--force", "--out", Model, "--horizon-days", "2", .. options]);

    private double StressLoss() =>
        (double)Call.Of("waterfall", Model, "--stress-level", "0.99", "--format", "json").Json["stressLoss"]!;
}
