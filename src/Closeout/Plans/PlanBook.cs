using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Plans;

/// <summary>
/// A default's book as a plan sees it. Its vectors follow <see cref="Contracts"/>. On scenarios those are only the ones that may
/// be traded, and one more place holds one unit of all the rest of the book together, which cannot be.
/// </summary>
/// <param name="Whole">The book itself.</param>
/// <param name="Contracts">The index of each among the market's.</param>
/// <param name="Positions">x₀.</param>
/// <param name="Costs">With a cap of 0 on what may not be traded.</param>
/// <param name="Factor">A root of their covariance.</param>
internal sealed record PlanBook(Book Whole, int[] Contracts, double[] Positions, TradingCost[] Costs, CovarianceFactor Factor)
{
    /// <summary>What one day's trades cost.</summary>
    public double Cost(double[] trades)
    {
        double cost = 0;
        for (int j = 0; j < trades.Length; j++)
        {
            cost += Costs[j].Of(trades[j]);
        }

        return cost;
    }

    /// <summary>One day's trades, if each contract is sold in equal parts over some days, as far as its cap allows.</summary>
    public double[] InProportion(int days) =>
        [.. Costs.Select((cost, j) => Math.Clamp(-Positions[j] / days, -cost.Cap, cost.Cap))];

    /// <summary>Some trades, among all the market's contracts.</summary>
    public Book Traded(double[] trades) => new(SparseVector.Of(Whole.Length, [.. Contracts], trades[..Contracts.Length]));

    /// <summary>The whole book, once it has traded to some holdings. A flat contract is left at exactly 0.</summary>
    public Book Holding(double[] holdings) => Whole.Plus(Traded(Vectors.Subtract(holdings, Positions)));
}
