using System.Runtime.InteropServices;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>
/// The assets' covariance as Γ = AAᵀ. Asset j moves by δⱼ times its underlying, plus its own basis; in a market without
/// underlyings each asset is its own. So A is the underlyings' root L, row by row, and then a column for each basis. Γ may be
/// singular: only receivables, and prices other than the mean, need its inverse.
/// </summary>
internal sealed class CovarianceFactor : IMatrixRoot
{
    /// <summary>The root, if it is Γ's own Cholesky factor.</summary>
    private readonly Cholesky? plain;
    private readonly Lazy<Cholesky?> inverse;
    private readonly bool linked;

    /// <summary>From A itself, for assets that may be too many for Γ. It has no inverse, and names no redundant asset.</summary>
    public CovarianceFactor(DenseRoot root, double[] variances)
    {
        Root = root;
        Underlying = [.. Enumerable.Range(0, root.Rows)];
        Delta = [.. variances.Select(_ => 1.0)];
        Basis = new double[root.Rows];
        UnderlyingCovariance = [];
        Variances = UnderlyingVariances = variances;
        Redundant = [];
        inverse = new((Cholesky?)null);
    }

    private CovarianceFactor(EllipticalMarket market, IMatrixRoot root)
    {
        Root = root;
        linked = !market.Underlyings.IsEmpty;
        Dictionary<string, int> indices = market.Underlyings.Index().ToDictionary(each => each.Item, each => each.Index);
        Underlying = [.. market.Assets.Select((_, j) => linked ? indices[market.Contracts[j].Underlying!] : j)];
        Delta = [.. market.Assets.Select((_, j) => linked ? market.Contracts[j].Delta : 1)];
        Basis = [.. market.Assets.Select((_, j) => linked ? market.Contracts[j].BasisVolatility : 0)];
        HasBasis = Array.Exists(Basis, volatility => volatility > 0);
        UnderlyingCovariance = [.. market.Covariance.Select(row => ImmutableCollectionsMarshal.AsArray(row)!)];
        UnderlyingVariances = [.. market.Covariance.Select((row, u) => row[u])];
        Variances = [.. Underlying.Select((u, j) => (Delta[j] * Delta[j] * UnderlyingVariances[u]) + (Basis[j] * Basis[j]))];

        // An asset with no basis adds nothing if its underlying adds nothing, or another such asset stands for it already.
        HashSet<int> spanned = [.. (root as PivotedRoot)?.Dependent ?? []];
        Redundant =
        [
            .. Enumerable.Range(0, Delta.Length).Where(j => Basis[j] == 0 && (Delta[j] == 0 || !spanned.Add(Underlying[j]))),
        ];
        plain = linked ? null : root as Cholesky;
        inverse = new(() => plain ?? Cholesky.TryFactor(Expand(market.Covariance), out _));
    }

    /// <summary>L, with LLᵀ the covariance of the underlyings.</summary>
    public IMatrixRoot Root { get; }

    /// <summary>For each asset, the index of its underlying.</summary>
    public int[] Underlying { get; }

    public double[] Delta { get; }

    /// <summary>Each asset's basis volatility.</summary>
    public double[] Basis { get; }

    /// <summary>If so, each asset has a column of its own, after those of the root.</summary>
    public bool HasBasis { get; }

    /// <summary>LLᵀ. The rows are the market's own, to be read only. Empty if only the root was given.</summary>
    public double[][] UnderlyingCovariance { get; }

    public double[] UnderlyingVariances { get; }

    /// <summary>Γⱼⱼ.</summary>
    public double[] Variances { get; }

    /// <summary>The assets that are constant, or portfolios of the others.</summary>
    public int[] Redundant { get; }

    public int Rows => Delta.Length;

    public int Columns => Root.Columns + (HasBasis ? Basis.Length : 0);

    public bool IsInvertible => Redundant.Length == 0 && inverse.Value is not null;

    /// <summary>Null if the correlations are impossible. The failure also explains a covariance that is only singular.</summary>
    public static CovarianceFactor? TryOf(EllipticalMarket market, out Dependence? failure)
    {
        IMatrixRoot? root = Cholesky.TryFactor(market.Covariance, out failure);
        root ??= PivotedRoot.TryFactor(market.Covariance);
        return root is null ? null : new CovarianceFactor(market, root);
    }

    public void Times(ReadOnlySpan<double> z, Span<double> result)
    {
        if (!linked)
        {
            Root.Times(z, result);
            return;
        }

        double[] underlyings = Root.Times(z[..Root.Columns]);
        for (int j = 0; j < result.Length; j++)
        {
            result[j] = (Delta[j] * underlyings[Underlying[j]]) + (HasBasis ? Basis[j] * z[Root.Columns + j] : 0);
        }
    }

    public void AddTransposeTimes(ReadOnlySpan<double> x, Span<double> sum)
    {
        if (!linked)
        {
            Root.AddTransposeTimes(x, sum);
            return;
        }

        var exposures = new double[UnderlyingVariances.Length];
        for (int j = 0; j < x.Length; j++)
        {
            exposures[Underlying[j]] += Delta[j] * x[j];
        }

        Root.AddTransposeTimes(exposures, sum[..Root.Columns]);
        for (int j = 0; HasBasis && j < x.Length; j++)
        {
            sum[Root.Columns + j] += Basis[j] * x[j];
        }
    }

    /// <summary>AᵀΓ⁻¹·c: the loadings of the portfolio whose covariances with the assets are c.</summary>
    public double[] Solve(ReadOnlySpan<double> covariances) =>
        plain?.Solve(covariances) ?? this.TransposeTimes(inverse.Value!.SolveBoth(covariances));

    /// <summary>Γ⁻¹A·z: the portfolio with these loadings.</summary>
    public double[] TransposeSolve(ReadOnlySpan<double> loadings) =>
        plain?.TransposeSolve(loadings) ?? inverse.Value!.SolveBoth(this.Times(loadings));

    private ImmutableArray<ImmutableArray<double>> Expand(ImmutableArray<ImmutableArray<double>> underlyings) =>
        [
            .. Underlying.Select(
                (u, j) =>
                    Underlying
                        .Select((w, k) => j == k ? Variances[j] : Delta[j] * Delta[k] * underlyings[u][w])
                        .ToImmutableArray()
            ),
        ];
}
