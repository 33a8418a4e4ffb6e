using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>Chooses the weights of a proposal's components, from a pilot, to make the summed relative variance least.</summary>
internal static class MixtureTuning
{
    /// <summary>States differ little, so this many stand for all.</summary>
    private const int MaxStates = 6;
    private const int Iterations = 12;

    /// <summary>The least weights of the true law and of the two shapes that cover every loss. They bound every path's weight.</summary>
    private static readonly double[] Floors = [0.01, 0.04, 0.04];

    public static double[] Tune(Proposal proposal, PilotSample pilot, Pool<PilotSample.Workspace> spaces, bool cvaIsExact, ulong seed, Worker worker)
    {
        var start = new double[proposal.ComponentCount];
        for (int c = 0; c < start.Length; c++)
        {
            start[c] = proposal.CanDraw(c) ? 1 : 0;
        }

        start = Floored(proposal, start);
        var densities = new double[pilot.Paths * start.Length];
        pilot.Draw(start, seed, worker, densities);
        var targets = new double[Math.Min(MaxStates, proposal.Kernels.Length)][];
        worker.For(targets.Length, k => spaces.Use(space =>
        {
            TailGuess[] guesses = pilot.Read(k * (proposal.Kernels.Length - 1) / Math.Max(1, targets.Length - 1), space);
            targets[k] = SquaredTerms(pilot, space, guesses, cvaIsExact, 1 - proposal.Network.Settings.CapitalLevel);
        }));
        double[] target = targets.Aggregate((sum, each) => Vectors.Add(sum, each));
        double[] mixture = start;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            mixture = Floored(proposal, Improve(mixture, start, densities, target));
        }

        return mixture;
    }

    /// <summary>For each path, the sum over firms of the squared weighted term that is simulated, relative to the estimate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] SquaredTerms(PilotSample pilot, PilotSample.Workspace space, TailGuess[] guesses, bool cvaIsExact, double tail)
    {
        var target = new double[pilot.Paths];
        for (int firm = 0; firm < guesses.Length; firm++)
        {
            (double threshold, _, double shortfall, double mean, _) = guesses[firm];
            if (shortfall <= 0 || mean <= 0)
            {
                continue;
            }

            // With an exact CVA, only the smaller of (L − v)⁺ and min(L, v) needs simulating.
            double control = cvaIsExact && (shortfall - threshold) * tail > 0.5 * mean ? 1 : 0;
            for (int b = 0; b < pilot.Blocks.Length; b++)
            {
                Span<Vector<double>> loss = PathBlock.Row(space.Losses[b], firm), weight = PathBlock.Row(pilot.Blocks[b].Weights, firm);
                Span<Vector<double>> sum = PathBlock.Row(target, b);
                for (int v = 0; v < sum.Length; v++)
                {
                    Vector<double> excess = Vector.MaxNative(loss[v] - new Vector<double>(threshold), Vector<double>.Zero);
                    Vector<double> capital = weight[v] * (excess - (loss[v] * control)) * (1 / (shortfall * tail));
                    Vector<double> expected = weight[v] * loss[v] * (cvaIsExact ? 0 : 1 / mean);
                    sum[v] += (capital * capital) + (expected * expected);
                }
            }
        }

        return target;
    }

    /// <summary>The second moment is convex in the weights. Each grows with how much more of it would lower the moment.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Improve(double[] mixture, double[] drawnFrom, double[] densities, double[] target)
    {
        var gains = new double[mixture.Length];
        for (int path = 0; path < target.Length; path++)
        {
            if (target[path] == 0)
            {
                continue;
            }

            Span<double> ratios = densities.AsSpan(path * mixture.Length, mixture.Length);
            (double density, double drawn) = (0, 0);
            for (int c = 0; c < ratios.Length; c++)
            {
                density += mixture[c] * ratios[c];
                drawn += drawnFrom[c] * ratios[c];
            }

            double factor = target[path] * drawn / (density * density);
            for (int c = 0; c < ratios.Length; c++)
            {
                gains[c] += factor * ratios[c];
            }
        }

        double[] improved = Vectors.Multiply(gains, mixture);
        return improved.Sum() > 0 ? improved : mixture;
    }

    private static double[] Floored(Proposal proposal, double[] weights)
    {
        double[] mixture = Vectors.Scale(1 / weights.Sum(), weights);
        for (int c = 0; c < Floors.Length; c++)
        {
            mixture[c] = proposal.CanDraw(c) ? Math.Max(mixture[c], Floors[c]) : 0;
        }

        return Vectors.Scale(1 / mixture.Sum(), mixture);
    }
}
