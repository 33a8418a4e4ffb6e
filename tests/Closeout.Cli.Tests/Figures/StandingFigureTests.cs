using System.Globalization;
using System.Net;
using System.Text.Json.Nodes;
using static Closeout.Cli.Tests.Figures.LibraryJson;

namespace Closeout.Cli.Tests.Figures;

/// <summary>What people are shown and told of a default under way. Its loss so far is worked out by hand.</summary>
public class StandingFigureTests
{
    public const string DatesCaption = "The loss by date";

    private const string Stands =
        "After day 3 of the default of 2026-03-02, at the marks of 2026-03-05, the book has lost 226.77 thousand, "
        + "which reaches the defaulters' fund, using 53.5% of that layer.";

    private static readonly Sample Plan = Sample.All["plan under way"];
    private static readonly string Bids = ModelText.Path("under-way/bids.csv");

    [Theory]
    [InlineData("plan")]
    [InlineData("run")]
    [InlineData("report", "--out", "-")]
    public void TheMorning_OpensWithTheLayers_TodaysOrders_AndTheDates(string command, params string[] options)
    {
        string output = Calls.Succeed([command, Plan.Model, .. options]).Output;
        JsonNode standing = Plan.Json["standing"]!;
        ExpectedTable[] expected =
        [
            new(
                command == "report" ? "What is gone" : "Default of 'Alpha' on 'Main': what is gone",
                "Layer=name|Available=available|Gone=paid|Left=left",
                [
                    .. standing
                        .Rows("layers")
                        .Select(row =>
                            Join(row, new { Name = Label(row), Left = row.Number("available") - row.Number("paid") })
                        ),
                    Join(new { Name = "Uncovered", Paid = 0 }),
                    Join(new { Name = "In all", Paid = 226_766.6 }),
                ]
            ),
            new(
                "Today",
                "Contract=asset|Side=side|Contracts=#size|Of volume=#shareOfVolume|Cost=cost|Leaves=#holding|Note=note",
                from order in Plan.Json.Rows("orders")
                where order.Number("day") == 1
                let side = order.Number("contracts") > 0 ? "buy" : "sell"
                let note = (bool)order["opensPosition"]! ? "new hedge, at cap" : "at cap"
                select Join(order, new { side, Size = Math.Abs(order.Number("contracts")), note })
            ),
        ];

        ShownTable[] shown = Tables(command, output);

        Faults.None(ExpectedTable.Differences(expected, shown[..2]));
        Assert.Equal(DatesCaption, shown[2].Caption);
        Assert.StartsWith(Stands, Prose(output).Split("\"verdict\">")[^1], StringComparison.Ordinal);
        Assert.Contains("at the end of the 2 days that remain", Prose(output), StringComparison.Ordinal);
        Assert.DoesNotMatch(@"(?i)\bday [012]\b|at default|before the default|days at risk", Prose(output));
    }

    /// <summary>Rounded one by one, the second date's 1,000.4 and 20.4 would not come to its 1,020.8.</summary>
    [Theory]
    [InlineData("plan")]
    [InlineData("waterfall")]
    [InlineData("auction")]
    [InlineData("report", "--out", "-")]
    public void TheTableByDate_AddsUpAsShown(string command, params string[] options)
    {
        string output = Calls.Succeed([command, Plan.Model, .. options]).Output;

        Assert.Equal(
            [
                ["2026-03-03", "0", "102,200", "0", "0", "102,200", "102,200"],
                ["2026-03-04 (no marks)", "1", "0", "1,001", "20", "1,021", "103,221"],
                ["2026-03-05", "2", "138,870", "-15,395", "71", "123,546", "226,767"],
                ["In all", "3", "241,070", "-14,394", "91", "226,767", ""],
            ],
            Tables(command, output).Single(table => table.Caption == DatesCaption).Rows
        );
        Assert.Contains("the variation margin that the clearing house has had to pay", Prose(output), StringComparison.Ordinal);
    }

    [Fact]
    public void ManyDates_ShareTheFirstRow()
    {
        using var scratch = new Scratch();
        IEnumerable<string> marks = Enumerable.Range(1, 25).Select(k => $"2026-04-{k:00},{5000 - (7 * k)},100\n");
        string model = With(scratch, $"date,Index,Metal\n{string.Concat(marks)}", fills: null);

        string[][] rows = Tables("plan", Calls.Succeed("plan", model).Output).Single(table => table.Caption == DatesCaption).Rows;

        Assert.Equal(11, rows.Length);
        Assert.Equal(["To 2026-04-16", "0", "112,000", "0", "112,000", "112,000"], rows[0]);
        Assert.Equal(["2026-04-25", "0", "7,000", "0", "7,000", "175,000"], rows[^2]);
    }

    [Theory]
    [InlineData("run")]
    [InlineData("waterfall")]
    [InlineData("auction")]
    [InlineData("optimize")]
    [InlineData("reverse")]
    [InlineData("sensitivity", "--vary", "depth", "--from", "1", "--to", "2", "--steps", "2")]
    public void EveryScreen_CountsTheLossSoFar(string command, params string[] options)
    {
        string prose = Calls.Succeed([command, Plan.Model, .. options]).Prose;

        Assert.Contains(Stands, prose, StringComparison.Ordinal);
        Assert.Contains("together with the loss so far and the stress loss", prose, StringComparison.Ordinal);
        Assert.DoesNotContain("together with the stress loss", prose, StringComparison.Ordinal);
    }

    [Fact]
    public void TheWaterfallsLoss_HasThreeParts()
    {
        Sample sample = Sample.All["waterfall under way"];
        string Thousands(string key) => (sample.Json.Number(key) / 1000).ToString("N2", CultureInfo.InvariantCulture);

        Assert.StartsWith(
            $"The close-out loss is {Thousands("loss")} thousand: the book has lost 226.77 thousand so far; what is left of it "
                + $"loses {Thousands("stressLoss")} thousand at the 99.9% quantile; and 'liquidate' adds "
                + $"{Thousands("strategyCost")} thousand of cash.",
            Prose(sample.Output()),
            StringComparison.Ordinal
        );
    }

    /// <summary>The index falls by 100: Alpha holds 1,000, and Beta is short of 1,500.</summary>
    [Fact]
    public void OneDefaultersGain_DoesNotHideAnothersLoss()
    {
        using var scratch = new Scratch();
        string model = With(scratch, "date,Index,Metal\n2026-03-03,4900,100\n", fills: null);

        Assert.Contains(
            "the book has gained 50.00 thousand. One account's gain does not meet another's loss, so 100.00 thousand is to pay",
            Calls.Succeed("plan", model, "--default", "Alpha", "Beta").Prose,
            StringComparison.Ordinal
        );
    }

    /// <summary>Four lots clear at -500 each.</summary>
    [Theory]
    [InlineData("auction")]
    [InlineData("report", "--out", "-")]
    public void AFinalStatement_HasNoStress_AndItsCashMayBeAGain(string command, params string[] options)
    {
        string[] bids = ["--strategy", "auction", "--bids", Bids];

        string prose = Prose(Calls.Succeed([command, Plan.Model, .. bids, .. options]).Output);

        Assert.Contains(
            "The final loss is 224.77 thousand: the book has lost 226.77 thousand so far, and 'auction' brings in 2.00 thousand",
            prose,
            StringComparison.Ordinal
        );
        Assert.Contains("receives 2,000.0 in cash, which together with the loss so far reaches", prose, StringComparison.Ordinal);
        Assert.DoesNotMatch("stress|quantile|[Tt]he plan", prose);
    }

    [Theory]
    [InlineData("plan")]
    [InlineData("run")]
    [InlineData("optimize")]
    [InlineData("report", "--out", "-")]
    public void ABookTradedFlat_HasNothingLeftToDo(string command, params string[] options)
    {
        using var scratch = new Scratch();
        const string Fills = "date,asset,quantity,price\n2026-03-04,Index,-1000,5100\n2026-03-04,Metal,2000,100\n";
        string model = With(scratch, "date,Index,Metal\n2026-03-03,5050,100\n2026-03-04,5080,101\n", Fills);

        string prose = Prose(Calls.Succeed([command, model, .. options]).Output);

        Assert.Contains("has gained 100.00 thousand, which needs none of the waterfall.", prose, StringComparison.Ordinal);
        Assert.Contains("The book is flat, so there is nothing to trade or to auction.", prose, StringComparison.Ordinal);
        Assert.DoesNotMatch("objective|cheapest|quantile", prose);
    }

    [Fact]
    public void Check_SaysWhatTheTablesHold() =>
        Assert.Contains(
            "4 marks on 2 dates, the last 2026-03-05; 3 fills on 2 dates, the last 2026-03-05.",
            Calls.Succeed("check", Plan.Model).Prose,
            StringComparison.Ordinal
        );

    private static string Label(JsonObject layer) =>
        ShownFigureTests.LayerNames[layer.Text("name")] + ((bool)layer["modelled"]! ? " (modelled)" : "");

    private static string Prose(string output) => WebUtility.HtmlDecode(output).Replace('\n', ' ');

    private static ShownTable[] Tables(string command, string output) =>
        [.. command == "report" ? ShownTable.InReport(output) : ShownTable.InTerminal(output)];

    private static string With(Scratch scratch, string marks, string? fills)
    {
        scratch.Write("contracts.csv", File.ReadAllText(ModelText.Path("under-way/contracts.csv")));
        scratch.Write("marks.csv", marks);
        scratch.Write("fills.csv", fills ?? "date,asset,quantity,price\n");
        return scratch.Variant("under-way/model.json");
    }
}
