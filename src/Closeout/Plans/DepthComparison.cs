using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Steps;
using Closeout.Strategies;

namespace Closeout.Plans;

/// <summary>Holds the equilibrium's depth against the square-root law.</summary>
internal static class DepthComparison
{
    /// <summary>The depth is sought within this factor of the model's, and to this share of itself.</summary>
    private const double Range = 1e6;
    private const double Tolerance = 1e-6;

    /// <summary>The resolution with its check, if the market has a horizon and the book has any contract with a volume.</summary>
    public static Resolution AddTo(Resolution resolution, PreparedModel prepared, Worker worker)
    {
        FittedMarket market = prepared.Market;
        DefaultCase @default = prepared.Default(worker);
        SparseVector book = @default.Book.Units;
        Market given = market.Model.Market;
        if (!given.HasScreen)
        {
            return resolution;
        }

        ILookup<bool, int> byVolume = book.NonZeros.ToLookup(each => given.Contracts[each.Index].Volume > 0, each => each.Index);
        int[] traded = [.. byVolume[true]];
        if (traded.Length == 0)
        {
            return resolution;
        }

        var sold = new Book(SparseVector.Of(book.Length, [.. traded], Array.ConvertAll(traded, j => book[j])));
        double squareRootCost = traded
            .Zip(market.Law.Volatilities(traded), (j, volatility) => Screen.CostOf(market.Model, j, volatility).Of(book[j]))
            .Sum();

        // The contracts without a volume are first taken out of the book, at no cost.
        var setAside = new FillStep(sold.Minus(@default.Book), 0);
        var liquidate = CompiledStrategy.Of(new Strategy("liquidate", StrategyType.Liquidate), market.Model);
        bool converged = true;
        double Cash(double logFactor)
        {
            double depth = prepared.Home.Depth * Math.Exp(logFactor);
            FittedMarket other = logFactor == 0 ? market : market.AtDepth(prepared.Home, depth, worker.Cancellation);
            PricedStrategy priced = prepared
                .Price(@default, [liquidate.After(setAside)], worker.Nested, CreditDetail.None, other)
                .Best;
            converged = priced.Trades[0] is { Before.Converged: true, After.Converged: true };
            return priced.Costs.CashCost;
        }

        // The search widens from the model's own depth, so that it finds the nearest, and visits no extreme without need.
        double cash = Cash(0);
        bool sound = converged;
        bool Crossed(double logFactor) => Cash(logFactor) > squareRootCost != cash > squareRootCost;
        double step = cash > squareRootCost ? 1 : -1;
        int first = Enumerable.Range(1, (int)Math.Ceiling(Math.Log(Range))).FirstOrDefault(k => Crossed(k * step));
        double? factor = first == 0 ? null : Math.Exp(Bisection.Boundary((first - 1) * step, first * step, Tolerance, Crossed));
        if (!sound || (factor is not null && !converged))
        {
            resolution = resolution.Warning(
                WarningCode.NotConverged,
                "An equilibrium behind the check on depth did not converge: do not rely on it."
            );
        }

        return resolution with
        {
            DepthCheck = new DepthCheck
            {
                SquareRootCost = squareRootCost,
                CashCost = cash,
                AgreeingDepth = factor * prepared.Home.Exchange.Depth,
                WithoutVolume = [.. byVolume[false].Select(j => given.Assets[j])],
            },
        };
    }
}
