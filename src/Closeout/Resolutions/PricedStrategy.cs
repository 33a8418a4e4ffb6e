using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Resolutions;

/// <summary>One strategy's market and credit costs together.</summary>
internal sealed record PricedStrategy(MarketOutcome Market, CreditOutcome Credit)
{
    /// <summary>Costs within this many standard errors of their difference are tied.</summary>
    private const double TieErrors = 2;

    public string Name => Market.Plan.Strategy.Name;

    public Estimate CreditCost => Credit.XvaChange + Credit.AuctionCost;

    public double TakerRisk => Credit.Takers.Length > 0 ? Credit.Takers[0].Risk : 0;

    public double Ftp => Market.MarketCost + (Credit.XvaChange.Value + Credit.AuctionCost.Value);

    public double AllIn => Ftp + Market.Basis + TakerRisk;

    /// <summary>Best first. Costs that differ by no more than the solvers' accuracy keep their order.</summary>
    public static PricedStrategy[] Rank(PricedStrategy[] strategies, RankBy rankBy)
    {
        List<PricedStrategy> left = [.. strategies];
        var ranked = new PricedStrategy[strategies.Length];
        for (int rank = 0; rank < ranked.Length; rank++)
        {
            PricedStrategy least = left[0];
            foreach (PricedStrategy strategy in left)
            {
                least = strategy.Cost(rankBy) < least.Cost(rankBy) ? strategy : least;
            }

            int first = 0;
            while (left[first].Cost(rankBy) - least.Cost(rankBy) > left[first].Rounding(least))
            {
                first++;
            }

            ranked[rank] = left[first];
            left.RemoveAt(first);
        }

        return ranked;
    }

    public double Cost(RankBy rankBy) => rankBy == RankBy.AllIn ? AllIn : Ftp;

    public bool IsTiedWith(PricedStrategy other, RankBy rankBy) =>
        Math.Abs(Cost(rankBy) - other.Cost(rankBy))
        <= Rounding(other) + (TieErrors * (CreditCost - other.CreditCost).StandardError);

    private double Rounding(PricedStrategy other) => Market.Accuracy + other.Market.Accuracy;
}
