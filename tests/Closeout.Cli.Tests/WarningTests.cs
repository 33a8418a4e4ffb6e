using System.Text.Json;
using System.Text.Json.Nodes;
using Closeout.Cli.Tests.Figures;
using Closeout.Models;

namespace Closeout.Cli.Tests;

/// <summary>
/// Every warning that a calculation can raise reaches the user, from each command, and none is raised without cause.
/// </summary>
public sealed class WarningTests : IDisposable
{
    private const string OneDefault = "run optimize waterfall sensitivity reverse report";
    private const string Sweeps = "sweep merge report-of-sweep report-of-shards";
    private const string Everywhere = $"{OneDefault} auction {Sweeps}";

    private const string Credit = """
        {
          "credit": {
            "defaultProbability": 0.05, "correlation": 0.2, "marginLevel": 0.7, "fundLevel": 0.8,
            "fundingBlend": 0.25, "capitalLevel": 0.99, "hurdleRate": 0.1, "precision": 0.3
          },
          "waterfall": { "skinInTheGame": 0 }
        }
        """;

    private const string Two =
        """{ "strategies": [{ "name": "sell", "type": "liquidate" }, { "name": "lots", "type": "auction", "lots": 2 }] }""";
    private const string Lots = """{ "strategies": [{ "name": "lots", "type": "auction", "lots": 2 }] }""";
    private const string WithTaker =
        """{ "strategies": [{ "name": "lots", "type": "auction", "lots": 2 }, { "name": "taker", "type": "auction" }] }""";

    private const string Owed = """
        {
          "exchanges": [{ "name": "D", "participants": [
            { "name": "M0", "receivable": { "variance": 900, "covariance": [50] } },
            { "name": "M1", "receivable": { "mean": 500, "variance": 900, "covariance": [-30] } },
            { "name": "M2", "receivable": { "variance": 900, "covariance": [-20] } }] }]
        }
        """;

    private const string Options =
        """{ "market": { "scenarios": "redundant.csv", "contracts": "options.csv", "asOf": "2026-03-02" } }""";

    private const string DoubtfulOptions = """
        asset,underlying,type,strike,expiry,price,volatility,volatilityFactor
        Bare,A,call,2,2026-06-01,1.5,,C
        Still,B,put,4,2026-06-01,,0.3,
        Stale,B,call,4,2026-06-01,0.4,0.01,C
        """;

    /// <summary>Codes that come from plans, replays, reading tables or old shards, and are checked with those.</summary>
    private static readonly WarningCode[] Exempt =
    [
        WarningCode.NormalApproximation,
        WarningCode.NotFlat,
        WarningCode.OrdersRounded,
        WarningCode.ShortHistory,
        WarningCode.OptionsByDelta,
        WarningCode.OptionsExpired,
        WarningCode.ReplayLimited,
        WarningCode.TradesElsewhere,
        WarningCode.AccountsPooled,
        WarningCode.PlanNotFollowed,
        WarningCode.CorrelationsChanged,
        WarningCode.AssetsNotMentioned,
        WarningCode.RowsAddedUp,
        WarningCode.RowsLeftOut,
        WarningCode.ColumnNotRead,
        WarningCode.ReadingAssumed,
        WarningCode.SuspectData,
        WarningCode.MixedCurrencies,
        WarningCode.OldShards,
        WarningCode.Unclassified,
    ];

    private static readonly string Five = ModelText.Members([50, -40, 30, -25, -15]);

    /// <summary>A new code is added here, or to those exempt.</summary>
    private static readonly Dictionary<string, Cause> Causes = new()
    {
        ["a solver stalls"] = new(WarningCode.NotConverged, "did not converge", Everywhere, "stalled.json", Two),
        ["it stalls at other depths"] = new(WarningCode.NotConverged, "At a hedge correlation of 0.5", "run", "stalled.json"),
        ["it stalls in a search"] = new(WarningCode.NotConverged, "today's depth, with residuals of ", "reverse", "stalled.json"),
        ["any survivor could buy"] = new(WarningCode.NotUnique, "may not be unique", $"{OneDefault} {Sweeps}", "plain.json"),
        ["an asset is a portfolio"] = new(
            WarningCode.RedundantAssets,
            "Redundant assets: 'C'",
            Everywhere,
            "ample.json",
            """{ "market": { "scenarios": "redundant.csv" } }"""
        ),
        ["no time value"] = new(WarningCode.NoTimeValue, "1 option: 'Bare'", Everywhere, "ample.json", Options),
        ["no index"] = new(WarningCode.NoVolatilityFactor, "1 option: 'Still'", Everywhere, "ample.json", Options),
        ["a placeholder"] = new(WarningCode.VolatilityMissesPrice, "1 option: 'Stale'", Everywhere, "ample.json", Options),
        ["too few paths"] = new(
            WarningCode.Imprecise,
            "stopped at",
            Everywhere,
            "plain.json",
            Owed,
            Lots,
            Credit,
            """{ "credit": { "precision": 1e-5, "maxPaths": 8192 } }"""
        ),
        ["too few paths to choose a member"] = new(
            WarningCode.Imprecise,
            "The choice of clearing members stopped at the cap of 8,192 paths",
            "run",
            "network.json",
            Lots,
            """{ "credit": { "precision": 1e-5, "maxPaths": 8192 } }"""
        ),
        ["many takers"] = new(
            WarningCode.TakersScreened,
            "ruled out by a short simulation",
            "merge",
            "plain.json",
            ModelText.Members([500, -500]),
            Crowd(),
            Credit
        ),
        ["capital funds a firm"] = new(
            WarningCode.FundedByCapital,
            "more tail risk lowers",
            Everywhere,
            "plain.json",
            Owed,
            Lots,
            Credit,
            """{ "credit": { "hurdleRate": 0.01 } }"""
        ),
        ["a taker needs credit"] = new(WarningCode.NeedsCredit, "Left out 'taker'", Everywhere, "plain.json", Five, WithTaker),
        ["a client needs credit"] = new(
            WarningCode.NeedsCredit,
            "No clearing member is chosen for 'Fund'",
            Everywhere,
            "network.json",
            Lots,
            """{ "credit": null }"""
        ),
        ["a defaulter has clients"] = new(
            WarningCode.PortingAssumed,
            "taken to be ported",
            Everywhere,
            "network.json",
            Lots,
            """{ "credit": null }"""
        ),
        ["13 defaulters"] = new(
            WarningCode.SearchIncomplete,
            "more than 12 accounts",
            "run optimize waterfall sensitivity report auction",
            "plain.json",
            ModelText.Members([.. Enumerable.Range(1, 13), -45, -46]),
            Lots,
            $$"""{ "default": { "members": {{JsonSerializer.Serialize(Enumerable.Range(0, 13).Select(i => $"M{i}"))}} } }"""
        ),
        ["another exchange's only member"] = new(
            WarningCode.SweepLimited,
            "'M1' never default",
            Sweeps,
            "plain.json",
            Lots,
            Beside("""{ "name": "M1", "position": [5] }, { "name": "C", "position": [-5], "clearsThrough": { "M1": 1 } }""")
        ),
        ["a defaulter is a client elsewhere"] = new(
            WarningCode.FailedClient,
            "is in no waterfall",
            Everywhere,
            "plain.json",
            Lots,
            Beside("""{ "name": "N", "position": [5] }, { "name": "M0", "position": [-5], "clearsThrough": { "N": 1 } }""")
        ),
        ["a group has many accounts"] = new(
            WarningCode.SystemUnproven,
            "Cover-2 for the system is not proven",
            Sweeps,
            "plain.json",
            Lots,
            Beside(
                """{ "name": "M0", "position": [5] }, { "name": "N", "position": [-17] }"""
                    + string.Concat(
                        Enumerable.Repeat(""", { "name": "C#", "position": [1], "clearsThrough": { "M0": 1 } }""", 12)
                            .Select((client, i) => client.Replace("#", $"{i}", StringComparison.Ordinal))
                    )
            ),
            """{ "default": { "porting": "none" } }"""
        )
        {
            Size = 2,
        },
        ["nobody would survive"] = new(WarningCode.SweepLimited, "stops at 1 defaulter", Sweeps, "two-prices.json") { Size = 2 },
        ["the FTP picks the auction"] = new(
            WarningCode.RankedByFtp,
            "--rank-by all-in",
            $"waterfall sensitivity reverse {Sweeps}",
            "plain.json",
            Five,
            Two
        ),
        ["a named bidder defaults"] = new(
            WarningCode.FewBidders,
            "fewer than two of its bidders",
            $"reverse {Sweeps}",
            "plain.json",
            Five,
            """{ "strategies": [{ "name": "lots", "type": "auction", "lots": 2, "bidders": ["M1", "M2"] }] }"""
        ),
        ["a low reserve"] = new(
            WarningCode.AuctionFailed,
            "is above the reserve of 1,",
            "auction",
            "plain.json",
            Five,
            Lots,
            """{ "auction": { "reserve": 1 } }"""
        ),
        ["positions do not net"] = new(
            WarningCode.ParticipantAdded,
            "Rest",
            Everywhere,
            "plain.json",
            ModelText.Members([50, -40, 30]).Replace("\"D\",", "\"D\", \"restOfMarket\": \"Rest\",", StringComparison.Ordinal),
            Lots
        ),
    };

    private readonly Scratch scratch = new();

    public static TheoryData<string> Names => [.. Causes.Keys];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EveryCode_HasACause() =>
        Faults.None(
            Enum.GetValues<WarningCode>()
                .Except([.. Exempt, .. Causes.Values.Select(cause => cause.Code)])
                .Select(code => $"No test raises {code}.")
        );

    [Theory]
    [MemberData(nameof(Names))]
    public void ACause_IsWarnedOfByEveryCommandThatItAffects(string name)
    {
        Cause cause = Causes[name];
        scratch.Write("redundant.csv", "A,B,C\n1,5,6\n2,3,5\n4,4,8\n3,1,4\n6,2,8\n5,7,12\n");
        scratch.Write("options.csv", DoubtfulOptions);
        string model = scratch.Variant(cause.Model, cause.Patches);

        Faults.None(
            from command in cause.Commands.Split(' ')
            let warnings = WarningsOf(command, model, cause.Size)
            where
                !warnings.Any(each =>
                    (each.Code ?? cause.Code) == cause.Code && each.Text.Contains(cause.Words, StringComparison.Ordinal)
                )
            select $"{command} gives only: {string.Join(' ', warnings)}"
        );
    }

    [Fact]
    public void WithoutACause_NoCommandWarns()
    {
        string model = scratch.Variant("plain.json", Five, Lots, Credit);

        Faults.None(
            Everywhere
                .Split(' ')
                .SelectMany(command => WarningsOf(command, model, 1), (command, warning) => $"{command}: {warning}")
        );
    }

    [Fact]
    public void AFirmWithFva_IsNoCause_WhileCapitalCostsMoreThanItSaves()
    {
        JsonNode result = Calls.Succeed("run", scratch.Variant("plain.json", Owed, Lots, Credit), "--format", "json").Json;

        Assert.True(result["xvaBefore"]!["M1"]!.Number("fva") > 0);
        Assert.Equal("", result.Text("warnings"));
    }

    [Fact]
    public void ASimulationThatStopsAtItsCap_HasNotConverged()
    {
        JsonNode capped = Sample.All["run with a gain"].Json["simulation"]!;

        Assert.Equal((8192, false), (capped.Number("paths"), (bool)capped["converged"]!));
        Assert.True(capped.Number("worstRelativeError") > capped.Number("precision"));
    }

    [Fact]
    public void AStalledSolver_ShowsItsStatusAndResiduals_AndASweepCountsSuchCases()
    {
        string model = ModelText.Path("stalled.json");

        JsonNode result = Calls.Succeed("run", model, "--format", "json").Json;

        JsonObject after = result.Rows("strategies")[0].Rows("after")[0];
        Assert.Equal(
            ("converged", "stalled", false),
            (result.Rows("before")[0].Text("status"), after.Text("status"), (bool)after["converged"]!)
        );
        Assert.True(after.Number("optimalityResidual") > 1e-6);
        Assert.StartsWith(
            "In 5 cases, an equilibrium did not converge.",
            WarningsOf("merge", model, 1).Single(each => each.Code == WarningCode.NotConverged).Text,
            StringComparison.Ordinal
        );
    }

    /// <summary>An exchange of four members, and a second with some participants.</summary>
    private static string Beside(string participants) =>
        $$"""
            { "exchanges": [
              { "name": "D", "participants": [
                { "name": "M0", "position": [50] }, { "name": "M1", "position": [-40] },
                { "name": "M2", "position": [30] }, { "name": "M3", "position": [-40] }] },
              { "name": "V", "participants": [{{participants}}] }] }
            """;

    /// <summary>Enough bidders for takers to be left rough. They are outsiders, so a sweep has only two cases.</summary>
    private static string Crowd()
    {
        string[] names = [.. Enumerable.Range(0, 160).Select(i => $"O{i}")];
        IEnumerable<string> outsiders = names.Select(name =>
            $$"""{ "name": "{{name}}", "position": [0], "residualVolatility": 1 }"""
        );
        return $$"""
            { "outsiders": [{{string.Join(',', outsiders)}}],
              "strategies": [{ "name": "taker", "type": "auction", "bidders": {{JsonSerializer.Serialize(names)}} }] }
            """;
    }

    /// <summary>The warnings on standard error, which must be those in the JSON, or on the report's page.</summary>
    private (WarningCode? Code, string Text)[] WarningsOf(string command, string model, int size)
    {
        string[] sweep = [model, "--size", $"{size}"];
        string shards = scratch.Path("shards");
        if (command is "merge" or "report-of-shards" && !Directory.Exists(shards))
        {
            Calls.Succeed(["sweep", .. sweep, "--shard", "0/2", "--out", shards]);
            Calls.Succeed(["sweep", .. sweep, "--shard", "1/2", "--out", shards]);
        }

        string[] arguments = command switch
        {
            "sweep" or "report-of-sweep" => sweep,
            "merge" or "report-of-shards" => [shards],
            "sensitivity" => [model, "--vary", "depth", "--from", "1", "--to", "2", "--steps", "2"],
            _ => [model],
        };
        bool report = command.StartsWith("report", StringComparison.Ordinal);
        string output = scratch.Path(report ? "report.html" : "result.json");
        Call call = Calls.Succeed([report ? "report" : command, .. arguments, "--out", output]);
        (WarningCode? Code, string Text)[] warnings = report
            ? OnPage(File.ReadAllText(output))
            : InJson(File.ReadAllText(output));
        Assert.Equal(
            warnings.Select(each => $"warning: {each.Text}"),
            call.Error.Split('\n').Where(line => line.StartsWith("warning", StringComparison.Ordinal))
        );
        return warnings;
    }

    private static (WarningCode?, string)[] OnPage(string html) =>
        [
            .. from row in ShownTable.InReport(html).Single(table => table.Caption == "Assumptions").Rows
            where row is ["Warning", not "None."]
            select ((WarningCode?)null, row[1]),
        ];

    private static (WarningCode?, string)[] InJson(string text)
    {
        JsonNode json = JsonNode.Parse(text)!;
        static WarningCode? Code(JsonNode? key) =>
            Enum.GetValues<WarningCode>()
                .Single(code => JsonNamingPolicy.KebabCaseLower.ConvertName(code.ToString()) == (string?)key);
        return
        [
            .. json["warningCodes"]!.AsArray().Zip(json["warnings"]!.AsArray(), (code, words) => (Code(code), (string)words!)),
        ];
    }

    /// <summary>A model that has a fault, the commands that must say so, and words that they must use.</summary>
    private sealed record Cause(WarningCode Code, string Words, string Commands, string Model, params string[] Patches)
    {
        public int Size { get; init; } = 1;
    }
}
