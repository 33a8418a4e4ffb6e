using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests;

public class PlanTests
{
    private static readonly string Model = Call.Example("plan/model.json");

    [Fact]
    public void TheExample_HedgesFirst_AndBeatsEveryAlternative()
    {
        JsonNode plan = Call.Of("plan", Model, "--format", "json").Json;

        JsonNode first = plan["orders"]![0]!;
        Assert.Equal((1, "Index Mar", true), ((int)first["day"]!, (string)first["asset"]!, (bool)first["opensPosition"]!));
        Assert.Equal(3, plan["alternatives"]!.AsArray().Count);
        foreach (string cost in new[] { "objective", "cashCost" })
        {
            Assert.All(plan["alternatives"]!.AsArray(), other => Assert.True((double)plan[cost]! < (double)other![cost]!));
        }

        double parts =
            (double)plan["tradingCost"]!
            + (double)plan["risk"]!
            + (2 * (double)plan["biddersCost"]!)
            + (double)plan["packageSpread"]!;
        Assert.Equal(parts, (double)plan["objective"]!, 1e-6);
        Assert.InRange((double)plan["gap"]!, 0, 1e-8 * parts);
    }

    [Fact]
    public void ThePlansPage_ShowsWhatTheCommandPrints()
    {
        string output = Call.Of("plan", Model).Output;
        string page = File.ReadAllText(Repository.Path("docs/plan.md"));

        string[] tables = page.Split("```text\n")[1].Split("```")[0].Split("\n\n");

        Assert.Equal(3, tables.Length);
        Assert.All(tables, table => Assert.Contains(table, output, StringComparison.Ordinal));
    }

    [Fact]
    public void Options_ReplaceTheModelsDaysAndParticipation_AndCsvIsTheTradeList()
    {
        string[] lines = Call.Of("plan", Model, "--days", "5", "--participation", "0.1", "--format", "csv")
            .Output.TrimEnd()
            .Split('\n');

        Assert.Contains("day,asset,contracts,shareOfVolume,cost,holding,opensPosition,atCap", lines[0], StringComparison.Ordinal);
        Assert.Contains(lines, line => line.StartsWith("5,Mining Mar,-1200,0.1,", StringComparison.Ordinal));
    }

    [Fact]
    public void ASweepOfPlans_HasTheExamplesOwnPlan()
    {
        JsonNode dearest = Call.Of("sweep", Model, "--plan", "--format", "json").Json["cases"]![0]!;
        JsonNode plan = Call.Of("plan", Model, "--format", "json").Json;

        Assert.Equal(("Delta", 36), ((string)dearest["members"]![0]!, (int)dearest["daysNeeded"]!));
        Assert.Equal(
            (double)plan["cashCost"]! / (double)plan["waterfall"]!["layers"]![0]!["available"]!,
            (double)dearest["addOnToMargin"]!,
            1e-9
        );
    }

    [Fact]
    public void Run_ChecksDepth_OnlyWithVolumes()
    {
        Assert.Contains("A check on depth", Call.Of("run", Model).Prose, StringComparison.Ordinal);
        Assert.Equal("Shipping Dec", (string?)Call.Of("run", Model, "--format", "json").Json["depthCheck"]!["withoutVolume"]![0]);
        Assert.Null(Call.Of("run", Call.First, "--format", "json").Json["depthCheck"]);
    }

    [Fact]
    public void BadRequests_AreRefused()
    {
        Call.Of("plan", Call.First).Refused("a plan needs daily volumes");
        Call.Of("plan", Model, "--participation", "25").Refused("--participation");
        Call.Of("plan", Model, "--days", "0").Refused("--days");
    }

    [Theory]
    [InlineData("\"within\": -0.02", "plan.within")]
    [InlineData("\"trade\": [\"Index Mar\", \"Index Mrz\"]", "there is no contract named 'Index Mrz'")]
    [InlineData("\"trade\": []", "the list is empty")]
    public void BadSettings_AreRefused(string setting, string error)
    {
        using var scratch = new Scratch();

        Call.Of("plan", Changed(scratch, "plan", setting)).Refused(error);
    }

    [Fact]
    public void APlanInListedContracts_NamesThem()
    {
        using var scratch = new Scratch();

        string prose = Call.Of("plan", Changed(scratch, "plan", "\"trade\": [\"Index Jun\"]")).Prose;

        Assert.Contains("Only 'Index Jun' may be traded.", prose, StringComparison.Ordinal);
    }

    /// <summary>The horizon is two days. A plan that can trade nothing loses √(days at risk/2) times the stress.</summary>
    [Theory]
    [InlineData("1", false)]
    [InlineData("3", true)]
    public void APlanThatLosesMoreThanANamedStressDoesAtOnce_SaysWhy(string days, bool says)
    {
        using var scratch = new Scratch();
        string model = Changed(scratch, "waterfall", "\"scenarios\": \"stresses.csv\"");
        scratch.Write("stresses.csv", "name,Index,Mining,Shipping\nFall,-10%,-10%,-10%\n");

        string prose = Call.Of("plan", model, "--days", days, "--participation", "1e-9").Prose;

        Assert.Equal(says, prose.Contains("a stress is a move over 2 days, the plan is at risk for", StringComparison.Ordinal));
    }

    [Fact]
    public void Init_TakesATableOfContracts()
    {
        using var scratch = new Scratch();
        static string Table(string name) => Call.Example($"plan/{name}.csv");

        Call init = Call.Of([
            "init",
            "--positions",
            Table("positions"),
            "--assets",
            Table("underlyings"),
            "--correlation",
            Table("correlation"),
            "--contracts",
            Table("contracts"),
            "--horizon-days",
            "2",
            "--out",
            scratch.Path("m.json"),
        ]);

        Assert.Equal(0, init.Exit);
        Assert.Contains("new positions in 'Index Mar'", Call.Of("plan", scratch.Path("m.json")).Prose, StringComparison.Ordinal);
    }

    [Fact]
    public void Init_TakesVolumesFromADownload_AndWritesAnAuctionInLots()
    {
        using var scratch = new Scratch();
        IEnumerable<string> days = Enumerable.Range(1, 28).Select(day => $"2026-02-{day:00},70,75,65,{70 + (day % 4)},4000\n");
        string prices = scratch.Write("OIL.csv", "Date,Open,High,Low,Close,Volume\n" + string.Concat(days));
        string positions = scratch.Write("p.csv", "member,OIL\nA,9000\nB,-5000\nC,-4000\n");

        Call.Of("init", "--positions", positions, "--history", prices, "--out", scratch.Path("m.json"));

        Assert.Equal(-1000, (int)Call.Of("plan", scratch.Path("m.json"), "--format", "json").Json["orders"]![0]!["contracts"]!);
        JsonNode run = Call.Of("run", scratch.Path("m.json"), "--format", "json").Json;
        Assert.Equal("all-in", (string?)run["rankBy"]);
        Assert.Contains(run["strategies"]!.AsArray(), strategy => (int?)strategy!["auction"]?["lots"] == 10);
    }

    /// <summary>A copy of the example, with other settings in one of its sections.</summary>
    private static string Changed(Scratch scratch, string section, string settings)
    {
        foreach (string table in Directory.GetFiles(Path.GetDirectoryName(Model)!, "*.csv"))
        {
            File.Copy(table, scratch.Path(Path.GetFileName(table)));
        }

        string key = $"  \"{section}\":";
        IEnumerable<string> lines = File.ReadLines(Model)
            .Select(line => line.StartsWith(key, StringComparison.Ordinal) ? $"{key} {{ {settings} }}," : line);
        return scratch.Write("model.json", string.Join('\n', lines));
    }
}
