using System.Text.Json;
using Closeout.Files.Json;
using Closeout.Files.ModelFiles;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Files.Output;

/// <summary>One equilibrium of a resolution, with the strategy that it follows, or null before the default.</summary>
internal sealed record StateEquilibrium(string? Strategy, ExchangeEquilibrium At);

/// <summary>
/// How a resolution's tables are arranged in JSON and in sheets. The keys are a promise: add to them, and never rename one.
/// </summary>
internal static class ResolutionDocument
{
    /// <summary>Stands for the strategy, in rows from after the other clearing houses' liquidations.</summary>
    public const string Elsewhere = "(elsewhere)";

    /// <summary>Stands for the strategy, in rows from before the default.</summary>
    private const string Before = "(before)";

    public static Document Of(Resolution result) =>
        new(
            result.RankBy,
            result.CodedWarnings,
            json => Write(json, result),
            () => [.. Sheets(result), .. StandingDocument.Sheets(result.Standing)]
        )
        {
            Facts =
            [
                ["defaulters", result.Defaulters.ToArray()],
                ["exchange", result.Exchange],
                ["conventions", result.Conventions.Key()],
                ["rankBy", result.RankBy.Key()],
                ["recommendation", result.Recommendation.Choice.Strategy],
                .. result.Depth.Select(depth => new object?[] { "assumption", depth.Description }),
            ],
        };

    public static Document Of(BestMix mix)
    {
        Document resolution = Of(mix.Resolution);
        (string best, string recommended) = (StrategyKeys.Text(mix.Strategy), StrategyKeys.Text(mix.Recommended));
        return resolution with
        {
            Json = json =>
            {
                resolution.Json(json);
                json.WritePropertyName("best");
                json.WriteRawValue(best.Replace("\n", "\n  ", StringComparison.Ordinal));
                json.WritePropertyName("recommended");
                json.WriteRawValue(recommended.Replace("\n", "\n  ", StringComparison.Ordinal));
            },
            Tables = () =>
                [
                    .. resolution.Tables(),
                    new Sheet(
                        "best",
                        ["strategy", "recommended"],
                        [
                            [
                                best.Replace("\n", "", StringComparison.Ordinal),
                                recommended.Replace("\n", "", StringComparison.Ordinal),
                            ],
                        ]
                    ),
                ],
        };
    }

    public static StateEquilibrium[] Equilibria(Resolution result) =>
        [
            .. result.Before.Select(each => new StateEquilibrium(null, each)),
            .. result.Elsewhere.Select(other => new StateEquilibrium(Elsewhere, other.After)),
            .. result.Strategies.SelectMany(strategy => strategy.After.Select(each => new StateEquilibrium(strategy.Name, each))),
        ];

    public static void Write(Utf8JsonWriter json, Recommendation recommendation)
    {
        json.WriteStartObject("recommendation");
        json.Cells(ResolutionColumns.Choices, recommendation.Choice);
        Write(json, recommendation.Reach);
        json.Texts("tiedWith", recommendation.TiedWith);
        json.Object("next", recommendation.Next, ResolutionColumns.Choices);
        json.List("otherwise", recommendation.Otherwise, ResolutionColumns.Choices);
        json.List("atOtherDepths", recommendation.AtOtherDepths, ResolutionColumns.DepthCases);
        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, WaterfallReach reach)
    {
        json.WriteStartObject("reach");
        json.Cells(ResolutionColumns.Reach, reach);
        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, AuctionOutcome auction)
    {
        json.Cells(ResolutionColumns.Auctions, auction);
        if (!auction.Packages.IsEmpty)
        {
            json.List("packages", auction.Packages, AuctionDocument.Expected);
        }

        json.List("winners", auction.Winners, ResolutionColumns.Winners);
        json.List("bids", auction.Bids, ResolutionColumns.Bids);
    }

    private static void Write(Utf8JsonWriter json, Resolution result)
    {
        json.WriteString("conventions", result.Conventions.Key());
        json.Cells([Columns<Resolution>.Text("currency", "", each => each.Currency)], result);
        json.Texts("assets", result.Assets);
        json.WriteStartObject("default");
        json.WriteString("exchange", result.Exchange);
        json.Texts("members", result.Defaulters);
        json.Numbers("book", result.Book);
        json.WriteEndObject();
        StandingDocument.Write(json, result.Standing);
        json.List("greeks", result.Greeks, ResolutionColumns.Greeks);
        json.Object("plan", result.Plan?.Outcome, plan => Write(json, plan));
        Write(json, result.Recommendation);
        json.Map("depth", result.Depth, ResolutionColumns.Depth);
        json.Object("depthCheck", result.DepthCheck, PlanColumns.DepthCheck);
        json.Object("simulation", result.Simulation, simulation => Write(json, simulation));
        Write(json, "before", result.Before);
        json.Map("xvaBefore", result.XvaBefore, ResolutionColumns.Firms);
        if (!result.Clearing.IsEmpty)
        {
            json.List("clearing", result.Clearing, choice => Write(json, choice));
        }

        json.Object("porting", result.Porting, porting => Write(json, porting));
        if (!result.Elsewhere.IsEmpty)
        {
            json.List("elsewhere", result.Elsewhere, other => Write(json, other));
        }

        json.List("strategies", result.Strategies, strategy => Write(json, strategy));
    }

    private static void Write(Utf8JsonWriter json, OtherCloseOut other)
    {
        json.Cells(GroupDocument.CloseOuts, other);
        json.Object("porting", other.Porting, porting => Write(json, porting));
        Write(json, "after", [other.After]);
    }

    private static void Write(Utf8JsonWriter json, PlanOutcome plan)
    {
        json.Number("cashCost", plan.CashCost);
        json.Number("loss", plan.Loss);
        Write(json, plan.Reach);
    }

    private static void Write(Utf8JsonWriter json, Simulation simulation)
    {
        json.WriteNumber("seed", simulation.Seed);
        json.WriteNumber("paths", simulation.Paths);
        json.WriteNumber("maxPaths", simulation.MaxPaths);
        json.Number("precision", simulation.Precision);
        json.Number("worstRelativeError", simulation.WorstRelativeError);
        json.WriteBoolean("converged", simulation.Converged);
    }

    private static void Write(Utf8JsonWriter json, ClearingChoice choice)
    {
        json.WriteString("name", choice.Client);
        json.WriteString("exchange", choice.Exchange);
        json.WriteString("member", choice.Member);
        json.List("candidates", choice.Candidates, ResolutionColumns.Candidates);
    }

    private static void Write(Utf8JsonWriter json, Porting porting)
    {
        json.Texts("clients", porting.Clients);
        json.WriteString("taker", porting.Taker);
        json.Cells(ResolutionColumns.Candidates.AsSpan(1), porting.Takers[0]);
        json.List("takers", porting.Takers, ResolutionColumns.Candidates);
    }

    private static void Write(Utf8JsonWriter json, StrategyResult strategy)
    {
        json.Cells([.. ResolutionColumns.Strategies, GroupDocument.Basis], strategy);
        Write(json, "after", strategy.After);
        json.Map("participants", strategy.Participants, ResolutionColumns.Participants);
        json.Map("whoPays", strategy.Payers, ResolutionColumns.Payers);
        json.Map("xvaAfter", strategy.XvaAfter, ResolutionColumns.Firms);
        json.Object("auction", strategy.Auction, auction => Write(json, auction));
        if (!strategy.Takers.IsEmpty)
        {
            json.List("takers", strategy.Takers, taker => Write(json, taker));
        }
    }

    private static void Write(Utf8JsonWriter json, TakerResult taker)
    {
        json.Cells(ResolutionColumns.Takers, taker);
        json.Object("own", taker.Own, ResolutionColumns.Xva);
    }

    private static void Write(Utf8JsonWriter json, string key, ImmutableArray<ExchangeEquilibrium> equilibria) =>
        json.Map(
            key,
            equilibria,
            equilibrium => equilibrium.Exchange,
            equilibrium =>
            {
                json.Numbers("price", equilibrium.Price);
                if (equilibrium.Price.Length <= Limits.Assets)
                {
                    json.WriteStartObject("positions");
                    foreach (Holding holding in equilibrium.Positions)
                    {
                        json.Numbers(holding.Name, holding.Position);
                    }

                    json.WriteEndObject();
                }

                json.Cells(ResolutionColumns.Residuals.AsSpan(1), equilibrium);
            }
        );

    private static IEnumerable<Sheet> Sheets(Resolution result)
    {
        Sheet ByStrategy<T>(Column<T>[] columns, string name, Func<StrategyResult, IEnumerable<T>> rows) =>
            columns.Sheet(name, ["strategy"], result.Strategies, strategy => [strategy.Name], rows);

        Column<StrategyResult>[] costs = [.. ResolutionColumns.Strategies, GroupDocument.Basis];
        yield return (result.Elsewhere.IsEmpty ? ResolutionColumns.Strategies : costs).Sheet("strategies", result.Strategies);
        yield return ByStrategy(ResolutionColumns.Payers, "participants", strategy => strategy.Payers);
        if (result.Simulation is not null)
        {
            yield return ByStrategy(ResolutionColumns.Takers, "takers", strategy => strategy.Takers);
            yield return ResolutionColumns.Firms.Sheet<FirmXva, StrategyResult?>(
                "xva",
                ["strategy"],
                [null, .. result.Strategies],
                strategy => [strategy?.Name ?? Before],
                strategy => strategy?.XvaAfter ?? result.XvaBefore
            );
        }

        if (result.Strategies.Any(strategy => strategy.Auction is not null))
        {
            yield return ByStrategy(
                ResolutionColumns.Auctions,
                "auctions",
                strategy => strategy.Auction is { } auction ? [auction] : []
            );
            yield return ByStrategy(ResolutionColumns.Winners, "winners", strategy => strategy.Auction?.Winners ?? []);
            yield return ByStrategy(ResolutionColumns.Bids, "bids", strategy => strategy.Auction?.Bids ?? []);
        }

        if (result.Strategies.Any(strategy => strategy.Auction is { Packages.IsEmpty: false }))
        {
            yield return ByStrategy(AuctionDocument.Expected, "packagePrices", strategy => strategy.Auction?.Packages ?? []);
        }

        if (result.DepthCheck is { } check)
        {
            yield return Sheet.Items("depthCheck", PlanColumns.DepthCheck, check);
        }

        if (result.Porting is { } porting)
        {
            yield return ResolutionColumns.Candidates.Sheet("porting", porting.Takers);
        }

        if (!result.Elsewhere.IsEmpty)
        {
            yield return GroupDocument.CloseOuts.Sheet("elsewhere", result.Elsewhere);
            yield return ResolutionColumns.Candidates.Sheet(
                "portingElsewhere",
                ["exchange"],
                result.Elsewhere,
                other => [other.Name],
                other => other.Porting?.Takers ?? []
            );
        }

        if (!result.Clearing.IsEmpty)
        {
            Column<Candidate>[] columns =
            [
                ResolutionColumns.Candidates[0] with
                {
                    Key = "member",
                },
                .. ResolutionColumns.Candidates[1..],
                Columns<Candidate>.Flag(
                    "chosen",
                    each => result.Clearing.Any(choice => ReferenceEquals(choice.Candidates[0], each))
                ),
            ];
            yield return columns.Sheet(
                "clearing",
                ["exchange", "client"],
                result.Clearing,
                c => [c.Exchange, c.Client],
                c => c.Candidates
            );
        }

        StateEquilibrium[] all = Equilibria(result);
        if (result.Assets.Length > Limits.Assets)
        {
            yield return PricesByRow(result);
        }
        else
        {
            yield return new Sheet(
                "prices",
                ["strategy", "exchange", .. result.Assets],
                all.Select(each => (object?[])[each.Strategy ?? Before, each.At.Exchange, .. each.At.Price.Cast<object>()])
            );
            yield return new Sheet(
                "positions",
                ["strategy", "exchange", "name", .. result.Assets],
                from each in all
                from holding in each.At.Positions
                select (object?[])[each.Strategy ?? Before, each.At.Exchange, holding.Name, .. holding.Position.Cast<object>()]
            );
        }

        yield return ResolutionColumns.Residuals.Sheet(
            "residuals",
            ["strategy"],
            all,
            each => [each.Strategy ?? Before],
            each => [each.At]
        );
        if (!result.Greeks.IsEmpty)
        {
            yield return ResolutionColumns.Greeks.Sheet("greeks", result.Greeks);
        }
    }

    /// <summary>A worksheet has only 16,384 columns, so a wide market's contracts are rows, and the strategies columns.</summary>
    private static Sheet PricesByRow(Resolution result)
    {
        (string Name, ImmutableArray<ExchangeEquilibrium> After)[] states =
        [
            (Elsewhere, [.. result.Elsewhere.Select(other => other.After)]),
            .. result.Strategies.Select(strategy => (strategy.Name, strategy.After)),
        ];
        (string Name, ImmutableArray<ExchangeEquilibrium> After)[] trading = Array.FindAll(states, each => !each.After.IsEmpty);
        return new Sheet(
            "prices",
            ["exchange", "asset", "book", Before, .. trading.Select(strategy => strategy.Name)],
            from before in result.Before
            let after = Array.ConvertAll(trading, each => each.After.FirstOrDefault(at => at.Exchange == before.Exchange))
            from j in Enumerable.Range(0, result.Assets.Length)
            let book = before.Exchange == result.Exchange ? result.Book[j] : (double?)null
            select (object?[])[before.Exchange, result.Assets[j], book, before.Price[j], .. after.Select(at => at?.Price[j])]
        );
    }
}
