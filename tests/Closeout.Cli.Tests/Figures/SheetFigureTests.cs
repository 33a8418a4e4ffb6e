using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using ExcelDataReader;

namespace Closeout.Cli.Tests.Figures;

/// <summary>Every cell of every sheet, in a workbook and in CSV, holds the figure that JSON has.</summary>
public class SheetFigureTests
{
    private const string PlanCosts = "objective tradingCost risk biddersCost packageSpread premium cashCost loss";
    private const string PlanCases = "cases of plans";
    private const string Replayed = "alternatives of a replay";
    private const string Window =
        "name end loss predicted breach sellInProportion auctionUnhedged shortfall layer uncovered converged";

    /// <summary>Tables that the sample named after their command does not have.</summary>
    private static readonly string[] Optional = ["scenarios", "coverTwo", "switches", "greeks", "greeksByDay", "dates", "firms"];

    /// <summary>The columns of each table, as released. Others may follow them. A table of items lists its items.</summary>
    private static readonly Dictionary<string, string> Promised = new()
    {
        ["strategies"] =
            "rank name type liquidityCost riskChange marketCost xvaChange auctionCost creditCost ftp standardError basis "
            + "takerRisk allIn taker tiedWithBest cashCost premium newcomerGain",
        ["participants"] = "strategy name liquidityCost riskChange marketCost creditCost total standardError",
        ["takers"] =
            "strategy name cost standardError takerRisk cva mva kva fva ownCva ownMva ownKva ownFva ownTotal ownStandardError "
            + "screened premium",
        ["xva"] = "strategy name cva mva kva fva total standardError",
        ["auctions"] = "strategy lots pricePerLot",
        ["winners"] = "strategy name lots",
        ["porting"] = "name cost standardError",
        ["clearing"] = "exchange client member cost standardError chosen",
        ["prices"] = "strategy exchange",
        ["positions"] = "strategy exchange name",
        ["residuals"] = "strategy exchange converged unique clearingResidual optimalityResidual dualityGap status",
        ["best"] = "strategy recommended",
        ["members"] = "name lots paid minimum absent junior senior",
        ["packages"] = "name sold pricePerLot premium",
        ["packageMembers"] = "package name lots paid minimum absent junior senior",
        ["packagePrices"] = "name pricePerLot raisedBy premium",
        ["bids"] = "bidder lots premium accepted",
        ["auction"] =
            "strategy realBids pricing reserve lots sold pricePerLot unsoldPricePerLot premium cashCost modelPricePerLot "
            + "alternative breakEvenPricePerLot lotMargin",
        ["layers"] = "name available paid",
        ["survivors"] = "name contribution fromFund assessed",
        ["defaulters"] = "name loss shortfall",
        ["accounts"] = "name member loss margin modelled",
        ["scenarios"] = "name loss shortfall",
        ["loss"] = "members strategy stressLevel scenario stressLoss strategyCost standardError loss uncovered",
        ["standing"] = "start day realisedLoss",
        ["dates"] = "date marked fills marketLoss fillLoss fees loss lossSoFar",
        ["layersSoFar"] = "name available paid modelled",
        ["cases"] = "members strategy marketCost ftp allIn standardError margin addOn addOnToMargin stressLoss cashCost scenario",
        ["coverTwo"] = "closeOutCosts fund members exposure standardError",
        ["points"] = "value name marketCost ftp allIn standardError best cashCost",
        ["switches"] = "low high from to",
        ["limits"] =
            "prefunded loss standardError shockMultiple shockBookLoss shockProbability depthFactor defaulters defaultersProven",
        ["shock"] = "asset priceMove bookLoss",
        ["depthCheck"] = "squareRootCost cashCost agreeingDepth withoutVolume",
        ["orders"] = "day asset contracts shareOfVolume cost holding opensPosition atCap",
        ["plan"] = $"{PlanCosts} gap status",
        ["days"] = "day cost volatility shareOfRisk",
        ["greeks"] = "name delta gamma vega",
        ["greeksByDay"] = "day name delta gamma vega",
        ["package"] = "asset contracts volatility daysToSell",
        ["alternatives"] = $"name {PlanCosts}",
        ["horizons"] = "days objective gap",
        ["assumptions"] = "days delay participation impact exponent auction lots bidders",
        ["windows"] = Window,
        ["replay"] = "window days stressLevel breaches expectedBreaches episodes clusters",
        ["rates"] = "name windows effectiveWindows breaches rate low high",
        [Replayed] = "name meanCashCost meanLoss tailLoss worstLoss worstStart beatsPlan",
        ["worst"] = $"{Window} premium",
        ["worstDays"] = "start date factor deviations marketLoss tradingCost lossSoFar shareOfRisk",
        ["worstLayers"] = "start name available paid modelled",
        ["worstSurvivors"] = "start name contribution fromFund assessed",
        ["worstDefaulters"] = "start name loss shortfall",
        ["worstAccounts"] = "start name member loss margin modelled",
        ["elsewhere"] = "name members marketCost creditCost standardError cashCost correlation",
        ["portingElsewhere"] = "exchange name cost standardError",
        ["houses"] = "exchange move members strategy stressLevel scenario stressLoss strategyCost standardError loss uncovered",
        ["houseLayers"] = "exchange move name available paid modelled",
        ["houseSurvivors"] = "exchange move name contribution fromFund assessed",
        ["houseDefaulters"] = "exchange move name loss shortfall",
        ["houseAccounts"] = "exchange move name member loss margin modelled",
        ["houseScenarios"] = "exchange move name loss shortfall",
        ["firms"] = "name fromFund assessed total",
        ["withoutPorting"] = "members exposure standardError",
        ["systemCoverTwo"] = "members shortfall loss",
        ["systemShortfalls"] = "name shortfall",
        [PlanCases] = $"members addOn margin addOnToMargin days daysNeeded withoutVolume {PlanCosts} gap status",
    };

    static SheetFigureTests() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    [Theory]
    [MemberData(nameof(Sample.AllNames), MemberType = typeof(Sample))]
    public void EveryCell_HoldsTheFigureInJson(string name)
    {
        using var scratch = new Scratch();
        Sample sample = Sample.All[name];
        string[] command = sample.Arguments(scratch);
        OrderedDictionary<string, JsonObject[]> expected = JsonTables.Of(sample);

        Calls.Succeed([.. command, "--format", "xlsx", "--out", scratch.Path("result")]);

        OrderedDictionary<string, object?[][]> workbook = Workbook(scratch.Path("result"));
        Assert.Equal([.. expected.Keys, "about"], workbook.Keys);
        string Kind(string table) =>
            sample.SweepsPlans && table == "cases" ? PlanCases
            : sample.Command == "replay" && table == "alternatives" ? Replayed
            : table;
        Faults.None(expected.SelectMany(table => Differences(Kind(table.Key), table.Value, workbook[table.Key])));
        AssertAbout(sample.Json, workbook["about"]);

        // Each table is a call of its own, so the sample that is named after a command stands for the others.
        foreach (
            (int k, string table) in workbook
                .Keys.Index()
                .Where(each => name == sample.Command || each.Index == 0 || Optional.Contains(each.Item))
        )
        {
            string csv = Calls
                .Succeed([.. command, "--format", "csv", .. k == 0 ? Array.Empty<string>() : ["--table", table]])
                .Output;
            object?[][] cells = Read(
                    ExcelReaderFactory.CreateCsvReader(
                        new MemoryStream(Encoding.UTF8.GetBytes(csv)),
                        new() { AutodetectSeparators = [','] }
                    )
                )
                .GetAt(0)
                .Value;
            Assert.Equal(workbook[table].Select(row => row.Select(AsCsv)), cells.Select(row => row.Select(AsCsv)));
        }
    }

    internal static OrderedDictionary<string, object?[][]> Workbook(string path) =>
        Read(ExcelReaderFactory.CreateOpenXmlReader(File.OpenRead(path)));

    private static string AsCsv(object? cell) =>
        cell switch
        {
            bool flag => flag ? "true" : "false",
            double number => number.ToString("R", CultureInfo.InvariantCulture),
            _ => (string?)cell ?? "",
        };

    private static void AssertAbout(JsonObject json, object?[][] about)
    {
        IEnumerable<object?> Column(string item, int column) =>
            about.Where(row => Equals(row[0], item)).Select(row => row[column]);

        Assert.Equal(json["warnings"]!.AsArray().Select(Cells.Value), Column("warning", 1));
        Assert.Equal(json["warningCodes"]!.AsArray().Select(Cells.Value), Column("warning", 2));
        if (json["assumptions"] is not null)
        {
            // A plan recommends no strategy, and a sweep of plans has no one default.
            string[] facts = json["default"] is { } planned ? [planned.Text("members"), planned.Text("exchange")] : [];
            Assert.Equal(facts, Column("defaulters", 1).Concat(Column("exchange", 1)).Cast<string>());
            return;
        }

        Assert.Contains(
            (bool?)json["waterfall"]?["final"] == true ? "the final statement" : $"'{json["recommendation"]!["strategy"]}'",
            string.Join(' ', Column("verdict", 1)),
            StringComparison.Ordinal
        );
        if (json["default"] is { } given)
        {
            Assert.Equal(
                [
                    given.Text("members"),
                    given.Text("exchange"),
                    json.Text("conventions"),
                    json.Text("rankBy"),
                    json["recommendation"]!.Text("strategy"),
                    .. json.Rows("depth").Select(depth => depth.Text("description")),
                ],
                "defaulters exchange conventions rankBy recommendation assumption".Split(' ').SelectMany(item => Column(item, 1))
            );
        }
    }

    private static IEnumerable<string> Differences(string table, JsonObject[] expected, object?[][] sheet)
    {
        if (sheet[0] is ["item", "value"])
        {
            sheet =
            [
                [.. sheet[1..].Select(row => row[0])],
                [.. sheet[1..].Select(row => row[1])],
            ];
        }

        string[] columns = [.. sheet[0].Cast<string>()];

        // Some commands put a column before a table's own.
        string[] leading =
            table is "bids" or "packagePrices" ? ["strategy"]
            : table == "firms" || table.StartsWith("house", StringComparison.Ordinal) ? ["start"]
            : [];
        Assert.StartsWith(Promised[table], string.Join(' ', columns.Except(leading)), StringComparison.Ordinal);
        Assert.Equal((table, expected.Length), (table, sheet.Length - 1));
        return from row in expected.Index()
               from column in columns.Index()
               let wanted = row.Item[column.Item]
               let cell = sheet[row.Index + 1][column.Index]
               where !Holds(cell, wanted)
               select $"{table}, row {row.Index + 1}, {column.Item}: {cell}, but in JSON {wanted?.ToJsonString() ?? "nothing"}";
    }

    private static bool Holds(object? cell, JsonNode? wanted) =>
        wanted is JsonObject
            ? JsonNode.DeepEquals(wanted, JsonNode.Parse((string)cell!))
            : Equals(Cells.Value(wanted) ?? "", cell ?? "");

    private static OrderedDictionary<string, object?[][]> Read(IExcelDataReader reader)
    {
        using (reader)
        {
            var sheets = new OrderedDictionary<string, object?[][]>();
            do
            {
                var rows = new List<object?[]>();
                while (reader.Read())
                {
                    rows.Add([.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetValue)]);
                }

                sheets.Add(reader.Name, [.. rows]);
            } while (reader.NextResult());
            return sheets;
        }
    }
}
