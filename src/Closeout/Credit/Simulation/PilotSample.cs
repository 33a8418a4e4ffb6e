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

    /// <summary>Each bearer's weight on every path.</summary>
    private readonly double[][] weights;

    public PilotSample(Proposal proposal, int paths, Pool<Workspace> drawers)
    {
        this.proposal = proposal;
        this.drawers = drawers;
        while (paths > Streams * Size && (long)paths * (proposal.Layout.RowCount + proposal.BearerCount) > MaxNumbers)
        {
            paths /= 2;
        }

        Blocks = [.. Enumerable.Range(0, paths / Size).Select(_ => new PathBlock(proposal.Layout))];
        weights = [.. Enumerable.Range(0, proposal.BearerCount).Select(_ => GC.AllocateUninitializedArray<double>(paths))];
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
                        for (int bearer = 0; bearer < weights.Length; bearer++)
                        {
                            Blocks[b].Weights[bearer].CopyTo(weights[bearer].AsSpan(b * Size));
                        }
                    }
                })
        );

    /// <summary>Each bearer's tail in one state. A guess at one stands if the paths confirm it.</summary>
    public PilotEstimate[] Estimates(int state, PilotEstimate[]? guesses = null)
    {
        var estimates = new PilotEstimate[proposal.BearerCount];
        double tail = 1 - proposal.Network.Settings.CapitalLevel;

        // Members share losses in proportion, so one bearer's v is often nearly the same multiple of its mean as the last one's.
        double multiple = 0;
        Read(
            state,
            Enumerable.Range(0, estimates.Length),
            (bearer, sample) =>
            {
                PilotEstimate guess = guesses?[bearer] ?? default;
                PilotEstimate estimate = sample.Confirms(guess, tail) ? guess : sample.Describe(tail, guess.Multiple ?? multiple);
                multiple = estimate.Multiple ?? multiple;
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
                    var row = new StoredLosses(Lanes.Of(reader.Sample.Losses.AsSpan(b * Size, Size)));
                    kernel.Losses(bearer, Blocks[b], reader.Totals[b], row);
                }

                reader.Sample.Weights = weights[bearer];
                show(bearer, reader.Sample);
            }
        });

    /// <summary>One thread's working space.</summary>
    private sealed class Reader(Proposal proposal, PathBlock[] blocks)
    {
        public double[][][] Totals { get; } = Array.ConvertAll(blocks, _ => proposal.Kernels[0].NewTotals());

        public WeightedLosses Sample { get; } = new(blocks.Length * Size);
    }
}
