using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Closeout.Cli.Tests;

/// <summary>Invitations, notices and statements, on a made-up default whose every name and figure can be searched for.</summary>
public sealed class NoticeTests : IDisposable
{
    /// <summary>Quokka and Narwhal default. Of Quokka's clients, Pangolin loses in the stress and Axolotl gains.</summary>
    private const string Model = """
        {
          "market": {
            "assets": ["Index", "Metal"], "mean": [500, 80], "covariance": [[100, 5], [5, 9]], "asOf": "2026-03-06",
            "contracts": "contracts.csv", "currency": "EUR", "fxRates": { "USD": 0.5 }
          },
          "exchanges": [{ "name": "Main", "participants": [
            { "name": "Quokka", "position": [1000, 300], "margin": 111000, "fundContribution": 21000 },
            { "name": "Narwhal", "position": [200, -105], "margin": 987000, "fundContribution": 22000 },
            { "name": "Pangolin", "position": [400, 0], "margin": 33300, "clearsThrough": { "Quokka": 1 } },
            { "name": "Axolotl", "position": [-100, 0], "margin": 44400, "clearsThrough": { "Quokka": 1 } },
            { "name": "Ibex", "position": [-7919, 6113], "fundContribution": 517001 },
            { "name": "Tapir", "position": [9973, -8221], "fundContribution": 319003 },
            { "name": "Okapi", "position": [-3554, 1913], "fundContribution": 213007 },
            { "name": "Dugong", "position": [0, 0], "fundContribution": 117009 }] }],
          "outsiders": [{ "name": "Kakapo", "receivable": { "variance": 2.5e9, "covariance": [0, 0] } }],
          "default": { "members": ["Quokka", "Narwhal"], "porting": "none" },
          "strategies": [
            { "name": "Quokka's lots", "type": "auction", "lots": 10, "bidders": ["Ibex", "Tapir", "Okapi", "Kakapo"] }],
          "auction": { "pricing": "pay-as-bid", "reserve": 76543 },
          "waterfall": { "skinInTheGame": 1000, "scenarios": "stresses.csv" }
        }
        """;

    private const string Contracts = "asset,multiplier,currency,package\nIndex,10,EUR,Shares\nMetal,100,USD,Metals\n";
    private const string Bids = "bidder,lots,premium\nIbex,7,1357\nTapir,2,2468\nKakapo,3,3579\nTapir,3,64208\nOkapi,1,86421\n";

    private const string PackageBids =
        "bidder,package,lots,premium\nIbex,Shares,7,1357\nTapir,Shares,2,2468\nKakapo,Shares,3,3579\n"
        + "Tapir,Metals,10,64208\nOkapi,Metals,1,86421\n";

    private static readonly string InPackages = Model.Replace("\"pricing\"", "\"packages\": true, \"pricing\"");

    /// <summary>Each firm's name, positions, bids and collateral, with its clients'.</summary>
    private static readonly Dictionary<string, string[]> Secrets = new()
    {
        ["Quokka"] = ["Quokka", "Pangolin", "Axolotl", "111000", "21000", "33300", "44400"],
        ["Narwhal"] = ["Narwhal", "987000", "22000"],
        ["Ibex"] = ["Ibex", "7919", "6113", "517001", "1357"],
        ["Tapir"] = ["Tapir", "9973", "8221", "319003", "2468", "64208"],
        ["Okapi"] = ["Okapi", "3554", "1913", "213007", "86421"],
        ["Dugong"] = ["Dugong", "117009"],
        ["Kakapo"] = ["Kakapo", "3579"],
        ["the clearing house"] = ["76543", "reserve", "secret", "crash"],
    };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void NoFile_ShowsAnythingOfAnotherFirm(bool afterBids, bool packages)
    {
        string model = packages ? InPackages : Model;
        string recipients = afterBids ? "Ibex Tapir Okapi Dugong Kakapo Quokka Narwhal" : "Ibex Tapir Okapi Kakapo";

        JsonNode result = (afterBids ? Notify(model, packages ? PackageBids : Bids) : Invite(model)).Json;

        string modelled = Math.Floor((double)result["modelPricePerLot"]!).ToString(CultureInfo.InvariantCulture);
        Assert.Equal(recipients.Split(' '), Folders().Keys);
        foreach ((string firm, string folder) in Folders())
        {
            string[] files = Directory.GetFiles(scratch.Path($"sent/{folder}"));
            string Plain(string file) => File.ReadAllText(file).Replace(",", Path.GetExtension(file) == ".txt" ? "" : " ");
            string sent = string.Join('\n', [folder, .. files.Select(Path.GetFileName), .. files.Select(Plain)]);
            bool Shows(string secret) => Regex.IsMatch(sent, $@"(?<![\d.]){secret}(?!\d)", RegexOptions.IgnoreCase);
            Assert.DoesNotContain(Secrets.Where(each => each.Key != firm).SelectMany(each => each.Value).Append(modelled), Shows);
            Assert.True(Shows(firm) && Shows(afterBids ? Secrets[firm][^1] : "pay"), firm);
        }
    }

    [Fact]
    public void AnInvitation_HasOneLotAsItIsQuoted_AndTheModelsOwnRules()
    {
        Invite(Model);

        Assert.Equal(
            "exchange,asset,contracts,multiplier,mark,currency,date\n"
                + "Main,Index,150,10,500,EUR,2026-03-06\nMain,Metal,19.5,100,80,USD,2026-03-06\n",
            Read("Ibex", "contracts.csv")
        );

        // ⌈1.5 × 10 lots × 517,001 / 1,166,020⌉
        Assert.Equal("bidder,lots,premium\nIbex,7,\n", Read("Ibex", "bids.csv"));
        Says("Ibex", "invitation.txt", "not whole contracts: 1 of 2", "is paid your own bid", "the marks of 2026-03-06");
        Says("Kakapo", "invitation.txt", "You have no minimum");
    }

    [Fact]
    public void Multipliers_CountWithoutATableOfContracts()
    {
        Invite(Model.Replace("\"contracts\": \"contracts.csv\"", "\"multipliers\": [10, 100]"));

        Assert.Equal([150, 19.5], Numbers("Ibex", "contracts.csv", "contracts"));
    }

    [Fact]
    public void ANotice_HasTheFirmsOwnResult_AsTheWholeResultHasIt()
    {
        JsonNode result = Notify(Model, Bids).Json;

        foreach (JsonNode survivor in result["waterfall"]!["survivors"]!.AsArray().OfType<JsonNode>())
        {
            string name = (string)survivor["name"]!;
            Assert.Equal([(double)survivor["fromFund"]!], Numbers(name, "summary.csv", "fromFund"));
            Assert.Equal([(double)survivor["assessed"]!], Numbers(name, "summary.csv", "assessed"));
        }

        Assert.Equal([2 * 150, 2 * 19.5], Numbers("Tapir", "contracts.csv", "contracts"));
        Assert.Equal("lots,premium,accepted\n2,2468,2\n3,64208,0\n", Read("Tapir", "bids.csv"));
        Says("Tapir", "notice.txt", "You win 2 lots, for which you are paid 4,936.00 EUR, at your own bids", "- Junior: ");
        Says("Okapi", "notice.txt", "None of your bids was accepted", "- Absent: 142,004.67, because you bid for fewer lots");
        Says("Dugong", "notice.txt", "You were not asked to bid", "because you had no minimum", "No prices since the default");
        Says("Kakapo", "notice.txt", "You win 1 lot", "bear none of the loss", "This is provisional");
    }

    [Fact]
    public void InPackages_AFirmTakesTheContractsOfThoseThatItWins_AndIsRankedInEach()
    {
        Notify(InPackages, PackageBids);

        Assert.Equal(["Shares"], Column(Read("Ibex", "contracts.csv"), "package"));
        Assert.Equal([2 * 150, 10 * 19.5], Numbers("Tapir", "contracts.csv", "contracts"));
        Assert.Equal([2 * 2468, 10 * 64208], Numbers("Tapir", "packages.csv", "paid"));
        Assert.Equal(517_001, Numbers("Ibex", "packages.csv", "senior")[0] + Numbers("Ibex", "packages.csv", "absent")[1], 1e-6);
        Says("Ibex", "notice.txt", "because for 'Metals', you bid for fewer lots than your minimum");
    }

    [Fact]
    public void TheTablesToBidIn_AreReadBack_WhateverTheNames()
    {
        string[] names = InviteAwkwardNames();
        string[] tables = [.. Folders().Values.Select(folder => scratch.Path($"sent/{folder}/bids.csv"))];
        foreach ((int i, string table) in tables.Index())
        {
            string[] lines = File.ReadAllLines(table);
            File.WriteAllLines(table, [lines[0], $"{lines[1][..^1]}1,{i}", lines[2]]);
        }

        JsonNode result = Calls.Succeed(["auction", scratch.Path("secret/model.json"), "--bids", .. tables, "--format=json"])
            .Json;

        Assert.Equal(
            names.Select((name, i) => (name, "Shares", i)),
            result["bids"]!.AsArray().Select(bid => ((string)bid!["bidder"]!, (string)bid["package"]!, (int)bid["premium"]!))
        );
    }

    [Fact]
    public void OnePrice_IsShownToWinnersAlone()
    {
        Notify(Model.Replace("pay-as-bid", "uniform"), Bids);

        Assert.Equal([3579], Numbers("Ibex", "packages.csv", "pricePerLot"));
        Assert.DoesNotMatch("3,?579", Read("Okapi", "notice.txt") + Read("Okapi", "packages.csv"));
    }

    [Fact]
    public void AStatement_KeepsAClientsGainForTheClient()
    {
        Notify(Model, Bids);

        // A fall of 50 on 10 units a contract, and of 10 USD on 100.
        double[] stress = [(1000 * 500) + (300 * 500), 400 * 500, -100 * 500];
        double[] cash = Numbers("Quokka", "accounts.csv", "cash");
        double passed = stress[1] + cash[1] - 33_300;
        void Near(string key, params double[] expected) =>
            Assert.Equal(expected, Numbers("Quokka", "accounts.csv", key), (a, b) => Math.Abs(a - b) < 1e-6);
        Near("stressLoss", stress);
        Near("shortfall", stress[0] + cash[0] + passed - 111_000 - 21_000, passed, 0);
        Near("returned", 0, 0, 44_400 - stress[2] - cash[2]);
        Assert.Equal((7 * 1357) + (2 * 2468) + 3579, cash.Sum() + Numbers("Narwhal", "accounts.csv", "cash").Single(), 1e-6);
        Says("Quokka", "statement.txt", "Nothing would be returned to you", "would be returned to your clients");
    }

    [Fact]
    public void ABookTradedFlat_GetsItsFinalNoticesFromTheWaterfall()
    {
        string model = Write(Model.Replace("\"porting\"", "\"marks\": \"marks.csv\", \"fills\": \"fills.csv\", \"porting\""));
        string[] notify = ["waterfall", model, "--notices", scratch.Path("sent"), "--format=json"];
        const string IndexSold = "date,asset,quantity,price\n2026-03-10,Index,-1500,480\n";
        scratch.Write("secret/marks.csv", "date,Index,Metal\n2026-03-09,490,82\n");
        scratch.Write("secret/fills.csv", IndexSold);
        Assert.Contains("some of the book is still held", Call.Of(notify).Error, StringComparison.Ordinal);
        Assert.False(Directory.Exists(scratch.Path("sent")));
        scratch.Write("secret/fills.csv", IndexSold + "2026-03-10,Metal,-195,82\n");

        Assert.True((bool)JsonNode.Parse(Calls.Succeed(notify).Output)!["final"]!);

        // A fall of 20 on 10 units a contract, and a rise of 2 USD on 100.
        double Lost(string defaulter) => Numbers(defaulter, "accounts.csv", "loss").Sum();
        Assert.Equal((1500 * 200) - (195 * 100), Lost("Quokka") + Lost("Narwhal"), 1e-6);
        double mutualised = Numbers("Quokka", "accounts.csv", "shortfall")[0] - 1000;
        Assert.True(mutualised > 0);
        double share = 517_001.0 / (517_001 + 319_003 + 213_007 + 117_009);
        Assert.Equal(share * mutualised, Numbers("Ibex", "summary.csv", "fromFund").Single(), 1e-6);
        Says("Ibex", "notice.txt", "There was no auction", "This is final: every position is closed");
        Assert.Contains("'closeout waterfall' gives the final loss", Call.Of("auction", model).Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Bids, "This is final", 0)]
    [InlineData("bidder,lots,premium\nIbex,6,1357\n", "Some lots found no buyer", 0.4)]
    public void UnderWay_OnlyUnsoldLotsBearTheStress(string bids, string status, double unsold)
    {
        scratch.Write("secret/marks.csv", "date,Index,Metal\n2026-03-09,490,82\n");

        Notify(Model.Replace("\"porting\"", "\"marks\": \"marks.csv\", \"porting\""), bids);

        Assert.Equal([490, 82], Numbers("Ibex", "contracts.csv", "mark"));
        Assert.Equal((200 * 10 * 10) + (105 * 100 * 1), Numbers("Narwhal", "accounts.csv", "realisedLoss").Single(), 1e-6);
        Assert.Equal(unsold * ((200 * 500) - (105 * 500)), Numbers("Narwhal", "accounts.csv", "stressLoss").Single(), 1e-6);
        Says("Ibex", "notice.txt", status, "As of: 2026-03-09");
        Says("Narwhal", "statement.txt", status);
    }

    [Fact]
    public void APlansLots_AreWhatItsTradesLeave_WithEachOptionsTerms()
    {
        string model = Call.Example("options/model.json");
        JsonArray left = Calls.Succeed("plan", model, "--format=json").Json["package"]!.AsArray();

        Calls.Succeed("auction", model, "--strategy", "plan", "--invite", scratch.Path("sent"));

        double lots = Numbers("South", "terms.csv", "lots").Single();
        Assert.Equal(
            left.Select(item => (double)item!["contracts"]! / lots),
            Numbers("South", "contracts.csv", "contracts"),
            (a, b) => Math.Abs(a - b) < 1e-6
        );
        Assert.Contains(",Shares,put,3600,2026-03-20,european\n", Read("South", "contracts.csv"), StringComparison.Ordinal);
        Says("South", "invitation.txt", "means to trade first");
    }

    [Fact]
    public void AwkwardNames_GetSafeAndDistinctFolders()
    {
        string[] names = InviteAwkwardNames();

        string[] folders = [.. Directory.GetDirectories(scratch.Path("sent")).Select(folder => Path.GetFileName(folder))];
        Assert.Equal(names.Length, folders.Distinct(StringComparer.OrdinalIgnoreCase).Count());
        Assert.Equal(folders.Order(), Folders().Values.Order());
        Assert.All(folders, folder => Assert.Matches(@"^([\p{L}\d][\p{L}\d-]{0,31}-)?[0-9a-f]{10}$", folder));
        Assert.Contains("'=1+1", Folders().Keys);
        Assert.Equal(["secret", "sent"], Directory.GetFileSystemEntries(scratch.Folder).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void AnExchangeNamedAfterADefaulter_IsPointedOut()
    {
        Assert.Contains("gives away 'Quokka'", Invite(Model.Replace("Main", "QUOKKA drill")).Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--notices sent", "--notices: notices give the result of real bids")]
    [InlineData("--invite sent --bids secret/bids.csv", "--invite: invitations come before the bids")]
    [InlineData("--notices secret --bids secret/bids.csv", "holds one of the input files")]
    [InlineData("--invite sent --out sent/all.json", "--out would put the whole result")]
    [InlineData("--invite sent --format=csv --table=nothing", "this result has no table")]
    public void ABadRequest_WritesNothing(string options, string message)
    {
        scratch.Write("secret/bids.csv", Bids);

        Call.Of(["auction", Write(Model), .. options.Split(' ').Select(word => word[0] == '-' ? word : scratch.Path(word))])
            .Refused(message);

        Assert.Equal([scratch.Path("secret")], Directory.GetFileSystemEntries(scratch.Folder));
    }

    private string[] InviteAwkwardNames()
    {
        string[] names =
        [
            "../x", "a/b", "a\\b", "CON", "Bank", "BANK", "Caf\u00e9", "Cafe\u0301", ".", "-rf", "=1+1", "a;@b", "Smith, \"J\"",
            "東京", "007", "Total", "two\nlines", new('語', 199), new string('語', 199) + "2",
        ];
        JsonNode model = JsonNode.Parse(InPackages)!;
        foreach (string name in names)
        {
            model["outsiders"]!.AsArray().Add(model["outsiders"]![0]!.DeepClone());
            model["outsiders"]!.AsArray()[^1]!["name"] = name;
        }

        model["strategies"]![0]!["bidders"] = new JsonArray([.. names.Select(name => JsonValue.Create(name))]);
        Invite(model.ToJsonString());
        return names;
    }

    private string Write(string model)
    {
        scratch.Write("secret/contracts.csv", Contracts);
        scratch.Write("secret/stresses.csv", "name,Index,Metal\nNarwhal's crash,-50,-10\n");
        return scratch.Write("secret/model.json", model);
    }

    private Call Invite(string model) =>
        Calls.Succeed("auction", Write(model), "--invite", scratch.Path("sent"), "--format=json");

    private Call Notify(string model, string bids)
    {
        string table = scratch.Write("secret/bids.csv", bids);
        return Calls.Succeed("auction", Write(model), "--bids", table, "--notices", scratch.Path("sent"), "--format=json");
    }

    private static string[] Column(string table, string key)
    {
        using SepReader reader = Sep.New(',').Reader(options => options with { Unescape = true }).FromText(table);
        return [.. reader.Enumerate(row => row[key].ToString())];
    }

    private Dictionary<string, string> Folders()
    {
        string index = File.ReadAllText(scratch.Path("sent/DO-NOT-SEND.csv"));
        return Column(index, "name").Zip(Column(index, "folder")).ToDictionary();
    }

    private string Read(string firm, string file) => File.ReadAllText(scratch.Path($"sent/{Folders()[firm]}/{file}"));

    private double[] Numbers(string firm, string file, string key) =>
        Array.ConvertAll(Column(Read(firm, file), key), cell => double.Parse(cell, CultureInfo.InvariantCulture));

    private void Says(string firm, string page, params string[] phrases) =>
        Assert.All(phrases, phrase => Assert.Contains(phrase, Read(firm, page).Replace('\n', ' '), StringComparison.Ordinal));
}
