using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Weighs a block of paths back to each firm's survival measure. The symbols are those of docs/simulation.md, steps 1 and 2.
/// A firm's loss as if it survived does not depend on its own default, so that default is averaged out of the likelihood ratio.
/// That removes the noise that a large member's raised odds would put into its own weights. One thread uses one of these.
/// </summary>
internal sealed class PathWeights(Proposal proposal)
{
    private const int Size = PathBlock.Size;

    /// <summary>Keeps p̃/p finite on a path where the market makes a default all but impossible.</summary>
    private const double LeastProbability = 1e-100;

    private static readonly int Shapes = LossSources.ShapeCount;

    /// <summary>
    /// Hᵢₛ: for each firm and shape, the importance of its own sources. OTC counterparties share spare last rows.
    /// </summary>
    private readonly double[] ownImportance = new double[(proposal.Network.FirmCount + 1) * Shapes * Size];

    /// <summary>Hₛ = Σ dᵢ·Hᵢₛ: for each shape, the importance of the sources whose obligors default.</summary>
    private readonly double[] importance = new double[Shapes * Size];

    /// <summary>Tₗ = exp(−shift·ε + strength·D), for each tilt.</summary>
    private readonly double[] tiltRatios = new double[proposal.DefaultTilts.Length * Size];

    /// <summary>Gₗ = Σ cₗₛ·Hₛ, for each tilt.</summary>
    private readonly double[] mixedImportance = new double[proposal.DefaultTilts.Length * Size];

    /// <summary>pᵢ: each obligor's true default probability on each path, which the drawing fills in.</summary>
    public double[] Probabilities { get; } = new double[proposal.Network.Obligors.Count * Size];

    /// <summary>Each path's node of the credit factor ε, which the drawing fills in.</summary>
    public int[] Nodes { get; } = new int[Size];

    /// <summary>D: the share of the fund that defaults on each path, which the drawing fills in.</summary>
    public double[] DefaultedShares { get; } = new double[Size];

    /// <summary>Fills the block's weights.</summary>
    /// <param name="block">The paths.</param>
    /// <param name="coefficients">λ₀, and then each cₗₛ = λₗₛ/Zₗₛ.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh(PathBlock block, double[] coefficients)
    {
        MeasureImportance(block);
        MeasureTilts(coefficients);
        Span<Vector<double>> scratch = Lanes.Of(stackalloc double[Size]);
        for (int firm = 0; firm < proposal.Network.FirmCount; firm++)
        {
            WeighFirm(firm, block, coefficients, scratch);
        }
    }

    /// <summary>
    /// For each path of the block last weighed, every component's likelihood ratio: 1, and then each Tₗ·Hₛ/Zₗₛ.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ComponentRatios(Span<double> componentRatios)
    {
        double[] inverses = proposal.InverseNormalisers;
        for (int path = 0; path < Size; path++)
        {
            Span<double> ratios = componentRatios.Slice(path * inverses.Length, inverses.Length);
            ratios[0] = 1;
            for (int l = 0, c = 1; c < ratios.Length; l++)
            {
                for (int shape = 0; shape < Shapes; shape++, c++)
                {
                    ratios[c] = tiltRatios[(l * Size) + path] * importance[(shape * Size) + path] * inverses[c];
                }
            }
        }
    }

    /// <summary>Fills Hᵢₛ and Hₛ from each source's importance h.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureImportance(PathBlock block)
    {
        Array.Clear(ownImportance);
        Array.Clear(importance);
        Span<double> scales = stackalloc double[Size];
        Span<Vector<double>> scale = Lanes.Of(scales);
        Span<Vector<double>> tops = Lanes.Of(stackalloc double[Size]);
        foreach (LossSource source in proposal.Sources)
        {
            if (!FindBands(source, PathBlock.Row(block.Values, source.Row), tops, scale))
            {
                continue;
            }

            if (proposal.WrongWay is { } wrongWay)
            {
                // The forced default was planned with a probability p̃ and truly has p, so h is multiplied by p̃/p.
                for (int path = 0; path < Size; path++)
                {
                    double planned = wrongWay.GivenLoss[source.Obligor][Nodes[path]];
                    scales[path] *= planned / Math.Max(Probabilities[(source.Obligor * Size) + path], LeastProbability);
                }
            }

            Span<Vector<double>> defaulted = PathBlock.Row(block.Defaults, source.Obligor);
            int firstRow = Math.Min(source.Obligor, proposal.Network.FirmCount) * Shapes;
            for (int shape = 0; shape < Shapes; shape++)
            {
                ImportanceFunction function = source.Importance[shape];
                var slope = new Vector<double>(function.Slope);
                var intercept = new Vector<double>(function.Intercept);
                var ceiling = new Vector<double>(function.Ceiling);
                Span<Vector<double>> all = PathBlock.Row(importance, shape);
                Span<Vector<double>> own = PathBlock.Row(ownImportance, firstRow + shape);
                for (int v = 0; v < all.Length; v++)
                {
                    Vector<double> line = (slope * tops[v]) + intercept;
                    Vector<double> h = scale[v] * Vector.MinNative(Vector.MaxNative(line, Vector<double>.Zero), ceiling);
                    all[v] += defaulted[v] * h;
                    own[v] += h;
                }
            }
        }
    }

    /// <summary>Fills Tₗ and Gₗ. The mixture's likelihood ratio is then r = λ₀ + Σ Tₗ·Gₗ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeasureTilts(double[] coefficients)
    {
        DefaultTilt[] tilts = proposal.DefaultTilts;
        Span<Vector<double>> share = Lanes.Of(DefaultedShares);
        for (int l = 0; l < tilts.Length; l++)
        {
            for (int path = 0; path < Size; path++)
            {
                tiltRatios[(l * Size) + path] = tilts[l].NodeRatios[Nodes[path]];
            }

            if (tilts[l].Strength > 0)
            {
                Span<Vector<double>> tilt = PathBlock.Row(tiltRatios, l);
                for (int v = 0; v < tilt.Length; v++)
                {
                    tilt[v] *= Vector.Exp(share[v] * tilts[l].Strength);
                }
            }

            Mix(importance, 0, coefficients.AsSpan(1 + (l * Shapes), Shapes), PathBlock.Row(mixedImportance, l));
        }
    }

    /// <summary>wᵢ = (1 − pᵢ)/((1 − γᵢ)·r̄ᵢ), where r̄ᵢ = λ₀ + Σ T′ₗ·((1 − pᵢ)·G′ₗ + pᵢ·oₗᵢ·(G′ₗ + Gₗᵢ)).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WeighFirm(int firm, PathBlock block, double[] coefficients, Span<Vector<double>> own)
    {
        DefaultTilt[] tilts = proposal.DefaultTilts;
        Vector<double> one = Vector<double>.One;
        Span<Vector<double>> defaulted = PathBlock.Row(block.Defaults, firm);
        Span<Vector<double>> p = PathBlock.Row(Probabilities, firm);

        // The row holds r̄ᵢ until it is turned into the weight.
        Span<Vector<double>> row = PathBlock.Row(block.Weights, firm);
        block.Weights.AsSpan(firm * Size, Size).Fill(coefficients[0]);
        for (int l = 0; l < tilts.Length; l++)
        {
            // own = Gₗᵢ = Σ cₗₛ·Hᵢₛ.
            if (!Mix(ownImportance, firm * Shapes, coefficients.AsSpan(1 + (l * Shapes), Shapes), own))
            {
                continue;
            }

            Span<Vector<double>> tilt = PathBlock.Row(tiltRatios, l);
            Span<Vector<double>> all = PathBlock.Row(mixedImportance, l);
            var odds = new Vector<double>(tilts[l].Odds[firm]);
            var inverseOddsLessOne = new Vector<double>((1 / tilts[l].Odds[firm]) - 1);
            for (int v = 0; v < row.Length; v++)
            {
                // T′ₗ and G′ₗ: the tilt and the importance with this firm's own default taken out.
                Vector<double> othersTilt = tilt[v] * (one + (defaulted[v] * inverseOddsLessOne));
                Vector<double> others = Vector.MaxNative(all[v] - (defaulted[v] * own[v]), Vector<double>.Zero);
                row[v] += othersTilt * (((one - p[v]) * others) + (p[v] * odds * (others + own[v])));
            }
        }

        double survival = 1 - proposal.Network.Obligors[firm].DefaultProbability;
        for (int v = 0; v < row.Length; v++)
        {
            row[v] = (one - p[v]) / (row[v] * survival);
        }
    }

    /// <summary>Sums one row for each shape, with their coefficients. False if every coefficient is zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Mix(double[] rows, int firstRow, ReadOnlySpan<double> coefficients, Span<Vector<double>> sum)
    {
        sum.Clear();
        bool any = false;
        for (int shape = 0; shape < coefficients.Length; shape++)
        {
            Span<Vector<double>> row = PathBlock.Row(rows, firstRow + shape);
            var coefficient = new Vector<double>(coefficients[shape]);
            if (coefficients[shape] > 0)
            {
                any = true;
                for (int v = 0; v < sum.Length; v++)
                {
                    sum[v] += coefficient * row[v];
                }
            }
        }

        return any;
    }

    /// <summary>
    /// The greatest value of each value's band, with 1 where that band can lose and 0 elsewhere. False if none can.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool FindBands(
        LossSource source,
        Span<Vector<double>> values,
        Span<Vector<double>> tops,
        Span<Vector<double>> reached
    )
    {
        double[] low = source.Bands.Low;
        double[] high = source.Bands.High;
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
