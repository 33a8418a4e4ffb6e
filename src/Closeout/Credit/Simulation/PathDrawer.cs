using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Draws blocks of weighted paths from a mixture: see docs/simulation.md, step 1. An account matters only where its owner
/// defaults, so it is valued only there. One thread uses one of these.
/// </summary>
internal sealed class PathDrawer
{
    private const int Size = PathBlock.Size;

    /// <summary>A point's first coordinates make these choices, and the others decide the largest obligors' defaults.</summary>
    private const int ComponentCoordinate = 0;
    private const int BandCoordinate = 1;
    private const int SourceCoordinate = 2;
    private const int NodeCoordinate = 3;
    private const int Choices = 4;

    private static readonly int[] EveryPath = [.. Enumerable.Range(0, Size)];

    private readonly Proposal proposal;
    private readonly PathWeights weights;
    private readonly bool filters;

    /// <summary>
    /// For each path: its component, the source that it forces, its node of ε, and its cell of a tilt and a node.
    /// </summary>
    private readonly int[] components = new int[Size];
    private readonly LossSource?[] sources = new LossSource?[Size];
    private readonly int[] nodes = new int[Size];
    private readonly int[] cells = new int[Size];

    /// <summary>For each obligor, a bit for each path on which its default is forced.</summary>
    private readonly UInt128[] forced;

    /// <summary>The market's draw.</summary>
    private readonly TailCondition[] conditions = new TailCondition[Size];
    private readonly MarketBlock market;
    private readonly double[] lengths = new double[Size];

    /// <summary>
    /// For the obligor in hand, on each path: a uniform number, and the true and the tilted default probability.
    /// </summary>
    private readonly uint[] uniforms = new uint[Size];
    private readonly double[] probabilities = new double[Size];
    private readonly uint[] thresholds = new uint[Size];

    /// <summary>The paths on which it defaults, and one centred loss's value on each of those.</summary>
    private readonly int[] defaults = new int[Size];
    private readonly double[] values = new double[Size];

    public PathDrawer(Proposal proposal)
    {
        this.proposal = proposal;
        weights = new PathWeights(proposal, nodes);
        filters = Array.Exists(proposal.Filters, filter => filter is not null);
        forced = new UInt128[proposal.Network.Obligors.Count];
        market = proposal.Sampler.NewBlock();
    }

    /// <summary>Fills a block with a stream's next paths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(Mixture mixture, PathStream stream, PathBlock block)
    {
        ChooseSources(mixture, stream);
        ChooseBandsAndNodes(stream);
        proposal.Sampler.Draw(conditions, stream.Random, market);
        if (filters)
        {
            proposal.Sampler.Lengths(market, lengths);
        }

        block.Clear();
        weights.Start();
        DefaultLaw? previous = null;
        for (int rank = 0; rank < proposal.ObligorOrder.Length; rank++)
        {
            int obligor = proposal.ObligorOrder[rank];
            if (Choices + rank < SobolSequence.Dimensions)
            {
                stream.Sobol.Fill(stream.Blocks, Choices + rank, uniforms);
            }
            else
            {
                stream.Random.Fill(uniforms);
            }

            FindProbabilities(obligor, previous);
            previous = proposal.DefaultLaws[obligor];
            Span<int> paths = FindDefaults(obligor);
            if (proposal.Filters[obligor] is { } filter)
            {
                proposal.Sampler.Read(filter.Row, paths, market, values);
                paths = filter.Narrow(paths, values, lengths);
            }

            Value(obligor, paths, block);
            weights.Add(obligor, paths, probabilities, forced[obligor], block);
            forced[obligor] = 0;
        }

        weights.Finish(mixture, block);
        stream.Blocks++;
    }

    /// <summary>Each choice is made for every path in turn, so that the processor can overlap their searches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChooseSources(Mixture mixture, PathStream stream)
    {
        stream.Sobol.Fill(stream.Blocks, ComponentCoordinate, uniforms);
        for (int path = 0; path < Size; path++)
        {
            components[path] = mixture.Components.Draw(SobolSequence.ToUniform(uniforms[path]));
        }

        stream.Sobol.Fill(stream.Blocks, SourceCoordinate, uniforms);
        for (int path = 0; path < Size; path++)
        {
            sources[path] = null;
            if (components[path] > 0)
            {
                LossSource source = proposal.Sources.All[
                    mixture.SourceLaw(components[path]).Draw(SobolSequence.ToUniform(uniforms[path]))
                ];
                sources[path] = source;
                forced[source.Obligor] |= UInt128.One << path;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ChooseBandsAndNodes(PathStream stream)
    {
        stream.Sobol.Fill(stream.Blocks, BandCoordinate, uniforms);
        for (int path = 0; path < Size; path++)
        {
            // Under the true law, conditioning any centred loss on a uniform tail probability changes nothing.
            double uniform = SobolSequence.ToUniform(uniforms[path]);
            conditions[path] = sources[path] is { } source
                ? new TailCondition(source.Row, source.DrawTail(Proposal.Parts(components[path]).Shape, uniform))
                : new TailCondition(proposal.Sources.All[0].Row, uniform);
        }

        stream.Sobol.Fill(stream.Blocks, NodeCoordinate, uniforms);
        for (int path = 0; path < Size; path++)
        {
            // The first tilt is no tilt.
            double uniform = SobolSequence.ToUniform(uniforms[path]);
            int tilt = components[path] == 0 ? 0 : Proposal.Parts(components[path]).Tilt;
            nodes[path] = sources[path] is { } source
                ? proposal.DefaultLaws[source.Obligor].DrawNode(tilt, uniform)
                : proposal.NodeLaw.Draw(uniform);
            cells[path] = (tilt * proposal.Factor.Nodes.Length) + nodes[path];
        }
    }

    /// <summary>Fills the true and the tilted probabilities, unless those of the previous obligor's law still hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindProbabilities(int obligor, DefaultLaw? previous)
    {
        if (proposal.WrongWay is { } wrongWay)
        {
            if (wrongWay.Row(obligor) is int row)
            {
                proposal.Sampler.Read(row, EveryPath, market, values);
            }

            for (int path = 0; path < Size; path++)
            {
                probabilities[path] = wrongWay.Probability(obligor, nodes[path], values[path], market.Scenarios[path]);
                thresholds[path] = DefaultLaw.ToThreshold(probabilities[path]);
            }

            return;
        }

        DefaultLaw law = proposal.DefaultLaws[obligor];
        if (law != previous)
        {
            Gather(law.Thresholds, cells, thresholds);
        }

        if (law.Probabilities != previous?.Probabilities)
        {
            Gather(law.Probabilities, nodes, probabilities);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather<T>(T[] table, int[] indices, T[] found)
    {
        for (int k = 0; k < indices.Length; k++)
        {
            found[k] = table[indices[k]];
        }
    }

    /// <summary>The paths on which an obligor's uniform number is below its threshold, or its default is forced.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> FindDefaults(int obligor)
    {
        const int Word = 64;
        int count = 0;
        for (int start = 0; start < Size; start += Word)
        {
            Span<Vector256<uint>> uniform = MemoryMarshal.Cast<uint, Vector256<uint>>(uniforms.AsSpan(start, Word));
            Span<Vector256<uint>> threshold = MemoryMarshal.Cast<uint, Vector256<uint>>(thresholds.AsSpan(start, Word));
            ulong bits = (ulong)(forced[obligor] >> start);
            for (int v = 0; v < uniform.Length; v++)
            {
                bits |=
                    (ulong)Vector256.LessThan(uniform[v], threshold[v]).ExtractMostSignificantBits()
                    << (v * Vector256<uint>.Count);
            }

            for (; bits != 0; bits &= bits - 1)
            {
                defaults[count++] = start + BitOperations.TrailingZeroCount(bits);
            }
        }

        return defaults.AsSpan(0, count);
    }

    /// <summary>
    /// Values an obligor's exposures where it defaults, and passes them to the accounts, the books and the weights.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Value(int obligor, ReadOnlySpan<int> paths, PathBlock block)
    {
        Span<double> value = values.AsSpan(0, paths.Length);
        foreach (CreditExposure exposure in paths.IsEmpty ? [] : proposal.Exposures[obligor])
        {
            proposal.Sampler.Read(exposure.Row, paths, market, value);
            if (exposure.Account >= 0)
            {
                Span<double> row = block.Values[exposure.Account];
                for (int k = 0; k < paths.Length; k++)
                {
                    row[paths[k]] = value[k];
                }
            }

            double highest = Highest(value);
            foreach ((int book, double offset) in CollectionsMarshal.AsSpan(exposure.Claims))
            {
                Span<double> row = block.BookLosses[book];
                for (int k = 0; highest + offset > 0 && k < paths.Length; k++)
                {
                    row[paths[k]] += double.MaxNative(value[k] + offset, 0);
                }
            }

            if (exposure.Source is { } source && source.Reaches(highest))
            {
                weights.AddSource(source, values, paths.Length);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Highest(ReadOnlySpan<double> values)
    {
        double highest = double.NegativeInfinity;
        foreach (double value in values)
        {
            highest = double.MaxNative(highest, value);
        }

        return highest;
    }
}
