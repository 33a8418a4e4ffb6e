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

    /// <summary>A move this much smaller than an asset's mean is the rounding of a constant.</summary>
    private const double ConstantTolerance = 1e-14;

    /// <summary>A part of a receivable this much smaller than the whole is rounding.</summary>
    private const double UnhedgedTolerance = 1e-12;

    /// <summary>A redundant asset's price may miss its portfolio's by this share of its volatility.</summary>
    private const double ArbitrageTolerance = 1e-6;

    /// <summary>It may also miss it by this share of its mean, which is rounding.</summary>
    private const double PriceRounding = 1e-12;

    /// <summary>The scenarios summed at a time, so that their factors stay in the cache.</summary>
    private const int Chunk = 512;

    /// <summary>The constant and then the factors, each times the root of the probabilities.</summary>
    private readonly OrthonormalBasis basis = new();
    private readonly double[] roots;

    /// <summary>Each asset's loadings, on the factors that existed when it was reached.</summary>
    private readonly double[][] loadings;

    /// <summary>The same by factor: every asset's loading on it.</summary>
    private readonly double[][] byFactor;

    /// <summary>The asset that brought each factor.</summary>
    private readonly List<int> pivots = [];

    public ScenarioBasis(ScenarioLaw law)
    {
        Probabilities = law.Probabilities;
        LeastProbability = TensorPrimitives.Min(Probabilities);
        roots = Array.ConvertAll(Probabilities, Math.Sqrt);

        // With the constant in the basis, rounding cannot give a factor a mean.
        basis.Extend(roots, 0);
        loadings = new double[law.Moves.Length][];
        int reached = 0;
        for (; reached < loadings.Length && basis.Rank < roots.Length; reached++)
        {
            double[] move = Vectors.Multiply(roots, law.Moves[reached]);
            double floor = Math.Max(RedundancyTolerance * Vectors.Norm(move), ConstantTolerance * Math.Abs(law.Mean[reached]));
            loadings[reached] = basis.Extend(move, floor)[1..];
            if (loadings[reached].Length > pivots.Count)
            {
                pivots.Add(reached);
            }
        }

        // Once the factors span the scenarios, an asset's loadings are just its covariances with them.
        double[][] weighted = [.. basis.Members.Skip(1)];
        double[][] later = Array.ConvertAll(law.Moves[reached..], move => Vectors.Multiply(roots, move));
        Matrices.Products(later, weighted).CopyTo(loadings, reached);
        Factors = Array.ConvertAll(weighted, Unweight);
        byFactor = Matrices.Transpose(loadings, Rank);
        Redundant = [.. Enumerable.Range(0, loadings.Length).Except(pivots)];
    }

    public double[] Probabilities { get; }

    public double LeastProbability { get; }

    /// <summary>Each factor's value in each scenario.</summary>
    public double[][] Factors { get; }

    public int Rank => Factors.Length;

    /// <summary>Whether the market is complete: with cash, the assets replicate any payoff on the scenarios.</summary>
    public bool IsComplete => Rank == Probabilities.Length - 1;

    public int[] Redundant { get; }

    /// <summary>A position's loadings.</summary>
    public double[] Loadings(ReadOnlySpan<double> position)
    {
        var result = new double[Rank];
        for (int j = 0; j < loadings.Length; j++)
        {
            if (position[j] != 0)
            {
                Vectors.AddScaled(result.AsSpan(0, loadings[j].Length), position[j], loadings[j]);
            }
        }

        return result;
    }

    /// <summary>The loadings of many positions.</summary>
    public double[][] Loadings(double[][] positions) => Matrices.Products(positions, byFactor);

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
        foreach (int j in Redundant)
        {
            double allowed = (ArbitrageTolerance * Vectors.Norm(loadings[j])) + (PriceRounding * Math.Abs(mean[j]));
            if (!(Math.Abs(implied[j] - assetPremia[j]) <= allowed))
            {
                return null;
            }
        }

        return premia;
    }

    /// <summary>Splits a centred amount into loadings and an unhedgeable rest, which is null if it is only rounding.</summary>
    public (double[] Loadings, double[]? Unhedged) Regress(double[] amount)
    {
        double[] rest = Vectors.Multiply(roots, amount);
        double size = Vectors.Norm(rest);
        double[] explained = basis.Project(rest)[1..];
        return (explained, Vectors.Norm(rest) > UnhedgedTolerance * size ? Unweight(rest) : null);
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

    /// <summary>Σ weight·f·fᵀ over the scenarios, lower triangle only, for weights of 0 or more.</summary>
    public double[][] SecondMoments(double[] weights)
    {
        double[][] moments = Matrices.LowerTriangle(Rank);
        double[][] scaled = Matrices.Zero(Rank, Math.Min(Chunk, weights.Length));
        Span<double> buffer = stackalloc double[Chunk];
        for (int start = 0; start < weights.Length; start += Chunk)
        {
            Span<double> scales = buffer[..Math.Min(Chunk, weights.Length - start)];
            TensorPrimitives.Sqrt(weights.AsSpan(start, scales.Length), scales);
            for (int k = 0; k < Rank; k++)
            {
                TensorPrimitives.Multiply(scales, Factors[k].AsSpan(start, scales.Length), scaled[k]);
            }

            Matrices.AddProducts(moments, scaled, scaled, scales.Length);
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
