using Closeout.Models;
using Closeout.Resolutions;
using Closeout.Stress;

namespace Closeout.Reports.Wording;

/// <summary>A resolution in plain sentences, for the terminal, the workbook and the report alike. It decides nothing.</summary>
internal static class Verdict
{
    /// <summary>A newcomers' gain below this share of a strategy's market cost is not worth a sentence.</summary>
    private const double NotableGain = 1e-3;

    public static string Name(this RankBy rankBy) =>
        rankBy switch
        {
            RankBy.AllIn => "all-in cost",
            RankBy.Cash => "cash cost",
            _ => "FTP",
        };

    /// <summary>For a first sentence, which nothing has explained yet.</summary>
    public static string FullName(this RankBy rankBy) => rankBy == RankBy.Ftp ? "funds transfer price (FTP)" : rankBy.Name();

    public static string Title(Resolution result) => Title(result.Defaulters, result.Exchange);

    public static string Title(WaterfallResult waterfall) =>
        Title(waterfall.Defaulters.Select(each => each.Name), waterfall.Exchange);

    /// <summary>One unit for all that the ranking shows.</summary>
    public static Money Unit(Resolution result) =>
        new(
            result.Strategies.SelectMany(s =>
                new[] { s.LiquidityCost, s.RiskChange, s.MarketCost, s.CreditCost, s.Ftp, s.AllIn, s.CashCost }
            ),
            result.Currency
        );

    /// <summary>The recommendation first, then how sure it is, and then what else a decision needs.</summary>
    public static List<string> Of(Resolution result)
    {
        Money money = Unit(result);
        List<string> sentences = [.. Advice(result), .. RunnersUp(result, money)];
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

    /// <summary>
    /// What every command starts with: what to do, its cash, what the FTP would do, and how much rests on depth.
    /// </summary>
    public static List<string> Advice(Resolution result)
    {
        Money money = Unit(result);
        Recommendation recommendation = result.Recommendation;
        StrategyChoice best = recommendation.Choice;
        string cost = best.By == RankBy.Cash ? "" : $", at {money.Spell(best.Costs.By(best.By), best.Costs.StandardError)}";
        List<string> sentences =
        [
            $"The cheapest strategy by {best.By.FullName()} is {Name(best)}{cost}: "
                + $"{Cash(best.Costs.CashCost, recommendation.Reach, money)}.",
            .. recommendation.Otherwise.Select(other => Otherwise(best, other, money)),
        ];
        return AtOtherDepths(result) is string range ? [.. sentences, range] : sentences;
    }

    /// <summary>Null unless depth rests on hedge correlations.</summary>
    public static string? AtOtherDepths(Resolution result)
    {
        Recommendation recommendation = result.Recommendation;
        if (recommendation.AtOtherDepths is not [var deep, var thin])
        {
            return null;
        }

        Money money = Unit(result);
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
    public static string Cash(double cash, WaterfallReach reach, Money money) =>
        $"the clearing house {(money.Format(cash).StartsWith('-') ? "receives" : "pays")} {money.Spell(Math.Abs(cash))} in cash, "
        + $"which together with the stress loss {Reach(reach, money)}";

    /// <summary>What a loss does, as the rest of a sentence that it is the subject of.</summary>
    public static string Reach(WaterfallReach reach, Money money)
    {
        if (reach.Uncovered > 0)
        {
            return $"exhausts the waterfall, and leaves {money.Spell(reach.Uncovered)} uncovered";
        }

        if (reach.Layer is not WaterfallResource layer)
        {
            return "needs none of the waterfall";
        }

        string verb = layer == WaterfallResource.DefaulterMargin ? "stays within" : "reaches";
        return $"{verb} the {layer.Name().ToLowerInvariant()}, using {Words.Percent(reach.Used)} of that layer";
    }

    /// <summary>What the figures rest on.</summary>
    public static List<string> Grounds(Resolution result)
    {
        List<string> sentences = [.. result.Depth.Select(depth => depth.Description), "Every market cost rests on that depth."];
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
            yield return $"The next, {Words.Quote(next.Strategy)}, costs {money.Spell(next.Costs.By(best.By) - best.Costs.By(best.By))} more"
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
