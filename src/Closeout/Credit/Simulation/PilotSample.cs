using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>What a pilot says of one firm's loss L in one state.</summary>
/// <param name="Threshold">The value at risk v at the capital level.</param>
/// <param name="Control">The multiple of L whose removal leaves (L − v)⁺ least variance.</param>
/// <param name="Shortfall">A rough expected shortfall.</param>
/// <param name="Mean">A rough mean.</param>
/// <param name="Overshoot">How much the error in v is expected to add to the expected shortfall.</param>
internal readonly record struct TailGuess(double Threshold, double Control, double Shortfall, double Mean, double Overshoot);

/// <summary>A small stored sample, from which thresholds are read. Its size is fixed, so memory does not grow with the paths.</summary>
internal sealed class PilotSample
{
    private const int Size = PathBlock.Size;

    /// <summary>Losses are first counted in this many bins, of a sixteenth of an octave each, below the largest.</summary>
    private const int Bins = 256;

    private readonly Proposal proposal;

    public PilotSample(Proposal proposal, int paths)
    {
        this.proposal = proposal;
        Blocks = new PathBlock[paths / Size];
        for (int b = 0; b < Blocks.Length; b++)
        {
            Blocks[b] = proposal.NewBlock();
        }
    }

    public PathBlock[] Blocks { get; }

    public int Paths => Blocks.Length * Size;

    /// <summary>Draws fresh paths, in a fixed number of streams so that threads can share the work.</summary>
    public void Draw(double[] mixture, ulong seed, Worker worker, double[]? densities = null)
    {
        const int Streams = 4;
        worker.For(
            Streams,
            part =>
            {
                var stream = new PathStream(proposal, mixture, RandomStream.Split(seed, part));
                var space = new PathStream.Workspace(proposal);
                for (int b = part; b < Blocks.Length; b += Streams)
                {
                    stream.Next(Blocks[b], space);
                    if (densities is not null)
                    {
                        space.Weights.Densities(densities.AsSpan(b * Size * mixture.Length, Size * mixture.Length));
                    }
                }
            }
        );
    }

    /// <summary>Leaves one state's losses in the workspace, and reads each firm's tail from them.</summary>
    public TailGuess[] Read(int state, Workspace space)
    {
        for (int b = 0; b < Blocks.Length; b++)
        {
            proposal.Kernels[state].Losses(Blocks[b], space.Scratch, space.Losses[b]);
        }

        var guesses = new TailGuess[proposal.Network.FirmCount];
        double tail = Paths * (1 - proposal.Network.Settings.CapitalLevel);
        for (int firm = 0; firm < guesses.Length; firm++)
        {
            guesses[firm] = Guess(firm, Threshold(firm, tail, space), tail, space);
        }

        return guesses;
    }

    /// <summary>A histogram on the losses' leading bits finds the quantile's bin, and selection then works within it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Threshold(int firm, double tail, Workspace space)
    {
        Vector<double> largest = default,
            positive = default;
        for (int b = 0; b < Blocks.Length; b++)
        {
            Span<Vector<double>> loss = PathBlock.Row(space.Losses[b], firm),
                weight = PathBlock.Row(Blocks[b].Weights, firm);
            for (int v = 0; v < loss.Length; v++)
            {
                largest = Vector.MaxNative(largest, loss[v]);
                positive += weight[v] & Vector.AsVectorDouble(Vector.GreaterThan(loss[v], Vector<double>.Zero));
            }
        }

        if (Vector.Sum(positive) <= tail)
        {
            return 0;
        }

        long top = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            top = Math.Max(top, BitConverter.DoubleToInt64Bits(largest[lane]) >> 48);
        }

        Span<double> masses = stackalloc double[Bins];
        for (int b = 0; b < Blocks.Length; b++)
        {
            Span<double> loss = space.Losses[b].AsSpan(firm * Size, Size),
                weight = Blocks[b].Weights.AsSpan(firm * Size, Size);
            Span<byte> bins = space.Bins.AsSpan(b * Size, Size);
            for (int path = 0; path < Size; path++)
            {
                long beyond = top - (BitConverter.DoubleToInt64Bits(loss[path]) >> 48) - (Bins - 1);
                masses[bins[path] = (byte)((beyond & (beyond >> 63)) + (Bins - 1))] += weight[path];
            }
        }

        int bin = 0;
        for (; bin < Bins - 1 && masses[bin] <= tail; bin++)
        {
            tail -= masses[bin];
        }

        int count = 0;
        for (int path = Array.IndexOf(space.Bins, (byte)bin); path >= 0; path = Array.IndexOf(space.Bins, (byte)bin, path + 1))
        {
            space.Values[count] = space.Losses[path / Size][(firm * Size) + (path % Size)];
            space.Weights[count++] = Blocks[path / Size].Weights[(firm * Size) + (path % Size)];
        }

        return count == 0 ? 0 : TailStatistics.Threshold(space.Values.AsSpan(0, count), space.Weights.AsSpan(0, count), tail);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private TailGuess Guess(int firm, double threshold, double tail, Workspace space)
    {
        Vector<double> excesses = default,
            losses = default,
            crosses = default,
            lossSquares = default,
            masses = default,
            massSquares = default;
        var level = new Vector<double>(threshold);
        for (int b = 0; b < Blocks.Length; b++)
        {
            Span<Vector<double>> loss = PathBlock.Row(space.Losses[b], firm),
                weight = PathBlock.Row(Blocks[b].Weights, firm);
            for (int v = 0; v < loss.Length; v++)
            {
                Vector<double> mass = weight[v] & Vector.AsVectorDouble(Vector.GreaterThan(loss[v], level));
                Vector<double> excess = mass * (loss[v] - level);
                Vector<double> whole = weight[v] * loss[v];
                excesses += excess;
                losses += whole;
                crosses += excess * whole;
                lossSquares += whole * whole;
                masses += mass;
                massSquares += mass * mass;
            }
        }

        (double excessSum, double lossSum, double massSum) = (Vector.Sum(excesses), Vector.Sum(losses), Vector.Sum(masses));
        double variance = Vector.Sum(lossSquares) - (lossSum * lossSum / Paths);
        double control = variance > 0 ? Math.Clamp((Vector.Sum(crosses) - (excessSum * lossSum / Paths)) / variance, 0, 1) : 1;

        // A relative error e in the tail probability adds about e²/2 of the mean excess. A threshold that is surely 0 adds nothing.
        double massVariance = Math.Max(0, Vector.Sum(massSquares) - (massSum * massSum / Paths));
        bool sure = threshold == 0 && massSum + (3 * Math.Sqrt(massVariance)) < tail;
        double overshoot = sure ? 0 : 0.5 * massVariance / (tail * tail) * excessSum / tail;
        return new TailGuess(threshold, control, threshold + (excessSum / tail), lossSum / Paths, overshoot);
    }

    /// <summary>One thread's working space.</summary>
    internal sealed class Workspace(int firms, int paths)
    {
        /// <summary>For each block, a row of losses for each firm.</summary>
        public double[][] Losses { get; } = [.. Enumerable.Range(0, paths / Size).Select(_ => new double[firms * Size])];

        public double[] Scratch { get; } = LossKernel.Scratch(firms);

        public byte[] Bins { get; } = new byte[paths];

        public double[] Values { get; } = new double[paths];

        public double[] Weights { get; } = new double[paths];
    }
}
