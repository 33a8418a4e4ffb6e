using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Chooses the weights of a proposal's components from a pilot. The simulation stops when its worst estimate is good
/// enough, so the aim is the sum of the fourth powers of the relative variances, which the worst ones dominate.
/// </summary>
internal static class MixtureTuning
{
    /// <summary>States differ little, so about this many firms' losses stand for all.</summary>
    private const int MaxEstimates = 400;
    private const int Iterations = 12;

    /// <summary>A component with less weight than this is dropped, which spares its work on every path.</summary>
    private const double Negligible = 0.003;

    /// <summary>
    /// The least weight of the true law and, under each tilt, of the shape that is the whole loss. A pilot can miss a rare
    /// region, and these keep the weights of paths there bounded.
    /// </summary>
    private const double Floor = 0.012;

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
        var densities = new double[pilot.Paths * start.Length];
        pilot.Draw(start, seed, worker, densities);
        var found = new List<Term>[Math.Min(Math.Max(2, MaxEstimates / proposal.Network.FirmCount), proposal.Kernels.Length)];
        worker.For(
            found.Length,
            k =>
                spaces.Use(space =>
                {
                    TailGuess[] guesses = pilot.Read(k * (proposal.Kernels.Length - 1) / Math.Max(1, found.Length - 1), space);
                    found[k] = Terms(pilot, space, guesses, cvaIsExact, 1 - proposal.Network.Settings.CapitalLevel);
                })
        );
        List<Term> terms = [.. found.SelectMany(each => each)];
        double[] drawn = Densities(start, densities);
        double[] mixture = start;
        for (int iteration = 0; iteration < Iterations && terms.Count > 0; iteration++)
        {
            // Full steps travel, and half steps then settle what the high power would keep swinging.
            mixture = Floored(proposal, Improve(mixture, drawn, densities, terms, iteration < Iterations / 2 ? 1 : 0.5));
        }

        return Floored(proposal, Array.ConvertAll(mixture, weight => weight < Negligible ? 0 : weight));
    }

    private static List<Term> Terms(
        PilotSample pilot,
        PilotSample.Workspace space,
        TailGuess[] guesses,
        bool cvaIsExact,
        double tail
    )
    {
        var terms = new List<Term>();
        for (int firm = 0; firm < guesses.Length; firm++)
        {
            (double threshold, _, double shortfall, double mean, _) = guesses[firm];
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
                Vector<double> term =
                    weight[v]
                    * (Vector.MaxNative(loss[v] - new Vector<double>(threshold), Vector<double>.Zero) - (loss[v] * control))
                    * (1 / size);
                square[v] = term * term;
                sum += term;
            }
        }

        return new Term(squares, Vector.Sum(sum) / pilot.Paths);
    }

    /// <summary>Each variance is convex in the weights. A weight grows with how much more of it would lower the aim.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Improve(double[] mixture, double[] drawn, double[] densities, List<Term> terms, double stride)
    {
        double[] density = Densities(mixture, densities);
        var ratios = new double[drawn.Length];
        for (int path = 0; path < ratios.Length; path++)
        {
            ratios[path] = drawn[path] / density[path];
        }

        var target = new double[drawn.Length];
        foreach (Term term in terms)
        {
            double variance = Math.Max(0, (Vectors.Dot(term.Squares, ratios) / drawn.Length) - (term.Mean * term.Mean));
            Vectors.AddScaled(target, variance * variance * variance, term.Squares);
        }

        var gains = new double[mixture.Length];
        for (int path = 0; path < target.Length; path++)
        {
            Vectors.AddScaled(
                gains,
                target[path] * ratios[path] / density[path],
                densities.AsSpan(path * mixture.Length, mixture.Length)
            );
        }

        double total = 0;
        for (int c = 0; c < gains.Length; c++)
        {
            total += gains[c] = mixture[c] * Math.Pow(gains[c], stride);
        }

        return total > 0 && double.IsFinite(total) ? gains : mixture;
    }

    /// <summary>A mixture's density over the true one, on each path.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Densities(double[] mixture, double[] densities)
    {
        var result = new double[densities.Length / mixture.Length];
        for (int path = 0; path < result.Length; path++)
        {
            result[path] = Vectors.Dot(mixture, densities.AsSpan(path * mixture.Length, mixture.Length));
        }

        return result;
    }

    private static double[] Floored(Proposal proposal, double[] weights)
    {
        double[] mixture = Vectors.Scale(1 / weights.Sum(), weights);
        for (int c = 0; c < mixture.Length; c++)
        {
            // Untilted, the capped shape is kept too, for losses that barely start.
            bool covers = c <= 1 || (c - 1) % LossSources.ShapeCount == 1;
            mixture[c] = covers && proposal.CanDraw(c) ? Math.Max(mixture[c], Floor) : mixture[c];
        }

        return Vectors.Scale(1 / mixture.Sum(), mixture);
    }

    /// <summary>What one estimate averages, relative to its size: its square on each path of the pilot, and its mean.</summary>
    private sealed record Term(double[] Squares, double Mean);
}
