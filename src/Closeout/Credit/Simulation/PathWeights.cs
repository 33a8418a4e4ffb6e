using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Weighs a block of paths back to each firm's survival measure. A firm's loss as if it survived does not depend on
/// whether it defaulted on the path, so its own default is averaged out of the proposal's density. That removes the noise
/// that a large member's own raised odds would otherwise put into its weights. One thread uses one of these.
/// </summary>
internal sealed class PathWeights(Proposal proposal)
{
    private const int Size = PathBlock.Size;

    private static readonly int Shapes = LossSources.ShapeCount;

    /// <summary>For each firm and shape, the height of its sources, whether or not it defaulted. OTC counterparties share spare last rows.</summary>
    private readonly double[] own = new double[(proposal.Network.FirmCount + 1) * Shapes * Size];

    /// <summary>For each shape, the height of the sources that fired.</summary>
    private readonly double[] fired = new double[Shapes * Size];

    /// <summary>For each tilt, exp(−shift·ε + strength·D).</summary>
    private readonly double[] tilted = new double[proposal.DefaultTilts.Length * Size];

    /// <summary>For each tilt, the fired heights weighted by the mixture.</summary>
    private readonly double[] mixed = new double[proposal.DefaultTilts.Length * Size];

    /// <summary>Each obligor's true default probability on each path, which the drawing fills in.</summary>
    public double[] Probabilities { get; } = new double[proposal.Network.Obligors.Count * Size];

    /// <summary>Each path's node of the credit factor, which the drawing fills in.</summary>
    public int[] Nodes { get; } = new int[Size];

    /// <summary>The share of the fund that defaults on each path, which the drawing fills in.</summary>
    public double[] DefaultedShares { get; } = new double[Size];

    /// <summary>Fills the block's weights.</summary>
    /// <param name="block">The paths.</param>
    /// <param name="coefficients">Each component's weight in the mixture, over its normaliser.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(PathBlock block, double[] coefficients)
    {
        MeasureHeights(block);
        DefaultTilt[] tilts = proposal.DefaultTilts;
        for (int l = 0; l < tilts.Length; l++)
        {
            Span<Vector<double>> ratio = PathBlock.Row(tilted, l),
                share = Lanes.Of(DefaultedShares);
            for (int path = 0; path < Size; path++)
            {
                tilted[(l * Size) + path] = tilts[l].NodeRatios[Nodes[path]];
            }

            for (int v = 0; v < ratio.Length && tilts[l].Strength > 0; v++)
            {
                ratio[v] *= Vector.Exp(share[v] * tilts[l].Strength);
            }

            Mix(fired, 0, coefficients.AsSpan(1 + (l * Shapes), Shapes), PathBlock.Row(mixed, l));
        }

        Span<Vector<double>> mine = Lanes.Of(stackalloc double[Size]);
        for (int firm = 0; firm < proposal.Network.FirmCount; firm++)
        {
            Span<Vector<double>> density = PathBlock.Row(block.Weights, firm),
                dead = PathBlock.Row(block.Defaults, firm),
                p = PathBlock.Row(Probabilities, firm);
            block.Weights.AsSpan(firm * Size, Size).Fill(coefficients[0]);
            for (int l = 0; l < tilts.Length; l++)
            {
                if (!Mix(own, firm * Shapes, coefficients.AsSpan(1 + (l * Shapes), Shapes), mine))
                {
                    continue;
                }

                Span<Vector<double>> ratio = PathBlock.Row(tilted, l),
                    all = PathBlock.Row(mixed, l);
                Vector<double> odds = new(tilts[l].Odds[firm]),
                    undo = new((1 / tilts[l].Odds[firm]) - 1),
                    one = Vector<double>.One;
                for (int v = 0; v < density.Length; v++)
                {
                    Vector<double> others = Vector.MaxNative(all[v] - (dead[v] * mine[v]), Vector<double>.Zero);
                    density[v] +=
                        ratio[v] * (one + (dead[v] * undo)) * (((one - p[v]) * others) + (p[v] * odds * (others + mine[v])));
                }
            }

            double survival = 1 - proposal.Network.Obligors[firm].DefaultProbability;
            for (int v = 0; v < density.Length; v++)
            {
                density[v] = (Vector<double>.One - p[v]) / (density[v] * survival);
            }
        }
    }

    /// <summary>For each path of the block last weighed, every component's density over the true one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Densities(Span<double> densities)
    {
        double[] inverses = proposal.InverseNormalisers;
        for (int path = 0; path < Size; path++)
        {
            Span<double> ratios = densities.Slice(path * inverses.Length, inverses.Length);
            ratios[0] = 1;
            for (int l = 0, c = 1; c < ratios.Length; l++)
            {
                for (int shape = 0; shape < Shapes; shape++, c++)
                {
                    ratios[c] = tilted[(l * Size) + path] * fired[(shape * Size) + path] * inverses[c];
                }
            }
        }
    }

    /// <summary>Sums the rows of heights with their coefficients. False if every coefficient is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Mix(double[] heights, int firstRow, ReadOnlySpan<double> coefficients, Span<Vector<double>> sum)
    {
        sum.Clear();
        bool any = false;
        for (int shape = 0; shape < coefficients.Length; shape++)
        {
            Span<Vector<double>> height = PathBlock.Row(heights, firstRow + shape);
            var coefficient = new Vector<double>(coefficients[shape]);
            if (coefficients[shape] > 0)
            {
                any = true;
                for (int v = 0; v < sum.Length; v++)
                {
                    sum[v] += coefficient * height[v];
                }
            }
        }

        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureHeights(PathBlock block)
    {
        Array.Clear(own);
        Array.Clear(fired);
        Span<double> scales = stackalloc double[Size];
        Span<Vector<double>> tops = Lanes.Of(stackalloc double[Size]),
            scale = Lanes.Of(scales);
        foreach (LossSource source in proposal.Sources)
        {
            if (!FindBands(source, PathBlock.Row(block.Values, source.Row), tops, scale))
            {
                continue;
            }

            // Under wrong-way risk the forced default was planned with one probability, and truly has another.
            for (int path = 0; path < Size && proposal.WrongWay is { } wrongWay; path++)
            {
                scales[path] *=
                    wrongWay.GivenLoss[source.Obligor][Nodes[path]]
                    / Math.Max(Probabilities[(source.Obligor * Size) + path], 1e-100);
            }

            Span<Vector<double>> dead = PathBlock.Row(block.Defaults, source.Obligor);
            for (int shape = 0; shape < Shapes; shape++)
            {
                Ramp ramp = source.Ramps[shape];
                Vector<double> slope = new(ramp.Slope),
                    intercept = new(ramp.Intercept),
                    ceiling = new(ramp.Ceiling);
                Span<Vector<double>> all = PathBlock.Row(fired, shape),
                    mine = PathBlock.Row(own, (Math.Min(source.Obligor, proposal.Network.FirmCount) * Shapes) + shape);
                for (int v = 0; v < all.Length; v++)
                {
                    Vector<double> height =
                        scale[v]
                        * Vector.MinNative(Vector.MaxNative((slope * tops[v]) + intercept, Vector<double>.Zero), ceiling);
                    all[v] += dead[v] * height;
                    mine[v] += height;
                }
            }
        }
    }

    /// <summary>The greatest value of each value's band, with 1 where that band can lose and 0 elsewhere. False if none can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool FindBands(
        LossSource source,
        Span<Vector<double>> values,
        Span<Vector<double>> tops,
        Span<Vector<double>> reached
    )
    {
        (double[] low, double[] high) = (source.Bands.Low, source.Bands.High);
        Vector<long> any = default;
        for (int v = 0; v < values.Length; v++)
        {
            Vector<long> inside = Vector.GreaterThanOrEqual(values[v], new Vector<double>(low[source.FirstBand]));
            reached[v] = Vector<double>.One & Vector.AsVectorDouble(inside);
            tops[v] = new Vector<double>(high[source.FirstBand]);
            any |= inside;
        }

        bool loses = any != Vector<long>.Zero;
        for (int band = source.FirstBand + 1; band < low.Length && any != Vector<long>.Zero; band++)
        {
            Vector<double> edge = new(low[band]),
                top = new(high[band]);
            any = default;
            for (int v = 0; v < values.Length; v++)
            {
                Vector<long> inside = Vector.GreaterThanOrEqual(values[v], edge);
                tops[v] = Vector.ConditionalSelect(inside, top, tops[v]);
                any |= inside;
            }
        }

        return loses;
    }
}
