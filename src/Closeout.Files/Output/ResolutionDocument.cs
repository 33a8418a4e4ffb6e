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
            () => Sheets(result)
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
        string[] keys = ["best", "recommended"];
        string[] texts = [StrategyKeys.Text(mix.Strategy), StrategyKeys.Text(mix.Recommended)];
        void WriteJson(Utf8JsonWriter json)
        {
            resolution.Json(json);
            foreach ((string key, string text) in keys.Zip(texts))
            {
                json.WritePropertyName(key);
                json.WriteRawValue(text.Replace("\n", "\n  ", StringComparison.Ordinal));
            }
        }

        object?[] row = [.. texts.Select(text => text.Replace("\n", "", StringComparison.Ordinal))];
        var best = new Sheet("best", ["strategy", "recommended"], [row]);
        return resolution with { Json = WriteJson, Tables = () => [.. resolution.Tables(), best] };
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
        json.ListIfAny("packages", auction.Packages, AuctionDocument.Expected);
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
        json.ListIfAny("clearing", result.Clearing, choice => Write(json, choice));
        json.Object("porting", result.Porting, porting => Write(json, porting));
        json.ListIfAny("elsewhere", result.Elsewhere, other => Write(json, other));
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
        json.ListIfAny("takers", strategy.Takers, taker => Write(json, taker));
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

    private static Sheet[] Sheets(Resolution result)
    {
        Sheet ByStrategy<T>(Column<T>[] columns, string name, Func<StrategyResult, IEnumerable<T>> rows) =>
            columns.Sheet(name, ["strategy"], result.Strategies, strategy => [strategy.Name], rows);

        Column<StrategyResult>[] costs = [.. ResolutionColumns.Strategies, GroupDocument.Basis];
        Sheet[] credit =
        [
            ByStrategy(ResolutionColumns.Takers, "takers", strategy => strategy.Takers),
            ResolutionColumns.Firms.Sheet<FirmXva, StrategyResult?>(
                "xva",
                ["strategy"],
                [null, .. result.Strategies],
                strategy => [strategy?.Name ?? Before],
                strategy => strategy?.XvaAfter ?? result.XvaBefore
            ),
        ];
        Sheet[] auctions =
        [
            ByStrategy(ResolutionColumns.Auctions, "auctions", strategy => strategy.Auction is { } auction ? [auction] : []),
            ByStrategy(ResolutionColumns.Winners, "winners", strategy => strategy.Auction?.Winners ?? []),
            ByStrategy(ResolutionColumns.Bids, "bids", strategy => strategy.Auction?.Bids ?? []),
            .. ByStrategy(AuctionDocument.Expected, "packagePrices", strategy => strategy.Auction?.Packages ?? []).IfAny(),
        ];
        Sheet[] elsewhere =
        [
            GroupDocument.CloseOuts.Sheet("elsewhere", result.Elsewhere),
            ResolutionColumns.Candidates.Sheet(
                "portingElsewhere",
                ["exchange"],
                result.Elsewhere,
                other => [other.Name],
                other => other.Porting?.Takers ?? []
            ),
        ];
        StateEquilibrium[] all = Equilibria(result);
        return
        [
            (result.Elsewhere.IsEmpty ? ResolutionColumns.Strategies : costs).Sheet("strategies", result.Strategies),
            ByStrategy(ResolutionColumns.Payers, "participants", strategy => strategy.Payers),
            .. result.Simulation is null ? [] : credit,
            .. result.Strategies.Any(strategy => strategy.Auction is not null) ? auctions : [],
            .. Sheet.Items("depthCheck", PlanColumns.DepthCheck, result.DepthCheck).IfAny(),
            .. ResolutionColumns.Candidates.Sheet("porting", result.Porting?.Takers ?? []).IfAny(),
            .. result.Elsewhere.IsEmpty ? [] : elsewhere,
            .. Clearing(result.Clearing).IfAny(),
            .. result.Assets.Length > Limits.Assets ? [PricesByRow(result)] : PricesAndPositions(result, all),
            ResolutionColumns.Residuals.Sheet("residuals", ["strategy"], all, e => [e.Strategy ?? Before], e => [e.At]),
            .. ResolutionColumns.Greeks.Sheet("greeks", result.Greeks).IfAny(),
            .. StandingDocument.Sheets(result.Standing),
        ];
    }

    private static Sheet Clearing(ImmutableArray<ClearingChoice> choices)
    {
        Column<Candidate>[] columns =
        [
            ResolutionColumns.Candidates[0] with
            {
                Key = "member",
            },
            .. ResolutionColumns.Candidates[1..],
            Columns<Candidate>.Flag("chosen", each => choices.Any(choice => ReferenceEquals(choice.Candidates[0], each))),
        ];
        return columns.Sheet("clearing", ["exchange", "client"], choices, c => [c.Exchange, c.Client], c => c.Candidates);
    }

    private static Sheet[] PricesAndPositions(Resolution result, StateEquilibrium[] all) =>
        [
            new Sheet(
                "prices",
                ["strategy", "exchange", .. result.Assets],
                all.Select(each => (object?[])[each.Strategy ?? Before, each.At.Exchange, .. each.At.Price.Cast<object>()])
            ),
            new Sheet(
                "positions",
                ["strategy", "exchange", "name", .. result.Assets],
                from each in all
                from holding in each.At.Positions
                select (object?[])[each.Strategy ?? Before, each.At.Exchange, holding.Name, .. holding.Position.Cast<object>()]
            ),
        ];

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
