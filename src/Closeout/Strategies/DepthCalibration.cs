using Closeout.Equilibria;
using Closeout.Markets;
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

    /// <summary>The logarithm of the factor is found to this accuracy.</summary>
    private const double LogAccuracy = 1e-11;

    public static double Match(Model model, int index, IEquilibriumSolver solver, Worker worker)
    {
        Exchange exchange = model.Exchanges[index];
        PriceImpact impact = exchange.PriceImpact!;
        var unit = Book.Of(model.Market.Assets.Length, model.Market.Assets.IndexOf(impact.Asset), 1);
        var observed = ObservedBooks.Of(exchange, solver.Law, worker);
        FittedExchange Fit(double logDepth) => new(exchange, index, solver, observed, Math.Exp(logDepth), worker.Cancellation);
        double Fall(FittedExchange fitted, double sold) =>
            fitted.Before.Price.Fall(unit, solver.Solve(fitted.Hedgers, fitted.Net, unit.Times(sold), worker.Cancellation).Price);

        // Hedgers fitted to observed positions scale with depth: d times the depth takes d times the trade at the same price.
        // So one fit serves every depth, and the move only falls with depth.
        FittedExchange? reference = observed is null ? null : Fit(0);
        double Move(double logDepth) =>
            reference is null
                ? Fall(Fit(logDepth), impact.Quantity)
                : Fall(reference, impact.Quantity * reference.Depth / Math.Exp(logDepth));

        // Where hedgers' own receivables already strain a thin market, the move rises with depth before it falls.
        // Coming down from a deep market finds the branch on which it falls.
        double start = LogRange;
        if (reference is not null)
        {
            start = Math.Floor(Bisection.Boundary(LogRange, -LogRange, 1, at => Move(at) >= impact.PriceMove) + 1);
        }

        double largest = 0;
        for (double log = start; log >= -LogRange; log--)
        {
            double move = Move(log);
            largest = Math.Max(largest, move);
            if (move < impact.PriceMove)
            {
                continue;
            }

            // Fitted again near the answer, the trade is not lost in the rounding of the positions.
            reference = reference is null ? null : Fit(log);
            double found = Bisection.Crossing(log + 1, log, LogAccuracy, at => (Move(at) / impact.PriceMove) - 1);
            double nearest = Move(found);
            if (nearest > (1 + Tolerance) * impact.PriceMove)
            {
                throw Unmatched(
                    $"the nearest that a depth gives is {Words.Number(nearest)}. Give another trade, or set 'depth' instead"
                );
            }

            return Math.Exp(found);
        }

        throw Unmatched(
            $"the most that it moves at any depth is about {Words.Number(largest)}, "
                + "because these risk measures cap the price of risk. Give a smaller move, or more averse risk measures"
        );

        InvalidModelException Unmatched(string reason) =>
            new(
                $"exchanges[{index}].priceImpact",
                $"selling {Words.Number(impact.Quantity)} of {Words.Quote(impact.Asset)} "
                    + $"cannot move its price by {Words.Number(impact.PriceMove)}: {reason}."
            );
    }
}
