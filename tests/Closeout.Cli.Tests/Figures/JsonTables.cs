using System.Text.Json.Nodes;
using static Closeout.Cli.Tests.Figures.LibraryJson;

namespace Closeout.Cli.Tests.Figures;

/// <summary>
/// The tables that a command's JSON comes to, in a workbook's order. A row has a key for each column, so a column that
/// is named as its key in JSON needs nothing here. A new table is added here.
/// </summary>
internal static class JsonTables
{
    public const string Before = "(before)";

    public static OrderedDictionary<string, JsonObject[]> Of(Sample sample)
    {
        JsonObject json = sample.Json;
        IEnumerable<(string Name, IEnumerable<JsonObject> Rows)> tables = sample.Command switch
        {
            "run" or "optimize" => Resolution(json),
            "auction" =>
            [
                ("members", json.Rows("members")),
                ("bids", json.Rows("bids")),
                ("auction", [json]),
                .. Waterfall(json["waterfall"]!.AsObject()),
                .. Standing(json),
                .. Packages(json),
            ],
            "waterfall" => [.. Waterfall(json), .. Standing(json)],
            "plan" => Plan(json),
            "sweep" when sample.SweepsPlans =>
            [
                ("cases", json.Rows("cases")),
                ("assumptions", [json["assumptions"]!.AsObject()]),
            ],
            "sweep" or "merge" => Sweep(json),
            "sensitivity" => Sensitivity(json),
            "replay" => Replay(json),
            "reverse" => Reverse(json, sample),
            _ => throw new NotSupportedException($"The tables of {sample.Command} are not checked."),
        };
        return new(tables.Select(table => KeyValuePair.Create(table.Name, table.Rows.ToArray())));
    }

    private static IEnumerable<(string, IEnumerable<JsonObject>)> Resolution(JsonObject json)
    {
        JsonObject[] strategies = json.Rows("strategies");
        IEnumerable<JsonObject> ByStrategy(Func<JsonObject, IEnumerable<JsonObject>> rows) =>
            strategies.SelectMany(rows, (strategy, row) => Join(row, new { Strategy = strategy["name"] }));
        IEnumerable<JsonObject> BeforeAndAfter(string before, string after) =>
            [.. json.Rows(before).Select(row => Join(row, new { Strategy = Before })), .. ByStrategy(s => s.Rows(after))];
        Dictionary<string, JsonNode?> ByAsset(JsonNode? vector) =>
            json["assets"]!.AsArray().Zip(vector!.AsArray()).ToDictionary(each => (string)each.First!, each => each.Second);

        yield return ("strategies", strategies);
        yield return (
            "participants",
            ByStrategy(s =>
                s.Rows("whoPays")
                    .Select(payer =>
                        Join(new { LiquidityCost = 0, RiskChange = 0 }, s["participants"]![payer.Text("name")], payer)
                    )
            )
        );
        if (json["simulation"] is not null)
        {
            yield return (
                "takers",
                ByStrategy(s => s.Rows("takers").Select(taker => Join(taker, Prefixed("own", taker["own"]))))
            );
            yield return ("xva", BeforeAndAfter("xvaBefore", "xvaAfter"));
        }

        if (strategies.Any(strategy => strategy["auction"] is not null))
        {
            yield return ("auctions", ByStrategy(s => s["auction"] is JsonObject auction ? [auction] : []));
            yield return ("winners", ByStrategy(s => s["auction"].Rows("winners")));
            yield return ("bids", ByStrategy(s => s["auction"].Rows("bids")));
        }

        if (strategies.Any(strategy => strategy["auction"]?["packages"] is not null))
        {
            yield return ("packagePrices", ByStrategy(s => s["auction"].Rows("packages")));
        }

        if (json["depthCheck"] is JsonObject check)
        {
            yield return ("depthCheck", [check]);
        }

        if (json["porting"] is { } porting)
        {
            yield return ("porting", porting.Rows("takers"));
        }

        if (json.Rows("elsewhere") is [_, ..] others)
        {
            yield return ("elsewhere", others);
            yield return (
                "portingElsewhere",
                from other in others
                from row in other["porting"].Rows("takers")
                select Join(row, new { Exchange = other["name"] })
            );
        }

        if (json["clearing"] is not null)
        {
            yield return (
                "clearing",
                from client in json.Rows("clearing")
                from member in client.Rows("candidates")
                let chosen = member.Text("name") == client.Text("member")
                select Join(
                    client,
                    member,
                    new
                    {
                        Client = client["name"],
                        Member = member["name"],
                        chosen,
                    }
                )
            );
        }

        List<JsonObject> states = [.. BeforeAndAfter("before", "after")];
        states.InsertRange(
            json.Rows("before").Length,
            json.Rows("elsewhere").Select(other => Join(other.Rows("after").Single(), new { Strategy = "(elsewhere)" }))
        );
        JsonObject[] equilibria = [.. states.Select(each => Join(each, new { Exchange = each["name"] }))];
        yield return ("prices", equilibria.Select(each => Join(each, ByAsset(each["price"]))));
        yield return (
            "positions",
            from each in equilibria
            from holding in each["positions"]!.AsObject()
            select Join(each, new { Name = holding.Key }, ByAsset(holding.Value))
        );
        yield return ("residuals", equilibria);
        if (json.Rows("greeks") is [_, ..] greeks)
        {
            yield return ("greeks", greeks);
        }

        foreach ((string, IEnumerable<JsonObject>) table in Standing(json))
        {
            yield return table;
        }

        if (json["best"] is { } best)
        {
            yield return ("best", [Join(new { Strategy = best, Recommended = json["recommended"] })]);
        }
    }

    private static IEnumerable<(string, IEnumerable<JsonObject>)> Plan(JsonObject json) =>
        [
            ("orders", json.Rows("orders")),
            ("plan", [json]),
            ("days", json.Rows("days")),
            ("package", json.Rows("package")),
            ("bids", json["auction"].Rows("bids")),
            ("alternatives", [Join(json, new { Name = "plan" }), .. json.Rows("alternatives")]),
            ("horizons", json.Rows("horizons")),
            .. Waterfall(json["waterfall"]!.AsObject()),
            .. Standing(json),
            ("assumptions", [json["assumptions"]!.AsObject()]),
            .. PlanGreeks(json),
            .. Packages(json),
        ];

    private static IEnumerable<(string, IEnumerable<JsonObject>)> Replay(JsonObject json)
    {
        IEnumerable<JsonObject> OfWorst(Func<JsonObject, IEnumerable<JsonObject>> rows) =>
            json.Rows("worst").SelectMany(rows, (worst, row) => Join(row, new { Start = worst["name"] }));
        string[] rates = ["overall", "afterBreach"];
        return
        [
            ("windows", json.Rows("windows")),
            ("replay", [json]),
            ("rates", rates.Where(json.ContainsKey).Select(name => Join(json[name], new { name }))),
            ("alternatives", json.Rows("alternatives")),
            ("worst", json.Rows("worst")),
            ("worstDays", OfWorst(worst => worst.Rows("days"))),
            ("worstLayers", OfWorst(worst => Waterfall(worst["waterfall"]!.AsObject()).First().Item2)),
            ("worstSurvivors", OfWorst(worst => worst["waterfall"].Rows("survivors"))),
            ("worstDefaulters", OfWorst(worst => worst["waterfall"].Rows("defaulters"))),
            ("worstAccounts", OfWorst(worst => worst["waterfall"].Rows("accounts"))),
            .. from worst in json.Rows("worst")
            from table in Houses(worst["waterfall"]!.AsObject())
            group table.Item2.Select(row => Join(row, new { Start = worst["name"] })) by table.Item1 into parts
            select (parts.Key, parts.SelectMany(rows => rows)),
            ("assumptions", [json["assumptions"]!.AsObject()]),
        ];
    }

    private static IEnumerable<(string, IEnumerable<JsonObject>)> Packages(JsonObject json)
    {
        if (json["auction"].Rows("packages") is [_, ..] expected)
        {
            yield return ("packagePrices", expected);
        }

        if (json.Rows("packages") is [_, ..] sold)
        {
            yield return ("packages", sold);
            yield return (
                "packageMembers",
                sold.SelectMany(each => each.Rows("members"), (each, member) => Join(member, new { Package = each["name"] }))
            );
        }
    }

    private static IEnumerable<(string, IEnumerable<JsonObject>)> PlanGreeks(JsonObject json)
    {
        if (json.Rows("greeks") is [_, ..] greeks)
        {
            yield return ("greeks", greeks);
            yield return ("greeksByDay", json.Rows("days").SelectMany(day => day.Rows("greeks"), (day, each) => Join(day, each)));
        }
    }

    public static IEnumerable<(string, IEnumerable<JsonObject>)> Waterfall(JsonObject json)
    {
        var uncovered = new { Name = "uncovered", Paid = json["uncovered"], Modelled = false };
        yield return ("layers", [.. json.Rows("layers"), Join(uncovered)]);
        yield return ("survivors", json.Rows("survivors"));
        yield return ("defaulters", json.Rows("defaulters"));
        if (json["scenarios"] is not null)
        {
            yield return ("scenarios", json.Rows("scenarios"));
        }

        yield return ("loss", [json]);
        if (json["accounts"] is not null)
        {
            yield return ("accounts", json.Rows("accounts"));
        }

        foreach ((string, IEnumerable<JsonObject>) table in Houses(json))
        {
            yield return table;
        }
    }

    private static IEnumerable<(string, IEnumerable<JsonObject>)> Houses(JsonObject json)
    {
        if (json["ownWorst"] is not JsonObject own)
        {
            return [];
        }

        JsonObject[] houses =
        [
            Join(json, new { Move = "joint" }),
            .. json.Rows("elsewhere").Select(other => Join(other, new { Exchange = other["name"], Move = "joint" })),
            Join(own, new { Exchange = json["exchange"], Move = "ownWorst" }),
        ];
        IEnumerable<JsonObject> Of(Func<JsonObject, IEnumerable<JsonObject>> rows) =>
            houses.SelectMany(rows, (house, row) => Join(row, new { Exchange = house["exchange"], Move = house["move"] }));
        return
        [
            ("houses", houses),
            ("houseLayers", Of(house => Waterfall(house).First().Item2)),
            ("houseSurvivors", Of(house => house.Rows("survivors"))),
            ("houseDefaulters", Of(house => house.Rows("defaulters"))),
            ("houseAccounts", Of(house => house.Rows("accounts"))),
            ("houseScenarios", Of(house => house.Rows("scenarios"))),
            ("firms", json.Rows("firms")),
        ];
    }

    private static IEnumerable<(string, IEnumerable<JsonObject>)> Standing(JsonObject json)
    {
        if (json["standing"] is JsonObject standing)
        {
            var uncovered = new { Name = "uncovered", Paid = standing["reach"]!["uncovered"], Modelled = false };
            yield return ("standing", [standing]);
            yield return ("dates", standing.Rows("dates"));
            yield return ("layersSoFar", [.. standing.Rows("layers"), Join(uncovered)]);
        }
    }

    private static IEnumerable<(string, IEnumerable<JsonObject>)> Sweep(JsonObject json)
    {
        yield return ("cases", json.Rows("cases"));
        if (json["coverTwo"] is { } two)
        {
            yield return (
                "coverTwo",
                [
                    Join(two, two["withoutCloseOutCosts"], new { CloseOutCosts = false }),
                    Join(two, two["withCloseOutCosts"], new { CloseOutCosts = true }),
                ]
            );
        }

        if (json["coverTwo"]?["withoutPorting"] is JsonObject unported)
        {
            yield return ("withoutPorting", [unported]);
        }

        if (json["systemCoverTwo"] is JsonObject system)
        {
            yield return ("systemCoverTwo", [system]);
            yield return ("systemShortfalls", system.Rows("exchanges"));
        }
    }

    private static IEnumerable<(string, IEnumerable<JsonObject>)> Sensitivity(JsonObject json)
    {
        yield return (
            "points",
            from point in json.Rows("points")
            from strategy in point.Rows("strategies")
            select Join(strategy, new { Value = point["value"], Best = point.Text("best") == strategy.Text("name") })
        );
        yield return ("switches", json.Rows("switches"));
    }

    private static IEnumerable<(string, IEnumerable<JsonObject>)> Reverse(JsonObject json, Sample sample)
    {
        JsonNode fewest = json["defaulters"]!;
        JsonNode shock = json["shock"]!;
        string defaulters = (bool)fewest["exhausts"]! ? fewest.Text("members") : "";
        JsonNode waterfall = json["waterfall"]!["ownWorst"] ?? json["waterfall"]!;
        yield return (
            "limits",
            [Join(waterfall, json, Prefixed("shock", shock), new { defaulters, DefaultersProven = fewest["proven"] })]
        );

        // JSON has no book for the shock, so it is added up from the positions of the members that it names.
        string[] members = shock.Text("members").Split(" + ");
        Resolutions.Resolution resolution = sample.Desk().Resolve();
        Resolutions.Holding[] held =
        [
            .. resolution
                .Before.Single(each => each.Exchange == resolution.Exchange)
                .Positions.Where(each => members.Contains(each.Name)),
        ];
        yield return (
            "shock",
            shock["priceMoves"]!
                .AsArray()
                .Select(
                    (move, j) =>
                        Join(
                            new
                            {
                                Asset = shock["assets"]![j],
                                PriceMove = move,
                                BookLoss = -held.Sum(each => each.Position[j]) * (double)move!,
                            }
                        )
                )
        );
    }

    private static Dictionary<string, JsonNode?> Prefixed(string prefix, JsonNode? members) =>
        members!.AsObject().ToDictionary(each => prefix + char.ToUpperInvariant(each.Key[0]) + each.Key[1..], each => each.Value);
}
