using System.Globalization;
using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests;

public sealed class LadderTests : IDisposable
{
    /// <summary>Student's quantile at 99% on 6 degrees of freedom, whose variance is 1.5.</summary>
    private const double T = 3.142668403291;
    private const string Header = "Date,2 Yr,5 Yr,10 Yr,30 Yr";
    private const string Wide = "Member,2Y,30Y\nA,-200,900\nB,150,-500\nC,50,-400\n";

    private static readonly string[][] Yields =
    [
        .. File.ReadLines(Call.Example("ladder/yields.csv")).Skip(2).Select(line => line.Split(',')),
    ];

    private readonly Scratch scratch = new();

    private string Model => scratch.Path("model.json");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(Wide, Header, 1)]
    [InlineData(Wide, Header, 0.01)]
    [InlineData(Wide, "Date,DGS2,DGS5,DGS10,DGS30", 1)]
    [InlineData(Wide, "Date,EUR swap 2-year,EUR swap 5-year,EUR swap 10-year,EUR swap 30-year", 1)]
    [InlineData("Tenor,A,B\n24M,-200,200\n30 years,900,-900\n", Header, 1)]
    [InlineData("Member,2Y DV01,30Y DV01\nA,-200,900\nB,200,-900\n", Header, 100)]
    [InlineData("Firm,Bucket,PV01 (EUR)\nA,2y,-200\nA,360m,900\nB,2 Yr,200\nB,30Y,-900\n", Header, 100)]
    [InlineData("Firm,Tenor,Quantity,BPV\nA,2y,-1,-200\nA,30y,1,900\nB,2y,1,200\nB,30y,-1,-900\n", Header, 1)]
    [InlineData("Firm,Tenor,Side,DV01\nA,2y,Pay,200\nA,30y,Receive,900\nB,2y,Receive,200\nB,30y,Pay,900\n", Header, 1)]
    public void Init_GivesTheValueAtRiskOfTheDv01s_InAnyLayoutAndUnit(string ladder, string header, double unit)
    {
        Call init = Init(ladder, History(header, unit), "--set", "history.decay=1");

        double[] gains = [.. Yields.Zip(Yields.Skip(1), (a, b) => (200 * Rise(a, b, 1)) - (900 * Rise(a, b, 4)))];
        double mean = gains.Average();
        double expected = T * Math.Sqrt(5 / 1.5 * gains.Sum(gain => (gain - mean) * (gain - mean)) / (gains.Length - 1));
        JsonNode waterfall = Call.Of("waterfall", Model, "--stress-level", "0.99", "--format", "json").Json;
        Assert.Equal(expected, (double)waterfall["stressLoss"]!, 1e-9 * expected); // rounding only
        Assert.Contains("If it pays, add --ladder pay", init.Error, StringComparison.Ordinal);
        Assert.Equal("[200,-900]", Book());
    }

    [Fact]
    public void ALadderThatIsOnlyGuessed_IsSaidToBe_AndTheFlagSettlesIt()
    {
        string history = History(Header, 1);

        Assert.Contains("were taken to be DV01s", Init(Wide, history).Error, StringComparison.Ordinal);
        Assert.DoesNotContain("warning", Init(Wide, history, "--ladder", "pay").Error, StringComparison.Ordinal);
        Assert.Equal("[-200,900]", Book());
        Assert.Contains("100 times too little", Init(Wide, history, "--ladder", "no").Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("In thousands of euros\n")]
    [InlineData("DV01 (EUR k)\n")]
    public void ATitleThatScalesTheLadder_IsApplied(string title) =>
        Assert.Contains("were read in thousands", Init(title + Wide, History(Header, 1)).Error, StringComparison.Ordinal);

    [Fact]
    public void TenorsWithMultipliers_StayContracts_WithAWarning()
    {
        string contracts = scratch.Write("c.csv", "asset,multiplier\n2Y,10\n30Y,10\n");

        Call init = Init(Wide, History(Header, 1), "--contracts", contracts);

        Assert.Contains("If they are DV01s, add --ladder receive", init.Error, StringComparison.Ordinal);
        Assert.Equal("[-2000,9000]", Book());
    }

    [Fact]
    public void TheExample_LosesItsDv01sTimesItsWorstStress()
    {
        JsonNode waterfall = Call.Of("waterfall", Call.Example("ladder/model.json"), "--format", "json").Json;

        double expected = (-220_000 * 10) + (150_000 * 25) + (480_000 * 45) + (900_000 * 70);
        Assert.Equal(expected, (double)waterfall["stressLoss"]!, 1e-6);
    }

    [Fact]
    public void ThePlanOfAReceiver_PaysFixed_InEveryFormat()
    {
        string model = Call.Example("ladder/model.json");

        JsonNode plan = Call.Of("plan", model, "--format", "json").Json;

        // A quarter of the 600,000 that trade in a day.
        JsonNode order = plan["orders"]!.AsArray().First(each => (string?)each!["asset"] == "30Y")!;
        Assert.Equal(("pay", 150_000, 150_000), ((string?)order["side"], (int)order["dv01"]!, (int)order["contracts"]!));
        Assert.Matches(@"1 +30Y +pay +150,000 .* receive 750,000", Call.Of("plan", model).Output);
        Assert.Matches(@"\n1,30Y,150000,.*,pay,150000\r?\n", Call.Of("plan", model, "--format", "csv").Output);
        Calls.Succeed("report", model, "--out", scratch.Path("report.html"));
        Assert.Contains("receive 750,000", File.ReadAllText(scratch.Path("report.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void ThousandsInAnotherCurrency_GiveOrdersInTheLaddersOwnDv01()
    {
        string contracts = scratch.Write("c.csv", "tenor,multiplier,volume,currency\n2Y,1000,0,USD\n30Y,1000,40,USD\n");
        string[] rates = ["--set", "market.currency=EUR", "market.fxRates.USD=0.5"];
        Init(Wide, History(Header, 1), ["--contracts", contracts, "--ladder", "receive", .. rates]);

        JsonNode order = Call.Of("plan", Model, "--format", "json").Json["orders"]![0]!;

        Assert.Equal(("pay", 10_000, 10), ((string?)order["side"], (int)order["dv01"]!, (int)order["contracts"]!));
    }

    [Theory]
    [InlineData("stresses.csv", "scenario,2Y,5Y,10Y,30Y\nUp,0.5,0.5,0.5,0.5\n", "the largest move is only 0.5")]
    [InlineData("stresses.csv", "scenario,2Y,5Y,10Y,30Y\nUp,1%,1%,1%,1%\n", "For 100 basis points, write 100")]
    [InlineData("tenors.csv", "tenor,spread\n2Y,0.004\n5Y,0.004\n10Y,0.002\n30Y,0.01\n", "the widest is only 0.01")]
    [InlineData("tenors.csv", "tenor,delta\n2Y,2\n5Y,1\n10Y,1\n30Y,1\n", "a DV01 has no 'delta'")]
    public void FiguresInAnotherUnit_AreQuestioned(string file, string text, string message)
    {
        foreach (string path in Directory.GetFiles(Call.Example("ladder")))
        {
            scratch.Write(Path.GetFileName(path), Path.GetFileName(path) == file ? text : File.ReadAllText(path));
        }

        Assert.Contains(message, Call.Of("check", Model).Error, StringComparison.Ordinal);
    }

    /// <summary>In basis points.</summary>
    private static double Rise(string[] before, string[] after, int column) =>
        100 * (Number(after[column]) - Number(before[column]));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string History(string header, double unit)
    {
        string InUnit(string percent) => (unit * Number(percent)).ToString("G12", CultureInfo.InvariantCulture);
        return string.Join('\n', [header, .. Yields.Select(row => string.Join(',', [row[0], .. row[1..].Select(InUnit)]))]);
    }

    private string Book() => Call.Of("run", Model, "--format", "json").Json["default"]!["book"]!.ToJsonString();

    private Call Init(string ladder, string history, params string[] more) =>
        Calls.Succeed([
            "init",
            "--force",
            "--out",
            Model,
            "--default",
            "A",
            "--positions",
            scratch.Write("p.csv", ladder),
            "--history",
            scratch.Write("h.csv", history),
            .. more,
        ]);
}
