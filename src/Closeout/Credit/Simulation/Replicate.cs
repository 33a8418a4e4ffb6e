using System.Numerics;
using System.Runtime.CompilerServices;

namespace Closeout.Credit.Simulation;

/// <summary>Running sums over one independent sequence of paths, for every state and bearer.</summary>
internal sealed class Replicate(Proposal proposal, Mixture mixture, PathStream stream, PilotEstimate[][] pilotEstimates)
{
    /// <summary>For each state, each bearer's Σ weight·(L − v)⁺ and Σ weight·L.</summary>
    public (double Excess, double Loss)[][] Sums { get; } =
        Array.ConvertAll(proposal.Kernels, _ => new (double, double)[proposal.BearerCount]);

    /// <summary>Draws one more block, and adds it to every state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Extend(Workspace space)
    {
        space.Drawer.Draw(mixture, stream, space.Block);
        for (int state = 0; state < pilotEstimates.Length; state++)
        {
            LossKernel kernel = proposal.Kernels[state];
            kernel.Totals(space.Block, space.Totals);
            (double Excess, double Loss)[] sums = Sums[state];
            for (int bearer = 0; bearer < sums.Length; bearer++)
            {
                var empty = new TailSums(PathBlock.Row(space.Block.Weights, bearer), pilotEstimates[state][bearer].Threshold);
                TailSums added = kernel.Losses(bearer, space.Block, space.Totals, empty);
                sums[bearer].Excess += Vector.Sum(added.Excesses);
                sums[bearer].Loss += Vector.Sum(added.Losses);
            }
        }
    }

    /// <summary>Σ weight·(L − v)⁺ and Σ weight·L over one block.</summary>
    [method: MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref struct TailSums(Span<Vector<double>> weights, double threshold) : ILossSink
    {
        private readonly Span<Vector<double>> weights = weights;
        private readonly double threshold = threshold;

        public Vector<double> Excesses { get; private set; }

        public Vector<double> Losses { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Take(int vector, Vector<double> loss)
        {
            Vector<double> weight = weights[vector];
            Vector<double> excess = Vector.MaxNative(loss - new Vector<double>(threshold), Vector<double>.Zero);
            Excesses = Vector.MultiplyAddEstimate(weight, excess, Excesses);
            Losses = Vector.MultiplyAddEstimate(weight, loss, Losses);
        }
    }
}

/// <summary>One thread's working space for drawing a block and valuing it.</summary>
internal sealed class Workspace(Proposal proposal)
{
    public PathDrawer Drawer { get; } = new(proposal);

    public PathBlock Block { get; } = new(proposal.Layout);

    public double[][] Totals { get; } = proposal.Kernels[0].NewTotals();
}
