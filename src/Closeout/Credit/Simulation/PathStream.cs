using System.Runtime.CompilerServices;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>One seeded, endless sequence of weighted paths from a mixture of a proposal's components.</summary>
internal sealed class PathStream
{
    private const int Size = PathBlock.Size;

    /// <summary>
    /// A point's coordinates choose the component, band, source and node, and then the largest obligors' defaults.
    /// </summary>
    private const int Choices = 4;

    private readonly Proposal proposal;
    private readonly double[] coefficients;
    private readonly DiscreteLaw components;
    private readonly RandomStream random;
    private readonly SobolSequence sobol;
    private readonly int dimensions;

    public PathStream(Proposal proposal, double[] mixture, ulong seed)
    {
        this.proposal = proposal;
        coefficients = Vectors.Multiply(mixture, proposal.InverseNormalisers);
        components = new DiscreteLaw(mixture);
        random = new RandomStream(seed);
        sobol = new SobolSequence(random);
        dimensions = Math.Min(SobolSequence.Dimensions, Choices + proposal.ObligorOrder.Length);
    }

    /// <summary>Fills a block with the next paths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Next(PathBlock block, Workspace space)
    {
        for (int path = 0; path < Size; path++)
        {
            Choose(path, space);
        }

        proposal.Sampler.Draw(space.Conditions, random, space.Factors, block.Values, space.Scenarios);
        for (int path = 0; path < Size; path++)
        {
            DrawDefaults(path, block, space);
        }

        space.Weights.Weigh(block, coefficients);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Choose(int path, Workspace space)
    {
        Span<double> point = space.Points.AsSpan(path * SobolSequence.Dimensions, dimensions);
        sobol.Next(point);
        int component = components.Draw(point[0]);
        if (component == 0)
        {
            // The first tilt is no tilt, and conditioning any centred loss on a uniform tail probability changes nothing.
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DrawDefaults(int path, PathBlock block, Workspace space)
    {
        (int tilt, int node, int forced) = space.Choices[path];
        ReadOnlySpan<double> spread = space.Points.AsSpan((path * SobolSequence.Dimensions) + Choices, dimensions - Choices);
        int[] order = proposal.ObligorOrder;
        double[] plain = proposal.DefaultTilts[0].Raised[node];
        double[] raised = proposal.DefaultTilts[tilt].Raised[node];
        double share = 0;
        for (int rank = 0; rank < order.Length; rank++)
        {
            int obligor = order[rank];
            double probability =
                proposal.WrongWay?.Probability(obligor, node, block, path, space.Scenarios[path]) ?? plain[obligor];
            double uniform = rank < spread.Length ? spread[rank] : random.NextUniform();

            // The indicator is formed without a branch, which the processor could not predict.
            double defaulted = Unsafe.BitCast<bool, byte>(
                (uniform < (proposal.WrongWay is null ? raised[obligor] : probability)) | (obligor == forced)
            );
            block.Defaults[(obligor * Size) + path] = defaulted;
            space.Weights.Probabilities[(obligor * Size) + path] = probability;
            share += defaulted * proposal.FundShares[obligor];
        }

        space.Weights.Nodes[path] = node;
        space.Weights.DefaultedShares[path] = share;
    }

    /// <summary>One thread's working space.</summary>
    internal sealed class Workspace(Proposal proposal)
    {
        public double[] Points { get; } = new double[Size * SobolSequence.Dimensions];

        public (int Tilt, int Node, int Forced)[] Choices { get; } = new (int, int, int)[Size];

        public TailCondition[] Conditions { get; } = new TailCondition[Size];

        public int[] Scenarios { get; } = new int[Size];

        public double[] Factors { get; } = new double[proposal.Sampler.ScratchRows * Size];

        public PathWeights Weights { get; } = new(proposal);
    }
}
