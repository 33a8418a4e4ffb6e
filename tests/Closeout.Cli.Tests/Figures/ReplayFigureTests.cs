using System.Text.Json.Nodes;
using static Closeout.Cli.Tests.Figures.LibraryJson;

namespace Closeout.Cli.Tests.Figures;

/// <summary>Every cell of a replay's tables, in the terminal and in a report, shows the figure that JSON has.</summary>
public class ReplayFigureTests
{
    private const string Window =
        "Start=name|Loss=loss|Predicted=predicted|Shortfall=shortfall|Last layer=last|Uncovered=uncovered";
    private const string InReport = $"{Window}|Sell in proportion=sellInProportion|Auction unhedged=auctionUnhedged";

    [Theory]
    [InlineData("replay")]
    [InlineData("replay of today's law")]
    [InlineData("replay in named stresses")]
    public void TheTerminal_ShowsTheFiguresInJson(string name)
    {
        Sample sample = Sample.All[name];
        JsonObject json = sample.Json;
        ExpectedTable[] expected = [.. Tables(json, Window, int.MaxValue), Windows("Every window", Window, json.Rows("windows"))];

        Faults.None(ExpectedTable.Differences(expected, ShownTable.InTerminal(sample.Output("--details"))));
    }

    [Theory]
    [InlineData("replay")]
    [InlineData("replay of today's law")]
    public void AReport_ShowsTheFiguresInJson(string name)
    {
        Sample sample = Sample.All[name];
        JsonObject json = sample.Json;
        IEnumerable<JsonObject> breaches = json.Rows("windows")
            .Where(row => (bool)row["breach"]!)
            .OrderByDescending(row => row.Number("loss") - row.Number("predicted"));

        string html = (sample with { Command = "report" }).Output("--replay", "--out", "-");

        Faults.None(
            ExpectedTable.Differences(
                [.. Tables(json, InReport, opened: 3), Windows("The breaches", InReport, breaches)],
                ShownTable.InReport(html).Where(table => table.Caption is not ("Assumptions" or "Inputs"))
            )
        );
    }

    private static ExpectedTable Windows(string caption, string columns, IEnumerable<JsonObject> rows) =>
        new(
            caption,
            columns,
            rows.Select(row => Join(row, new { Last = ShownFigureTests.LayerNames.GetValueOrDefault(row.Text("layer"), "None") }))
        );

    private static IEnumerable<ExpectedTable> Tables(JsonObject json, string columns, int opened)
    {
        yield return new(
            "Breaches, with a 95% interval",
            "Start dates=name|Windows=#windows|Without overlap=#effectiveWindows|Breaches=#breaches|Rate=#rate|At least=#low|"
                + "At most=#high|Expected=#expected",
            from each in new[] { (Key: "overall", Name: "All"), (Key: "afterBreach", Name: "Soon after a breach") }
            where json["window"] is not null && json[each.Key] is not null
            select Join(json[each.Key], new { each.Name, Expected = 1 - (double?)json["stressLevel"] })
        );
        yield return new(
            "The plan beside",
            "Close-out=name|Mean cash=meanCashCost|Mean loss=meanLoss|99% loss=tailLoss|Worst loss=worstLoss|"
                + "Its start=worstStart|Beats the plan=#beatsPlan",
            json.Rows("alternatives")
        );
        yield return Windows("The worst windows", columns, json.Rows("worst"));
        foreach ((int rank, JsonObject worst) in json.Rows("worst").Index())
        {
            yield return new(
                $"From {worst["name"]}. Day by day",
                "Date=date|Moved most=factor|Deviations=#deviations|Market's move=marketLoss|Cash=tradingCost|"
                    + "Loss so far=lossSoFar|Risk left=#shareOfRisk",
                [.. worst.Rows("days"), Join(new { Date = "Auction", TradingCost = worst["premium"], LossSoFar = worst["loss"] })]
            );
            JsonObject waterfall = worst["waterfall"]!.AsObject();
            bool mutualised = waterfall.Rows("survivors").Any(row => row.Number("fromFund") + row.Number("assessed") > 0);
            ExpectedTable[] payers = ShownFigureTests.Waterfall(
                new(JsonTables.Waterfall(waterfall).Select(table => KeyValuePair.Create(table.Item1, table.Item2.ToArray()))),
                "The waterfall"
            );
            foreach (ExpectedTable table in rank >= opened ? [] : mutualised ? payers : payers[..^1])
            {
                yield return table with { Caption = $"From {worst["name"]}. {table.Caption}" };
            }
        }
    }
}
