using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests;

/// <summary>The fire drill's example, whose figures can be worked out by hand from its tables.</summary>
public class AuctionTests
{
    private static readonly string Model = Call.Example("drill/model.json");

    [Fact]
    public void TheDrill_ClearsItsBids_AndTakesItsWorstStress()
    {
        JsonNode result = Call.Of("auction", Model, "--bids", Call.Example("drill/bids.csv"), "--format", "json").Json;

        JsonNode waterfall = result["waterfall"]!;
        Assert.Equal(
            (10, 230_000, 2_300_000),
            ((int)result["sold"]!, (double)result["pricePerLot"]!, (double)result["cashCost"]!)
        );
        Assert.Equal([6, 2, 2, 0, 0], result["members"]!.AsArray().Select(member => (int)member!["lots"]!));
        Assert.Equal("Relief rally", (string?)waterfall["scenario"]);
        Assert.Equal((12_000 * 0.08 * 5000) + (260_000 * 1.5), (double)waterfall["stressLoss"]!, 1e-6);
    }

    [Theory]
    [InlineData("Bidder;Lots;Premium per lot\nalpha;4;1.000,5\nBeta;6;(200)\n", 1000.5)]
    [InlineData("Bids of 3 March\n\npremium,member,lots\n7,Alpha,5\n9,Beta,5\n", 9.0)]
    [InlineData("bidder,lots,premium\n", null)]
    public void Bids_AreReadAsPeopleSaveThem(string table, double? price)
    {
        using var scratch = new Scratch();

        JsonNode result = Call.Of("auction", Model, "--bids", scratch.Write("b.csv", table), "--format", "json").Json;

        Assert.Equal(price, (double?)result["pricePerLot"]);
    }

    [Theory]
    [InlineData("Alfa,1,5", "b.csv:3: column 'bidder': there is no member of 'Main' or outsider named 'Alfa'.")]
    [InlineData("Delta,1,5", "b.csv:3: column 'bidder': 'Delta' has defaulted")]
    [InlineData("Zeta,1,5", "b.csv:3: column 'bidder': 'Zeta' is not invited to bid in 'auction'")]
    [InlineData("Beta,1.5,5", "b.csv:3: column 'lots': a lot cannot be split")]
    [InlineData("Beta,-2,5", "b.csv:3: column 'lots': expected a whole number of lots, 1 or more")]
    [InlineData("Beta,2,5%", "b.csv:3: column 'premium': expected an amount of money")]
    [InlineData("Beta,2", "b.csv:3: column 'premium'")]
    public void ABadBid_IsNamedWithItsLine(string row, string message)
    {
        using var scratch = new Scratch();
        string model = Copy(scratch, text => text.Replace("\"lots\": 10", "\"lots\": 10, \"bidders\": [\"Alpha\", \"Beta\"]"));

        Call.Of("auction", model, "--bids", scratch.Write("b.csv", $"bidder,lots,premium\nAlpha,1,5\n{row}\n")).Refused(message);
    }

    [Fact]
    public void AColumnBesideTheBids_IsNotPassedOverInSilence_AndTheBidsAreNeverOverwritten()
    {
        using var scratch = new Scratch();
        string bids = scratch.Write("b.csv", "bidder,lots,premium,status\nAlpha,5,5,live\nBeta,5,6,withdrawn\n");

        Assert.Equal(
            "column-not-read",
            (string?)Call.Of("auction", Model, "--bids", bids, "--format", "json").Json["warningCodes"]![0]
        );
        Call.Of("auction", Model, "--bids", bids, "--out", bids).Refused("one of the input files");
    }

    [Theory]
    [InlineData("\"lots\": 10, \"bidders\": [\"Alpha\"]", "m.json:16: strategies[0].bidders: a single bidder")]
    [InlineData("\"lots\": 10, \"bidders\": []", "m.json:16: strategies[0].bidders: the list is empty")]
    [InlineData("\"lots\": 2.5", "m.json:16: strategies[0].lots: expected a whole number")]
    public void BadTerms_AreNamedWithTheirLine(string terms, string message)
    {
        using var scratch = new Scratch();

        Call.Of("run", Copy(scratch, text => text.Replace("\"lots\": 10", terms))).Refused(message);
    }

    [Theory]
    [InlineData("scenario,Index\nCrash,-5%\n", "stresses.csv:1: there is no column 'Bond'")]
    [InlineData(
        "scenario,Index,Bond\nCrash,-5%,1\nRally,5%,\n",
        "stresses.csv:3: column 'Bond': the stress 'Rally' has no move for 'Bond'"
    )]
    [InlineData("scenario,Index,Bond\nCrash,-5%,1\nCrash,5%,2\n", "stresses.csv:3: column 'scenario': 'Crash' appears twice")]
    public void ABadStress_IsNamedWithItsLine(string table, string message)
    {
        using var scratch = new Scratch();
        string model = Copy(scratch, text => text);
        scratch.Write("stresses.csv", table);

        Call.Of("waterfall", model).Refused(message);
    }

    private static string Copy(Scratch scratch, Func<string, string> change)
    {
        scratch.Write("positions.csv", File.ReadAllText(Call.Example("drill/positions.csv")));
        scratch.Write("stresses.csv", File.ReadAllText(Call.Example("drill/stresses.csv")));
        return scratch.Write("m.json", change(File.ReadAllText(Model)));
    }
}
