using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Weighs a block of paths back to each bearer's survival measure. The symbols are those of docs/simulation.md, steps 1 and 2.
/// A firm's loss as if it survived does not depend on its own default, so that default is averaged out of the likelihood ratio.
/// That removes the noise that a large member's raised odds would put into its own weights. One thread uses one of these.
/// </summary>
/// <param name="proposal">The laws that paths are drawn from.</param>
/// <param name="nodes">Each path's node of the credit factor ε, which the drawing fills in.</param>
internal sealed class PathWeights(Proposal proposal, int[] nodes)
{
    private const int Size = PathBlock.Size;
    private const int Tilts = DefaultTilt.MaxCount;
    private const int Shapes = LossSource.ShapeCount;

    /// <summary>Keeps p̃/p finite on a path where the market makes a default all but impossible.</summary>
    private const double LeastProbability = 1e-100;

    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, Tilts)];

    private readonly double[] shifts = Padded(proposal.Tilts.Select(tilt => tilt.Shift));
    private readonly double[] strengths = Padded(proposal.Tilts.Select(tilt => tilt.Strength));

    /// <summary>Hᵢₛ for the obligor in hand: for each shape, a value for each of its defaults.</summary>
    private readonly double[] importance = new double[Shapes * Size];
    private readonly double[] scratch = new double[Size];

    /// <summary>D: the share of the fund that defaults on each path.</summary>
    private readonly double[] defaultedShares = new double[Size];

    /// <summary>Gₗ = Σ cₗₛ·Hₛ: path by path, one for each tilt.</summary>
    private readonly double[] mixed = new double[Size * Tilts];

    /// <summary>Tₗ·Gₗ, in a row for each tilt.</summary>
    private readonly double[][] ratios = Matrices.Zero(Tilts, Size);

    /// <summary>Three rows: Σ Tₗ·Gₗ·oₗᵢ and Σ Tₗ·Gₗ/oₗᵢ for the bearer in hand, and Σ Tₗ·Gₗ.</summary>
    private readonly double[][] sums = Matrices.Zero(3, Size);

    /// <summary>
    /// For each bearer, the paths on which its own default is forced, and where its hits lie among the block's.
    /// </summary>
    private readonly (UInt128 Forced, int FirstHit, int EndHit)[] own = new (UInt128, int, int)[proposal.BearerCount];

    /// <summary>Gₗᵢ: hit by hit, one for each tilt.</summary>
    private double[] ownMixed = [];

    private bool hasImportance;

    public void Start() => Array.Clear(defaultedShares);

    /// <summary>
    /// Adds a source's importance h to that of the obligor in hand, given its value at each of that obligor's defaults.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddSource(LossSource source, double[] values, int count)
    {
        if (!hasImportance)
        {
            for (int shape = 0; shape < Shapes; shape++)
            {
                importance.AsSpan(shape * Size, Lanes.Pad(count)).Clear();
            }

            hasImportance = true;
        }

        source.AddImportance(Lanes.Read(values.AsSpan(0, Lanes.Pad(count))), Lanes.Of(scratch.AsSpan(0, Size)), importance);
    }

    /// <summary>Records an obligor whose sources have been added.</summary>
    /// <param name="obligor">Who it is.</param>
    /// <param name="paths">Where it defaults.</param>
    /// <param name="probabilities">pᵢ: its true default probability on every path.</param>
    /// <param name="forced">A bit for each path on which its default was forced.</param>
    /// <param name="block">The paths.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int obligor, ReadOnlySpan<int> paths, double[] probabilities, UInt128 forced, PathBlock block)
    {
        int firstHit = block.Hits.Count;
        if (hasImportance)
        {
            AddHits(obligor, paths, probabilities, block.Hits);
            hasImportance = false;
        }

        int place = proposal.Layout.PlaceOf(obligor);
        if (proposal.Layout.IsBearer(obligor))
        {
            // The row holds pᵢ until it is turned into the weight.
            probabilities.CopyTo(block.Weights[place].AsSpan());
            own[place] = (forced, firstHit, block.Hits.Count);
        }

        if (place >= 0)
        {
            double share = proposal.DefaultLaws[obligor].FundShare;
            Span<double> defaulted = block.Defaults[place];
            foreach (int path in paths)
            {
                defaulted[path] = 1;
                defaultedShares[path] += share;
            }
        }
    }

    /// <summary>Fills the block's tilts and weights, once every obligor has been added.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(Mixture mixture, PathBlock block)
    {
        MixHits(mixture, block.Hits.All);
        for (int path = 0; path < Size; path++)
        {
            Span<Vector<double>> tilt = ByTilt(block.Tilts, path);
            double factor = proposal.Factor.Nodes[nodes[path]];
            for (int v = 0; v < tilt.Length; v++)
            {
                tilt[v] = Vector.Exp((ByTilt(strengths, 0)[v] * defaultedShares[path]) - (ByTilt(shifts, 0)[v] * factor));
            }
        }

        for (int l = 0; l < Tilts; l++)
        {
            Span<double> ratio = ratios[l].AsSpan(0, Size);
            for (int path = 0; path < Size; path++)
            {
                ratio[path] = block.Tilts[(path * Tilts) + l] * mixed[(path * Tilts) + l];
            }
        }

        SumTilts(Ones, PathBlock.Row(sums, 2));
        for (int bearer = 0; bearer < own.Length; bearer++)
        {
            Weigh(bearer, mixture, block);
        }
    }

    private static double[] Padded(IEnumerable<double> byTilt) => [.. byTilt.Concat(new double[Tilts]).Take(Tilts)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<Vector<double>> ByTilt(double[] items, int index) => Lanes.Of(items.AsSpan(index * Tilts, Tilts));

    /// <summary>Fills each hit's Gₗᵢ = β·Σ cₗₛ·Hᵢₛ, and their sum Gₗ on each path, one vector of tilts at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MixHits(Mixture mixture, ReadOnlySpan<Hit> hits)
    {
        if (ownMixed.Length < hits.Length * Tilts)
        {
            ownMixed = new double[2 * hits.Length * Tilts];
        }

        Array.Clear(mixed);
        Span<Vector<double>> all = Lanes.Of(mixed);
        Span<Vector<double>> each = Lanes.Of(ownMixed);
        int[] groups = proposal.Sources.GroupOf;
        double[] emphasis = mixture.Emphasis;
        int stride = Tilts / Vector<double>.Count;
        for (int v = 0; v < stride; v++)
        {
            Vector<double> c0 = ByTilt(mixture.Coefficients, 0)[v];
            Vector<double> c1 = ByTilt(mixture.Coefficients, 1)[v];
            Vector<double> c2 = ByTilt(mixture.Coefficients, 2)[v];
            Vector<double> c3 = ByTilt(mixture.Coefficients, 3)[v];
            Vector<double> c4 = ByTilt(mixture.Coefficients, 4)[v];
            for (int k = 0; k < hits.Length; k++)
            {
                ref readonly ByShape h = ref hits[k].Importance;
                Vector<double> g =
                    ((c0 * h[0]) + (c1 * h[1]) + (c2 * h[2]) + (c3 * h[3]) + (c4 * h[4])) * emphasis[groups[hits[k].Obligor]];
                each[(k * stride) + v] = g;
                all[(hits[k].Path * stride) + v] += g;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddHits(int obligor, ReadOnlySpan<int> paths, double[] probabilities, Hits hits)
    {
        Span<Hit> room = hits.Room(paths.Length);
        ReadOnlySpan<double> h = importance.AsSpan(0, Shapes * Size);
        double[]? planned = proposal.WrongWay?.GivenLoss[obligor];
        int count = 0;
        for (int k = 0; k < paths.Length; k++)
        {
            // Under wrong-way risk a forced default was planned with a probability p̃ and truly has p, so h is multiplied by
            // p̃/p.
            int path = paths[k];
            double scale = planned is null ? 1 : planned[nodes[path]] / Math.Max(probabilities[path], LeastProbability);
            ref Hit hit = ref room[count];
            hit.Obligor = obligor;
            hit.Path = path;
            for (int shape = 0; shape < Shapes; shape++)
            {
                hit.Importance[shape] = scale * h[(shape * Size) + k];
            }

            // The first shape covers every loss. The hit is counted without a branch, which the processor could not predict.
            count += Unsafe.BitCast<bool, byte>(h[k] > 0);
        }

        hits.Count += count;
    }

    /// <summary>
    /// wᵢ = (1 − pᵢ)/((1 − γᵢ)·r̄ᵢ), where r̄ᵢ = λ₀ + Σ T′ₗ·G′ₗ·(1 − pᵢ + pᵢ·oₗᵢ).
    /// It is 0 where the bearer's own default is forced.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(int bearer, Mixture mixture, PathBlock block)
    {
        int firm = proposal.Layout.Firms[bearer];
        DefaultLaw law = proposal.DefaultLaws[firm];
        Vector<double> one = Vector<double>.One;
        Span<double> weights = block.Weights[bearer].AsSpan(0, Size);
        Span<Vector<double>> p = Lanes.Of(weights);
        Span<Vector<double>> defaulted = PathBlock.Row(block.Defaults, bearer);

        // Where the bearer has no importance of its own, G′ₗ is Gₗ, and T′ₗ is Tₗ, or Tₗ/oₗᵢ if it defaults.
        Span<Vector<double>> raised = PathBlock.Row(sums, 0);
        Span<Vector<double>> lowered = PathBlock.Row(sums, 1);
        Span<Vector<double>> plain = PathBlock.Row(sums, 2);
        SumTilts(law.Odds, raised);
        SumTilts(law.InverseOdds, lowered);

        Span<Vector<double>> ratio = Lanes.Of(scratch.AsSpan(0, Size));
        for (int v = 0; v < ratio.Length; v++)
        {
            Vector<long> survives = Vector.Equals(defaulted[v], Vector<double>.Zero);
            Vector<double> asSurvivor = Vector.ConditionalSelect(survives, plain[v], lowered[v]);
            Vector<double> asDefaulter = Vector.ConditionalSelect(survives, raised[v], plain[v]);
            ratio[v] = ((one - p[v]) * asSurvivor) + (p[v] * asDefaulter);
        }

        WeighHits(bearer, law, block);
        var trueLaw = new Vector<double>(mixture.Weights[0]);
        double survival = 1 - proposal.Network.Obligors[firm].DefaultProbability;
        for (int v = 0; v < p.Length; v++)
        {
            p[v] = (one - p[v]) / ((trueLaw + ratio[v]) * survival);
        }

        for (UInt128 bits = own[bearer].Forced; bits != 0; bits &= bits - 1)
        {
            weights[(int)UInt128.TrailingZeroCount(bits)] = 0;
        }
    }

    /// <summary>
    /// Σ Tₗ·Gₗ times a factor for each tilt, on every path. It is written out so that the factors stay in registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumTilts(double[] factors, Span<Vector<double>> sum)
    {
        sum.Clear();
        for (int l = 0; l < Tilts; l += 4)
        {
            Span<Vector<double>> r0 = PathBlock.Row(ratios, l);
            Span<Vector<double>> r1 = PathBlock.Row(ratios, l + 1);
            Span<Vector<double>> r2 = PathBlock.Row(ratios, l + 2);
            Span<Vector<double>> r3 = PathBlock.Row(ratios, l + 3);
            var f0 = new Vector<double>(factors[l]);
            var f1 = new Vector<double>(factors[l + 1]);
            var f2 = new Vector<double>(factors[l + 2]);
            var f3 = new Vector<double>(factors[l + 3]);
            for (int v = 0; v < r0.Length; v++)
            {
                Vector<double> two = Vector.MultiplyAddEstimate(f0, r0[v], Vector.MultiplyAddEstimate(f1, r1[v], sum[v]));
                sum[v] = Vector.MultiplyAddEstimate(f2, r2[v], Vector.MultiplyAddEstimate(f3, r3[v], two));
            }
        }
    }

    /// <summary>Replaces r̄ᵢ − λ₀ in the scratch row at a bearer's own hits, where G′ₗ = Gₗ − Gₗᵢ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WeighHits(int bearer, DefaultLaw law, PathBlock block)
    {
        ReadOnlySpan<Hit> hits = block.Hits.All;
        Span<double> probabilities = block.Weights[bearer].AsSpan(0, Size);
        Span<Vector<double>> inverseOdds = ByTilt(law.InverseOdds, 0);
        Span<Vector<double>> tilts = Lanes.Of(block.Tilts);
        Span<Vector<double>> all = Lanes.Of(mixed);
        Span<Vector<double>> each = Lanes.Of(ownMixed);
        Span<double> ratio = scratch;
        (_, int first, int end) = own[bearer];
        for (int k = first; k < end; k++)
        {
            int path = hits[k].Path;
            var p = new Vector<double>(probabilities[path]);
            Vector<double> sum = default;
            for (int v = 0; v < inverseOdds.Length; v++)
            {
                int at = (path * inverseOdds.Length) + v;
                Vector<double> others = Vector.MaxNative(all[at] - each[(k * inverseOdds.Length) + v], Vector<double>.Zero);
                sum += tilts[at] * others * (((Vector<double>.One - p) * inverseOdds[v]) + p);
            }

            ratio[path] = Vector.Sum(sum);
        }
    }
}
