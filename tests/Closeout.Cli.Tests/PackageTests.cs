using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests;

/// <summary>Packages, and bids in several files, as their users write them.</summary>
public class PackageTests
{
    private const string Header = "bidder,package,lots,premium\n";

    private static readonly string Model = ModelText.Path("packages/model.json");
    private static readonly string Alpha = ModelText.Path("packages/alpha.csv");
    private static readonly string Beta = ModelText.Path("packages/beta.csv");

    [Fact]
    public void BidsInSeveralFiles_ClearByPackage_WhereverTheModelIsNamed()
    {
        JsonNode result = Call.Of("auction", "--format", "json", "--bids", Alpha, Beta, Model).Json;

        // Beta's bid for the metals is above their reserve, and is what the two unsold lots are charged.
        Assert.Equal(
            [("Equity", 4, 7000, 28_000), ("Metals", 2, 4000, 8000 + 60_000)],
            result["packages"]!
                .AsArray()
                .Select(p => ((string)p!["name"]!, (int)p["sold"]!, (int)p["pricePerLot"]!, (int)p["premium"]!))
        );
        Assert.Equal((11_000, 96_000), ((int)result["pricePerLot"]!, (int)result["premium"]!));
        Assert.Equal([5, 1, 0], result["members"]!.AsArray().Select(member => (int)member!["lots"]!));
    }

    [Theory]
    [InlineData("Gamma,Equity,,\nGamma,Metals,2,\n", null)]
    [InlineData("Gamma,Equity\nGamma,Metals,4,-250\n", -250.0)]
    [InlineData("gamma,METALS,4,12.5\r\n,,,\r\nGamma,Equity,2,\r\n", 12.5)]
    public void RowsWithNoPremium_AreNoBids(string rows, double? price)
    {
        using var scratch = new Scratch();

        JsonNode result = Call.Of("auction", Model, "--bids", scratch.Write("b.csv", Header + rows), "--format", "json").Json;

        Assert.Equal(price is null ? 0 : 1, result["bids"]!.AsArray().Count);
        Assert.Equal(price, (double?)result["packages"]![1]!["pricePerLot"]);
    }

    [Fact]
    public void Invitations_ThatComeBackUnpriced_AreNoBids_WithOneNote()
    {
        using var scratch = new Scratch();
        Calls.Succeed("auction", Model, "--invite", scratch.Path("sent"));
        string[] tables = Directory.GetFiles(scratch.Path("sent"), "bids.csv", SearchOption.AllDirectories);

        Call call = Call.Of(["auction", Model, "--format", "json", "--bids", .. tables]);

        Assert.Empty(call.Json["bids"]!.AsArray());
        Assert.Contains("Passed over 6 rows of bids with no premium", call.Json["warnings"]!.ToJsonString());
    }

    [Theory]
    [InlineData("Book 7", "which was taken to be the whole book")]
    [InlineData("Book 8", "and the book is sold as one")]
    public void WithoutPackages_OneLabelOnEveryBidIsTheWholeBook(string second, string said)
    {
        using var scratch = new Scratch();
        string bids = scratch.Write("bids.csv", $"bidder,package,lots,premium\nBeta,Book 7,3,100\nGamma,{second},1,200\n");

        Call call = Call.Of("auction", Path.Join(Model, "../../under-way/model.json"), "--bids", bids);

        Assert.Contains(said, (call.Output + call.Error).Replace('\n', ' '));
    }

    [Theory]
    [InlineData("=Gamma", "'=Gamma", "+Metals", "'+Metals")]
    [InlineData("=Gamma", "=Gamma", "-A;@B", "'-A;'@B")]
    [InlineData("007", "7", "NA", "NA")]
    public void Names_AreFound_AsTheyComeBackFromASpreadsheet(string member, string bidder, string package, string cell)
    {
        using var scratch = new Scratch();
        string model = Copy(scratch, ("Gamma", member), ("Metals", package), ("metals", package));
        string bids = scratch.Write("b.csv", $"\uFEFFbidder;package;lots;premium\r\n{bidder};\"{cell}\";4;12,5\r\n");

        JsonNode bid = Call.Of("auction", model, "--bids", bids, "--format", "json").Json["bids"]![0]!;

        Assert.Equal((member, package, 12.5), ((string)bid["bidder"]!, (string)bid["package"]!, (double)bid["premium"]!));
    }

    [Theory]
    [InlineData(Header + "Gamma,Metal,1,5", "b.csv:2: column 'package': there is no package named 'Metal'.")]
    [InlineData(Header + "Gamma,,1,5", "b.csv:2: column 'package': this bid names no package")]
    [InlineData(Header + "Delta,Metals,1,5", "b.csv:2: column 'bidder': 'Delta' has defaulted")]
    [InlineData("bidder,lots,premium\nGamma,1,5", "b.csv:2: this bid names no package")]
    public void ABadBid_IsTracedToItsOwnFile(string table, string message)
    {
        using var scratch = new Scratch();

        Call.Of("auction", Model, "--bids", Alpha, scratch.Write("b.csv", table), Beta).Refused(message);
    }

    [Fact]
    public void OneFileTwice_IsRefused_AndOneBidderInTwoFiles_IsAWarning()
    {
        using var scratch = new Scratch();
        string again = Path.Combine(Path.GetDirectoryName(Alpha)!, ".", "alpha.csv");
        string copy = scratch.Write("b.csv", File.ReadAllText(Alpha));

        Call.Of("auction", Model, "--bids", Alpha, "--bids", again).Refused("this file is named twice");
        Assert.Contains(
            "The bids of 'Alpha' are in more than one file",
            (string)Call.Of("auction", Model, "--bids", Alpha, copy, "--format", "json").Json["warnings"]![0]!
        );
    }

    [Theory]
    [InlineData("0.05,equity", "0.05,", "contracts.csv:3: column 'package': 'Bank' has no package.")]
    [InlineData("0.05,equity", "0.05,#N/A", "contracts.csv:3: column 'package': the row of 'Bank' has '#N/A'")]
    [InlineData("spread,package", "spread,group", "model.json:15: auction.packages: no contract names its package")]
    [InlineData("\"metals\"", "\"Metal\"", "model.json:15: auction.reserve.Metal: there is no package named 'Metal'")]
    [InlineData("\"packages\": true,", "", "model.json:15: auction.reserve: this is by package, and the book is sold as one")]
    public void BadPackages_AreNamedWithTheirPlace(string old, string replacement, string message)
    {
        using var scratch = new Scratch();

        Call.Of("run", Copy(scratch, (old, replacement))).Refused(message);
    }

    [Fact]
    public void TheColumnWithoutTheKey_SellsTheBookAsOne_AndSaysSo()
    {
        using var scratch = new Scratch();
        string model = Copy(scratch, ("\"packages\": true, \"reserve\": { \"metals\": 9000 }", ""));

        Call call = Call.Of("auction", model, "--format", "json");

        Assert.Null(call.Json["packages"]);
        Assert.Contains("the contracts name packages, but an auction sells the book as one", call.Error);
        Call.Of("auction", model, "--bids", Alpha).Refused("alpha.csv:2: column 'package': this bid is for the package 'Equity'");
    }

    [Fact]
    public void AReport_TakesSeveralFiles_AndDrawsEachPackage()
    {
        using var scratch = new Scratch();

        Calls.Succeed(["report", Model, "--bids", Alpha, Beta, "--out", scratch.Path("r.html")]);

        string page = System.Net.WebUtility.HtmlDecode(File.ReadAllText(scratch.Path("r.html")));
        string[] parts = ["Bids for 'Metals'", "The packages, of 4 lots each", "The packages under 'plan'", "beta.csv"];
        Assert.All(parts, part => Assert.Contains(part, page));
    }

    /// <summary>The book has lost 30,000·2 + 80,000·1 + 30,000·0.5 = 155,000, and its margin is ample.</summary>
    [Theory]
    [InlineData("lots", 4, 1000, "This is the final statement: the whole loss is 163,000, met by 163,000 from the defaulters'")]
    [InlineData("lots", 4, -20_000, "This is the final statement: there is no loss, and nobody pays.")]
    [InlineData("lots", 3, 1000, "This is not yet the final statement: 1 of 8 lots found no buyer")]
    [InlineData("plan", 4, 1000, "This is not yet the final statement: the plan still has trades to make")]
    public void UnderWay_TheFirstSentence_SaysWhetherThisIsTheEnd(string strategy, int metals, int premium, string start)
    {
        using var scratch = new Scratch();
        scratch.Write("marks.csv", "date,Index,Bank,Copper\n2026-03-03,98,49,79.5\n");
        string model = Copy(scratch, ("[\"Delta\"]", "[\"Delta\"], \"marks\": \"marks.csv\""));
        string bids = scratch.Write("b.csv", $"{Header}Alpha,Equity,4,{premium}\nBeta,Metals,{metals},{premium}\n");

        string output = Call.Of("auction", model, "--strategy", strategy, "--bids", bids).Output;

        Assert.StartsWith(start, output.Replace('\n', ' '), StringComparison.Ordinal);
    }

    private static string Copy(Scratch scratch, params (string Old, string New)[] changes)
    {
        string Write(string name) =>
            scratch.Write(
                name,
                changes.Aggregate(
                    File.ReadAllText(ModelText.Path($"packages/{name}")),
                    (text, each) => text.Replace(each.Old, each.New)
                )
            );
        Write("contracts.csv");
        Write("positions.csv");
        return Write("model.json");
    }
}
