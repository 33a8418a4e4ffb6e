namespace Closeout.Cli.Tests;

public sealed class InitTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Model => scratch.Path("model.json");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void SidesOverAssets_NeedNoHeaderOverTheMembers()
    {
        using var scratch = new Scratch();
        string positions = scratch.Write("p.csv", ",Long,Long,Short,Short\n,Crude,Gas,Crude,Gas\nNorth,5,1,0,3\nSouth,0,2,5,0\n");
        string model = scratch.Path("model.json");

        Call.Of("init", "--positions", positions, "--history", Call.Example("tables/prices.csv"), "--out", model);

        Assert.Equal(
            "[5,-2]",
            Call.Of("run", model, "--default", "North", "--format", "json").Json["default"]!["book"]!.ToJsonString()
        );
    }

    /// <summary>The quantiles are the normal's and Student's on 6 degrees of freedom, at 99% and for unit variance.</summary>
    [Theory]
    [InlineData("Oil", false, null, 2.326347874, 1)]
    [InlineData("Oil", false, "0.9", 2.326347874, 0.9)]
    [InlineData("Oil", true, null, 2.565978006, 0.94)]
    [InlineData("Oil", true, "1", 2.565978006, 1)]
    [InlineData("10Y", false, null, 256.5978006, 0.94)] // a ladder, with 100 basis points in a percent
    public void WithContractsOrALadder_TheLawHasFatTails_AndFollowsAStormyWeek(
        string asset,
        bool contracts,
        string? given,
        double quantile,
        double decay
    )
    {
        double[] changes = [.. Enumerable.Range(0, 60).Select(day => (day < 54 ? 0.0625 : 0.25) * (day % 2 == 0 ? 1 : -1))];
        IEnumerable<string> rows = Enumerable
            .Range(0, 61)
            .Select(day => FormattableString.Invariant($"{new DateOnly(2026, 1, 1).AddDays(day):O},{4 + changes[..day].Sum()}"));
        string[] table = contracts ? ["--contracts", scratch.Write("c.csv", "asset,volume,spread\nOil,100,0.01\n")] : [];
        string[] settings = ["history.changes=absolute", .. given is null ? [] : new[] { $"history.decay={given}" }];
        string positions = scratch.Write("p.csv", $"member,{asset}\nA,1\nB,-1\n");
        string history = scratch.Write("h.csv", string.Join('\n', rows.Prepend($"date,{asset}")));

        Calls.Succeed(["init", "--positions", positions, "--history", history, "--out", Model, .. table, "--set", .. settings]);

        double[] weights = [.. changes.Select((_, day) => Math.Pow(decay, 59 - day))];
        double recent = changes.Zip(weights, (change, weight) => weight * change * change).Sum() / weights.Sum();
        double expected = quantile * Math.Sqrt(5 * recent * 60 / 59);
        double loss = (double)Call.Of("waterfall", Model, "--stress-level", "0.99", "--format", "json").Json["stressLoss"]!;
        Assert.Equal(expected, loss, 1e-9 * expected); // the quantiles' ten digits
    }

    [Theory]
    [InlineData(999, true)]
    [InlineData(1000, false)]
    public void TooFewScenariosForTheStress_ArePointedOut(int scenarios, bool told)
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, scenarios + 5)
            .Select(day => FormattableString.Invariant($"{new DateOnly(2023, 1, 1).AddDays(day):O},{70 + (day % 7)}"));
        string positions = scratch.Write("p.csv", "member,Oil\nA,1\nB,-1\n");
        string history = scratch.Write("h.csv", string.Join('\n', rows.Prepend("date,Oil")));
        string[] tables = ["--positions", positions, "--history", history];

        Call init = Calls.Succeed(["init", .. tables, "--out", Model, "--set", "history.method=scenarios"]);

        Assert.Equal(told, init.Error.Contains("Give a history of over 1,000 dates", StringComparison.Ordinal));
    }

    [Fact]
    public void TheReadme_ShowsWhatItsTwoCommandsPrint()
    {
        using var scratch = new Scratch();
        string model = scratch.Path("model.json");
        string shown = File.ReadAllText(Repository.Path("README.md")).Split("```text\n")[1].Split("```")[0];

        Call.Of(
            "init",
            "--positions",
            Call.Example("tables/positions.csv"),
            "--history",
            Call.Example("tables/prices.csv"),
            "--out",
            model
        );

        string[] parts = shown.Split("...\n", StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(2, parts.Length);
        Assert.All(parts, part => Assert.Contains(part, Call.Of("run", model).Output, StringComparison.Ordinal));
    }

    [Fact]
    public void WithNoTables_WritesAnExampleThatRuns_AndNeverReplacesAFileUnasked()
    {
        Assert.Equal((0, 0), (Call.Of("init", "--out", Model).Exit, Call.Of("run", Model).Exit));
        Call.Of("init", "--out", Model).Refused("this file exists");
        Assert.Equal(0, Call.Of("init", "--out", Model, "--force").Exit);
    }

    [Fact]
    public void FromPositionsAndAHistory_WritesAModelWithItsAssumptions()
    {
        Call init = Call.Of(
            "init",
            "--positions",
            Call.Example("tables/positions.csv"),
            "--history",
            Call.Example("tables/prices.csv"),
            "--horizon-days",
            "2",
            "--out",
            Model
        );

        Assert.Contains(
            "used 259 dates from 2025-01-01 to 2025-12-31; dropped 2 with a gap",
            init.Error,
            StringComparison.Ordinal
        );
        Assert.All(
            new[] { "\"horizonDays\": 2,", "\"hedgeCorrelation\": 0.8", "// ASSUMED" },
            text => Assert.Contains(text, File.ReadAllText(Model), StringComparison.Ordinal)
        );
        Assert.Equal("South", (string?)Call.Of("run", Model, "--format", "json").Json["default"]!["members"]![0]);
        Assert.Contains("5 clearing members", Call.Of("check", Model).Prose, StringComparison.Ordinal);
    }

    [Fact]
    public void FromAFileForEachAsset_InitAndCheckEndWithWhatWasUnderstood()
    {
        static string Download(params int[] closes) =>
            "Date,Open,Close\n" + string.Concat(closes.Select((close, t) => $"2026-01-0{t + 5},1,{close}\n"));
        const string Positions = "Account,Symbol,Side,Qty,Remark\nA,Oil,Buy,3,x\nB,Oil,Sell,3,y\nA,Gas,Sell,2,x\nB,Gas,Buy,2,y\n";

        Call init = Call.Of(
            "init",
            "--out",
            Model,
            "--positions",
            scratch.Write("p.csv", Positions),
            "--history",
            scratch.Write("in/Oil.csv", Download(70, 72, 69, 71, 70)),
            scratch.Write("in/Gas.csv", Download(31, 31, 32, 29, 30))
        );

        string[] understood =
        [
            "5 dates from 2026-01-05 to 2026-01-09.",
            "2 on 'Exchange' ('A' and 'B').",
            "5 long and 5 short, in 2 assets.",
            "540 gross and 0 net",
            "Oil.csv and 1 more: date: 'Date'; price: 'Close'; not read: 'Open'.",
            "p.csv: member: 'Account'; asset: 'Symbol'; side: 'Side'; position: 'Qty'; not read: 'Remark'.",
        ];
        string check = Call.Of("check", Model).Prose;
        Assert.All(
            understood.Zip(init.Error.TrimEnd().Split('\n')[^6..]),
            each => Assert.Contains(each.First, each.Second, StringComparison.Ordinal)
        );
        Assert.All(understood[..4], line => Assert.Contains(line, check, StringComparison.Ordinal));
    }

    [Fact]
    public void WhileAColumnMayHoldTheSigns_ItDoesNotAdviseTheRestOfTheMarket()
    {
        string positions = scratch.Write("p.csv", "Member,Asset,Way,Qty\nA,Crude,in,3\nB,Crude,out,3\n");

        Call init = Call.Of("init", "--out", Model, "--positions", positions, "--history", Call.Example("tables/prices.csv"));

        init.Refused("'Way' ('in' and 'out') may hold the signs");
        Assert.DoesNotMatch("(?i)rest.?of.?market", init.Error);
    }

    [Fact]
    public void FromAssetsAndCorrelations_TakesTheOtherSideOnRequest()
    {
        string[] init =
        [
            "init",
            "--out",
            Model,
            "--positions",
            scratch.Write("in/p \"1\".csv".Replace('"', '\''), "Name;Oil\nA \"\"*/;3,5\nB;1\n"),
            "--assets",
            scratch.Write("in/a.csv", "asset,price,volatility\nOil,70,2\n"),
            "--correlation",
            scratch.Write("in/c.csv", ",Oil\nOil,1\n"),
        ];

        Call.Of(init).Refused("'Oil' adds up to 4.5");
        Assert.False(File.Exists(Model));
        Assert.Equal(0, Call.Of([.. init, "--rest-of-market", "Rest"]).Exit);
        Assert.Equal(
            -4.5,
            (double)Call.Of("run", Model, "--format", "json").Json["before"]!["Exchange"]!["positions"]!["Rest"]![0]!
        );
    }

    [Fact]
    public void AnAmbiguousHistory_IsSettledBySet_AndNegativePricesGetAbsoluteChanges()
    {
        string[] init =
        [
            "init",
            "--out",
            Model,
            "--positions",
            scratch.Write("p.csv", ",007\nA,1\nB,-1\n"),
            "--history",
            scratch.Write("h.csv", "Prices\nDay,Unused,007\n01/02/2026,x,5\n02/02/2026,x,-1\n03/02/2026,x,4\n04/02/2026,x,6\n"),
        ];

        Call.Of(init).Refused("--set history.dateFormat=dmy");
        Call.Of([.. init, "--set", "history.dateFormt=dmy"]).Refused("Did you mean 'dateFormat'?");
        Assert.Equal(0, Call.Of([.. init, "--set", "history.dateFormat=dmy"]).Exit);
        Assert.Contains("\"changes\": \"absolute\"", File.ReadAllText(Model), StringComparison.Ordinal);
        Assert.Equal("007", (string?)Call.Of("run", Model, "--format", "json").Json["assets"]![0]);
    }
}
