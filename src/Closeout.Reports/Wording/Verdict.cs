using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>A resolution in plain sentences, for the terminal, the workbook and the report alike. It decides nothing.</summary>
internal static class Verdict
{
    public const string NoCredit = "An FTP of 0 says only that credit cost is off: it leaves out what an auction's takers ask.";

    private const string FinalGrounds = "The model's own prices rest on that depth, and the bids received do not.";

    /// <summary>A newcomers' gain below this share of a strategy's market cost is not worth a sentence.</summary>
    private const double NotableGain = 1e-3;

    private const int MostDepths = 4;

    public static string Name(this RankBy rankBy) =>
        rankBy switch
        {
            RankBy.AllIn => "all-in cost",
            RankBy.Cash => "cash cost",
            _ => "FTP",
        };

    /// <summary>For a first sentence, which nothing has explained yet.</summary>
    public static string FullName(this RankBy rankBy) => rankBy == RankBy.Ftp ? "funds transfer price (FTP)" : rankBy.Name();

    public static string Title(Resolution result) =>
        result.Elsewhere.IsEmpty
            ? Title(result.Defaulters, result.Exchange)
            : $"Default of {Words.List(result.Defaulters)}, seen from {Words.Quote(result.Exchange)}";

    public static string Title(WaterfallResult waterfall) =>
        Title(waterfall.Defaulters.Select(each => each.Name), waterfall.Exchange);

    /// <summary>One unit for all that the plan and the ranking show.</summary>
    public static Money Unit(Resolution result) =>
        new(
            result
                .Strategies.SelectMany(s =>
                    new[] { s.LiquidityCost, s.RiskChange, s.MarketCost, s.CreditCost, s.Ftp, s.AllIn, s.CashCost }
                )
                .Concat(result.Plan?.Outcome is { } plan ? [plan.CashCost, plan.Loss] : []),
            result.Currency
        );

    /// <summary>The plan, if there is one, and then the strategies.</summary>
    public static List<string> Of(Resolution result) =>
        result.IsFlat() ? [StandingVerdict.Flat]
        : result.Plan is { } plan
            ? [.. Lead(plan, Unit(result)), .. PlanVerdict.Of(plan, Unit(result))[1..], .. Strategies(result)]
        : Strategies(result);

    /// <summary>What to do and its cash, the whole loss, and who pays it.</summary>
    public static List<string> Lead(PlanResult plan, Money money) =>
        [
            PlanVerdict.Of(plan, money)[0],
            .. WaterfallVerdict.Loss(plan.Waterfall, money),
            .. WaterfallVerdict.Payers(plan.Waterfall, money),
        ];

    /// <summary>The recommendation first, then how sure it is, and then what else a decision needs.</summary>
    public static List<string> Strategies(Resolution result)
    {
        Money money = Unit(result);
        StrategyChoice best = result.Recommendation.Choice;
        bool IsIdle(StrategyChoice choice) => IsIdleFtp(result, choice.By, choice.Costs);
        List<string> sentences = [Words.Capitalise(Cheapest(result, money, withCash: true))];
        if (IsIdle(best))
        {
            sentences.Add(NoCredit);
        }

        sentences.AddRange(
            result.Recommendation.Otherwise.Where(other => !IsIdle(other)).Select(other => Otherwise(best, other, money))
        );
        if (AtOtherDepths(result, money) is string range)
        {
            sentences.Add(range);
        }

        sentences.AddRange([.. RunnersUp(result, money), .. GroupVerdict.Of(result, money), .. Hedge(result, result.Strategies)]);
        if (result.RankBy != result.Recommendation.Choice.By)
        {
            sentences.Add(
                $"No ranking is named, so the strategies are listed, and their takers chosen, by {result.RankBy.Name()}."
            );
        }

        foreach (
            StrategyResult strategy in result.Strategies.Where(each =>
                each.NewcomerGain > NotableGain * Math.Abs(each.MarketCost)
            )
        )
        {
            sentences.Add(
                $"The cost of {Words.Quote(strategy.Name)} is net of {money.Spell(strategy.NewcomerGain)} that newcomers "
                    + "to its venue "
                    + "would gain with no default. Without that, its market cost is "
                    + $"{money.Spell(strategy.MarketCost + strategy.NewcomerGain)}."
            );
        }

        if (result.DepthCheck is { } check)
        {
            sentences.Add(PlanVerdict.Of(check, money));
        }

        if (result.Porting is { } porting)
        {
            sentences.Add(
                $"The client accounts of {Words.List(porting.Clients)} move to {Words.Quote(porting.Taker)}, "
                    + $"at {money.Spell(porting.Cost, porting.Takers[0].StandardError)}, which every strategy includes."
            );
        }

        foreach (ClearingChoice choice in result.Clearing)
        {
            sentences.Add(
                $"{Words.Quote(choice.Client)} clears through {Words.Quote(choice.Member)} on {Words.Quote(choice.Exchange)}, "
                    + "which makes total XVA least."
            );
        }

        return sentences;
    }

    /// <summary>What comes after the lead of a command that follows one close-out: the plan, and the cheapest strategy.</summary>
    /// <param name="followed">Its waterfall.</param>
    /// <param name="hasOption">True if the command takes --strategy.</param>
    public static List<string> Beside(WaterfallResult followed, bool hasOption)
    {
        Resolution result = followed.Resolution;
        if (result.IsFlat())
        {
            return [StandingVerdict.Flat];
        }

        if (followed.IsFinal)
        {
            return [];
        }

        StrategyChoice best = result.Recommendation.Choice;
        Money money = WaterfallVerdict.Unit(followed);
        string cheapest = Words.Capitalise(Cheapest(result, money, withCash: followed.Strategy != best.Strategy));
        string[] standing = StandingVerdict.Of(followed.Standing, followed.Currency);
        if (PlanOf(followed) is not null)
        {
            return [.. standing, cheapest, .. GroupVerdict.Of(result, money)];
        }

        List<string> sentences = [.. standing, .. ToPlan(result, money, hasOption), cheapest];
        bool advised = followed.Strategy == best.Strategy && followed.StrategyCost == Math.Max(0, best.Costs.CashCost);
        if (advised && AtOtherDepths(result, money) is string range)
        {
            sentences.Add(range);
        }

        string[] named = [followed.Strategy, best.Strategy];
        sentences.AddRange(GroupVerdict.Of(result, money));
        return [.. sentences, .. Hedge(result, result.Strategies.Where(each => named.Contains(each.Name)))];
    }

    /// <summary>The same for a command that varies the model.</summary>
    public static List<string> Beside(Resolution start) =>
        [
            .. StandingVerdict.Of(start.Standing, start.Currency),
            $"As the model stands, {Cheapest(start, Unit(start), withCash: true)}",
            .. ToPlan(start, Unit(start), hasOption: false),
            .. GroupVerdict.Of(start, Unit(start)),
            .. Hedge(start, start.Strategies),
        ];

    /// <summary>The plan's cash, and how to follow it. Nothing if there is no plan.</summary>
    public static string[] ToPlan(Resolution result, Money money, bool hasOption)
    {
        if (result.Plan is not { Outcome: var plan })
        {
            return [];
        }

        // A strategy of that name comes first.
        bool hidden = result.Strategies.Any(each => each.Name == plan.Name);
        string how = (hidden, hasOption) switch
        {
            (true, _) => "run 'closeout plan'",
            (_, true) => "add --strategy plan",
            _ => "run 'closeout plan', or 'closeout waterfall' with --strategy plan",
        };
        string cash = Cash(plan.CashCost, result.Plan.Waterfall, money);
        return [$"This model has a plan, which uses the screen: {cash}. To follow it, {how}."];
    }

    /// <summary>True for an FTP that is 0 only because credit cost is off, as an auction's is.</summary>
    public static bool IsIdleFtp(Resolution result, RankBy by, Costs costs) =>
        by == RankBy.Ftp && result.Simulation is null && costs.Ftp == 0 && costs.CashCost != 0;

    /// <summary>Null unless depth rests on hedge correlations.</summary>
    public static string? AtOtherDepths(Resolution result, Money money)
    {
        Recommendation recommendation = result.Recommendation;
        if (recommendation.AtOtherDepths is not [var deep, var thin])
        {
            return null;
        }

        string[] changes =
        [
            .. recommendation
                .AtOtherDepths.Where(each => each.Best != recommendation.Choice.Strategy)
                .Select(each => $"to {Words.Quote(each.Best)} at {Words.Number(each.HedgeCorrelation)}"),
        ];
        return $"Depth is assumed. The cash is {money.Spell(deep.CashCost)} at a hedge correlation of "
            + $"{Words.Number(deep.HedgeCorrelation)}, and {money.Spell(thin.CashCost)} at "
            + $"{Words.Number(thin.HedgeCorrelation)}; "
            + (changes.Length == 0 ? "the choice is the same at both." : $"the choice changes {string.Join(", and ", changes)}.");
    }

    /// <summary>A clause on what the clearing house pays, and how far that goes into the waterfall.</summary>
    public static string Cash(double cash, WaterfallResult waterfall, Money money) =>
        Cash(cash, waterfall.Own().Reach, money, Rest(waterfall.Standing, waterfall.HasOwnMove(), waterfall.IsFinal));

    /// <summary>The same, given what else the loss holds.</summary>
    public static string Cash(double cash, WaterfallReach reach, Money money, string rest) =>
        $"the clearing house {(money.Format(cash).StartsWith('-') ? "receives" : "pays")} {money.Spell(Math.Abs(cash))} in cash, "
        + $"which together with {rest} {Reach(reach, money)}";

    /// <summary>What a loss does, as the rest of a sentence that it is the subject of.</summary>
    public static string Reach(WaterfallReach reach, Money money, bool markModelled = true)
    {
        string modelled = reach.Modelled && markModelled ? " (with margin or fund that is modelled, not posted)" : "";
        if (reach.Uncovered > 0)
        {
            return $"exhausts the waterfall{modelled}, and leaves {money.Spell(reach.Uncovered)} uncovered";
        }

        if (reach.Layer is not WaterfallResource layer)
        {
            return "needs none of the waterfall";
        }

        string verb = layer is WaterfallResource.DefaulterMargin or WaterfallResource.ClientMargin ? "stays within" : "reaches";
        return $"{verb} the {layer.Name().ToLowerInvariant()}, using {Words.Percent(reach.Used)} of that layer{modelled}";
    }

    /// <summary>What goes beside an amount of margin or of the fund.</summary>
    public static string Modelled(bool modelled) => modelled ? " (modelled, not posted)" : "";

    /// <summary>What the figures of one close-out rest on.</summary>
    public static List<string> Grounds(WaterfallResult followed) =>
        followed.Resolution.IsFlat() ? []
        : followed.IsFinal ? [.. Depths(followed.Resolution), FinalGrounds]
        : PlanOf(followed) is { } plan ? PlanVerdict.Grounds(plan)
        : Grounds(followed.Resolution);

    /// <summary>What the figures rest on.</summary>
    public static List<string> Grounds(Resolution result)
    {
        List<string> sentences = [.. Depths(result), "Every market cost rests on that depth."];
        sentences.Add(
            result.Simulation is { } simulation
                ? $"Credit cost used {Words.Count(simulation.Paths, "path")} with seed {simulation.Seed}; "
                    + $"the largest relative standard error of a KVA is {Words.Percent(simulation.WorstRelativeError)}."
                : "Credit cost is not included, so FTP is the market cost."
        );
        if (result.Conventions == Conventions.Published)
        {
            sentences.Add(
                "The published conventions apply: they follow the paper's tables where those depart from its formulas."
            );
        }

        return sentences;
    }

    /// <summary>Each exchange's sentence on its depth, or with many exchanges the first few.</summary>
    public static string[] Depths(IReadOnlyList<string> all) =>
        all.Count <= MostDepths
            ? [.. all]
            : [.. all.Take(MostDepths - 1), $"'closeout check' gives the other {all.Count - MostDepths + 1} exchanges' depth."];

    private static string[] Depths(Resolution result)
    {
        bool IsLater(MarketDepth depth) => result.Depth.Length > MostDepths && depth.Exchange != result.Exchange;
        return Depths([.. result.Depth.OrderBy(IsLater).Select(depth => depth.Description)]);
    }

    /// <summary>What a loss holds beside the cash.</summary>
    private static string Rest(Standing? standing, bool ownMove, bool final = false)
    {
        string soFar = standing?.RealisedLoss < 0 ? "the gain so far" : "the loss so far";
        string stress = ownMove ? "the loss in its own worst move" : "the stress loss";
        return standing is null ? stress : final ? soFar : $"{soFar} and {stress}";
    }

    /// <summary>Null if the waterfall is a strategy's.</summary>
    private static PlanResult? PlanOf(WaterfallResult followed) =>
        followed.Resolution.Strategies.Any(each => each.Name == followed.Strategy) ? null : followed.Resolution.Plan;

    /// <summary>A sentence, but for its capital.</summary>
    private static string Cheapest(Resolution result, Money money, bool withCash)
    {
        StrategyChoice best = result.Recommendation.Choice;
        string cost = best.By == RankBy.Cash ? "" : $", at {money.Spell(best.Costs.By(best.By), best.Costs.StandardError)}";
        string rest = Rest(result.Standing, ownMove: !result.Elsewhere.IsEmpty);
        string cash = Cash(best.Costs.CashCost, result.Recommendation.Reach, money, rest);
        return (result.Plan is null ? "" : "with no screen, ")
            + $"the cheapest strategy by {best.By.FullName()} is {Name(best)}{cost}"
            + (withCash ? $": {cash}." : ".");
    }

    /// <summary>A desk means something else by the word. Nothing unless one of the strategies hedges.</summary>
    private static string[] Hedge(Resolution result, IEnumerable<StrategyResult> named) =>
        named.Any(each => each.Type is StrategyType.Hedge or StrategyType.Partial)
            ?
            [
                "In the paper, to hedge is to keep the book and trade against it at once, whatever the contracts' volumes, "
                    + "so that prices move much as in a sale. A desk's hedge, in more liquid contracts, "
                    + (result.Plan is null ? "needs volumes and a plan." : "is in the plan."),
            ]
            : [];

    private static string Title(IEnumerable<string> defaulters, string exchange) =>
        $"Default of {Words.List(defaulters)} on {Words.Quote(exchange)}";

    private static string Name(StrategyChoice choice) =>
        Words.Quote(choice.Strategy) + (choice.Taker is null ? "" : $" with {Words.Quote(choice.Taker)} as the taker");

    private static IEnumerable<string> RunnersUp(Resolution result, Money money)
    {
        Recommendation recommendation = result.Recommendation;
        StrategyChoice best = recommendation.Choice;
        bool simulated = result.Simulation is not null && best.By != RankBy.Cash;
        if (!recommendation.TiedWith.IsEmpty)
        {
            yield return $"{Words.Quote(best.Strategy)} is tied with {Words.List(recommendation.TiedWith)}"
                + (simulated ? " within the simulation error." : ": their costs are equal.");
        }

        if (recommendation.Next is { } next)
        {
            string more = money.Spell(next.Costs.By(best.By) - best.Costs.By(best.By));
            yield return $"The next, {Words.Quote(next.Strategy)}, costs {more} more"
                + (simulated ? ", which is beyond the simulation error." : ".");
        }
    }

    /// <summary>Another ranking's choice, and why it differs.</summary>
    private static string Otherwise(StrategyChoice best, StrategyChoice other, Money money)
    {
        string choice =
            $"The {other.By.Name()} would choose otherwise: {Name(other)}, "
            + $"at {money.Spell(other.Costs.By(other.By))} against {money.Spell(best.Costs.By(other.By))}. ";
        return choice
            + other.By switch
            {
                RankBy.Ftp when best.By == RankBy.AllIn =>
                    $"It leaves out {money.Spell(other.Costs.AllIn - other.Costs.Ftp)} of takers' risk and basis, "
                        + $"and that choice costs {money.Spell(other.Costs.CashCost)} in cash.",
                RankBy.Ftp => $"It counts the buyers' gains, and that choice costs {money.Spell(other.Costs.CashCost)} in cash.",
                RankBy.AllIn =>
                    $"It counts the takers' risk and the basis, and that choice costs {money.Spell(other.Costs.CashCost)} "
                        + "in cash.",
                _ => "It counts only what the clearing house pays, and not the members' costs and gains.",
            };
    }
}
