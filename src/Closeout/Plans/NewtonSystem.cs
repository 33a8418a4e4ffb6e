using System.Numerics.Tensors;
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
    /// <summary>Rounding allows no closer solve.</summary>
    private const double LeastTolerance = 1e-11;
    private const int MaxSteps = 1000;

    private readonly CovarianceFactor factor;
    private readonly int days;
    private readonly int underlyings;

    /// <summary>A T×T block for each underlying, and one for each contract with a basis.</summary>
    private readonly double[][] blocks;
    private readonly double[]?[] ownBlocks;
    private readonly double[][] offDiagonal;
    private readonly double[] scratch;
    private readonly double[] column;

    public NewtonSystem(CovarianceFactor factor, int days)
    {
        this.factor = factor;
        this.days = days;
        underlyings = factor.UnderlyingVariances.Length;
        blocks = Matrices.Zero(underlyings, days * days);
        ownBlocks = Array.ConvertAll(factor.Basis, basis => basis > 0 ? new double[days * days] : null);
        offDiagonal = new double[underlyings][];
        scratch = new double[days * days];
        column = new double[days];
    }

    /// <summary>
    /// δ, to a relative accuracy. Where a contract is very liquid it is a small difference of large terms, so the solve is closer
    /// by their ratio.
    /// </summary>
    public double[][] Solve(ContractResponses responses, double[] weights, double[][] residuals, double accuracy)
    {
        double tolerance = Math.Max(LeastTolerance, accuracy / Assemble(responses, weights));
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
        AddConjugateGradients(exposures, [.. weights.Select((_, t) => factor.Root.Times(RootStep(t)))], weights, tolerance);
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

    /// <summary>Folds each basis into its contract's block, and the contracts into their underlying's.</summary>
    /// <returns>About the most by which an underlying's answer to its price outweighs W⁻¹.</returns>
    private double Assemble(ContractResponses responses, double[] weights)
    {
        Array.ForEach(blocks, Array.Clear);
        for (int j = 0; j < ownBlocks.Length; j++)
        {
            double[] block = ownBlocks[j] ?? scratch;
            if (Vectors.MaxAbs(responses.Sensitivities[j]) == 0)
            {
                Array.Clear(ownBlocks[j] ?? []);
                continue;
            }

            double basisVariance = factor.Basis[j] * factor.Basis[j];
            WriteContractBlock(block, responses.Sensitivities[j], responses.IsFlat[j], weights, basisVariance);
            Vectors.AddScaled(blocks[factor.Underlying[j]], factor.Delta[j] * factor.Delta[j], block);
        }

        double most = 0;
        for (int u = 0; u < underlyings; u++)
        {
            most = Math.Max(most, factor.UnderlyingVariances[u] * Vectors.MaxAbs(blocks[u]));
            Damp(blocks[u], weights, factor.UnderlyingVariances[u]);
        }

        return 1 + (most * Vectors.Sum(weights));
    }

    /// <summary>
    /// (Jⱼ⁻¹ + variance·W)⁻¹. Jⱼ is the covariance of a random walk whose steps have the sensitivities as their variances, and
    /// which ends at 0 if the final holding is pinned. So this is that walk's covariance once each day is observed with the
    /// precision variance·Wₜ, which a Kalman smoother gives in T² operations.
    /// </summary>
    private void WriteContractBlock(double[] block, double[] sensitivities, bool isFlat, double[] weights, double variance)
    {
        // Backwards: the precision that the days from t on give to xₜ, and so the share of xₜ₋₁ that it keeps.
        double[] shares = column;
        double precision = isFlat ? double.PositiveInfinity : 0;
        for (int t = days - 1; t >= 0; t--)
        {
            precision += variance * weights[t];
            shares[t] = sensitivities[t] == 0 ? 1 : 1 / (1 + (sensitivities[t] * precision));
            precision = 1 / (sensitivities[t] + (1 / precision));
        }

        double before = 0;
        for (int t = 0; t < days; t++)
        {
            for (int s = 0; s < t; s++)
            {
                block[(t * days) + s] = block[(s * days) + t] = shares[t] * block[((t - 1) * days) + s];
            }

            before = block[(t * days) + t] = shares[t] * ((shares[t] * before) + sensitivities[t]);
        }
    }

    /// <summary>M becomes (M⁻¹ + variance·W)⁻¹, by one rank-one update for each day, which needs no inverse of M.</summary>
    private void Damp(double[] block, double[] weights, double variance)
    {
        for (int t = 0; t < days && variance > 0; t++)
        {
            if (block[(t * days) + t] == 0)
            {
                continue;
            }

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
    private void AddConjugateGradients(double[][] solution, double[][] start, double[] weights, double tolerance)
    {
        // Only the underlyings with a contract that is free to move take part.
        int[] free = [.. Enumerable.Range(0, underlyings).Where(u => Vectors.MaxAbs(blocks[u]) > 0)];
        int count = free.Length;
        double[][] entries = Matrices.Transpose([.. free.Select(u => blocks[u])], days * days);
        Action<double[][], double[][]> addOffDiagonal = OffDiagonal(free);
        double[][] residual = Array.ConvertAll(start, row => Array.ConvertAll(free, u => row[u]));
        double[][] direction = Matrices.Zero(days, count);
        double[][] unblocked = Matrices.Zero(days, count);
        double[][] preconditioned = Matrices.Zero(days, count);
        double[][] image = Matrices.Zero(days, count);
        double[][] found = Matrices.Zero(days, count);
        double first = ApplyBlocks(entries, residual, preconditioned);
        double size = first;
        double carry = 0;
        for (int step = 0; step < MaxSteps && size > tolerance * tolerance * first; step++)
        {
            for (int t = 0; t < days; t++)
            {
                TensorPrimitives.MultiplyAdd(direction[t], carry, preconditioned[t], direction[t]);
                TensorPrimitives.MultiplyAdd(unblocked[t], carry, residual[t], unblocked[t]);
                Array.Clear(image[t]);
            }

            addOffDiagonal(image, direction);
            double curvature = 0;
            for (int t = 0; t < days; t++)
            {
                TensorPrimitives.MultiplyAdd(image[t], weights[t], unblocked[t], image[t]);
                curvature += Vectors.Dot(direction[t], image[t]);
            }

            if (!(curvature > 0))
            {
                break;
            }

            for (int t = 0; t < days; t++)
            {
                Vectors.AddScaled(found[t], size / curvature, direction[t]);
                Vectors.AddScaled(residual[t], -size / curvature, image[t]);
            }

            double next = ApplyBlocks(entries, residual, preconditioned);
            carry = next / size;
            size = next;
        }

        for (int t = 0; t < days; t++)
        {
            for (int i = 0; i < count; i++)
            {
                solution[t][free[i]] += found[t][i];
            }
        }
    }

    /// <summary>Adds Σ′·x to a target, for each day, among some underlyings.</summary>
    private Action<double[][], double[][]> OffDiagonal(int[] free)
    {
        if (factor.Root is DenseRoot whole)
        {
            // Σ′x = A·(Aᵀx) − diagonal·x needs no matrix of contracts by contracts.
            double[][] rows = Array.ConvertAll(free, u => whole[u]);
            double[] diagonal = Array.ConvertAll(free, u => -factor.UnderlyingVariances[u]);
            return (target, x) =>
            {
                double[][] loadings = Matrices.Zero(days, whole.Columns);
                for (int i = 0; i < rows.Length; i++)
                {
                    for (int t = 0; t < days; t++)
                    {
                        Vectors.AddScaled(loadings[t], x[t][i], rows[i]);
                    }
                }

                Matrices.AddProducts(target, loadings, rows, whole.Columns);
                for (int t = 0; t < days; t++)
                {
                    TensorPrimitives.MultiplyAdd(diagonal, x[t], target[t], target[t]);
                }
            };
        }

        // Its rows may be longer than is needed, and are kept from one step to the next.
        for (int i = 0; i < free.Length; i++)
        {
            double[] covariances = factor.UnderlyingCovariance[free[i]];
            double[] row = offDiagonal[i] ??= new double[underlyings];
            for (int k = 0; k < free.Length; k++)
            {
                row[k] = covariances[free[k]];
            }

            row[i] = 0;
        }

        double[][] among = offDiagonal[..free.Length];
        return (target, x) => Matrices.AddProducts(target, x, among, free.Length);
    }

    /// <summary>Writes P·r, and returns rᵀP·r. Each entry of the T×T blocks is a vector over the underlyings.</summary>
    private double ApplyBlocks(double[][] entries, double[][] residual, double[][] result)
    {
        double size = 0;
        for (int t = 0; t < days; t++)
        {
            Array.Clear(result[t]);
            for (int s = 0; s < days; s++)
            {
                TensorPrimitives.MultiplyAdd(entries[(t * days) + s], residual[s], result[t], result[t]);
            }

            size += Vectors.Dot(result[t], residual[t]);
        }

        return size;
    }
}
