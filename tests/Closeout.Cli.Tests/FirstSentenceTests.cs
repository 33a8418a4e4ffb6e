using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Closeout.Cli.Tests.Figures;

namespace Closeout.Cli.Tests;

/// <summary>Each command's first sentence speaks of the figures below it, and all of them tell one story.</summary>
public sealed partial class FirstSentenceTests : IDisposable
{
    private const string MarketOnly = "--market-only";

    private static readonly string[] Units = ["", "thousand", "million", "billion", "trillion"];
    private static readonly string Network = ModelText.Path("network.json");
    private static readonly string Thin = Call.Example("plan/model.json");
    private static readonly string Drill = Call.Example("drill/model.json");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Sample.AllNames), MemberType = typeof(Sample))]
    public void TheFirstSentence_HasTheFiguresOfItsOwnResult(string name)
    {
        Sample sample = Sample.All[name];
        JsonObject json = sample.Json;

        string first = First(sample.Output());

        (string Name, double[] Amounts) expected = sample.Command switch
        {
            "plan" or "run" when json["standing"] is { } now => ($"After day {now["day"]}", [now.Number("realisedLoss")]),
            "plan" => ("The plan", [json.Number("cashCost")]),
            "run" when json["plan"] is { } plan => ("The plan", [plan.Number("cashCost")]),
            "run" or "optimize" => (Quoted(json["recommendation"]!), [json["recommendation"]!.Number("cashCost")]),
            "auction" when json["standing"] is not null => ("the final statement", [json["waterfall"]!.Number("loss")]),
            "auction" => (Quoted(json), [json.Number("cashCost"), json.Number("pricePerLot")]),
            "waterfall" when json.Rows("elsewhere") is [_, ..] others => (Quoted(json), [others.Append(json).Sum(Loss)]),
            "waterfall" => (Quoted(json), [json.Number("loss"), json.Number("stressLoss"), json.Number("strategyCost")]),
            "reverse" => (Quoted(json["waterfall"]!), [json.Number("prefunded"), Loss(Own(json["waterfall"]!))]),
            "replay" when json["window"] is null => (json.Rows("worst")[0].Text("name"), [json.Rows("worst")[0].Number("loss")]),
            "replay" => (
                $"in {(json.Number("breaches") > 0 ? json["breaches"] : "none")} of {json.Rows("windows").Length} windows",
                [json.Number("expectedBreaches")]
            ),
            "sensitivity" => (
                $"'{json.Rows("points")[0]["best"]}'",
                [BestCash(json.Rows("points")[0]), BestCash(json.Rows("points")[^1])]
            ),
            _ => (
                "goes furthest",
                [json.Rows("cases").Single(each => first.Contains(Default(each), StringComparison.Ordinal)).Number("loss")]
            ),
        };
        Assert.Contains(expected.Name, first, StringComparison.Ordinal);
        Assert.All(expected.Amounts.Where(amount => amount != 0), amount => AssertSays(amount, first));
    }

    [Theory]
    [InlineData("--rank-by", "ftp")]
    [InlineData("--rank-by", "cash")]
    [InlineData("--strategy", "part")]
    public void AWaterfall_LeadsWithTheCashThatItCharges_WhateverIsNamed(string option, string value)
    {
        string[] line = ["waterfall", Network, MarketOnly, option, value];

        string first = First(Calls.Succeed(line).Output);

        Assert.Contains(Quoted(Json(line)), first, StringComparison.Ordinal);
        AssertSays(Json(line).Number("strategyCost"), first);
    }

    [Fact]
    public void ARecommendedTaker_ThatTheRankingDoesNotList_HasARowOfItsOwn()
    {
        string model = scratch.Variant("network.json", """{ "strategies": [{ "name": "taker", "type": "auction" }] }""");
        string[] line = ["run", model, "--default", "Eta"];
        JsonNode json = Json(line);
        JsonObject advice = json["recommendation"]!.AsObject();
        const string Columns =
            "Strategy=strategy|Taker=taker|Market=marketCost|FTP=ftp|All-in=allIn|Error=standardError|Cash=cashCost";

        ShownTable second = ShownTable.InTerminal(Calls.Succeed(line).Output).ElementAt(1);

        Assert.NotEqual(json.Rows("strategies")[0].Text("taker"), advice.Text("taker"));
        Faults.None(ExpectedTable.Differences([new("With the taker that the all-in cost", Columns, [advice])], [second]));
    }

    [Fact]
    public void Run_LeadsWithThePlansCash_ItsLossAndWhoPays()
    {
        JsonNode plan = Json("plan", Thin);
        JsonObject payer = plan["waterfall"].Rows("survivors").MaxBy(each => each.Number("fromFund"))!;

        string[] paragraphs = Paragraphs(Calls.Succeed("run", Thin).Output);

        Assert.All([plan.Number("cashCost"), plan.Number("loss"), payer.Number("fromFund")], each =>
            AssertSays(each, paragraphs[0])
        );
        Assert.Contains($"'{payer["name"]}' pays most", paragraphs[0], StringComparison.Ordinal);
        Assert.Contains(paragraphs, each => each.StartsWith("With no screen, the cheapest strategy", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("waterfall")]
    [InlineData("auction")]
    [InlineData("reverse")]
    [InlineData("optimize")]
    [InlineData("sensitivity", "--vary", "depth", "--from", "1", "--to", "2", "--steps", "2")]
    public void ACommandThatFollowsAStrategy_PointsToThePlan(string command, params string[] options)
    {
        string pointer = Pointer().Match(Calls.Succeed([command, Thin, .. options]).Prose).Value;

        AssertSays(Json("plan", Thin).Number("cashCost"), pointer);
        Assert.DoesNotMatch(Pointer(), Calls.Succeed([command, Drill, .. options]).Prose);
    }

    [Theory]
    [InlineData("waterfall")]
    [InlineData("auction")]
    public void ACommandThatFollowsThePlan_LeadsWithItsCash(string command)
    {
        Call call = Calls.Succeed(command, Thin, "--strategy", "plan");

        AssertSays(Json("plan", Thin).Number("cashCost"), First(call.Output));
        Assert.DoesNotMatch(Pointer(), call.Prose);
    }

    [Fact]
    public void TheGuideToTheReserve_SaysWhereItIgnoresVolumes()
    {
        const string Caveat = "'liquidate' ignores the volumes";

        Assert.Contains(Caveat, Calls.Succeed("auction", Thin, "--strategy", "plan").Prose, StringComparison.Ordinal);
        Assert.DoesNotContain(Caveat, Calls.Succeed("auction", Drill).Prose, StringComparison.Ordinal);
    }

    [Fact]
    public void ASweepOfStrategies_PointsToPlans_OnlyWhereThereAreAny()
    {
        static bool Points(params string[] line) =>
            Calls.Succeed(["sweep", .. line]).Error.Contains("add --plan", StringComparison.Ordinal);

        Assert.Equal((true, false, false), (Points(Thin), Points(Thin, "--plan"), Points(Drill)));
    }

    /// <summary>
    /// M0 holds nearly all of the fund. It falls short by 500, and 22 others by over 1,000, but only its default finds too
    /// little behind it.
    /// </summary>
    [Fact]
    public void ASweep_LeadsWithTheDefaultThatGoesFurthest_AndShowsItsRow()
    {
        IEnumerable<string> others = Enumerable
            .Range(1, 22)
            .Select(i => $$"""{ "name": "M{{i}}", "position": [100], "margin": 0, "fundContribution": 1 }""");
        string Model(long contribution) =>
            scratch.Variant(
                "plain.json",
                $$"""
                {
                  "exchanges": [{ "name": "D", "participants": [{{string.Join(',', others)}},
                    { "name": "M0", "position": [1000], "margin": 0, "fundContribution": {{contribution}} },
                    { "name": "Short", "position": [-3200], "margin": 1e6, "fundContribution": 0 }] }],
                  "strategies": [{ "name": "sell", "type": "liquidate" }],
                  "waterfall": { "skinInTheGame": 0, "priceMoves": [-10] }
                }
                """
            );
        string model = Model((long)Json("waterfall", Model(0)).Number("loss") - 500);
        JsonObject[] cases = Json("sweep", model).Rows("cases");

        Call sweep = Calls.Succeed("sweep", model);

        Assert.Equal("M0", cases.OrderByDescending(each => each.Number("shortfall")).ElementAt(22).Text("members"));
        Assert.Contains("that of 'M0' goes furthest", First(sweep.Output), StringComparison.Ordinal);
        AssertSays(Json("waterfall", model).Number("uncovered"), First(sweep.Output));
        Assert.Contains(ShownTable.InTerminal(sweep.Output).Single().Rows, row => row[0] == "M0");
        Assert.DoesNotContain("modelled", sweep.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void CoverTwo_SaysThatPortingIsAssumed_AndGivesTheCaseWithout()
    {
        string[] line = ["sweep", Network, MarketOnly, "--size", "2"];

        string prose = Calls.Succeed(line).Prose;

        Assert.Contains("Porting is assumed", prose, StringComparison.Ordinal);
        AssertSays(Json(line)["coverTwo"]!["withoutPorting"]!.Number("exposure"), First(prose.Split("no client ported")[1]));
        Assert.Contains("Every client is ported.", Calls.Succeed([.. line, "--porting", "all"]).Prose, StringComparison.Ordinal);
    }

    [Fact]
    public void ASweepOfPlans_SaysWhichClientsArePorted() =>
        Assert.Contains(
            "Every client is ported.",
            Calls.Succeed("sweep", Thin, "--plan", "--porting", "all").Prose,
            StringComparison.Ordinal
        );

    /// <summary>Pension is long the index that Delta and Zeta are short, so it gains where they lose.</summary>
    [Fact]
    public void WithAClientsGainKeptApart_TheLossIsStillTheSumOfItsParts()
    {
        string first = First(Calls.Succeed("waterfall", Network, MarketOnly, "--porting", "none").Output);

        (double Value, double Rounding)[] amounts = Amounts(first.Replace("99.9%", "", StringComparison.Ordinal));

        Assert.Equal(4, amounts.Length);
        Assert.Equal(amounts[0].Value, amounts[1..].Sum(part => part.Value), amounts.Sum(each => each.Rounding));
    }

    [Theory]
    [InlineData("null", "Every client is taken to be ported")]
    [InlineData("\"none\"", "No client is ported")]
    [InlineData("[\"Fund\"]", "Only these clients are ported: 'Fund'.")]
    public void CheckAndTheValidator_SayWhichClientsArePorted(string porting, string sentence)
    {
        string model = scratch.Variant("network.json", $$"""{ "default": { "porting": {{porting}} } }""");

        string report = Calls.Succeed("report", model, MarketOnly, "--out", "-").Output;

        Assert.Contains(sentence, Calls.Succeed("check", model).Output, StringComparison.Ordinal);
        Assert.Contains(ShownTable.InReport(report).Single(table => table.Caption == "Assumptions").Rows, row =>
            row[0] == "Porting" && row[1].StartsWith(sentence, StringComparison.Ordinal)
        );
    }

    [Fact]
    public void AnFtpThatIsZeroForWantOfCredit_IsNoSecondOpinion()
    {
        Assert.Equal("ftp", (string?)Json("run", Drill)["recommendation"]!["otherwise"]![0]!["by"]);
        Assert.DoesNotContain("would choose otherwise", Calls.Succeed("run", Drill).Prose, StringComparison.Ordinal);
        Assert.Contains("credit cost is off", Calls.Succeed("run", Drill, "--rank-by", "ftp").Prose, StringComparison.Ordinal);
        Assert.Contains("The FTP would choose otherwise", Calls.Succeed("run", Network).Prose, StringComparison.Ordinal);
    }

    [Fact]
    public void ThePapersHedge_IsExplainedOnce_AndOnlyWhereThereIsOne()
    {
        static int Times(string model) => Calls.Succeed("run", model).Prose.Split("In the paper, to hedge").Length - 1;

        Assert.Equal((1, 0), (Times(ModelText.Path("plain.json")), Times(Drill)));
    }

    private static JsonNode Json(params string[] line) => Call.Of([.. line, "--format", "json"]).Json;

    private static JsonNode Own(JsonNode waterfall) => waterfall["ownWorst"] ?? waterfall;

    private static double Loss(JsonNode waterfall) => waterfall.Number("loss");

    private static string Quoted(JsonNode result) => $"'{result["strategy"]}'";

    private static string Default(JsonObject each) =>
        $"that of '{each.Text("members").Replace(" + ", "' and '", StringComparison.Ordinal)}' goes";

    private static double BestCash(JsonObject point) =>
        point.Rows("strategies").Single(each => each.Text("name") == point.Text("best")).Number("cashCost");

    private static string[] Paragraphs(string page) => Array.ConvertAll(page.Split("\n\n"), each => each.Replace('\n', ' '));

    private static string First(string page) => Paragraphs(page)[0].Split(". ")[0];

    /// <summary>Each number in a sentence, with half of its last digit.</summary>
    private static (double Value, double Rounding)[] Amounts(string sentence) =>
        [
            .. from match in Amount().Matches(sentence)
            let unit = Math.Pow(1000, Array.IndexOf(Units, match.Groups["unit"].Value))
            let value = double.Parse(match.Groups["number"].Value, NumberStyles.Number, CultureInfo.InvariantCulture)
            select (value * unit, 0.500001 * unit / Math.Pow(10, match.Groups["decimals"].Length)),
        ];

    /// <summary>The words give the sign, as in "pays" and "receives".</summary>
    internal static void AssertSays(double amount, string sentence) =>
        Assert.True(
            Array.Exists(Amounts(sentence), said =>
                Math.Abs(said.Value - Math.Abs(amount)) <= said.Rounding && said.Rounding < 0.01 * said.Value
            ),
            $"{amount} is not in: {sentence}"
        );

    [GeneratedRegex(@"\b(?<number>\d[\d,]*(\.(?<decimals>\d+))?)( (?<unit>thousand|million|billion|trillion))?")]
    private static partial Regex Amount();

    [GeneratedRegex("This model has a plan.*?--strategy plan")]
    private static partial Regex Pointer();
}
