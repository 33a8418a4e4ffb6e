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
        Span<Vector<double>> loss = PathBlock.Row(space.Losses, 0);
        for (int state = 0; state < pilotEstimates.Length; state++)
        {
            LossKernel kernel = proposal.Kernels[state];
            kernel.Totals(space.Block, space.Totals);
            (double Excess, double Loss)[] sums = Sums[state];
            for (int bearer = 0; bearer < sums.Length; bearer++)
            {
                kernel.Losses(bearer, space.Block, space.Totals, space.Losses);
                Span<Vector<double>> weight = PathBlock.Row(space.Block.Weights, bearer);
                var threshold = new Vector<double>(pilotEstimates[state][bearer].Threshold);
                Vector<double> excesses = default;
                Vector<double> losses = default;
                for (int v = 0; v < loss.Length; v++)
                {
                    Vector<double> excess = Vector.MaxNative(loss[v] - threshold, Vector<double>.Zero);
                    excesses += weight[v] * excess;
                    losses += weight[v] * loss[v];
                }

                sums[bearer].Excess += Vector.Sum(excesses);
                sums[bearer].Loss += Vector.Sum(losses);
            }
        }
    }
}

/// <summary>One thread's working space for drawing a block and valuing it.</summary>
internal sealed class Workspace(Proposal proposal)
{
    public PathDrawer Drawer { get; } = new(proposal);

    public PathBlock Block { get; } = new(proposal.Layout);

    public double[] Totals { get; } = proposal.Kernels[0].NewTotals();

    public double[] Losses { get; } = new double[PathBlock.Size];
}
