using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using static Closeout.Cli.Tests.Figures.LibraryJson;
using static Closeout.Cli.Tests.FirstSentenceTests;
using Tables = System.Collections.Generic.OrderedDictionary<string, System.Text.Json.Nodes.JsonObject[]>;

namespace Closeout.Cli.Tests.Figures;

/// <summary>A default at several clearing houses keeps the one move and the studied house's own worst apart.</summary>
public sealed class GroupFigureTests : IDisposable
{
    private static readonly string Example = Call.Example("group.json");
    private static readonly string UnderWay = ModelText.Path("under-way/group.json");

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("run")]
    [InlineData("waterfall")]
    [InlineData("report", "--out", "-")]
    public void ASaleThatFollowsAnother_IsCalledDear_ByWhatThatAdds(string command, params string[] options)
    {
        JsonNode json = Json("run", Example);
        double Price(JsonNode? state, int j) => (double)state!["South"]!["price"]![j]!;
        double Fall(int j) => Price(json["before"], j) - Price(json["elsewhere"]![0]!["after"], j);
        double added = Enumerable.Range(0, 2).Sum(j => (double)json["default"]!["book"]![j]! * Fall(j));

        string prose = Calls.Succeed([command, Example, .. options]).Prose;

        AssertSays(added, From(prose, "is dear because"));
        Assert.DoesNotContain("offset each other", prose, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("run")]
    [InlineData("waterfall")]
    [InlineData("report", "--out", "-")]
    public void BooksThatOffset_SpareOneHouse_WhoseOwnWorstIsBesideIt(string command, params string[] options)
    {
        JsonNode json = Json("waterfall", Example, "--default", "Birch");

        string prose = Calls.Succeed([command, Example, .. options, "--default", "Birch"]).Prose;

        Assert.Equal(0, json.Number("loss"));
        Assert.Contains("offset each other", prose, StringComparison.Ordinal);
        Assert.Contains("has just traded the other way", prose, StringComparison.Ordinal);
        AssertSays(json["ownWorst"]!.Number("loss"), From(prose, "The one move spares"));
    }

    /// <summary>The one move leaves Main's loss within margin, and its own worst reaches the survivors.</summary>
    [Theory]
    [InlineData("plan")]
    [InlineData("run")]
    [InlineData("auction", "--strategy", "plan")]
    [InlineData("report", "--out", "-")]
    public void ADecision_RestsOnTheOwnWorstMove(string command, params string[] options)
    {
        string sentence = From(WebUtility.HtmlDecode(Calls.Succeed([command, UnderWay, .. options]).Prose), "house pays");

        Assert.Equal("defaulterMargin", Json("plan", UnderWay)["waterfall"]!["reach"]!.Text("layer"));
        Assert.Contains("its own worst move reaches the survivors' fund", sentence, StringComparison.Ordinal);
    }

    [Fact]
    public void APlansTables_ShowBothMoves()
    {
        Sample plan = Sample.All["plan of a group under way"];
        ExpectedTable[] expected = ShownFigureTests.Waterfall(JsonTables.Of(plan), "Default of 'Alpha' on 'Main': the waterfall");
        bool IsExpected(ShownTable table) =>
            expected.Any(each => table.Caption.StartsWith(each.Caption, StringComparison.Ordinal));

        Faults.None(ExpectedTable.Differences(expected, ShownTable.InTerminal(plan.Output("--details")).Where(IsExpected)));
    }

    [Fact]
    public void Notices_ChargeTheOwnWorstMove_AndSayNothingOfAnotherHouse()
    {
        string bids = scratch.Path("bids.csv");
        File.WriteAllText(bids, "bidder,lots,premium\nCedar,10,150000\n");
        string[] line = ["auction", Example, "--default", "Birch", "--bids", bids];
        JsonNode own = Json(line)["waterfall"]!["ownWorst"]!;

        Calls.Succeed([.. line, "--notices", scratch.Path("letters")]);

        string all = string.Concat(
            Directory.EnumerateFiles(scratch.Path("letters"), "*", SearchOption.AllDirectories).Select(File.ReadAllText)
        );
        double most = own.Rows("survivors").Max(each => each.Number("fromFund"));
        Assert.True(most > 0);
        Assert.Contains(most.ToString("N2", CultureInfo.InvariantCulture), all, StringComparison.Ordinal);
        Assert.DoesNotMatch("South|Fjord|Garnet", all);
    }

    [Fact]
    public void ASweep_GivesCoverTwoForTheSystem_BesideItsOwn()
    {
        Sample sweep = Sample.All["sweep of groups"];

        string prose = sweep.Output().Replace('\n', ' ');

        AssertSays(sweep.Json["systemCoverTwo"]!.Number("shortfall"), From(prose, "For the system, Cover-2"));
        AssertSays(sweep.Json["coverTwo"]!["withoutCloseOutCosts"]!.Number("exposure"), From(prose, "Cover-2 on 'North'"));
    }

    [Fact]
    public void AHundredHouses_FitTheTerminal_AndDetailsHaveThemAll()
    {
        IEnumerable<string> exchanges = Enumerable
            .Range(1, 100)
            .Select(k =>
                $$"""
                    { "name": "House {{k}}", "participants": [{ "name": "A", "position": [{{100 * k}}] },
                      { "name": "B", "position": [{{-60 * k}}] }, { "name": "C{{k}}", "position": [{{-40 * k}}] }] }
                    """
            );
        string model = scratch.Variant(
            "plain.json",
            $$"""
            { "exchanges": [{{string.Join(',', exchanges)}}], "default": { "exchange": "House 1", "members": ["A"] },
              "strategies": [{ "name": "sell", "type": "liquidate" }] }
            """
        );
        string[] Houses(string page) =>
            [
                .. from table in ShownTable.InTerminal(page)
                where table.Caption.StartsWith("Each clearing house", StringComparison.Ordinal)
                from heading in table.Headings[1..^1]
                select heading,
            ];

        string brief = Calls.Succeed("waterfall", model).Output;

        Assert.InRange(brief.Split('\n').Length, 1, 100);
        Assert.Equal(["House 1", "House 100", "House 99", "House 98", "House 97"], Houses(brief));
        Assert.Equal(100, Houses(Calls.Succeed("waterfall", model, "--details").Output).Distinct().Count());
    }

    internal static ExpectedTable Shortfalls(JsonObject sweep) =>
        new(
            "Cover-2 for the system",
            "Exchange=name|Shortfall=shortfall",
            sweep["systemCoverTwo"].Rows("exchanges").OrderByDescending(each => each.Number("shortfall"))
        );

    /// <summary>The waterfalls side by side, and the firms that pay.</summary>
    internal static ExpectedTable[] Houses(Tables tables)
    {
        JsonObject[] houses = [.. tables["houses"].Where(house => house.Text("move") == "joint")];
        JsonObject Line(string name, Func<JsonObject, double> amount) =>
            Join(new { name, All = houses.Sum(amount) }, houses.ToDictionary(house => house.Text("exchange"), amount));
        static double Parts(JsonObject house) =>
            house.Number("realisedLoss") + house.Number("stressLoss") + house.Number("strategyCost");
        JsonObject[] parts =
        [
            Line("Loss so far", house => house.Number("realisedLoss")),
            Line("Stress loss", house => house.Number("stressLoss")),
            Line("Cash", house => house.Number("strategyCost")),
            Line("Gains kept apart", house => Math.Round(house.Number("loss") - Parts(house), 3)),
        ];
        IEnumerable<JsonObject> layers =
            from layer in ShownFigureTests.LayerNames
            let rows = houses.SelectMany(house => house.Rows("layers")).Where(row => row.Text("name") == layer.Key)
            where rows.Any()
            let mark = rows.Any(row => (bool)row["modelled"]!) ? " (modelled)" : ""
            select Line(
                $"From {layer.Value.ToLowerInvariant()}{mark}",
                house => house.Rows("layers").Where(row => row.Text("name") == layer.Key).Sum(row => row.Number("paid"))
            );
        string[] names = Array.ConvertAll(houses, house => house.Text("exchange"));
        return
        [
            new(
                "Each clearing house",
                $"Loss, and who pays=name|{string.Join('|', names.Select(name => $"{name}={name}"))}|"
                    + (names.Length == 2 ? "Both=all" : $"All {names.Length}=all"),
                [
                    .. parts.Where(part => names.Any(name => part.Number(name) != 0)),
                    Line("Close-out loss", house => house.Number("loss")),
                    .. layers,
                    Line("Uncovered", house => house.Number("uncovered")),
                ]
            ),
            new(
                "What firms pay in all",
                "Firm=name|Clearing houses=#count|From the funds=fromFund|Assessed=assessed|Total=total",
                from firm in tables["firms"]
                where firm.Number("total") > 0
                let paid = houses.SelectMany(house => house.Rows("survivors")).Where(row => row.Number("fromFund") > 0)
                select Join(firm, new { Count = paid.Count(row => row.Text("name") == firm.Text("name")) })
            ),
        ];
    }

    private static JsonNode Json(params string[] line) => Call.Of([.. line, "--format", "json"]).Json;

    /// <summary>The rest of the sentence that has these words.</summary>
    private static string From(string prose, string words)
    {
        Assert.Contains(words, prose, StringComparison.Ordinal);
        return prose[prose.IndexOf(words, StringComparison.Ordinal)..].Split(". ")[0];
    }
}
