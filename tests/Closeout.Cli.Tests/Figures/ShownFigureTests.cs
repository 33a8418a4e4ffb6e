using System.Text.Json.Nodes;
using Closeout.Stress;
using static Closeout.Cli.Tests.Figures.LibraryJson;
using Tables = System.Collections.Generic.OrderedDictionary<string, System.Text.Json.Nodes.JsonObject[]>;

namespace Closeout.Cli.Tests.Figures;

/// <summary>
/// Every cell of every table in the terminal and in a report shows the figure that JSON has, in the caption's unit.
/// </summary>
public class ShownFigureTests
{
    private const string Costs = "Market=marketCost|FTP=ftp|All-in=allIn|Error=standardError|Cash=cashCost";
    private const string Terms = "CVA=cva|MVA=mva|KVA=kva|FVA=fva";
    private const string Losses = "Loss=loss|Beyond own resources=shortfall";

    /// <summary>A report's tables of words.</summary>
    private static readonly string[] Exempt = ["Assumptions", "Inputs"];

    internal static readonly Dictionary<string, string> LayerNames = new()
    {
        ["clientMargin"] = "Clients' margin",
        ["defaulterMargin"] = "Defaulters' margin",
        ["defaulterFund"] = "Defaulters' fund",
        ["ccpCapital"] = "Clearing house's capital",
        ["survivorFund"] = "Survivors' fund",
        ["ccpSecondCapital"] = "Clearing house's second capital",
        ["assessments"] = "Assessments",
        ["uncovered"] = "Uncovered",
    };

    [Theory]
    [MemberData(nameof(Sample.Names), MemberType = typeof(Sample))]
    [InlineData("sweep of plans")]
    [InlineData("waterfall under way")]
    [InlineData("final statement")]
    [InlineData("auction in packages")]
    [InlineData("waterfall of a group under way")]
    public void TheTerminal_ShowsTheFiguresInJson(string name) => CheckTerminal(Sample.All[name]);

    [Theory]
    [InlineData("waterfall")]
    [InlineData("auction")]
    public void TheTerminal_ShowsUnportedAccounts(string name)
    {
        Sample sample = Sample.All[name];

        CheckTerminal(sample with { Options = [.. sample.Options, "--porting", "none"] });
    }

    [Fact]
    public void Run_ShowsThePlansWaterfall_BeforeTheStrategies()
    {
        Sample run = Sample.All["run with volumes"];
        Tables tables = JsonTables.Of(run);
        ExpectedTable[] expected =
        [
            .. Waterfall(JsonTables.Of(Sample.All["plan"]), "Default of"),
            .. Resolution(tables, "Default of", inReport: false),
        ];

        ShownTable[] shown = [.. ShownTable.InTerminal(run.Output("--details"))];

        Assert.Equal(ShownTable.InTerminal(Sample.All["plan"].Output("--details")).First().Rows, shown[0].Rows);
        Faults.None(ExpectedTable.Differences(expected, shown[1..]));
    }

    [Fact]
    public void Run_ShowsWhatItExpectsForEachPackage()
    {
        Sample run = Sample.All["run in packages"];
        static bool IsOfAuction(string caption) => caption.Contains("under 'lots'", StringComparison.Ordinal);

        Faults.None(
            ExpectedTable.Differences(
                Resolution(JsonTables.Of(run), "", inReport: false).Where(table => IsOfAuction(table.Caption)),
                ShownTable.InTerminal(run.Output("--details")).Where(table => IsOfAuction(table.Caption))
            )
        );
    }

    [Theory]
    [InlineData("run")]
    [InlineData("run with options")]
    [InlineData("run of a group")]
    [InlineData("waterfall in named stresses")]
    public void AReport_ShowsTheFiguresInJson(string name)
    {
        Sample run = Sample.All[name] with { Command = "run", Options = ["--rank-by", "all-in"] };
        Tables tables = JsonTables.Of(run);
        CostCurve curve = Files
            .ModelFiles.ModelFile.Read(run.Model)
            .Prepare(new() { RankBy = Resolutions.RankBy.AllIn })
            .ByFractionLiquidated();
        ExpectedTable[] expected =
        [
            .. Resolution(tables, "Costs", inReport: true),
            .. Prices(run.Json),
            GreekFigureTests.Table(run.Json),
            .. Waterfall(JsonTables.Of(run with { Command = "waterfall" }), "Layers"),
            new(
                "Cost by share liquidated",
                $"Liquidated=share|{Costs}",
                curve.Costs.Select((costs, k) => Join(Of(costs), new { Share = $"{10 * k}%" }))
            ),
        ];

        Faults.None(ExpectedTable.Differences(expected, Report(run)));
    }

    [Theory]
    [InlineData("sweep")]
    [InlineData("sweep of pairs")]
    [InlineData("merge of pairs")]
    [InlineData("sweep of groups")]
    [InlineData("sweep of plans")]
    public void ASweepsReport_ShowsTheFiguresInJson(string name)
    {
        Sample sweep = Sample.All[name];
        Tables tables = JsonTables.Of(sweep);
        Dictionary<string, double> alone = tables["cases"].ToDictionary(row => row.Text("members"), row => row.Number("allIn"));
        IEnumerable<JsonObject> pairs =
            from row in tables["cases"]
            let members = row.Text("members").Split(" + ").OrderBy(member => alone[member]).ToArray()
            where tables.ContainsKey("coverTwo")
            select Join(row, new { Cheaper = members[0], With = members.ElementAtOrDefault(1) ?? "alone" });
        ExpectedTable[] expected =
        [
            Cases(sweep, inReport: true),
            GroupFigureTests.Shortfalls(sweep.Json),
            new(
                "Exposure",
                "Cover-2=name|Defaulters=members|Exposure=exposure|Error=standardError|Of the fund=#share",
                tables
                    .GetValueOrDefault("coverTwo", [])
                    .Concat(tables.GetValueOrDefault("withoutPorting", []))
                    .Zip(["Without close-out costs", "With close-out costs", "With costs, and no client ported"], (row, name) =>
                        Join(row, new { name, Share = row.Number("exposure") / sweep.Json["coverTwo"]!.Number("fund") })
                    )
            ),
            new("The mapped pairs", "Member=cheaper|With=with|all-in cost=allIn", pairs),
        ];

        Faults.None(ExpectedTable.Differences(expected, Report(sweep)));
    }

    private static void CheckTerminal(Sample sample)
    {
        Tables tables = JsonTables.Of(sample);
        IEnumerable<ExpectedTable> expected = sample.Command switch
        {
            "run" or "optimize" =>
            [
                .. Resolution(tables, "Default of", inReport: false),
                .. Details(tables),
                GreekFigureTests.Table(sample.Json),
                .. tables.ContainsKey("elsewhere")
                    ? GroupFigureTests.Houses(JsonTables.Of(sample with { Command = "waterfall" }))
                    : [],
            ],
            "auction" => [.. Auction(tables), .. Waterfall(tables, "Default of")],
            "waterfall" => Waterfall(tables, "Default of"),
            "sweep" or "merge" => [Cases(sample, inReport: false), GroupFigureTests.Shortfalls(sample.Json)],
            "sensitivity" => Sensitivity(sample.Json),
            _ =>
            [
                new(
                    "The least shock",
                    "Asset=asset|Price move=#priceMove|Book's loss=bookLoss",
                    tables["shock"].OrderByDescending(row => row.Number("bookLoss"))
                ),
            ],
        };

        IEnumerable<ShownTable> shown = ShownTable.InTerminal(sample.Output("--details"));

        // The dates are rounded so as to add up, and have their own test.
        Faults.None(ExpectedTable.Differences(expected, shown.Where(table => table.Caption != StandingFigureTests.DatesCaption)));
    }

    private static ShownTable[] Report(Sample sample)
    {
        using var scratch = new Scratch();
        Calls.Succeed(["report", .. sample.Arguments(scratch)[1..], "--out", scratch.Path("report.html")]);
        return
        [
            .. ShownTable.InReport(File.ReadAllText(scratch.Path("report.html"))).Where(table => !Exempt.Contains(table.Caption)),
        ];
    }

    private static IEnumerable<ExpectedTable> Resolution(Tables tables, string caption, bool inReport)
    {
        string parts = inReport
            ? "Liquidity=liquidityCost|Risk change=riskChange|XVA change=xvaChange|Porting and auction=auctionCost"
            : "Market=marketCost|Credit=creditCost";
        yield return new(
            caption,
            $"#=place|Strategy=name|{parts}|FTP=ftp|Error=standardError|Basis=basis|"
                + "Taker risk=takerRisk|All-in=allIn|Cash=cashCost|Taker=taker|Lots=#lots",
            tables["strategies"]
                .GroupBy(Totals, (_, tied) => Join(tied.First(), new { Name = Names(tied) }))
                .Select(row =>
                    Join(
                        row,
                        new { Place = $"{row["rank"]}{((bool)row["tiedWithBest"]! ? "=" : "")}", Lots = row["auction"]?["lots"] }
                    )
                )
        );
        yield return new(
            "The other clearing houses",
            "Exchange=name|Defaulters=members|Market=marketCost|Credit=creditCost|Error=standardError|Cash=cashCost|"
                + "Correlation=#correlation|Clients move to=taker",
            from other in tables.GetValueOrDefault("elsewhere", [])
            orderby other.Number("cashCost") descending
            select Join(other, new { Taker = other["porting"]?["taker"] })
        );
        foreach (JsonObject strategy in tables["strategies"])
        {
            string name = strategy.Text("name");
            IEnumerable<JsonObject> Rows(string table) =>
                tables.GetValueOrDefault(table, []).Where(row => row.Text("strategy") == name);
            yield return new(
                $"Who pays under '{name}'",
                "Participant=name|Liquidity=liquidityCost|Risk change=riskChange|"
                    + "XVA change=creditCost|Total=total|Error=standardError",
                Rows("participants").OrderByDescending(row => Math.Abs(row.Number("total")))
            );
            yield return new(
                $"Takers under '{name}'",
                "Taker=name|XVA change=cost|Error=standardError|Taker risk=takerRisk|Asks=premium|Own part=ownTotal"
                    + $"|FTP=ftp|All-in=allIn|{(inReport ? "Trades and porting=rest" : Terms)}",
                from taker in Rows("takers")
                let porting = tables.GetValueOrDefault("porting", []).Select(row => row.Number("cost")).FirstOrDefault()
                let rest = strategy.Number("marketCost") + strategy.Number("xvaChange") + porting
                let ftp = rest + taker.Number("cost")
                select Join(
                    taker,
                    new
                    {
                        rest,
                        ftp,
                        AllIn = ftp + strategy.Number("basis") + taker.Number("takerRisk"),
                    }
                )
            );
            yield return new(
                $"The packages under '{name}'",
                "Package=name|Price=pricePerLot|Of which raised=raisedBy|Premium=premium",
                Rows("packagePrices").OrderByDescending(row => row.Number("pricePerLot"))
            );
            yield return new(
                $"Bids for each lot under '{name}'",
                "Package=package|Bidder=bidder|First bid=premium|Lots won=#won|Last winning bid=last|Next bid=next|Price=price",
                from bid in Rows("bids")
                group bid by (Package: (string?)bid["package"], bid.Text("bidder")) into bids
                let won = (int)bids.Sum(each => each.Number("accepted"))
                let asks = bids.Select(each => each["premium"]).ToArray()
                let sold = Rows("packagePrices").SingleOrDefault(row => row.Text("name") == bids.Key.Package)
                let price = won > 0 ? (sold ?? strategy["auction"])!["pricePerLot"] : null
                select Join(
                    bids.First(),
                    new
                    {
                        won,
                        Last = asks.ElementAtOrDefault(won - 1),
                        Next = asks.ElementAtOrDefault(won),
                        price,
                    }
                )
            );
        }

        yield return new(
            "Residuals",
            "Equilibrium=when|Exchange=exchange|Status=said|"
                + "Clearing=#clearingResidual|Optimality=#optimalityResidual|Duality gap=#dualityGap",
            tables["residuals"]
                .Select(row =>
                    Join(
                        row,
                        new
                        {
                            When = row.Text("strategy")
                                .Replace(JsonTables.Before, "before the default", StringComparison.Ordinal),
                            Said = Status(row),
                        }
                    )
                )
        );
    }

    /// <summary>Strategies that agree in all of these are shown as one.</summary>
    private static string Totals(JsonObject strategy) =>
        $"{strategy["taker"]} {strategy["auction"]?["lots"]} {strategy.Number("marketCost"):G6} {strategy.Number("ftp"):G6} "
        + $"{strategy.Number("allIn"):G6} {strategy.Number("cashCost"):G6}";

    private static string Names(IEnumerable<JsonObject> tied) => string.Join(", ", tied.Select(each => each.Text("name")));

    private static string Status(JsonObject equilibrium) =>
        ((bool)equilibrium["converged"]!, (bool)equilibrium["unique"]!) switch
        {
            (true, true) => "converged",
            (true, false) => "converged, may not be unique",
            _ => $"NOT CONVERGED ({equilibrium["status"]})",
        };

    private static ExpectedTable[] Details(Tables tables) =>
        [
            new(
                "Porting the clients on",
                "Member=name|Cost=cost|Error=standardError",
                tables.GetValueOrDefault("portingElsewhere", [])
            ),
            new("Porting", "Member=name|Cost=cost|Error=standardError", tables.GetValueOrDefault("porting", [])),
            new(
                "Clearing 'Fund' on 'North'",
                "Member=member|Cost=cost|Error=standardError",
                tables.GetValueOrDefault("clearing", [])
            ),
            new(
                "XVA before",
                $"Firm=name|{Terms}|Total=total|Error=standardError",
                tables.GetValueOrDefault("xva", []).Where(row => row.Text("strategy") == JsonTables.Before)
            ),
        ];

    private static IEnumerable<ExpectedTable> Prices(JsonObject json) =>
        json.Rows("strategies")
            .Select(strategy => new ExpectedTable(
                $"Prices under '{strategy["name"]}'",
                "Asset=asset|Defaulters' position=#position|Price before=#before|Price after=#after|"
                    + (json.Rows("greeks") is [] ? "Move (%)=#move" : "Move=~change"),
                from venue in strategy.Rows("after")
                from j in Enumerable.Range(0, json["assets"]!.AsArray().Count)
                let home = venue.Text("name") == json["default"]!.Text("exchange")
                let position = (double)json["default"]!["book"]![j]!
                let sold = json.Rows("elsewhere").SingleOrDefault(other => other.Text("name") == venue.Text("name"))
                let before = (double)(sold?["after"] ?? json["before"])![venue.Text("name")]!["price"]![j]!
                let after = (double)venue["price"]![j]!
                orderby Math.Abs(position * (after - before)) descending, Math.Abs(after - before) descending
                select Join(
                    new
                    {
                        Asset = $"{json["assets"]![j]}{(home ? "" : $" on {venue["name"]}")}",
                        position,
                        before,
                        after,
                        Change = after - before,
                        Move = 100 * ((after / before) - 1),
                    }
                )
            ));

    private static ExpectedTable[] Auction(Tables tables) =>
        [
            new(
                "The packages",
                "Package=name|Sold=#sold|Price=pricePerLot|Premium=premium|Charge if unsold=unsoldPricePerLot|Reserve=reserve|"
                    + "Model's price=modelPricePerLot|Lot margin=lotMargin|Of each contribution=#contributionShare",
                tables.GetValueOrDefault("packages", []).OrderByDescending(row => row.Number("premium"))
            ),
            new("Bids", "Package=package|Bidder=bidder|Lots=#lots|Premium for each=premium|Accepted=#accepted", tables["bids"]),
            new(
                "Members' lots",
                "Member=name|Lots won=#lots|Is paid=paid|Minimum bid=#minimum|Absent=absent|Junior=junior|Senior=senior",
                tables["members"]
                    .OrderByDescending(row =>
                        (row.Number("lots"), row.Number("absent") + row.Number("junior") + row.Number("senior"))
                    )
            ),
        ];

    internal static ExpectedTable[] Waterfall(Tables tables, string caption)
    {
        if (tables["loss"][0]["ownWorst"] is JsonObject own)
        {
            Tables alone = new(JsonTables.Waterfall(own).Select(each => KeyValuePair.Create(each.Item1, each.Item2.ToArray())));
            return [.. Waterfall(alone, caption), .. GroupFigureTests.Houses(tables)];
        }

        static string Mark(JsonObject row) => (bool)row["modelled"]! ? " (modelled)" : "";
        string total = (bool)tables["loss"][0]["final"]! ? "Final loss" : "Close-out loss";
        IEnumerable<JsonObject> Worst(string table) =>
            tables.GetValueOrDefault(table, []).OrderByDescending(row => (row.Number("shortfall"), row.Number("loss")));
        return
        [
            new(
                caption,
                "Layer=name|Available=available|Paid=paid",
                [
                    .. tables["layers"].Select(row => Join(row, new { Name = LayerNames[row.Text("name")] + Mark(row) })),
                    Join(new { Name = total, Paid = tables["loss"][0]["loss"] }),
                ]
            ),
            new(
                "Client accounts",
                "Client=name|Through=member|Loss=loss|Margin=margin|Margin is=source|Beyond margin=beyond",
                from row in tables.GetValueOrDefault("accounts", [])
                let beyond = Math.Max(0, row.Number("loss") - row.Number("margin"))
                orderby beyond descending, row.Number("loss") descending
                select Join(row, new { beyond, Source = (bool)row["modelled"]! ? "modelled" : "posted" })
            ),
            new("Each defaulter", $"Defaulter=name|{Losses}", tables["defaulters"].Length > 1 ? Worst("defaulters") : []),
            new("The named stresses", $"Stress=name|{Losses}", Worst("scenarios")),
            new(
                "What survivors pay",
                "Member=name|Contribution=contribution|From the fund=fromFund|Assessed=assessed|Total=total",
                tables["survivors"]
                    .Select(row => Join(row, new { Total = row.Number("fromFund") + row.Number("assessed") }))
                    .OrderByDescending(row => (row.Number("total"), row.Number("contribution")))
            ),
        ];
    }

    /// <summary>JSON does not say what each case leaves uncovered, so that is taken from the case's own waterfall.</summary>
    private static ExpectedTable Cases(Sample sweep, bool inReport)
    {
        string ranked = sweep.Json.Text("rankBy") == "ftp" ? "FTP=ftp" : "All-in=allIn";
        string own = (sweep.SweepsPlans, inReport) switch
        {
            (true, _) => "Cash=cashCost|Days=#days|Days to sell all=#daysNeeded|No volume=#withoutVolume",
            (_, true) => $"Best strategy=strategy|{Costs}|Worst stress=scenario",
            _ => $"Best strategy=strategy|{ranked}|Error=standardError|Cash=cashCost",
        };
        string[] options = sweep.SweepsPlans ? ["--strategy", "plan"] : [.. sweep.Options.Intersect(["--market-only"])];
        return new(
            "Defaults by shortfall",
            $"Defaulters=members|{own}|Loss=loss|Shortfall=shortfall|Uncovered=uncovered|Margin=margin|Add-on=marginGap"
                + (inReport ? "|Of margin=#share" : ""),
            [
                .. from row in sweep.Json.Rows("cases")
                orderby row.Number("shortfall") descending, row.Number("loss") descending
                let alone = Call.Of([
                    "waterfall",
                    sweep.Model,
                    .. options,
                    "--format",
                    "json",
                    "--default",
                    .. row.Text("members").Split(" + "),
                ])
                let worst = alone.Json["ownWorst"] ?? alone.Json
                select Join(
                    row,
                    new { Uncovered = worst["uncovered"], Share = row.Number("marginGap") / row.Number("margin") }
                ),
            ]
        );
    }

    /// <summary>Strategies are columns, four to a table.</summary>
    private static IEnumerable<ExpectedTable> Sensitivity(JsonObject json)
    {
        (string caption, string cost) = json.Text("rankBy") == "ftp" ? ("FTP by", "ftp") : ("All-in cost by", "allIn");
        IEnumerable<JsonObject[]> tied = json.Rows("points")[0].Rows("strategies").GroupBy(Totals, (_, same) => same.ToArray());
        foreach (JsonObject[][] across in tied.Chunk(4))
        {
            string[] names = Array.ConvertAll(across, same => same[0].Text("name"));
            yield return new(
                caption,
                $"Value=#value|{string.Join('|', across.Zip(names, (same, name) => $"{Names(same)}={name}"))}|"
                    + "Largest error=error|Best=best|Its cash=cash",
                from point in json.Rows("points")
                let costs = point.Rows("strategies").ToDictionary(each => each.Text("name"))
                let error = names.Max(name => costs[name].Number("standardError"))
                select Join(
                    point,
                    names.ToDictionary(name => name, name => costs[name][cost]),
                    new { error, Cash = costs[point.Text("best")]["cashCost"] }
                )
            );
        }
    }
}
