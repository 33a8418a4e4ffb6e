using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Files.ModelFiles;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Files.Output;

/// <summary>The results of the stress commands, as JSON and as tables. Their keys are a promise, as a resolution's are.</summary>
internal static class StressDocuments
{
    public static string Key(this WaterfallResource resource) => JsonNamingPolicy.CamelCase.ConvertName(resource.ToString());

    public static Document Of(BestMix mix) =>
        new(
            json =>
            {
                ResolutionJson.Write(json, mix.Resolution);
                json.WritePropertyName("best");
                json.WriteRawValue(StrategyKeys.Text(mix.Strategy).Replace("\n", "\n  ", StringComparison.Ordinal));
            },
            () =>

                [
                    .. ResolutionSheets.Of(mix.Resolution),
                    new(
                        "best",
                        ["strategy"],
                        [
                            [StrategyKeys.Text(mix.Strategy)],
                        ]
                    ),
                ],
            mix.Resolution.Warnings
        );

    public static Document Of(WaterfallResult waterfall) =>
        new(
            json =>
            {
                Head(json, waterfall.Resolution.RankBy, waterfall.Resolution.Warnings);
                Write(json, waterfall);
            },
            () =>

                [
                    Layers(waterfall, withUncovered: true),
                    Survivors(waterfall),
                    Summary(StressVerdict.Of(waterfall), waterfall.Resolution.Warnings),
                ],
            waterfall.Resolution.Warnings
        );

    public static Document Of(SweepResult sweep)
    {
        SweepHeader header = sweep.Header;
        var cases = new Sheet(
            "cases",
            [
                "members",
                "strategy",
                "marketCost",
                "ftp",
                "allIn",
                "standardError",
                "margin",
                "addOn",
                "addOnToMargin",
                "stressLoss",
            ],
            sweep.Cases.Select(c =>
                new object?[]
                {
                    header.Names(c),
                    header.Strategies[c.Strategy],
                    c.MarketCost,
                    c.Ftp,
                    c.AllIn,
                    c.StandardError,
                    c.Margin,
                    c.AddOn(header.RankBy),
                    c.Margin > 0 ? c.AddOn(header.RankBy) / c.Margin : null,
                    c.StressLoss,
                }
            )
        );
        return new(
            json =>
            {
                Head(json, header.RankBy, sweep.Warnings);
                json.WriteString("conventions", header.Conventions.Key());
                json.WriteString("exchange", header.Exchange);
                json.WriteNumber("size", header.Size);
                json.Number("stressLevel", header.StressLevel);
                json.Object(
                    "coverTwo",
                    sweep.WithCosts,
                    _ =>
                    {
                        Write(json, "withoutCloseOutCosts", sweep.WithoutCosts);
                        Write(json, "withCloseOutCosts", sweep.WithCosts);
                    }
                );
                cases.WriteJson(json, "cases");
            },
            () => [cases, Summary([.. StressVerdict.Of(sweep), .. header.Assumptions], sweep.Warnings)],
            sweep.Warnings
        );
    }

    public static Document Of(SensitivityResult result)
    {
        var switches = new Sheet(
            "switches",
            ["low", "high", "from", "to"],
            result.Switches.Select(s => new object?[] { s.Low, s.High, s.From, s.To })
        );
        static object?[] Costs(StrategyCost cost) => [cost.Name, cost.MarketCost, cost.Ftp, cost.AllIn, cost.StandardError];
        string[] costColumns = ["name", "marketCost", "ftp", "allIn", "standardError"];
        return new(
            json =>
            {
                Head(json, result.RankBy, result.Warnings);
                json.WriteString("vary", result.Assumption.Key());
                switches.WriteJson(json, "switches");
                json.List(
                    "points",
                    result.Points,
                    point =>
                    {
                        json.Number("value", point.Value);
                        json.WriteString("best", point.Best);
                        new Sheet("", costColumns, point.Strategies.Select(Costs)).WriteJson(json, "strategies");
                    }
                );
            },
            () =>

                [
                    new(
                        "points",
                        ["value", .. costColumns, "best"],
                        result.Points.SelectMany(p =>
                            p.Strategies.Select(cost => (object?[])[p.Value, .. Costs(cost), cost.Name == p.Best])
                        )
                    ),
                    switches,
                    Summary(StressVerdict.Of(result), result.Warnings),
                ],
            result.Warnings
        );
    }

    public static Document Of(ReverseStressResult result) =>
        new(
            json =>
            {
                Head(json, result.Waterfall.Resolution.RankBy, result.Warnings);
                json.Number("prefunded", result.Prefunded);
                json.Object(
                    "shock",
                    result.Shock,
                    shock =>
                    {
                        json.Number("multiple", shock.Multiple);
                        json.Number("bookLoss", shock.BookLoss);
                        json.Number("standardDeviations", shock.StandardDeviations);
                        json.Number("probability", shock.Probability);
                        json.Texts("assets", result.Waterfall.Resolution.Assets);
                        json.Numbers("priceMoves", shock.PriceMoves);
                    }
                );
                json.Number("depthFactor", result.DepthFactor);
                json.Object(
                    "defaulters",
                    result.Defaulters,
                    defaulters =>
                    {
                        json.Texts("members", defaulters.Members);
                        json.Number("loss", defaulters.Loss);
                        json.Number("prefunded", defaulters.Prefunded);
                        json.WriteBoolean("exhausts", defaulters.Exhausts);
                        json.WriteBoolean("proven", defaulters.Proven);
                    }
                );
                json.Object("waterfall", result.Waterfall, waterfall => Write(json, waterfall));
            },
            () =>

                [
                    new(
                        "limits",
                        ["item", "value"],
                        [
                            ["prefunded", result.Prefunded],
                            ["loss", result.Waterfall.Loss],
                            ["standardError", result.Waterfall.StandardError],
                            ["shockMultiple", result.Shock?.Multiple],
                            ["shockBookLoss", result.Shock?.BookLoss],
                            ["shockProbability", result.Shock?.Probability],
                            ["depthFactor", result.DepthFactor],
                            ["defaulters", result.Defaulters.Exhausts ? result.Defaulters.Members.ToArray() : null],
                            ["defaultersProven", result.Defaulters.Proven],
                        ]
                    ),
                    new(
                        "shock",
                        ["asset", "priceMove"],
                        result.Waterfall.Resolution.Assets.Zip(
                            result.Shock?.PriceMoves ?? [],
                            (asset, move) => new object?[] { asset, move }
                        )
                    ),
                    Summary(StressVerdict.Of(result), result.Warnings),
                ],
            result.Warnings
        );

    private static void Head(Utf8JsonWriter json, RankBy rankBy, ImmutableArray<string> warnings)
    {
        json.WriteNumber("version", JsonOutput.Version);
        json.WriteString("rankBy", rankBy.Key());
        json.Texts("warnings", warnings);
    }

    private static void Write(Utf8JsonWriter json, WaterfallResult waterfall)
    {
        json.Texts("members", waterfall.Resolution.Defaulters);
        json.WriteString("strategy", waterfall.Strategy);
        json.Number("stressLevel", waterfall.StressLevel);
        json.Number("stressLoss", waterfall.StressLoss);
        json.Number("strategyCost", waterfall.StrategyCost);
        json.Number("standardError", waterfall.StandardError);
        json.Number("loss", waterfall.Loss);
        Layers(waterfall, withUncovered: false).WriteJson(json, "layers");
        json.Number("uncovered", waterfall.Uncovered);
        Survivors(waterfall).WriteJson(json, "survivors");
    }

    private static void Write(Utf8JsonWriter json, string key, CoverTwo? pair) =>
        json.Object(
            key,
            pair,
            each =>
            {
                json.Texts("members", each.Members);
                json.Number("exposure", each.Exposure);
                json.Number("standardError", each.StandardError);
            }
        );

    private static Sheet Layers(WaterfallResult waterfall, bool withUncovered) =>
        new(
            "layers",
            ["name", "available", "paid"],
            waterfall
                .Layers.Select(layer => new object?[] { layer.Resource.Key(), layer.Available, layer.Paid })
                .Concat(
                    withUncovered
                        ?
                        [
                            ["uncovered", null, waterfall.Uncovered],
                        ]
                        : []
                )
        );

    private static Sheet Survivors(WaterfallResult waterfall) =>
        new(
            "survivors",
            ["name", "contribution", "fromFund", "assessed"],
            waterfall.Survivors.Select(s => new object?[] { s.Name, s.Contribution, s.FromFund, s.Assessed })
        );

    private static Sheet Summary(IEnumerable<string> sentences, ImmutableArray<string> warnings) =>
        new(
            "about",
            ["item", "value"],
            [
                .. sentences.Select(sentence => new object?[] { "verdict", sentence }),
                .. warnings.Select(warning => new object?[] { "warning", warning }),
            ]
        );
}
