using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Chooses the weights λ of a proposal's components from a pilot. The symbols are those of docs/simulation.md, step 4.
/// The simulation stops when its worst estimate is good enough, so λ minimises ΣV⁴ over the relative variances V, a sum that
/// the worst ones dominate.
/// </summary>
internal static class MixtureTuning
{
    /// <summary>States differ little, so about this many firms' losses stand for all.</summary>
    private const int MaxEstimates = 400;

    /// <summary>The pilot is too small to repay an exact optimum.</summary>
    private const int Iterations = 12;

    /// <summary>A component with less weight than this is dropped, which spares its work on every path.</summary>
    private const double Negligible = 0.003;

    /// <summary>
    /// The least weight of the true law and, under each tilt, of the shape that is the whole loss. A pilot can miss a rare
    /// region, and these keep the weights of paths there bounded.
    /// </summary>
    private const double Floor = 0.012;

    /// <summary>The component that has no tilt and the capped shape. It draws the losses that barely start.</summary>
    private const int UntiltedCapped = 1;

    /// <summary>The shape that has neither a floor nor a ceiling.</summary>
    private const int WholeLoss = 1;

    public static double[] Tune(
        Proposal proposal,
        PilotSample pilot,
        Pool<PilotSample.Workspace> spaces,
        bool cvaIsExact,
        ulong seed,
        Worker worker
    )
    {
        var start = new double[proposal.ComponentCount];
        for (int c = 0; c < start.Length; c++)
        {
            start[c] = proposal.CanDraw(c) ? 1 : 0;
        }

        start = Floored(proposal, start);
        var componentRatios = new double[pilot.Paths * start.Length];
        pilot.Draw(start, seed, worker, componentRatios);
        int states = proposal.Kernels.Length;
        var found = new List<Term>[Math.Min(Math.Max(2, MaxEstimates / proposal.Network.FirmCount), states)];
        worker.For(
            found.Length,
            k =>
                spaces.Use(space =>
                {
                    int state = k * (states - 1) / Math.Max(1, found.Length - 1);
                    PilotEstimate[] estimates = pilot.Read(state, space);
                    found[k] = Terms(pilot, space, estimates, cvaIsExact, 1 - proposal.Network.Settings.CapitalLevel);
                })
        );
        List<Term> terms = [.. found.SelectMany(each => each)];
        double[] pilotRatios = MixtureRatios(start, componentRatios);
        double[] mixture = start;
        for (int iteration = 0; iteration < Iterations && terms.Count > 0; iteration++)
        {
            // Full steps travel, and half steps then damp the oscillation that the fourth power causes.
            double stepSize = iteration < Iterations / 2 ? 1 : 0.5;
            mixture = Floored(proposal, Improve(mixture, pilotRatios, componentRatios, terms, stepSize));
        }

        return Floored(proposal, Array.ConvertAll(mixture, weight => weight < Negligible ? 0 : weight));
    }

    /// <summary>One term for each figure of one state that must be simulated.</summary>
    private static List<Term> Terms(
        PilotSample pilot,
        PilotSample.Workspace space,
        PilotEstimate[] estimates,
        bool cvaIsExact,
        double tail
    )
    {
        var terms = new List<Term>();
        for (int firm = 0; firm < estimates.Length; firm++)
        {
            (double threshold, _, double shortfall, double mean, _) = estimates[firm];
            if (mean > 0 && (threshold > 0 || !cvaIsExact))
            {
                // With an exact CVA, only the smaller of (L − v)⁺ and min(L, v) needs simulating.
                double control = cvaIsExact && (shortfall - threshold) * tail > 0.5 * mean ? 1 : 0;
                terms.Add(Measure(pilot, space, firm, threshold, control, shortfall * tail));
                if (!cvaIsExact)
                {
                    terms.Add(Measure(pilot, space, firm, 0, 0, mean));
                }
            }
        }

        return terms;
    }

    /// <summary>y = w·((L − v)⁺ − κ·L)/size on each path of the pilot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Term Measure(
        PilotSample pilot,
        PilotSample.Workspace space,
        int firm,
        double threshold,
        double control,
        double size
    )
    {
        var squares = new double[pilot.Paths];
        Vector<double> sum = default;
        for (int b = 0; b < pilot.Blocks.Length; b++)
        {
            Span<Vector<double>> loss = PathBlock.Row(space.Losses[b], firm),
                weight = PathBlock.Row(pilot.Blocks[b].Weights, firm),
                square = PathBlock.Row(squares, b);
            for (int v = 0; v < square.Length; v++)
            {
                Vector<double> excess = Vector.MaxNative(loss[v] - new Vector<double>(threshold), Vector<double>.Zero);
                Vector<double> y = weight[v] * (excess - (loss[v] * control)) * (1 / size);
                square[v] = y * y;
                sum += y;
            }
        }

        return new Term(squares, Vector.Sum(sum) / pilot.Paths);
    }

    /// <summary>One step λ ← λ·g^η, where g is how fast more of a component would lower ΣV⁴. It is not normalised.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Improve(
        double[] mixture,
        double[] pilotRatios,
        double[] componentRatios,
        List<Term> terms,
        double stepSize
    )
    {
        // r⁰/r carries a second moment from the pilot's mixture over to this one.
        int paths = pilotRatios.Length;
        double[] ratios = MixtureRatios(mixture, componentRatios);
        var reweighting = new double[paths];
        for (int path = 0; path < paths; path++)
        {
            reweighting[path] = pilotRatios[path] / ratios[path];
        }

        // V = mean(y²·r⁰/r) − mean(y)² for each estimate, and Y = Σ V³·y² on each path.
        var pooledSquares = new double[paths];
        foreach (Term term in terms)
        {
            double variance = Math.Max(0, (Vectors.Dot(term.Squares, reweighting) / paths) - (term.Mean * term.Mean));
            Vectors.AddScaled(pooledSquares, variance * variance * variance, term.Squares);
        }

        // g = Σ over the paths of Y·r⁰/r² times the component's own likelihood ratio.
        var gains = new double[mixture.Length];
        for (int path = 0; path < paths; path++)
        {
            Vectors.AddScaled(
                gains,
                pooledSquares[path] * reweighting[path] / ratios[path],
                componentRatios.AsSpan(path * mixture.Length, mixture.Length)
            );
        }

        var improved = new double[mixture.Length];
        double total = 0;
        for (int c = 0; c < gains.Length; c++)
        {
            improved[c] = mixture[c] * Math.Pow(gains[c], stepSize);
            total += improved[c];
        }

        return total > 0 && double.IsFinite(total) ? improved : mixture;
    }

    /// <summary>r: a mixture's likelihood ratio on each path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] MixtureRatios(double[] mixture, double[] componentRatios)
    {
        var ratios = new double[componentRatios.Length / mixture.Length];
        for (int path = 0; path < ratios.Length; path++)
        {
            ratios[path] = Vectors.Dot(mixture, componentRatios.AsSpan(path * mixture.Length, mixture.Length));
        }

        return ratios;
    }

    /// <summary>The weights scaled to add up to 1, with those that bound the path weights kept at their floor.</summary>
    private static double[] Floored(Proposal proposal, double[] weights)
    {
        double[] mixture = Vectors.Scale(1 / weights.Sum(), weights);
        for (int c = 0; c < mixture.Length; c++)
        {
            bool covers = c is 0 or UntiltedCapped || (c - 1) % LossSources.ShapeCount == WholeLoss;
            mixture[c] = covers && proposal.CanDraw(c) ? Math.Max(mixture[c], Floor) : mixture[c];
        }

        return Vectors.Scale(1 / mixture.Sum(), mixture);
    }

    /// <summary>What one estimate averages, relative to its size: y² on each path of the pilot, and the mean of y.</summary>
    private sealed record Term(double[] Squares, double Mean);
}
