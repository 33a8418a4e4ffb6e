using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>Draws spherical factors given their component along one centred loss, and maps them to all the losses.</summary>
internal sealed class EllipticalSampler : MarketSampler
{
    private readonly EllipticalLaw law;
    private readonly EllipticalLoss[] losses;

    /// <summary>For each centred loss, the scratch row and loading of each residual factor.</summary>
    private readonly (int Row, double Loading)[][] residuals;
    private readonly int factorCount;

    public EllipticalSampler(EllipticalLaw law, EllipticalLoss[] losses)
    {
        this.law = law;
        this.losses = losses;
        var rows = new Dictionary<object, int>();
        residuals = new (int, double)[losses.Length][];
        for (int k = 0; k < losses.Length; k++)
        {
            residuals[k] = new (int, double)[losses[k].Residuals.Length];
            for (int r = 0; r < residuals[k].Length; r++)
            {
                Residual residual = losses[k].Residuals[r];
                rows.TryAdd(residual.Factor, law.Factor.Columns + rows.Count);
                residuals[k][r] = (rows[residual.Factor], residual.Loading);
            }
        }

        factorCount = law.Factor.Columns + rows.Count;
    }

    /// <summary>A row for each factor, and room for one path's factors.</summary>
    public override int ScratchRows => factorCount + (factorCount / BlockSize) + 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Draw(
        ReadOnlySpan<TailCondition> conditions,
        RandomStream random,
        double[] scratch,
        double[] values,
        int[] scenarios
    )
    {
        Span<double> z = scratch.AsSpan(factorCount * BlockSize, factorCount);
        for (int path = 0; path < BlockSize; path++)
        {
            DrawFactors(conditions[path], random, z);
            for (int j = 0; j < z.Length; j++)
            {
                scratch[(j * BlockSize) + path] = z[j];
            }
        }

        for (int k = 0; k < losses.Length; k++)
        {
            Span<double> row = values.AsSpan(k * BlockSize, BlockSize);
            Combine(losses[k].Loadings, scratch, row);
            foreach ((int factor, double loading) in residuals[k])
            {
                Vectors.AddScaled(row, loading, scratch.AsSpan(factor * BlockSize, BlockSize));
            }
        }
    }

    /// <summary>row = Σ loading·factor row, eight vectors at a time so that the sums stay in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Combine(double[] loadings, double[] factors, Span<double> row)
    {
        Span<Vector<double>> source = Lanes.Of(factors);
        Span<Vector<double>> target = Lanes.Of(row);
        for (int start = 0; start < target.Length; start += 8)
        {
            Vector<double> s0 = default,
                s1 = default,
                s2 = default,
                s3 = default,
                s4 = default,
                s5 = default,
                s6 = default,
                s7 = default;
            for (int j = 0; j < loadings.Length; j++)
            {
                var loading = new Vector<double>(loadings[j]);
                Span<Vector<double>> z = source.Slice((j * target.Length) + start, 8);
                s0 = Vector.MultiplyAddEstimate(loading, z[0], s0);
                s1 = Vector.MultiplyAddEstimate(loading, z[1], s1);
                s2 = Vector.MultiplyAddEstimate(loading, z[2], s2);
                s3 = Vector.MultiplyAddEstimate(loading, z[3], s3);
                s4 = Vector.MultiplyAddEstimate(loading, z[4], s4);
                s5 = Vector.MultiplyAddEstimate(loading, z[5], s5);
                s6 = Vector.MultiplyAddEstimate(loading, z[6], s6);
                s7 = Vector.MultiplyAddEstimate(loading, z[7], s7);
            }

            Span<Vector<double>> sums = target.Slice(start, 8);
            (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]) = (s0, s1, s2, s3, s4, s5, s6, s7);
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
        if (z.Length == 1)
        {
            z[0] = loss.Loadings[0] < 0 ? -u : u;
            return;
        }

        double spread = law.Unit is StudentLaw { DegreesOfFreedom: double dof }
            ? Math.Sqrt((dof - 2 + (u * u)) / random.NextChiSquared(dof + 1))
            : 1;
        for (int j = 0; j < z.Length; j++)
        {
            z[j] = spread * random.NextNormal();
        }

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
