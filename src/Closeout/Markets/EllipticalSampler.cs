using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>
/// Draws spherical factors given their component along one centred loss. A loss is worked out only on the paths that ask for it.
/// </summary>
internal sealed class EllipticalSampler : MarketSampler
{
    private const int PathsAtOnce = 4;

    private readonly EllipticalLaw law;
    private readonly EllipticalLoss[] losses;

    /// <summary>Every centred loss's loadings on the market's factors, filled with zeros to whole vectors.</summary>
    private readonly double[][] allLoadings;

    /// <summary>For each centred loss, the place and loading of each residual factor.</summary>
    private readonly Grouped<(int Factor, double Loading)> residuals;
    private readonly int marketFactors;
    private readonly int factorCount;

    public EllipticalSampler(EllipticalLaw law, EllipticalLoss[] losses)
    {
        this.law = law;
        this.losses = losses;
        marketFactors = law.Factor.Columns;
        allLoadings = Matrices.Zero(losses.Length, Lanes.Pad(marketFactors));
        var places = new Dictionary<object, int>();
        var found = new List<(int, (int, double))>();
        for (int k = 0; k < losses.Length; k++)
        {
            losses[k].Loadings.CopyTo(allLoadings[k], 0);
            foreach (Residual residual in losses[k].Residuals)
            {
                places.TryAdd(residual.Factor, marketFactors + places.Count);
                found.Add((k, (places[residual.Factor], residual.Loading)));
            }
        }

        residuals = new(losses.Length, found);
        factorCount = marketFactors + places.Count;
    }

    public override MarketBlock NewBlock() => new(factorCount);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Draw(ReadOnlySpan<TailCondition> conditions, RandomStream random, MarketBlock block)
    {
        for (int path = 0; path < BlockSize; path++)
        {
            DrawFactors(conditions[path], random, block.Factors[path].AsSpan(0, factorCount));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Read(int row, ReadOnlySpan<int> paths, MarketBlock block, Span<double> read)
    {
        if (marketFactors < Vector<double>.Count)
        {
            read[..paths.Length].Clear();
            for (int factor = 0; factor < marketFactors; factor++)
            {
                AddFactor(factor, allLoadings[row][factor], paths, block.Factors, read);
            }
        }
        else
        {
            Multiply(allLoadings[row], paths, block.Factors, read);
        }

        foreach ((int factor, double loading) in residuals[row])
        {
            AddFactor(factor, loading, paths, block.Factors, read);
        }
    }

    /// <summary>The length of the factors, by the Cauchy–Schwarz inequality.</summary>
    public override void Lengths(MarketBlock block, double[] lengths)
    {
        for (int path = 0; path < BlockSize; path++)
        {
            lengths[path] = Vectors.Norm(block.Factors[path].AsSpan(0, factorCount));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFactor(int factor, double loading, ReadOnlySpan<int> paths, double[][] factors, Span<double> read)
    {
        for (int k = 0; k < paths.Length; k++)
        {
            read[k] += loading * factors[paths[k]][factor];
        }
    }

    /// <summary>
    /// loadings·factors on four paths at once, whose sums do not wait for each other. The last path fills any gap.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Multiply(ReadOnlySpan<double> loadings, ReadOnlySpan<int> paths, double[][] factors, Span<double> read)
    {
        ReadOnlySpan<Vector<double>> a = Lanes.Read(loadings);
        int last = paths.Length - 1;
        for (int k = 0; k <= last; k += PathsAtOnce)
        {
            int k1 = Math.Min(k + 1, last);
            int k2 = Math.Min(k + 2, last);
            int k3 = Math.Min(k + 3, last);
            Span<Vector<double>> z0 = Lanes.Of(factors[paths[k]])[..a.Length];
            Span<Vector<double>> z1 = Lanes.Of(factors[paths[k1]])[..a.Length];
            Span<Vector<double>> z2 = Lanes.Of(factors[paths[k2]])[..a.Length];
            Span<Vector<double>> z3 = Lanes.Of(factors[paths[k3]])[..a.Length];
            Vector<double> s0 = default;
            Vector<double> s1 = default;
            Vector<double> s2 = default;
            Vector<double> s3 = default;
            for (int v = 0; v < a.Length; v++)
            {
                s0 = Vector.MultiplyAddEstimate(a[v], z0[v], s0);
                s1 = Vector.MultiplyAddEstimate(a[v], z1[v], s1);
                s2 = Vector.MultiplyAddEstimate(a[v], z2[v], s2);
                s3 = Vector.MultiplyAddEstimate(a[v], z3[v], s3);
            }

            read[k] = Vector.Sum(s0);
            read[k1] = Vector.Sum(s1);
            read[k2] = Vector.Sum(s2);
            read[k3] = Vector.Sum(s3);
        }
    }

    /// <summary>
    /// Given one coordinate u, the others are normal, times √((ν − 2 + u²)/χ²) with ν + 1 degrees under Student.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawFactors(TailCondition condition, RandomStream random, Span<double> z)
    {
        EllipticalLoss loss = losses[condition.Row];
        double u = law.FastUpperQuantile(condition.Tail);
        if (z.IsEmpty)
        {
            return;
        }

        if (z.Length == 1)
        {
            z[0] = loss.Loadings is [< 0] ? -u : u;
            return;
        }

        double spread = law.Unit is StudentLaw { DegreesOfFreedom: double dof }
            ? Math.Sqrt((dof - 2 + (u * u)) / random.NextChiSquared(dof + 1))
            : 1;
        Ziggurat.Fill(random, spread, z);
        if (loss.Volatility == 0)
        {
            z[0] = u;
            return;
        }

        Span<double> market = z[..loss.Loadings.Length];
        double drawn = Vectors.Dot(loss.Loadings, market);
        foreach ((int factor, double loading) in residuals[condition.Row])
        {
            drawn += loading * z[factor];
        }

        double shift = (u - (drawn / loss.Volatility)) / loss.Volatility;
        Vectors.AddScaled(market, shift, loss.Loadings);
        foreach ((int factor, double loading) in residuals[condition.Row])
        {
            z[factor] += shift * loading;
        }
    }
}
