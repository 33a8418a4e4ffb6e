using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests;

/// <summary>A first model from a table with a column of exchanges. Solo has the riskiest book, and Group is on both.</summary>
public sealed class InitExchangeTests : IDisposable
{
    private const string Shared =
        "LCH,Solo,Crude,900,10\nLCH,Group,Crude,-500,10\nLCH,Small,Crude,-100,10\nLCH,Other,Crude,-300,10\n"
        + "ICE,Group,Crude,30,5\nICE,Small,Crude,-10,5\nICE,Far,Crude,-20,5\nICE,Far,Gas,7,1\nICE,Small,Gas,-7,1\n";

    private const string Listed = "LCH,A,Crude,9,1\nLCH,B,Crude,-9,1\nICE,A,Gas,7,1\nICE,B,Gas,-7,1\n";
    private const string Traded = "LCH,A,Crude,9,1\nICE,B,Crude,-9,1\n";

    private readonly Scratch scratch = new();

    private string Model => scratch.Path("model.json");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("Exchange", Shared, null, "since each nets to zero and they share contracts", 2)]
    [InlineData("CCP", Listed, null, "by its header", 2)]
    [InlineData("Exchange", Listed, null, "only says where contracts trade", 1)]
    [InlineData("Venue", Traded, null, "only says where contracts trade", 1)]
    [InlineData("Haus", Listed, "positions.columns.exchange=Haus", "as asked", 2)]
    [InlineData("CCP", Listed, "positions.ignoreColumns=CCP", "done", 1)]
    [InlineData("CCP", Shared, "positions.where.exchange=ICE", "done", 1)]
    public void ClearingHouses_AreToldFromListings(string header, string rows, string? setting, string said, int exchanges)
    {
        Call init = Init(header, rows, setting is null ? [] : ["--set", setting]);

        Assert.Contains(said, init.Error, StringComparison.Ordinal);
        Assert.Equal(
            exchanges,
            File.ReadAllLines(Model).Count(line => line.Contains("\"positions\":", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("", "LCH", "Group", "ICE")]
    [InlineData("--exchange ICE", "ICE", "Group", "LCH")]
    [InlineData("--default far", "ICE", "Far", "LCH")]
    public void TheRiskiestMemberOfSeveral_Defaults_AndMayBeSoldElsewhere(
        string options,
        string studied,
        string who,
        string other
    )
    {
        Init("CCP", Shared, options.Split(' ', StringSplitOptions.RemoveEmptyEntries));

        JsonNode result = Call.Of("run", Model, "--format", "json").Json;

        Assert.Equal((studied, who), ((string?)result["default"]!["exchange"], (string?)result["default"]!["members"]![0]));
        Assert.Contains(result["strategies"]!.AsArray(), each => (string?)each!["name"] == $"liquidate on {other}");
    }

    [Fact]
    public void UnknownExchange_IsRefused() =>
        Init("CCP", Shared, "--exchange", "ICEE")
            .Refused("--exchange: the positions have no exchange 'ICEE'. Did you mean 'ICE'?");

    [Theory]
    [InlineData("", 700)]
    [InlineData("ICE,Group,40\n", 40)]
    public void PostedAmounts_GoToTheirOwnExchange(string more, double margin)
    {
        Init("CCP", Shared, "--settings", scratch.Write("s.csv", "CCP,member,IM\nLCH,Group,700\n" + more));

        JsonNode result = Call.Of("waterfall", Model, "--exchange", more == "" ? "LCH" : "ICE", "--format", "json").Json;

        Assert.Equal(margin, (double)result["layers"]![0]!["available"]!);
    }

    [Fact]
    public void ShardsOfTwoExchanges_DoNotMix()
    {
        Init("CCP", Shared);
        string folder = scratch.Path("shards");
        Calls.Succeed(["sweep", Model, "--shard", "0/2", "--out", folder]);
        Calls.Succeed(["sweep", Model, "--shard", "1/2", "--out", scratch.Path("others"), "--exchange", "ICE"]);
        File.Copy(scratch.Path("others/shard-1-of-2.json"), Path.Combine(folder, "shard-1-of-2.json"));

        Assert.Equal(2, Call.Of("merge", folder).Exit);
        Call.Of("report", folder, "--exchange", "ICE", "--out", scratch.Path("r.html")).Refused("no option can change");
    }

    private Call Init(string header, string rows, params string[] options)
    {
        string positions = scratch.Write("p.csv", $"{header},member,asset,lots,multiplier\n{rows}");
        return Call.Of([
            "init",
            "--positions",
            positions,
            "--history",
            Call.Example("tables/prices.csv"),
            "--out",
            Model,
            .. options,
        ]);
    }
}
