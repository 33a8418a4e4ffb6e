using System.CommandLine;
using System.Text.Json.Nodes;
using Closeout.Cli.Commands;
using Closeout.Cli.Terminal;
using Closeout.Cli.Tests.Figures;

namespace Closeout.Cli.Tests;

/// <summary>
/// Every option of every command does what the manual says: most give what the same change to the model would give.
/// </summary>
public sealed class OptionTests : IDisposable
{
    private const string Network = "network.json";
    private const string NoCredit = """{ "credit": null }""";
    private const string Lots = """{ "strategies": [{ "name": "lots", "type": "auction", "lots": 5 }] }""";
    private const string Sell = """{ "strategies": [{ "name": "sell", "type": "liquidate" }] }""";

    /// <summary>Few enough members for a simulation to be quick.</summary>
    private const string Small = """
        {
          "exchanges": [{ "name": "North", "participants": [
            { "name": "Alpha", "position": [9000, -150000] },
            { "name": "Beta", "position": [3000, 410000] },
            { "name": "Delta", "position": [-12000, -260000] }] }],
          "default": { "members": ["Delta"] },
          "strategies": [{ "name": "sell", "type": "liquidate" }],
          "waterfall": { "stressLevel": 0.99999 }
        }
        """;

    /// <summary>A check for each option, given the command. A new option is added here, or to those exempt.</summary>
    private static readonly Dictionary<string, Action<OptionTests, string>> Checks = new()
    {
        ["--default"] = (test, command) => test.Default(command),
        ["--exchange"] = (test, command) => test.Exchange(command),
        ["--porting"] = (test, command) =>
            test.AsInTheModel(command, ["--porting", "none"], """{ "default": { "porting": "none" } }""", NoCredit),
        ["--market-only"] = (test, command) => test.AsInTheModel(command, ["--market-only"], NoCredit, Small),
        ["--rank-by"] = (test, command) => test.RankBy(command),
        ["--seed"] = (test, command) => test.AsInTheModel(command, ["--seed", "11"], """{ "credit": { "seed": 11 } }""", Small),
        ["--threads"] = (test, command) => test.Threads(command),
        ["--stress-level"] = (test, command) => test.StressLevel(command),
        ["--format"] = (test, command) => test.Format(command),
        ["--out"] = (test, command) => test.Out(command),
        ["--table"] = (test, command) => test.Table(command),
        ["--details"] = (test, command) => test.Details(command),
        ["--strategy"] = (test, command) => test.Strategy(command),
        ["--all-types"] = (test, _) => test.AllTypes(),
        ["--bids"] = (test, _) => test.Bids("bidder,lots,premium\nAlpha,10,1250\nBeta,10,2000\n", 1250),
        ["--invite"] = (test, _) => test.Letters("--invite", "invitation.txt"),
        ["--notices"] = (test, _) => test.Letters("--notices", "notice.txt", "--bids", Call.Example("drill/bids.csv")),
        ["--decimal"] = (test, _) => test.DecimalMark(),
        ["--sheet"] = (test, _) => test.Sheet(),
        ["--size"] = (test, command) => test.Size(command),
        ["--shard"] = (test, _) => test.Shard(),
        ["--plan"] = (_, command) =>
            Assert.Contains(
                "Days to sell all",
                Calls.Succeed(command, Call.Example("plan/model.json"), "--plan", "--out", "-").Output,
                StringComparison.Ordinal
            ),
        ["--vary"] = (test, _) => test.Vary(),
        ["--from"] = (test, _) => test.Values([0.5, 1.25, 2], "--from", "0.5", "--to", "2", "--steps", "3"),
        ["--to"] = (test, _) => test.Values([1, 2.5, 4], "--from", "1", "--to", "4", "--steps", "3"),
        ["--steps"] = (test, _) => test.Values([1, 2, 3, 4, 5, 6, 7, 8, 9], "--from", "1", "--to", "9"),
    };

    /// <summary>Pairs such as "run --option" that change nothing.</summary>
    private static readonly string[] Exempt = ["sensitivity --details"];

    /// <summary>Those that need a history, and are checked by <see cref="ReplayTests"/>.</summary>
    private static readonly string[] OfReplays = ["report --replay", "report --from", "report --to", "report --window"];

    private readonly Scratch scratch = new();

    public static TheoryData<string> Options =>
        [
            .. App.Verbs()
                .Where(verb => Calls.Guarded.Contains(verb.Name))
                .SelectMany(verb => verb.Options, (verb, option) => $"{verb.Name} {option.Name}")
                .Except([.. Exempt, .. OfReplays]),
        ];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Options))]
    public void EveryOption_HasItsEffect(string pair)
    {
        string[] names = pair.Split(' ');

        Assert.True(Checks.ContainsKey(names[1]), $"No test checks {pair}.");
        Checks[names[1]](this, names[0]);
    }

    private static JsonNode Json(params string[] arguments) => Calls.Succeed([.. arguments, "--format", "json"]).Json;

    private static string[] Required(string command) =>
        command switch
        {
            "sweep" => ["--size", "1"],
            "sensitivity" => ["--vary", "depth", "--from", "1", "--to", "2", "--steps", "2"],
            _ => [],
        };

    /// <summary>A command on a model, with what it requires. For merge, it is on the shards of a sweep.</summary>
    private string[] Line(string command, string model)
    {
        if (command != "merge")
        {
            return [command, model, .. Required(command)];
        }

        Calls.Succeed([.. Line("sweep", model), "--shard", "0/1", "--out", scratch.Path("shards")]);
        return [command, scratch.Path("shards")];
    }

    private string[] Quick(string command) => Line(command, scratch.Variant(Network, NoCredit));

    /// <summary>Every figure: the JSON, or a report's tables but for those that describe the model's file.</summary>
    private string Result(string command, string model, params string[] options)
    {
        if (command != "report")
        {
            return Json([.. Line(command, model), .. options]).ToJsonString();
        }

        return string.Join(
            ' ',
            Report([model, .. options])
                .SelectMany(table =>
                    table.Rows.Where(row => table.Caption is not ("Inputs" or "Assumptions") || row[0] == "Ranked by")
                )
                .SelectMany(row => row)
        );
    }

    private IEnumerable<ShownTable> Report(params string[] arguments)
    {
        Calls.Succeed(["report", .. arguments, "--out", scratch.Path("report.html")]);
        return ShownTable.InReport(File.ReadAllText(scratch.Path("report.html")));
    }

    private void AsInTheModel(string command, string[] option, string change, params string[] basis)
    {
        if (command == "auction")
        {
            basis = [.. basis, Lots];
        }

        string model = scratch.Variant(Network, basis);
        string withOption = Result(command, model, option);

        Assert.Equal(Result(command, scratch.Variant(Network, [.. basis, change])), withOption);
        Assert.NotEqual(Result(command, model), withOption);
    }

    private void Default(string command)
    {
        if (command == "sweep")
        {
            // A sweep tries every default, so it only checks the names.
            Call.Of([.. Quick(command), "--default", "Nobody"]).Refused("'Nobody'");
            return;
        }

        AsInTheModel(command, ["--default", "Beta", "Eta"], """{ "default": { "members": ["Beta", "Eta"] } }""", NoCredit);
    }

    private void Exchange(string command)
    {
        const string Both = """
            {
              "exchanges": [
                { "name": "North", "participants": [
                  { "name": "Alpha", "position": [9000, -150000] },
                  { "name": "Beta", "position": [3000, 410000] },
                  { "name": "Delta", "position": [-12000, -260000] }] },
                { "name": "South", "participants": [
                  { "name": "Kappa", "position": [-500, 70000] },
                  { "name": "Lambda", "position": [-1500, -30000] },
                  { "name": "Delta", "position": [2000, -40000] }] }],
              "default": { "exchange": "North", "members": ["Delta"] }
            }
            """;
        AsInTheModel(command, ["--exchange", "South"], """{ "default": { "exchange": "South" } }""", Small, NoCredit, Both);
    }

    private void RankBy(string command)
    {
        foreach ((string option, string inModel) in new[] { ("cash", "ftp"), ("all-in", "cash"), ("ftp", "all-in") })
        {
            AsInTheModel(
                command,
                ["--rank-by", option],
                $$"""{ "rankBy": "{{option}}" }""",
                NoCredit,
                $$"""{ "rankBy": "{{inModel}}" }"""
            );
        }
    }

    private void StressLevel(string command)
    {
        const string Moves = """{ "waterfall": { "stressLevel": null, "priceMoves": [300, 2] } }""";
        const string Level = """{ "waterfall": { "stressLevel": 0.98, "priceMoves": null } }""";
        const string Named = """{ "waterfall": { "stressLevel": null, "scenarios": "stresses.csv" } }""";
        scratch.Write("stresses.csv", "scenario,Index,Bond\nRally,8%,1\n");

        AsInTheModel(command, ["--stress-level", "0.98"], Level, NoCredit);
        AsInTheModel(command, ["--stress-level", "0.98"], Level, NoCredit, Moves);
        AsInTheModel(
            command,
            ["--stress-level", "0.98"],
            """{ "waterfall": { "stressLevel": 0.98, "scenarios": null } }""",
            NoCredit,
            Named
        );
        Call.Of([.. Quick(command), "--stress-level", "1"]).Refused("strictly between 0 and 1");
    }

    private void Threads(string command)
    {
        string model = scratch.Variant(Network, NoCredit);
        var parser = new Command(command);
        var options = new ModelOptions(parser);
        var call = new Invocation(
            parser.Parse([model, "--threads", "3"]),
            new Streams(Stream.Null, Stream.Null, false, false),
            default
        );

        Assert.Equal(3, options.Options(call).Threads);
        Assert.Equal(Result(command, model, "--threads", "1"), Result(command, model, "--threads", "3"));
        Call.Of([.. Line(command, model), "--threads", "0", "--out", scratch.Path("unused")]).Refused("--threads");
    }

    /// <summary>The figures in each format are checked with the samples. This is the choice among them.</summary>
    private void Format(string command)
    {
        string[] line = Quick(command);
        string Start(string format) => Calls.Succeed([.. line, "--format", format]).Output;

        Assert.Equal(Calls.Succeed(line).Output, Start("table"));
        Assert.Matches(@"^[A-Z'][^\n]*\w \w", Start("table"));
        Assert.Equal(1, (int)JsonNode.Parse(Start("json"))!["version"]!);
        Assert.Matches(@"^\w+(,\w+)+\n", Start("csv"));
        Assert.StartsWith("PK", Start("xlsx"), StringComparison.Ordinal);
    }

    private void Out(string command)
    {
        string[] line = Quick(command);
        string Written(string name, params string[] more)
        {
            Assert.Equal("", Calls.Succeed([.. line, .. more, "--out", scratch.Path(name)]).Output);
            return File.ReadAllText(scratch.Path(name));
        }

        if (command == "report")
        {
            Assert.Contains("<caption>Costs, in millions</caption>", Written("page.html"), StringComparison.Ordinal);
            return;
        }

        Assert.Equal(Calls.Succeed([.. line, "--format", "json"]).Output, Written("result.json"));
        Assert.Equal(Calls.Succeed([.. line, "--format", "csv"]).Output, Written("result.csv"));
        Assert.Equal(Calls.Succeed(line).Output, Written("table.json", "--format", "table"));
        Assert.StartsWith("PK", Written("result.xlsx"), StringComparison.Ordinal);
    }

    private void Table(string command)
    {
        string[] line = [.. Quick(command), "--table", "about"];

        Assert.StartsWith("item,value,code\n", Calls.Succeed([.. line, "--format", "csv"]).Output, StringComparison.Ordinal);
        Call.Of(line).Refused("Add --format csv");
    }

    /// <summary>On 24 members, or 12 assets, a table is cut to its first rows unless details are asked for.</summary>
    private void Details(string command)
    {
        const int Assets = 12;
        static string List(Func<int, object> item) => $"[{string.Join(',', Enumerable.Range(0, Assets).Select(item))}]";
        string wide = $$"""
            {
              "market": { "assets": {{List(j => $"\"A{j}\"")}}, "mean": {{List(_ => 100)}}, "covariance": {{List(j =>
                List(k => j == k ? 4 : 0)
            )}} },
              "exchanges": [{ "name": "D", "participants": [
                { "name": "M0", "position": {{List(j => j + 1)}} }, { "name": "M1", "position": {{List(j => -j - 1)}} }] }]
            }
            """;
        string[] patches =
            command == "reverse"
                ? [wide]
                : [ModelText.Members([-276, .. Enumerable.Range(1, 23)]), command == "auction" ? Lots : Sell];
        string[] line = Line(command, scratch.Variant("plain.json", patches));
        (string caption, int brief, int whole) = command switch
        {
            "run" or "optimize" => ("Who pays under 'sell'", 6, 23),
            "auction" => ("Members' lots", 20, 23),
            "waterfall" => ("What survivors pay", 10, 23),
            "reverse" => ("The least shock", 10, Assets),
            _ => ("Defaults by", 20, 24),
        };
        string[] Names(string page) =>
            [
                .. ShownTable
                    .InTerminal(page)
                    .Single(table => table.Caption.StartsWith(caption, StringComparison.Ordinal))
                    .Rows.Select(row => row[0]),
            ];

        (string cut, string full) = (Calls.Succeed(line).Output, Calls.Succeed([.. line, "--details"]).Output);

        Assert.Equal(whole, Names(full).Length);
        Assert.Equal(Names(full)[..brief], Names(cut));
        Assert.Matches($@"\((the )?{brief} (largest )?of {whole}\)", cut);
        Assert.Equal(
            (true, false),
            (cut.Contains("Add --details", StringComparison.Ordinal), full.Contains("Add --details", StringComparison.Ordinal))
        );
    }

    private void Strategy(string command)
    {
        if (command == "report")
        {
            string Page(params string[] options) => Calls.Succeed([.. Quick(command), .. options, "--out", "-"]).Output;
            Assert.Contains("Under &#x27;lots&#x27;", Page(), StringComparison.Ordinal);
            Assert.Contains("Under &#x27;part&#x27;", Page("--strategy", "part"), StringComparison.Ordinal);
            return;
        }

        JsonObject part = Json(Quick("run")).Rows("strategies").Single(strategy => strategy.Text("name") == "part");

        JsonNode chosen = Json([.. Quick(command), "--strategy", "part"]);

        Assert.Equal(("lots", "part"), (Json(Quick(command)).Text("strategy"), chosen.Text("strategy")));
        Assert.Equal(part.Number("cashCost"), (chosen["waterfall"] ?? chosen).Number("strategyCost"), 1e-6);
        Call.Of([.. Quick(command), "--strategy", "parts"]).Refused("Did you mean 'part'?");
    }

    /// <summary>At home a share x costs 2x², and away (1 − x)² + 3(1 − x), which is least at x = 5/6.</summary>
    private void AllTypes()
    {
        string model = scratch.Variant(
            "two-prices.json",
            Sell,
            """{ "ccp": { "risk": { "type": "entropic", "aversion": 1e9 } } }"""
        );
        static double Best(JsonNode result) => result.Rows("strategies")[0].Number("allIn");

        Assert.Equal(2, Best(Json("optimize", model)), 1e-9);
        Assert.Equal(23.0 / 12, Best(Json("optimize", model, "--all-types")), 1e-6);
    }

    private void Bids(string table, double price, params string[] options)
    {
        JsonNode result = Json([.. Quick("auction"), "--bids", scratch.Write("bids.csv", table), .. options]);

        Assert.Equal((price, 10 * price), (result.Number("pricePerLot"), result.Number("premium")));
    }

    private void Letters(string option, string page, params string[] options)
    {
        Calls.Succeed(["auction", Call.Example("drill/model.json"), option, scratch.Path("sent"), .. options]);

        Assert.Equal(5, Directory.GetFiles(scratch.Path("sent"), page, SearchOption.AllDirectories).Length);
    }

    private void DecimalMark()
    {
        const string Table = "bidder;lots;premium\nAlpha;10;1,250\nBeta;10;2,000\n";

        Bids(Table, 1.25, "--decimal", ",");
        Bids(Table, 1250, "--decimal", ".");
        Call.Of([.. Quick("auction"), "--decimal", ","]).Refused("only with --bids");
    }

    private void Sheet()
    {
        static Files.Output.Sheet Round(string name, double premium) =>
            new(
                name,
                ["bidder", "lots", "premium"],
                [
                    ["Alpha", 10.0, premium],
                    ["Beta", 10.0, 9000.0],
                ]
            );
        using (FileStream stream = File.Create(scratch.Path("bids.xlsx")))
        {
            Files.Output.WorkbookOutput.Write([Round("first", 100), Round("second", 200)], stream);
        }

        double Price(string sheet) =>
            Json([.. Quick("auction"), "--bids", scratch.Path("bids.xlsx"), "--sheet", sheet]).Number("pricePerLot");

        Assert.Equal((100, 200), (Price("first"), Price("second")));
        Call.Of([.. Quick("auction"), "--sheet", "first"]).Refused("only with --bids");
    }

    /// <summary>Five members make 5 single defaults, 10 pairs and 10 triples.</summary>
    private void Size(string command)
    {
        string model = ModelText.Path("plain.json");
        int Cases(string size) =>
            command == "sweep"
                ? Json(command, model, "--size", size).Rows("cases").Length
                : Report(model, "--size", size)
                    .First(table => table.Caption.StartsWith("Defaults by", StringComparison.Ordinal))
                    .Rows.Length;

        Assert.Equal((5, 15, 25), (Cases("1"), Cases("2"), Cases("3")));
    }

    private void Shard()
    {
        string[] line = ["sweep", ModelText.Path("plain.json"), "--size", "2"];
        string Done(string shard) => Calls.Succeed([.. line, "--shard", shard, "--out", scratch.Path("shards")]).Error;

        Assert.EndsWith("shard-1-of-2.json holds 7 cases.\n", Done("1/2"), StringComparison.Ordinal);
        Assert.EndsWith("shard-0-of-2.json holds 8 cases.\n", Done("0/2"), StringComparison.Ordinal);
        Assert.Equal(Json(line).ToJsonString(), Json("merge", scratch.Path("shards")).ToJsonString());
    }

    private void Vary()
    {
        const string Basis = """
            {
              "market": { "volatilityScale": 2 },
              "credit": {
                "defaultProbability": 0.05, "correlation": 0.2, "marginLevel": 0.7, "fundLevel": 0.8,
                "fundingBlend": 0.25, "capitalLevel": 0.99, "hurdleRate": 0.1, "precision": 0.2
              }
            }
            """;
        string members = ModelText.Members([50, -40, 30, -25, -15]);
        var changes = new Dictionary<string, string>
        {
            ["volatility"] = """{ "market": { "volatilityScale": 0.8 } }""",
            ["depth"] = members.Replace("\"D\",", "\"D\", \"depth\": 0.4,", StringComparison.Ordinal),
            ["default-probability"] = """{ "credit": { "defaultProbability": 0.4 } }""",
            ["correlation"] = """{ "credit": { "correlation": 0.4 } }""",
        };
        string Model(string change) => scratch.Variant("plain.json", Basis, members, Sell, change);
        static double Ftp(JsonNode result) => result.Rows("strategies")[0].Number("ftp");

        Assert.Equal(Enum.GetValues<Stress.Assumption>().Length, changes.Count);
        foreach ((string assumption, string change) in changes)
        {
            JsonNode result = Json(
                "sensitivity",
                Model("{}"),
                "--vary",
                assumption,
                "--from",
                "0.3",
                "--to",
                "0.4",
                "--steps",
                "2"
            );

            Assert.Equal((assumption, Ftp(Json("run", Model(change)))), (result.Text("vary"), Ftp(result.Rows("points")[1])));
            Assert.NotEqual(Ftp(result.Rows("points")[0]), Ftp(result.Rows("points")[1]));
        }
    }

    /// <summary>Selling at home costs 2/depth.</summary>
    private void Values(double[] expected, params string[] options)
    {
        JsonObject[] points = Json(["sensitivity", scratch.Variant("two-prices.json", Sell), "--vary", "depth", .. options])
            .Rows("points");

        Assert.Equal(expected, points.Select(point => point.Number("value")));
        Assert.All(points, point => Assert.Equal(2 / point.Number("value"), point.Rows("strategies")[0].Number("ftp"), 1e-9));
    }
}
