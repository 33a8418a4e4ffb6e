using System.Text;
using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Figures;

/// <summary>Past 2,000 contracts, what people see stays short, and files have a row for each contract.</summary>
public sealed class WideOutputTests : IDisposable
{
    private const int Underlyings = 30;
    private const int Strikes = 80;
    private const int Contracts = Underlyings * (1 + Strikes);

    private readonly Scratch scratch = new();
    private readonly string model;

    /// <summary>Alpha holds every option. None has a volume, and the puts with the lowest strikes are worth nothing.</summary>
    public WideOutputTests()
    {
        var random = new Random(23);
        string[] factors = [.. Enumerable.Range(0, Underlyings).Select(u => $"U{u}"), "Fear"];
        IEnumerable<string> scenarios = Enumerable
            .Range(0, 40)
            .Select(_ => string.Join(',', factors.Select(_ => random.Next(970, 1030))));
        var contracts = new StringBuilder("asset,underlying,type,strike,expiry,volatility,volatilityFactor,volume\n");
        var positions = new StringBuilder("member,asset,position\nAlpha,U0 future,5\nM0,U0 future,-5\n");
        foreach (string underlying in factors[..^1])
        {
            contracts.AppendJoin("", $"{underlying} future,{underlying},future,,,,,90000\n");
            foreach (int strike in Enumerable.Range(1, Strikes).Select(k => 15 * k))
            {
                (string put, int held) = ($"{underlying} put {strike}", random.Next(1, 90));
                contracts.AppendJoin("", $"{put},{underlying},put,{strike},2026-04-17,0.2,Fear,0\n");
                positions.AppendJoin("", $"Alpha,{put},{-held}\nM{random.Next(4)},{put},{held}\n");
            }
        }

        scratch.Write("scenarios.csv", string.Join('\n', scenarios.Prepend(string.Join(',', factors))));
        scratch.Write("contracts.csv", contracts.ToString());
        scratch.Write("positions.csv", positions.ToString());
        string sample = File.ReadAllText(ModelText.Path("options/model.json"));
        string listed = string.Join("\", \"", factors[..^1]);
        model = scratch.Write("model.json", sample.Replace("Index\", \"Oil\", \"Gas", listed, StringComparison.Ordinal));
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("The first 12 of 2,430 assets", "check")]
    [InlineData("revalued in full on 31 risk factors", "check")]
    [InlineData("(the 3 largest of 30 underlyings)", "run")]
    [InlineData("JSON and the workbook have the other 27 too.", "plan")]
    [InlineData("The close-out loss", "waterfall")]
    [InlineData("Members' lots", "auction")]
    [InlineData("The cheapest", "optimize")]
    [InlineData("(the 10 largest of 2,430)", "reverse")]
    [InlineData("Defaults by shortfall", "sweep")]
    [InlineData("Defaults by shortfall", "sweep", "--plan")]
    [InlineData("by depth factor", "sensitivity", "--vary", "depth", "--from", "1", "--to", "2", "--steps", "2")]
    public void TheTerminal_StaysShort(string says, params string[] line)
    {
        Call call = Calls.Succeed([line[0], model, .. line[1..]]);

        Assert.Contains(says, call.Prose, StringComparison.OrdinalIgnoreCase);
        Assert.InRange(call.Output.Length + call.Error.Length, 1, 12_000);
    }

    [Fact]
    public void TheReport_StaysShort_AndCountsWhatItLeavesOut()
    {
        string report = Calls.Succeed("report", model, "--out", "-").Output;

        ShownTable Table(string caption) =>
            ShownTable.InReport(report).Single(table => table.Caption.StartsWith(caption, StringComparison.Ordinal));

        Assert.InRange(report.Length, 1, 200_000);
        Assert.DoesNotMatch(@"\bNaN\b|Infinity|∞", report);
        ShownTable prices = Table("Prices under 'sell' (the 200 largest of 2,430;");
        Assert.Equal((200, "Move"), (prices.Rows.Length, prices.Headings[^1]));
        Assert.Equal(200, Table("The package to auction (the 200 riskiest of 2,4").Rows.Length);
    }

    [Fact]
    public void Files_LeaveOutPositions_AndHaveARowOfPricesForEachContract()
    {
        JsonNode json = Calls.Succeed("run", model, "--format", "json").Json;
        JsonNode before = json["before"]!["Main"]!;
        JsonNode after = json.Rows("strategies").Single(each => each.Text("name") == "sell")["after"]!["Main"]!;

        string csv = Calls.Succeed("run", model, "--format", "csv", "--table", "prices").Output;
        Call positions = Call.Of("run", model, "--format", "csv", "--table", "positions");

        Assert.Equal(
            [
                "exchange,asset,book,(before),sell",
                .. from j in Enumerable.Range(0, Contracts)
                select $"Main,{json["assets"]![j]},{json["default"]!["book"]![j]},{before["price"]![j]},{after["price"]![j]}",
            ],
            csv.TrimEnd('\n').Split('\n')
        );
        Assert.Equal((null, null, 2), (before["positions"], after["positions"], positions.Exit));
    }

    [Fact]
    public void AListTooLongForACell_SaysThatItIsCut()
    {
        Calls.Succeed("run", model, "--format", "xlsx", "--out", scratch.Path("run.xlsx"));

        string names = (string)SheetFigureTests.Workbook(scratch.Path("run.xlsx"))["depthCheck"][^1][1]!;

        Assert.Equal(32_767, names.Length);
        Assert.EndsWith("(too long for a cell: CSV and JSON have it all)", names, StringComparison.Ordinal);
    }
}
