using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>What a pilot says of one firm's loss L in one state.</summary>
/// <param name="Threshold">The value at risk v at the capital level.</param>
/// <param name="Control">κ: the multiple of L whose removal leaves (L − v)⁺ least variance.</param>
/// <param name="Shortfall">A rough expected shortfall.</param>
/// <param name="Mean">A rough mean.</param>
/// <param name="Bias">B: how much the error in v is expected to add to the expected shortfall.</param>
internal readonly record struct PilotEstimate(double Threshold, double Control, double Shortfall, double Mean, double Bias);

/// <summary>
/// A small stored sample of n paths, from which v, κ and B are read, in that order: see docs/simulation.md, step 3.
/// Its size is fixed, so memory does not grow with the paths.
/// </summary>
internal sealed class PilotSample
{
    private const int Size = PathBlock.Size;

    /// <summary>Losses are first counted in this many bins, of a sixteenth of an octave each, below the largest.</summary>
    private const int Bins = 256;

    /// <summary>Dropping this many bits of a positive double leaves its exponent and four more: a rising count of bins.</summary>
    private const int DroppedBits = 48;

    /// <summary>A threshold of 0 is certain if the chance of any loss is this many standard errors below 1 − α.</summary>
    private const double SureErrors = 3;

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
    public void Draw(double[] mixture, ulong seed, Worker worker, double[]? componentRatios = null)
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
                    if (componentRatios is not null)
                    {
                        int length = Size * mixture.Length;
                        space.Weights.ComponentRatios(componentRatios.AsSpan(b * length, length));
                    }
                }
            }
        );
    }

    /// <summary>Leaves one state's losses in the workspace, and reads each firm's tail from them.</summary>
    public PilotEstimate[] Read(int state, Workspace space)
    {
        for (int b = 0; b < Blocks.Length; b++)
        {
            proposal.Kernels[state].Losses(Blocks[b], space.Scratch, space.Losses[b]);
        }

        var estimates = new PilotEstimate[proposal.Network.FirmCount];

        // n·(1 − α): the weight that lies above the value at risk.
        double tail = Paths * (1 - proposal.Network.Settings.CapitalLevel);
        for (int firm = 0; firm < estimates.Length; firm++)
        {
            estimates[firm] = Describe(firm, Threshold(firm, tail, space), tail, space);
        }

        return estimates;
    }

    /// <summary>v: the least loss with at most n·(1 − α) of weight above it. A histogram finds its bin, without a sort.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Threshold(int firm, double tail, Workspace space)
    {
        (double largest, double lossWeight) = Extent(firm, space);
        if (lossWeight <= tail)
        {
            return 0;
        }

        Span<double> masses = stackalloc double[Bins];
        FillBins(firm, largest, space, masses);
        int bin = 0;
        while (bin < Bins - 1 && masses[bin] <= tail)
        {
            tail -= masses[bin];
            bin++;
        }

        int count = 0;
        for (int path = Array.IndexOf(space.Bins, (byte)bin); path >= 0; path = Array.IndexOf(space.Bins, (byte)bin, path + 1))
        {
            space.Values[count] = space.Losses[path / Size][(firm * Size) + (path % Size)];
            space.Weights[count] = Blocks[path / Size].Weights[(firm * Size) + (path % Size)];
            count++;
        }

        return count == 0 ? 0 : TailStatistics.Threshold(space.Values.AsSpan(0, count), space.Weights.AsSpan(0, count), tail);
    }

    /// <summary>The largest loss, and the weight of the paths that have any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Largest, double LossWeight) Extent(int firm, Workspace space)
    {
        Vector<double> maxima = default;
        Vector<double> weights = default;
        for (int b = 0; b < Blocks.Length; b++)
        {
            Span<Vector<double>> loss = PathBlock.Row(space.Losses[b], firm);
            Span<Vector<double>> weight = PathBlock.Row(Blocks[b].Weights, firm);
            for (int v = 0; v < loss.Length; v++)
            {
                maxima = Vector.MaxNative(maxima, loss[v]);
                weights += weight[v] & Vector.AsVectorDouble(Vector.GreaterThan(loss[v], Vector<double>.Zero));
            }
        }

        double largest = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, maxima[lane]);
        }

        return (largest, Vector.Sum(weights));
    }

    /// <summary>Notes each path's bin, counting down from the largest loss, and adds its weight to that bin's mass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FillBins(int firm, double largest, Workspace space, Span<double> masses)
    {
        long top = BitConverter.DoubleToInt64Bits(largest) >> DroppedBits;
        for (int b = 0; b < Blocks.Length; b++)
        {
            Span<double> loss = space.Losses[b].AsSpan(firm * Size, Size);
            Span<double> weight = Blocks[b].Weights.AsSpan(firm * Size, Size);
            Span<byte> bins = space.Bins.AsSpan(b * Size, Size);
            for (int path = 0; path < Size; path++)
            {
                // min(distance, last bin), by a mask of the sign: zero losses come too irregularly for a branch.
                long distance = top - (BitConverter.DoubleToInt64Bits(loss[path]) >> DroppedBits);
                long beyond = distance - (Bins - 1);
                byte bin = (byte)((beyond & (beyond >> 63)) + (Bins - 1));
                bins[path] = bin;
                masses[bin] += weight[path];
            }
        }
    }

    /// <summary>κ and B, from sums over the paths of w·(L − v)⁺, w·L and w·1{L > v}.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PilotEstimate Describe(int firm, double threshold, double tail, Workspace space)
    {
        Vector<double> excesses = default;
        Vector<double> losses = default;
        Vector<double> products = default;
        Vector<double> lossSquares = default;
        Vector<double> masses = default;
        Vector<double> massSquares = default;
        var level = new Vector<double>(threshold);
        for (int b = 0; b < Blocks.Length; b++)
        {
            Span<Vector<double>> loss = PathBlock.Row(space.Losses[b], firm);
            Span<Vector<double>> weight = PathBlock.Row(Blocks[b].Weights, firm);
            for (int v = 0; v < loss.Length; v++)
            {
                Vector<double> mass = weight[v] & Vector.AsVectorDouble(Vector.GreaterThan(loss[v], level));
                Vector<double> excess = mass * (loss[v] - level);
                Vector<double> weightedLoss = weight[v] * loss[v];
                excesses += excess;
                losses += weightedLoss;
                products += excess * weightedLoss;
                lossSquares += weightedLoss * weightedLoss;
                masses += mass;
                massSquares += mass * mass;
            }
        }

        // κ = Cov(w·(L − v)⁺, w·L)/Var(w·L), kept between 0 and 1.
        double excessSum = Vector.Sum(excesses);
        double lossSum = Vector.Sum(losses);
        double covariance = Vector.Sum(products) - (excessSum * lossSum / Paths);
        double variance = Vector.Sum(lossSquares) - (lossSum * lossSum / Paths);
        double control = variance > 0 ? Math.Clamp(covariance / variance, 0, 1) : 1;

        // B = e²/2·(ES − v), where e is the relative error of the weight above v. A threshold that is surely 0 has none.
        double massSum = Vector.Sum(masses);
        double massVariance = Math.Max(0, Vector.Sum(massSquares) - (massSum * massSum / Paths));
        bool surelyZero = threshold == 0 && massSum + (SureErrors * Math.Sqrt(massVariance)) < tail;
        double bias = surelyZero ? 0 : 0.5 * massVariance / (tail * tail) * excessSum / tail;
        return new PilotEstimate(threshold, control, threshold + (excessSum / tail), lossSum / Paths, bias);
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
