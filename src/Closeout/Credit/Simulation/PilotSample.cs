using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// A small stored sample of paths, from which each bearer's tail is read: see docs/simulation.md, step 3.
/// Its size is fixed, so memory does not grow with the paths.
/// </summary>
internal sealed class PilotSample
{
    private const int Size = PathBlock.Size;

    /// <summary>Streams of paths, so that threads can share the drawing.</summary>
    private const int Streams = 4;

    /// <summary>A pilot is halved until it holds at most this many numbers, or 256 MB. More pilots then make up for it.</summary>
    private const long MaxNumbers = 1 << 25;

    private readonly Proposal proposal;
    private readonly Pool<Workspace> drawers;
    private readonly Pool<Reader> readers;

    public PilotSample(Proposal proposal, int paths, Pool<Workspace> drawers)
    {
        this.proposal = proposal;
        this.drawers = drawers;
        while (paths > Streams * Size && (long)paths * proposal.Layout.RowCount > MaxNumbers)
        {
            paths /= 2;
        }

        Blocks = [.. Enumerable.Range(0, paths / Size).Select(_ => new PathBlock(proposal.Layout))];
        readers = new(() => new Reader(proposal, Blocks));
    }

    public PathBlock[] Blocks { get; }

    public int Paths => Blocks.Length * Size;

    /// <summary>Replaces the paths.</summary>
    public void Draw(Mixture mixture, ulong seed, Worker worker) =>
        worker.For(
            Streams,
            part =>
                drawers.Use(space =>
                {
                    var stream = new PathStream(RandomStream.Split(seed, part));
                    for (int b = part; b < Blocks.Length; b += Streams)
                    {
                        space.Drawer.Draw(mixture, stream, Blocks[b]);
                    }
                })
        );

    /// <summary>Each bearer's tail in one state.</summary>
    public PilotEstimate[] Estimates(int state)
    {
        var estimates = new PilotEstimate[proposal.BearerCount];

        // Members share losses in proportion, so one bearer's v is often nearly the same multiple of its mean as the last one's.
        double multiple = 0;
        Read(
            state,
            Enumerable.Range(0, estimates.Length),
            (bearer, sample) =>
            {
                PilotEstimate estimate = sample.Describe(1 - proposal.Network.Settings.CapitalLevel, multiple);
                multiple = estimate.Threshold > 0 ? estimate.Threshold / estimate.Mean : multiple;
                estimates[bearer] = estimate;
            }
        );
        return estimates;
    }

    /// <summary>Shows some bearers' losses and weights in one state, one bearer at a time.</summary>
    public void Read(int state, IEnumerable<int> bearers, Action<int, WeightedLosses> show) =>
        readers.Use(reader =>
        {
            LossKernel kernel = proposal.Kernels[state];
            for (int b = 0; b < Blocks.Length; b++)
            {
                kernel.Totals(Blocks[b], reader.Totals[b]);
            }

            foreach (int bearer in bearers)
            {
                for (int b = 0; b < Blocks.Length; b++)
                {
                    kernel.Losses(bearer, Blocks[b], reader.Totals[b], reader.Sample.Losses.AsSpan(b * Size, Size));
                    Blocks[b].Weights.AsSpan(bearer * Size, Size).CopyTo(reader.Sample.Weights.AsSpan(b * Size));
                }

                show(bearer, reader.Sample);
            }
        });

    /// <summary>One thread's working space.</summary>
    private sealed class Reader(Proposal proposal, PathBlock[] blocks)
    {
        public double[][] Totals { get; } = Array.ConvertAll(blocks, _ => proposal.Kernels[0].NewTotals());

        public WeightedLosses Sample { get; } = new(blocks.Length * Size);
    }
}
