using Closeout.Pricing;

namespace Closeout.Resolutions;

/// <summary>Makes the recommendation for a priced default.</summary>
internal static class Recommender
{
    /// <summary>A saving below this share of the costs compared is rounding.</summary>
    private const double Rounding = 1e-7;

    public static Recommendation Of(PreparedModel prepared, PricedDefault priced)
    {
        PricedStrategy[] ranked = PricedStrategy.Rank(priced.Strategies);
        PricedStrategy best = ranked[0];
        ILookup<bool, PricedStrategy> tied = ranked[1..].ToLookup(best.IsTiedWith);
        return new Recommendation(Describe(best))
        {
            TiedWith = [.. tied[true].Select(strategy => strategy.Name)],
            Next = tied[false].Select(Describe).FirstOrDefault(),
            Otherwise =
            [
                .. Enum.GetValues<RankBy>()
                    .Where(rankBy => rankBy != prepared.RankBy)
                    .Select(rankBy => priced.Under(rankBy).Best)
                    .Where(other => Beats(other, best))
                    .Select(Describe),
            ],
        };
    }

    /// <summary>Whether one strategy is cheaper than another, by the first one's ranking.</summary>
    private static bool Beats(PricedStrategy one, PricedStrategy other) =>
        other.Costs.By(one.RankBy) - one.Cost > Rounding * (Math.Abs(other.Costs.MarketCost) + Math.Abs(one.Cost));

    private static StrategyChoice Describe(PricedStrategy strategy) =>
        new(strategy.RankBy, strategy.Name, strategy.Takers.FirstOrDefault()?.Name, strategy.Costs);
}
