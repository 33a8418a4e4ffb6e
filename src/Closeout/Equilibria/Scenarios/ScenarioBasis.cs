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
    /// <summary>A part of a receivable this much smaller than the whole is rounding.</summary>
    private const double UnhedgedTolerance = 1e-12;

    /// <summary>A redundant asset's price may miss its portfolio's by this share of its volatility.</summary>
    private const double ArbitrageTolerance = 1e-6;

    /// <summary>It may also miss it by this share of its mean, which is rounding.</summary>
    private const double PriceRounding = 1e-12;

    /// <summary>The scenarios summed at a time, so that their factors stay in the cache.</summary>
    private const int Chunk = 512;

    private readonly ScenarioLaw law;

    /// <summary>The constant and then the factors, each times the root of the probabilities.</summary>
    private readonly OrthonormalBasis basis;
    private readonly double[] roots;
    private readonly IReadOnlyList<(int Asset, double[] Loadings)> pivots;

    public ScenarioBasis(ScenarioLaw law)
    {
        this.law = law;
        Probabilities = law.Probabilities;
        LeastProbability = TensorPrimitives.Min(Probabilities);
        roots = Array.ConvertAll(Probabilities, Math.Sqrt);
        int[] assets = [.. Enumerable.Range(0, law.Mean.Length)];
        var span = new ContractSpan(law, assets);
        (basis, pivots) = (span.Basis, span.Pivots);
        Factors = [.. basis.Members.Skip(1).Select(Unweight)];
        Redundant = [.. assets.Except(pivots.Select(pivot => pivot.Asset))];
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
    public double[] Loadings(Book position) => Marginals(Vectors.Multiply(Probabilities, law.Loss(position).Values));

    /// <summary>The position, in assets that are not redundant, that has these loadings.</summary>
    public Book Position(double[] target)
    {
        double[] rest = [.. target];
        var units = new double[Rank];
        for (int k = Rank - 1; k >= 0; k--)
        {
            double[] own = pivots[k].Loadings;
            units[k] = rest[k] / own[k];
            Vectors.AddScaled(rest.AsSpan(0, k + 1), -units[k], own);
        }

        return new Book(SparseVector.Of(law.Mean.Length, [.. pivots.Select(pivot => pivot.Asset)], units));
    }

    /// <summary>The prices at which the factors have these premia.</summary>
    public Prices Price(double[] premia) => Prices.Tilted(law, Tilt(premia));

    /// <summary>Each asset's premium μ − p, from the factors'.</summary>
    public double[] AssetPremia(double[] premia) => Vectors.Scale(-1, law.WeightedMoves(Tilt(premia)));

    /// <summary>The factors' premia. Null if a redundant asset's premium disagrees with its portfolio's: an arbitrage.</summary>
    public double[]? FactorPremia(double[] assetPremia)
    {
        var premia = new double[Rank];
        foreach ((int k, (int asset, double[] own)) in pivots.Index())
        {
            premia[k] = (assetPremia[asset] - Vectors.Dot(own.AsSpan(0, k), premia.AsSpan(0, k))) / own[k];
        }

        double[] implied = AssetPremia(premia);
        foreach ((int j, double volatility) in Redundant.Zip(law.Volatilities(Redundant)))
        {
            double allowed = (ArbitrageTolerance * volatility) + (PriceRounding * Math.Abs(law.Mean[j]));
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

    /// <summary>The change in each probability that lowers each factor's mean by its premium.</summary>
    private double[] Tilt(double[] premia)
    {
        var density = new double[Probabilities.Length];
        Losses(null, premia, density);
        return Vectors.Multiply(Probabilities, density);
    }

    private double[] Unweight(double[] weighted)
    {
        var values = new double[weighted.Length];
        TensorPrimitives.Divide(weighted, roots, values);
        return values;
    }
}
