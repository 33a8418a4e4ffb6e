using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Reports.Wording;

/// <summary>A resolution in plain sentences, for the terminal, the workbook and the report alike.</summary>
internal static class Verdict
{
    public static string Name(this RankBy rankBy) => rankBy == RankBy.AllIn ? "all-in cost" : "FTP";

    public static string Title(Resolution result) =>
        $"Default of {Words.List(result.Defaulters)} on {Words.Quote(result.Exchange)}";

    /// <summary>One unit for all that the ranking shows.</summary>
    public static Money Unit(Resolution result) =>
        new(
            result.Strategies.SelectMany(s => new[] { s.LiquidityCost, s.RiskChange, s.MarketCost, s.CreditCost, s.Ftp, s.AllIn })
        );

    /// <summary>The recommendation first, then how sure it is, and then what else a decision needs.</summary>
    public static List<string> Of(Resolution result)
    {
        Money money = Unit(result);
        Recommendation recommendation = result.Recommendation;
        StrategyChoice best = recommendation.Choice;
        double cost = best.Costs.By(best.By);
        List<string> sentences =
        [
            $"The cheapest strategy by {best.By.Name()} is {Name(best)}, at {money.Spell(cost, best.Costs.StandardError)}"
                + (money.Format(cost).StartsWith('-') ? ": a gain to the survivors." : "."),
        ];
        if (!recommendation.TiedWith.IsEmpty)
        {
            sentences.Add(
                $"It is tied with {Words.List(recommendation.TiedWith)}{(result.Simulation is null ? ": their costs are equal" : " within the simulation error")}."
            );
        }

        if (recommendation.Next is { } next)
        {
            sentences.Add(
                $"The next, {Words.Quote(next.Strategy)}, costs {money.Spell(next.Costs.By(best.By) - cost)} more{(result.Simulation is null ? "" : ", which is beyond the simulation error")}."
            );
        }

        foreach (StrategyChoice other in recommendation.Otherwise)
        {
            sentences.Add(
                $"The {other.By.Name()}{(other.By == RankBy.AllIn ? ", which adds basis and the taker's risk," : "")} would choose otherwise: "
                    + $"{Name(other)}, at {money.Spell(other.Costs.By(other.By))} against {money.Spell(best.Costs.By(other.By))}."
            );
        }

        if (result.Porting is { } porting)
        {
            sentences.Add(
                $"The client accounts of {Words.List(porting.Clients)} move to {Words.Quote(porting.Taker)}, at {money.Spell(porting.Cost, porting.Takers[0].StandardError)}, which every strategy includes."
            );
        }

        sentences.AddRange(
            result.Clearing.Select(choice =>
                $"{Words.Quote(choice.Client)} clears through {Words.Quote(choice.Member)} on {Words.Quote(choice.Exchange)}, which makes total XVA least."
            )
        );
        return sentences;
    }

    /// <summary>What the figures rest on.</summary>
    public static List<string> Grounds(Resolution result)
    {
        List<string> sentences = [.. result.Depth.Select(depth => depth.Description), "Every market cost rests on that depth."];
        sentences.Add(
            result.Simulation is { } simulation
                ? $"Credit cost used {Words.Count(simulation.Paths, "path")} with seed {simulation.Seed}; the largest relative standard error of a KVA is {Words.Percent(simulation.WorstRelativeError)}."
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

    private static string Name(StrategyChoice choice) =>
        Words.Quote(choice.Strategy) + (choice.Taker is null ? "" : $", with {Words.Quote(choice.Taker)} as the taker");
}
