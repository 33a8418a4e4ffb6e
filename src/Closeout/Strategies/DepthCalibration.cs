using Closeout.Equilibria;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>Finds the factor on every appetite at which a known trade moves the price as it is known to.</summary>
internal static class DepthCalibration
{
    /// <summary>The factor is sought between e⁻²⁰ and e²⁰.</summary>
    private const double LogRange = 20;

    /// <summary>A match is within this share of the move. On a table of scenarios the move can jump past its target.</summary>
    private const double Tolerance = 0.01;

    public static double Match(Model model, int index, IEquilibriumSolver solver, double[] mean, CancellationToken cancellation)
    {
        Exchange exchange = model.Exchanges[index];
        PriceImpact impact = exchange.PriceImpact!;
        int asset = model.Market.Assets.IndexOf(impact.Asset);
        double Move(double logDepth)
        {
            var fitted = new FittedExchange(exchange, index, solver, mean, Math.Exp(logDepth), cancellation);
            double[] total = [.. fitted.Net];
            total[asset] += impact.Quantity;
            return fitted.Before.Price[asset] - solver.Solve(fitted.Hedgers, total, cancellation).Price[asset];
        }

        // Where hedgers' own business already strains a thin market, the move rises with depth before it falls.
        // Coming down from a deep market finds the branch on which it falls.
        double largest = 0;
        for (double log = LogRange; log >= -LogRange; log--)
        {
            double move = Move(log);
            largest = Math.Max(largest, move);
            if (move >= impact.PriceMove)
            {
                double found = Bisection.Boundary(log + 1, log, 1e-11, at => Move(at) >= impact.PriceMove);
                return Move(found) <= (1 + Tolerance) * impact.PriceMove
                    ? Math.Exp(found)
                    : throw Unmatched(
                        $"the nearest that a depth gives is {Words.Number(Move(found))}. Give another trade, or set 'depth' instead"
                    );
            }
        }

        throw Unmatched(
            $"the most that it moves at any depth is about {Words.Number(largest)}, because these risk measures cap the price of risk. "
                + "Give a smaller move, or more averse risk measures"
        );

        InvalidModelException Unmatched(string reason) =>
            new(
                $"exchanges[{index}].priceImpact",
                $"selling {Words.Number(impact.Quantity)} of {Words.Quote(impact.Asset)} cannot move its price by {Words.Number(impact.PriceMove)}: {reason}."
            );
    }
}
