using System.Globalization;
using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Files.Output;

/// <summary>A resolution in plain sentences, for the terminal, the workbook and the report alike.</summary>
internal static class Verdict
{
    public static string[] ResidualHeadings => ["Equilibrium", "Exchange", "Status", "Clearing", "Optimality", "Duality gap"];

    public static string Name(this RankBy rankBy) => rankBy == RankBy.AllIn ? "all-in cost" : "FTP";

    public static string Title(Resolution result) =>
        $"Default of {Words.List(result.Defaulters)} on {Words.Quote(result.Exchange)}";

    /// <summary>A strategy's place, with = if it is tied with the first.</summary>
    public static string Rank(StrategyResult strategy) => Words.Count(strategy.Rank) + (strategy.TiedWithBest ? "=" : "");

    public static string[][] ResidualRows(Resolution result)
    {
        static string Small(double? residual) => residual?.ToString("0.0E+0", CultureInfo.InvariantCulture) ?? "";
        return
        [
            .. result.Equilibria.Select(each =>
                new[]
                {
                    each.Strategy ?? "before the default",
                    each.At.Exchange,
                    !each.At.Converged ? "NOT CONVERGED"
                    : each.At.Unique ? "converged"
                    : "converged, may not be unique",
                    Small(each.At.ClearingResidual),
                    Small(each.At.OptimalityResidual),
                    Small(each.At.DualityGap),
                }
            ),
        ];
    }

    /// <summary>One unit for all that the ranking shows.</summary>
    public static Money Unit(Resolution result) =>
        new(
            result.Strategies.SelectMany(s => new[] { s.LiquidityCost, s.RiskChange, s.MarketCost, s.CreditCost, s.Ftp, s.AllIn })
        );

    /// <summary>The recommendation first, then how sure it is, and then what else a decision needs.</summary>
    public static List<string> Of(Resolution result)
    {
        Money money = Unit(result);
        StrategyResult best = result.Strategies[0];
        double cost = best.Cost(result.RankBy);
        List<string> sentences =
        [
            $"The cheapest strategy by {result.RankBy.Name()} is {Words.Quote(best.Name)}{(best.Taker is null ? "" : $", with {Words.Quote(best.Taker)} as the taker")}, "
                + $"at {money.Spell(cost, best.StandardError)}{(money.Format(cost).StartsWith('-') ? ": a gain to the survivors" : "")}.",
        ];
        string[] tied = [.. result.Strategies.Where(strategy => strategy.TiedWithBest).Select(strategy => strategy.Name)];
        if (tied.Length > 0)
        {
            sentences.Add(
                $"It is tied with {Words.List(tied)}{(result.Simulation is null ? ": their costs are equal" : " within the simulation error")}."
            );
        }

        if (result.Strategies.Skip(1).FirstOrDefault(strategy => !strategy.TiedWithBest) is { } next)
        {
            sentences.Add(
                $"The next, {Words.Quote(next.Name)}, costs {money.Spell(next.Cost(result.RankBy) - cost)} more{(result.Simulation is null ? "" : ", which is beyond the simulation error")}."
            );
        }

        sentences.AddRange(OtherRanking(result, money));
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

    /// <summary>The other ranking chooses its own taker, so each strategy is judged by the taker that is best under it.</summary>
    private static IEnumerable<string> OtherRanking(Resolution result, Money money)
    {
        RankBy other = result.RankBy == RankBy.Ftp ? RankBy.AllIn : RankBy.Ftp;
        double Score(TakerResult taker) => taker.Cost + (other == RankBy.AllIn ? taker.TakerRisk : 0);
        var choices = result
            .Strategies.Select(strategy =>
                strategy.Takers.MinBy(Score) is { } taker
                    ? (
                        Strategy: strategy,
                        Taker: taker.Name,
                        Cost: strategy.Cost(other) - Score(strategy.Takers[0]) + Score(taker)
                    )
                    : (Strategy: strategy, Taker: null, Cost: strategy.Cost(other))
            )
            .ToList();
        StrategyResult best = result.Strategies[0];
        (StrategyResult choice, string? chosenTaker, double least) = choices.MinBy(each => each.Cost);
        double rounding = 1e-7 * (Math.Abs(best.LiquidityCost) + Math.Abs(best.RiskChange) + Math.Abs(least));
        if (best.Cost(other) - least > rounding && money.Format(best.Cost(other)) != money.Format(least))
        {
            yield return $"The {other.Name()}{(other == RankBy.AllIn ? ", which adds basis and the taker's risk," : "")} would choose otherwise: {Words.Quote(choice.Name)}"
                + $"{(chosenTaker is null ? "" : $" with {Words.Quote(chosenTaker)} as the taker")}, at {money.Spell(least)} against {money.Spell(best.Cost(other))}.";
        }
    }
}
