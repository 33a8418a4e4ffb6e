using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Plans;

/// <summary>
/// Solves (W⁻¹ + AᵀJA)·δ = ρ, where W is a weight for each day and Jⱼ says how contract j's holdings answer its prices. By
/// Woodbury's identity each basis folds into its contract, and the contracts into their underlying. What is left has one unknown
/// for each underlying and day. It would be solved by a T×T block for each if they were uncorrelated, so conjugate gradients,
/// started from those blocks, need only as many steps as the correlations call for.
/// </summary>
internal sealed class NewtonSystem
{
    /// <summary>δ is a small difference of large terms where a contract is very liquid, so the solve must be close.</summary>
    private const double Tolerance = 1e-11;
    private const int MaxSteps = 1000;

    private readonly CovarianceFactor factor;
    private readonly int days;
    private readonly int underlyings;

    /// <summary>A T×T block for each underlying, and one for each contract with a basis.</summary>
    private readonly double[][] blocks;
    private readonly double[]?[] ownBlocks;
    private readonly double[] scratch;
    private readonly double[] column;

    public NewtonSystem(CovarianceFactor factor, int days)
    {
        this.factor = factor;
        this.days = days;
        underlyings = factor.UnderlyingVariances.Length;
        blocks = Matrices.Zero(underlyings, days * days);
        ownBlocks = Array.ConvertAll(factor.Basis, basis => basis > 0 ? new double[days * days] : null);
        scratch = new double[days * days];
        column = new double[days];
    }

    public double[][] Solve(ContractResponses responses, double[] weights, double[][] residuals)
    {
        Assemble(responses, weights);
        int rootColumns = factor.Root.Columns;
        double[] BasisPrices(int j) =>
            [.. weights.Select((weight, t) => weight * factor.Basis[j] * residuals[t][rootColumns + j])];

        // The change in exposure to each underlying that the residuals on the bases would cause by themselves.
        double[][] exposures = Matrices.Zero(days, underlyings);
        for (int j = 0; j < ownBlocks.Length; j++)
        {
            if (ownBlocks[j] is { } own)
            {
                double[] prices = BasisPrices(j);
                for (int t = 0; t < days; t++)
                {
                    exposures[t][factor.Underlying[j]] += factor.Delta[j] * Vectors.Dot(own.AsSpan(t * days, days), prices);
                }
            }
        }

        double[] RootStep(int t) =>
            Vectors.Scale(
                weights[t],
                Vectors.Subtract(residuals[t].AsSpan(0, rootColumns), factor.Root.TransposeTimes(exposures[t]))
            );
        AddConjugateGradients(exposures, [.. weights.Select((_, t) => factor.Root.Times(RootStep(t)))], weights);
        double[][] step = Matrices.Zero(days, factor.Columns);
        for (int t = 0; t < days; t++)
        {
            RootStep(t).CopyTo(step[t], 0);
        }

        if (factor.HasBasis)
        {
            double[][] moves = Array.ConvertAll(step, each => factor.Root.Times(each.AsSpan(0, rootColumns)));
            for (int j = 0; j < ownBlocks.Length; j++)
            {
                double[] prices = BasisPrices(j);
                for (int t = 0; t < days; t++)
                {
                    prices[t] += factor.Delta[j] * moves[t][factor.Underlying[j]];
                }

                for (int t = 0; t < days; t++)
                {
                    double change = ownBlocks[j] is { } own ? Vectors.Dot(own.AsSpan(t * days, days), prices) : 0;
                    step[t][rootColumns + j] = weights[t] * (residuals[t][rootColumns + j] - (factor.Basis[j] * change));
                }
            }
        }

        return step;
    }

    /// <summary>Jⱼ[t, s] = min(Cₜ, Cₛ), less CₜCₛ/C_T if the final holding is pinned: the covariance of a Brownian bridge.</summary>
    private void Assemble(ContractResponses responses, double[] weights)
    {
        Array.ForEach(blocks, Array.Clear);
        for (int j = 0; j < ownBlocks.Length; j++)
        {
            double[] c = responses.Flexibility[j];
            double[] block = ownBlocks[j] ?? scratch;
            if (c[^1] == 0)
            {
                Array.Clear(block);
                continue;
            }

            for (int t = 0; t < days; t++)
            {
                double unpinned = responses.IsFlat[j] ? (c[^1] - c[t]) / c[^1] : 1;
                for (int s = 0; s <= t; s++)
                {
                    block[(t * days) + s] = block[(s * days) + t] = c[s] * unpinned;
                }
            }

            Damp(block, weights, factor.Basis[j] * factor.Basis[j]);
            Vectors.AddScaled(blocks[factor.Underlying[j]], factor.Delta[j] * factor.Delta[j], block);
        }

        for (int u = 0; u < underlyings; u++)
        {
            Damp(blocks[u], weights, factor.UnderlyingVariances[u]);
        }
    }

    /// <summary>M becomes (M⁻¹ + variance·W)⁻¹, by one rank-one update for each day, which needs no inverse of M.</summary>
    private void Damp(double[] block, double[] weights, double variance)
    {
        for (int t = 0; t < days && variance > 0; t++)
        {
            block.AsSpan(t * days, days).CopyTo(column);
            double added = variance * weights[t];
            double gain = added / (1 + (added * column[t]));
            for (int s = 0; s < days; s++)
            {
                Vectors.AddScaled(block.AsSpan(s * days, days), -gain * column[s], column);
            }
        }
    }

    /// <summary>
    /// Adds to s the solution of (P⁻¹ + W·Σ′)·s = r, where P is the blocks and Σ′ is the underlyings' covariance without its
    /// diagonal. P may be singular, so P⁻¹ of the search direction is carried along, and never computed.
    /// </summary>
    private void AddConjugateGradients(double[][] solution, double[][] residual, double[] weights)
    {
        double[][] direction = Matrices.Zero(days, underlyings);
        double[][] unblocked = Matrices.Zero(days, underlyings);
        double[][] preconditioned = Matrices.Zero(days, underlyings);
        var image = new double[days][];
        double first = ApplyBlocks(residual, preconditioned);
        double size = first;
        double carry = 0;
        for (int step = 0; step < MaxSteps && size > Tolerance * Tolerance * first; step++)
        {
            double curvature = 0;
            for (int t = 0; t < days; t++)
            {
                direction[t] = Vectors.Combine(preconditioned[t], carry, direction[t]);
                unblocked[t] = Vectors.Combine(residual[t], carry, unblocked[t]);
                double[] product = factor.Root.Times(factor.Root.TransposeTimes(direction[t]));
                for (int u = 0; u < underlyings; u++)
                {
                    product[u] =
                        unblocked[t][u] + (weights[t] * (product[u] - (factor.UnderlyingVariances[u] * direction[t][u])));
                }

                image[t] = product;
                curvature += Vectors.Dot(direction[t], product);
            }

            if (!(curvature > 0))
            {
                return;
            }

            for (int t = 0; t < days; t++)
            {
                Vectors.AddScaled(solution[t], size / curvature, direction[t]);
                Vectors.AddScaled(residual[t], -size / curvature, image[t]);
            }

            double next = ApplyBlocks(residual, preconditioned);
            carry = next / size;
            size = next;
        }
    }

    /// <summary>Writes P·r, and returns rᵀP·r.</summary>
    private double ApplyBlocks(double[][] residual, double[][] result)
    {
        double size = 0;
        for (int u = 0; u < underlyings; u++)
        {
            double[] block = blocks[u];
            for (int t = 0; t < days; t++)
            {
                column[t] = residual[t][u];
            }

            for (int t = 0; t < days; t++)
            {
                double sum = 0;
                for (int s = 0; s < days; s++)
                {
                    sum += block[(t * days) + s] * column[s];
                }

                result[t][u] = sum;
                size += sum * column[t];
            }
        }

        return size;
    }
}
