using System.Runtime.CompilerServices;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>One seeded, endless sequence of weighted paths from a mixture of a proposal's components.</summary>
internal sealed class PathStream
{
    private const int Size = PathBlock.Size;

    /// <summary>A point's coordinates choose the component, band, source and node, and then the largest obligors' defaults.</summary>
    private const int Choices = 4;

    private readonly Proposal proposal;
    private readonly double[] mixture;
    private readonly DiscreteLaw components;
    private readonly RandomStream random;
    private readonly SobolSequence sobol;
    private readonly int dimensions;

    public PathStream(Proposal proposal, double[] mixture, ulong seed)
    {
        this.proposal = proposal;
        this.mixture = mixture;
        components = new DiscreteLaw(mixture);
        random = new RandomStream(seed);
        sobol = new SobolSequence(random);
        dimensions = Math.Min(SobolSequence.Dimensions, Choices + proposal.ObligorOrder.Length);
    }

    /// <summary>Fills a block with the next paths.</summary>
    /// <param name="block">Receives the paths.</param>
    /// <param name="space">Working space.</param>
    /// <param name="densities">If not empty, receives for each path every component's density over the true one.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Next(PathBlock block, Workspace space, Span<double> densities = default)
    {
        for (int path = 0; path < Size; path++)
        {
            Choose(path, space);
        }

        proposal.Sampler.Draw(space.Conditions, random, space.Factors, block.Values, space.Scenarios);
        for (int path = 0; path < Size; path++)
        {
            double defaultedShare = DrawDefaults(path, block, space);
            Span<double> ratios = densities.IsEmpty ? space.Densities : densities.Slice(path * mixture.Length, mixture.Length);
            double weight = 1 / Density(path, block, space, defaultedShare, ratios);
            for (int firm = 0; firm < space.InverseSurvival.Length; firm++)
            {
                block.Weights[(firm * Size) + path] = weight * (1 - space.Probabilities[firm]) * space.InverseSurvival[firm];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Choose(int path, Workspace space)
    {
        Span<double> point = space.Points.AsSpan(path * SobolSequence.Dimensions, dimensions);
        sobol.Next(point);
        int component = components.Draw(point[0]);
        if (component == 0)
        {
            // The first tilt is no tilt, and conditioning any swing on a uniform tail probability changes nothing.
            space.Conditions[path] = new TailCondition(proposal.Sources[0].Row, point[1]);
            space.Choices[path] = (0, proposal.NodeLaw.Draw(point[3]), -1);
            return;
        }

        (int tilt, int shape) = Math.DivRem(component - 1, LossSources.ShapeCount);
        LossSource source = proposal.Sources[proposal.SourceLaws[component - 1].Draw(point[2])];
        int band = source.BandLaws[shape].Draw(point[1], out double within);
        double[] tail = source.Bands.Tail;
        space.Conditions[path] = new TailCondition(source.Row, (within * tail[band + 1]) + ((1 - within) * tail[band]));
        space.Choices[path] = (tilt, proposal.DefaultTilts[tilt].NodeGivenDefault[source.Obligor].Draw(point[3]), source.Obligor);
    }

    /// <summary>Draws the defaults, notes their true probabilities, and returns the share of the fund that defaults.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double DrawDefaults(int path, PathBlock block, Workspace space)
    {
        (int tilt, int node, int forced) = space.Choices[path];
        ReadOnlySpan<double> spread = space.Points.AsSpan((path * SobolSequence.Dimensions) + Choices, dimensions - Choices);
        int[] order = proposal.ObligorOrder;
        double[] raised = proposal.DefaultTilts[tilt].Raised[node];
        space.Probabilities = proposal.DefaultTilts[0].Raised[node];
        if (proposal.WrongWay is { } wrongWay)
        {
            raised = space.Probabilities = space.MarketProbabilities;
            foreach (int obligor in order)
            {
                raised[obligor] = wrongWay.Probability(obligor, node, block, path, space.Scenarios[path]);
            }
        }

        double share = 0;
        for (int rank = 0; rank < order.Length; rank++)
        {
            int obligor = order[rank];
            double uniform = rank < spread.Length ? spread[rank] : random.NextUniform();
            double dead = Unsafe.BitCast<bool, byte>((uniform < raised[obligor]) | (obligor == forced));
            block.Defaults[(obligor * Size) + path] = dead;
            share += dead * proposal.FundShares[obligor];
        }

        return share;
    }

    /// <summary>The mixture's density over the true one, and each component's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Density(int path, PathBlock block, Workspace space, double defaultedShare, Span<double> ratios)
    {
        int node = space.Choices[path].Node;
        Span<double> heights = space.Heights;
        heights.Clear();
        foreach (LossSource source in proposal.Sources)
        {
            double value = block.Values[(source.Row * Size) + path];
            double[] low = source.Bands.Low;
            if ((block.Defaults[(source.Obligor * Size) + path] == 0) | (value < low[source.FirstBand]))
            {
                continue;
            }

            int band = source.FirstBand;
            while (band + 1 < low.Length && value >= low[band + 1])
            {
                band++;
            }

            // Under wrong-way risk the forced default was planned with one probability, and truly has another.
            double correction = proposal.WrongWay is { } wrongWay
                ? wrongWay.GivenLoss[source.Obligor][node] / Math.Max(space.Probabilities[source.Obligor], 1e-100)
                : 1;
            for (int shape = 0; shape < heights.Length; shape++)
            {
                heights[shape] += correction * source.Heights[(band * heights.Length) + shape];
            }
        }

        ratios[0] = 1;
        double density = mixture[0];
        int component = 1;
        foreach (DefaultTilt tilt in proposal.DefaultTilts)
        {
            double tilted = tilt.NodeRatios[node] * (tilt.Strength == 0 ? 1 : Math.Exp(tilt.Strength * defaultedShare));
            for (int shape = 0; shape < heights.Length; shape++, component++)
            {
                ratios[component] = tilted * heights[shape] * space.InverseNormalisers[component];
                density += mixture[component] * ratios[component];
            }
        }

        return density;
    }

    /// <summary>One thread's working space.</summary>
    internal sealed class Workspace(Proposal proposal)
    {
        public double[] Points { get; } = new double[Size * SobolSequence.Dimensions];

        public (int Tilt, int Node, int Forced)[] Choices { get; } = new (int, int, int)[Size];

        public TailCondition[] Conditions { get; } = new TailCondition[Size];

        public int[] Scenarios { get; } = new int[Size];

        public double[] Factors { get; } = new double[proposal.Sampler.ScratchRows * Size];

        public double[] Heights { get; } = new double[LossSources.ShapeCount];

        public double[] Densities { get; } = new double[proposal.ComponentCount];

        public double[] MarketProbabilities { get; } = new double[proposal.Network.Obligors.Count];

        /// <summary>Each obligor's true default probability on the current path.</summary>
        public double[] Probabilities { get; set; } = [];

        public double[] InverseSurvival { get; } =
            [.. proposal.Network.Obligors.Take(proposal.Network.FirmCount).Select(firm => 1 / (1 - firm.DefaultProbability))];

        public double[] InverseNormalisers { get; } =
            [.. Enumerable.Range(0, proposal.ComponentCount).Select(c => c > 0 && proposal.CanDraw(c) ? 1 / proposal.SourceLaws[c - 1].Total : 0)];
    }
}
