using System.Numerics.Tensors;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// Uncorrelated factors of unit variance that span the assets' moves. Solving in them makes units irrelevant,
/// and lets a redundant asset be a portfolio of the others.
/// </summary>
internal sealed class ScenarioBasis
{
    /// <summary>
    /// An asset that others explain to this share of its volatility is redundant: files keep about this many digits.
    /// </summary>
    private const double RedundancyTolerance = 1e-7;

    private readonly OrthonormalBasis basis = new();
    private readonly double[] roots;

    /// <summary>Each asset's loadings, on the factors that existed when it was reached.</summary>
    private readonly double[][] loadings;

    /// <summary>The asset that brought each factor.</summary>
    private readonly List<int> pivots = [];

    public ScenarioBasis(ScenarioLaw law)
    {
        Probabilities = law.Probabilities;
        roots = Array.ConvertAll(Probabilities, Math.Sqrt);
        loadings = new double[law.Moves.Length][];
        for (int j = 0; j < loadings.Length; j++)
        {
            double[] move = Vectors.Multiply(roots, law.Moves[j]);
            loadings[j] = basis.Extend(move, Math.Max(RedundancyTolerance * Vectors.Norm(move), 1e-14 * Math.Abs(law.Mean[j])));
            if (basis.Rank > pivots.Count)
            {
                pivots.Add(j);
            }
        }

        Factors = [.. basis.Members.Select(Unweight)];
        Redundant = [.. Enumerable.Range(0, loadings.Length).Except(pivots)];
    }

    public double[] Probabilities { get; }

    /// <summary>Each factor's value in each scenario.</summary>
    public double[][] Factors { get; }

    public int Rank => Factors.Length;

    public int[] Redundant { get; }

    /// <summary>A position's loadings.</summary>
    public double[] Loadings(ReadOnlySpan<double> position)
    {
        var result = new double[Rank];
        for (int j = 0; j < loadings.Length; j++)
        {
            Vectors.AddScaled(result.AsSpan(0, loadings[j].Length), position[j], loadings[j]);
        }

        return result;
    }

    /// <summary>The position, in assets that are not redundant, that has these loadings.</summary>
    public double[] Position(double[] target)
    {
        double[] rest = [.. target];
        var position = new double[loadings.Length];
        for (int k = Rank - 1; k >= 0; k--)
        {
            double[] own = loadings[pivots[k]];
            position[pivots[k]] = rest[k] / own[k];
            Vectors.AddScaled(rest.AsSpan(0, k + 1), -position[pivots[k]], own);
        }

        return position;
    }

    /// <summary>Each asset's premium μ − p, from the factors'.</summary>
    public double[] AssetPremia(double[] premia) =>
        Array.ConvertAll(loadings, own => Vectors.Dot(own, premia.AsSpan(0, own.Length)));

    /// <summary>The factors' premia. Null if a redundant asset's premium disagrees with its portfolio's: an arbitrage.</summary>
    public double[]? FactorPremia(double[] assetPremia, double[] mean)
    {
        var premia = new double[Rank];
        for (int k = 0; k < Rank; k++)
        {
            double[] own = loadings[pivots[k]];
            premia[k] = (assetPremia[pivots[k]] - Vectors.Dot(own.AsSpan(0, k), premia.AsSpan(0, k))) / own[k];
        }

        double[] implied = AssetPremia(premia);
        return Redundant.All(j =>
            Math.Abs(implied[j] - assetPremia[j]) <= (1e-6 * Vectors.Norm(loadings[j])) + (1e-12 * Math.Abs(mean[j]))
        )
            ? premia
            : null;
    }

    /// <summary>Splits a centred amount into loadings and an unhedgeable rest, which is null if it is only rounding.</summary>
    public (double[] Loadings, double[]? Unhedged) Regress(double[] amount)
    {
        double[] rest = Vectors.Multiply(roots, amount);
        double size = Vectors.Norm(rest);
        double[] explained = basis.Project(rest);
        return (explained, Vectors.Norm(rest) > 1e-12 * size ? Unweight(rest) : null);
    }

    /// <summary>losses = −unhedged − Σ exposure·factor.</summary>
    public void Losses(double[]? unhedged, double[] exposure, Span<double> losses)
    {
        losses.Clear();
        if (unhedged is not null)
        {
            Vectors.AddScaled(losses, -1, unhedged);
        }

        for (int k = 0; k < Rank; k++)
        {
            Vectors.AddScaled(losses, -exposure[k], Factors[k]);
        }
    }

    /// <summary>The derivative of Σ weight·loss in each loading.</summary>
    public double[] Marginals(double[] weights) => Array.ConvertAll(Factors, factor => -Vectors.Dot(weights, factor));

    /// <summary>Σ weight·f·fᵀ over the scenarios, lower triangle only, in chunks that stay in the cache.</summary>
    public double[][] SecondMoments(double[] weights)
    {
        const int Chunk = 1024;
        double[][] moments = [.. Enumerable.Range(1, Rank).Select(length => new double[length])];
        Span<double> buffer = stackalloc double[Chunk];
        for (int start = 0; start < weights.Length; start += Chunk)
        {
            Span<double> weighted = buffer[..Math.Min(Chunk, weights.Length - start)];
            for (int j = 0; j < Rank; j++)
            {
                TensorPrimitives.Multiply(
                    weights.AsSpan(start, weighted.Length),
                    Factors[j].AsSpan(start, weighted.Length),
                    weighted
                );
                for (int k = 0; k <= j; k++)
                {
                    moments[j][k] += Vectors.Dot(weighted, Factors[k].AsSpan(start, weighted.Length));
                }
            }
        }

        return moments;
    }

    private double[] Unweight(double[] weighted)
    {
        var values = new double[weighted.Length];
        TensorPrimitives.Divide(weighted, roots, values);
        return values;
    }
}
