using System.Numerics;
using System.Runtime.CompilerServices;

namespace Closeout.Credit.Simulation;

/// <summary>Running sums over one independent sequence of paths, for every state and firm.</summary>
internal sealed class Replicate(Proposal proposal, PathStream stream, PilotEstimate[][] pilotEstimates)
{
    /// <summary>Σ weight·(L − v)⁺, firm by firm within each state.</summary>
    public double[] Excess { get; } = new double[proposal.Kernels.Length * proposal.Network.FirmCount];

    /// <summary>Σ weight·L.</summary>
    public double[] Loss { get; } = new double[proposal.Kernels.Length * proposal.Network.FirmCount];

    /// <summary>Draws one more block, and adds it to every state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Extend(Workspace space)
    {
        stream.Next(space.Block, space.Paths);
        int firms = proposal.Network.FirmCount;
        for (int state = 0; state < pilotEstimates.Length; state++)
        {
            proposal.Kernels[state].Losses(space.Block, space.Scratch, space.Losses);
            for (int firm = 0; firm < firms; firm++)
            {
                Span<Vector<double>> loss = PathBlock.Row(space.Losses, firm),
                    weight = PathBlock.Row(space.Block.Weights, firm);
                var threshold = new Vector<double>(pilotEstimates[state][firm].Threshold);
                Vector<double> excesses = default,
                    losses = default;
                for (int v = 0; v < loss.Length; v++)
                {
                    excesses += weight[v] * Vector.MaxNative(loss[v] - threshold, Vector<double>.Zero);
                    losses += weight[v] * loss[v];
                }

                Excess[(state * firms) + firm] += Vector.Sum(excesses);
                Loss[(state * firms) + firm] += Vector.Sum(losses);
            }
        }
    }

    /// <summary>One thread's working space.</summary>
    internal sealed class Workspace(Proposal proposal)
    {
        public PathBlock Block { get; } = proposal.NewBlock();

        public PathStream.Workspace Paths { get; } = new(proposal);

        public double[] Scratch { get; } = LossKernel.Scratch(proposal.Network.FirmCount);

        public double[] Losses { get; } = new double[proposal.Network.FirmCount * PathBlock.Size];
    }
}
