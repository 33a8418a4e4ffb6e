using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Resolutions;

/// <summary>Makes the recommendation for a priced default.</summary>
internal static class Recommender
{
    public const string NameARanking = "To follow the all-in cost, add --rank-by all-in, or \"rankBy\": \"all-in\" in the model.";

    /// <summary>A saving below this share of the costs compared is rounding.</summary>
    private const double Rounding = 1e-7;

    /// <summary>A deep market and a thin one, on either side of the paper's 0.8.</summary>
    private static readonly double[] OtherHedgeCorrelations = [0.5, 0.95];

    /// <summary>Adds to the warnings whatever is doubtful in the further cases that it prices.</summary>
    public static Recommendation Of(PreparedModel prepared, PricedDefault priced, List<Warning> warnings, Worker worker)
    {
        PricedDefault advised = priced.Under(prepared.RecommendBy);
        PricedStrategy[] ranked = PricedStrategy.Rank(advised.Strategies);
        PricedStrategy best = ranked[0];
        ILookup<bool, PricedStrategy> tied = ranked[1..].ToLookup(best.IsTiedWith);
        DefaultStress stress = prepared.Stress(priced.Default, worker);
        warnings.AddRange([.. ResultWarnings.OfStress(stress), .. ResultWarnings.OfGroup(stress)]);
        return new Recommendation(Describe(best))
        {
            Reach = WaterfallReach.Of(stress, best.Costs.CashCost),
            TiedWith = [.. tied[true].Select(strategy => strategy.Name)],
            Next = tied[false].Select(Describe).FirstOrDefault(),
            Otherwise =
            [
                .. Enum.GetValues<RankBy>()
                    .Where(rankBy => rankBy != prepared.RecommendBy)
                    .Select(rankBy => priced.Under(rankBy).Best)
                    .Where(other => IsCheaper(other.Cost, best.Costs.By(other.RankBy), best))
                    .Select(Describe),
            ],
            AtOtherDepths = prepared.Market.Exchanges.Any(exchange => exchange.AssumesDepth)
                ? [.. OtherHedgeCorrelations.Select(correlation => AtDepth(correlation, prepared, advised, warnings, worker))]
                : [],
        };
    }

    private static bool IsCheaper(double cost, double than, PricedStrategy scale) =>
        than - cost > Rounding * (Math.Abs(scale.Costs.MarketCost) + Math.Abs(cost));

    private static StrategyChoice Describe(PricedStrategy strategy) =>
        new(strategy.RankBy, strategy.Name, strategy.Takers.FirstOrDefault()?.Name, strategy.Costs);

    /// <summary>
    /// Solves every equilibrium and auction again. Depth moves credit cost only a little, so that is not simulated again.
    /// </summary>
    private static DepthCase AtDepth(
        double correlation,
        PreparedModel prepared,
        PricedDefault advised,
        List<Warning> warnings,
        Worker worker
    )
    {
        FittedMarket other = prepared.Market.AtHedgeCorrelation(correlation, worker.Cancellation);
        CompiledStrategy[] strategies = Array.ConvertAll(
            advised.Strategies,
            each => CompiledStrategy.Of(each.Strategy, prepared.Model, each.Takers is [var t, ..] ? [t.Name] : [])
        );
        PricedDefault repriced = prepared
            .Price(advised.Default, strategies, worker, CreditDetail.Margin, other)
            .Under(prepared.RecommendBy);
        if (ResultWarnings.OfEquilibria(repriced).Find(warning => warning.Code == WarningCode.NotConverged) is not null)
        {
            string text =
                $"At a hedge correlation of {Words.Number(correlation)} an equilibrium did not converge: "
                + "do not rely on that case.";
            warnings.Add(new(WarningCode.NotConverged, text));
        }

        double Cost(int s) =>
            repriced.Strategies[s].Cost
            + (prepared.RecommendBy == RankBy.Cash ? 0 : advised.Strategies[s].Ledger.CreditCost.Value);
        int chosen = Array.IndexOf(advised.Strategies, advised.Best);
        int cheapest = Enumerable.Range(0, strategies.Length).MinBy(Cost);
        bool changes = IsCheaper(Cost(cheapest), Cost(chosen), repriced.Strategies[chosen]);
        return new DepthCase(
            correlation,
            repriced.Strategies[chosen].Costs.CashCost,
            advised.Strategies[changes ? cheapest : chosen].Name
        );
    }
}
