using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Chooses the weights λ and the emphasis β from a pilot. The symbols are those of docs/simulation.md, step 4.
/// The simulation stops when its worst estimate is good enough, so they minimise ΣV⁴ over the relative variances V, a sum that
/// the worst ones dominate.
/// </summary>
internal sealed class MixtureTuning
{
    /// <summary>States differ little, so about this many bearers' losses stand for all.</summary>
    private const int MaxEstimates = 200;

    /// <summary>A component with less weight than this is dropped.</summary>
    private const double Negligible = 0.003;

    /// <summary>
    /// The least weight of the true law and, under each tilt, of the shape that is the whole loss. A pilot can miss a rare
    /// region, and these keep the weights of paths there bounded.
    /// </summary>
    private const double Floor = 0.012;

    /// <summary>For the same reason, a group keeps about this share of the paths that it would have without emphasis.</summary>
    private const double LeastEmphasis = 0.25;

    /// <summary>The power of the best emphasis that is used. Too few paths for a group cost more than too many do.</summary>
    private const double EmphasisTrust = 0.75;

    /// <summary>An estimate whose V³ is below this share of the largest does not steer a step.</summary>
    private const double NegligiblePriority = 1e-4;

    /// <summary>The component that has no tilt and the capped shape. It draws the losses that barely start.</summary>
    private const int UntiltedCapped = 1;

    /// <summary>The shape that has neither a floor nor a ceiling.</summary>
    private const int WholeLoss = 1;

    /// <summary>
    /// The steps η. For λ, full steps travel, and half steps then damp the oscillation that the fourth power causes.
    /// A group's gain falls with the fifth power of its weight, so a step of 1/5 is Newton's. The pilot is too small to repay
    /// more.
    /// </summary>
    private static readonly double[] WeightSteps = [1, 1, 1, 1, 1, 1, 0.5, 0.5, 0.5, 0.5, 0.5, 0.5];
    private static readonly double[] EmphasisSteps = [0.2, 0.2, 0.2, 0.2, 0.2, 0.2];

    private readonly Proposal proposal;
    private readonly PilotSample pilot;
    private readonly Mixture drawnFrom;
    private readonly List<Term> terms;

    /// <summary>r⁰: the likelihood ratio, on each path, of the mixture that drew the pilot.</summary>
    private readonly double[] pilotRatios;

    /// <summary>Draws a pilot from a mixture that has no emphasis.</summary>
    public MixtureTuning(Proposal proposal, PilotSample pilot, Mixture drawnFrom, ulong seed, Worker worker)
    {
        pilot.Draw(drawnFrom, seed, worker);
        this.drawnFrom = drawnFrom;
        this.proposal = proposal;
        this.pilot = pilot;
        pilotRatios = Mixed(drawnFrom.Weights, ComponentRatios(drawnFrom));
        int states = proposal.Kernels.Length;
        var found = new List<Term>[Math.Min(Math.Max(2, MaxEstimates / proposal.BearerCount), states)];
        worker.For(found.Length, k => found[k] = Terms(k * (states - 1) / Math.Max(1, found.Length - 1)));
        terms = [.. found.SelectMany(each => each)];
    }

    /// <summary>The largest relative variance V of one path, under the weights that were last tried.</summary>
    public double WorstVariance { get; private set; }

    /// <summary>The best weights, with no emphasis.</summary>
    public Mixture BestWeights() => WithBestWeights(Mixture.Even(proposal));

    /// <summary>The best emphasis, under the weights that drew the pilot, and then the best weights with it.</summary>
    public Mixture BestWeightsAndEmphasis() =>
        proposal.Sources.GroupCount == 1 ? BestWeights() : WithBestWeights(WithBestEmphasis(drawnFrom));

    /// <summary>r: a mixture's likelihood ratio on each path, from that of each of its parts.</summary>
    private static double[] Mixed(double[] weights, double[][] partRatios)
    {
        var ratios = new double[partRatios[0].Length];
        for (int part = 0; part < weights.Length; part++)
        {
            Vectors.AddScaled(ratios, weights[part], partRatios[part]);
        }

        return ratios;
    }

    /// <summary>The weights scaled to add up to 1, with none far below its floor.</summary>
    private static double[] Floored(double[] weights, double[] floors)
    {
        double total = weights.Sum();
        double[] floored = [.. weights.Select((weight, part) => Math.Max(weight / total, floors[part]))];
        return Vectors.Scale(1 / floored.Sum(), floored);
    }

    /// <summary>y = w·((L − v)⁺ − κ·L)/size on each path of the pilot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Term Measure(WeightedLosses sample, double threshold, double control, double size)
    {
        var squares = new double[sample.Losses.Length];
        Span<Vector<double>> loss = Lanes.Of(sample.Losses);
        Span<Vector<double>> weight = Lanes.Of(sample.Weights);
        Span<Vector<double>> square = Lanes.Of(squares);
        Vector<double> sum = default;
        for (int v = 0; v < square.Length; v++)
        {
            Vector<double> excess = Vector.MaxNative(loss[v] - new Vector<double>(threshold), Vector<double>.Zero);
            Vector<double> y = weight[v] * (excess - (loss[v] * control)) * (1 / size);
            square[v] = y * y;
            sum += y;
        }

        return new Term(squares, Vector.Sum(sum) / squares.Length);
    }

    /// <summary>
    /// One term for each figure of one state that must be simulated. Of very many bearers, the least settled count.
    /// </summary>
    private List<Term> Terms(int state)
    {
        bool cvaIsExact = proposal.Network.CvaIsExact;
        double tail = 1 - proposal.Network.Settings.CapitalLevel;
        PilotEstimate[] estimates = pilot.Estimates(state);
        IEnumerable<int> bearers = Enumerable
            .Range(0, estimates.Length)
            .Where(bearer => estimates[bearer].Mean > 0 && (estimates[bearer].Threshold > 0 || !cvaIsExact))
            .OrderByDescending(bearer => estimates[bearer].Bias / estimates[bearer].Shortfall)
            .Take(MaxEstimates);
        var found = new List<Term>();
        pilot.Read(
            state,
            bearers,
            (bearer, sample) =>
            {
                // With an exact CVA, only the smaller of (L − v)⁺ and min(L, v) needs simulating.
                (double threshold, _, double shortfall, double mean, _) = estimates[bearer];
                double control = cvaIsExact && (shortfall - threshold) * tail > 0.5 * mean ? 1 : 0;
                found.Add(Measure(sample, threshold, control, shortfall * tail));
                if (!cvaIsExact)
                {
                    found.Add(Measure(sample, 0, 0, mean));
                }
            }
        );
        return found;
    }

    private Mixture WithBestWeights(Mixture mixture)
    {
        var floors = new double[proposal.ComponentCount];
        for (int c = 0; c < floors.Length; c++)
        {
            bool covers = c is 0 or UntiltedCapped || Proposal.Parts(c).Shape == WholeLoss;
            floors[c] = covers && mixture.InverseNormalisers[c] > 0 ? Floor : 0;
        }

        double[] weights = Optimise(mixture.Weights, ComponentRatios(mixture), floors, WeightSteps);
        weights = Floored(Array.ConvertAll(weights, weight => weight < Negligible ? 0 : weight), floors);
        return new Mixture(proposal, weights, mixture.Emphasis);
    }

    /// <summary>With each cₗₛ held, a mixture without emphasis is also one of the true law and a part for each group.</summary>
    private Mixture WithBestEmphasis(Mixture mixture)
    {
        double[] c = Vectors.Multiply(mixture.Weights, mixture.InverseNormalisers);
        double[] shares = [mixture.Weights[0], .. proposal.GroupNormalisers.Select(normalisers => Vectors.Dot(c, normalisers))];
        double[] floors = [Floor, .. shares[1..].Select(share => LeastEmphasis * share)];
        double[] best = Optimise(shares, GroupRatios(c, shares), floors, EmphasisSteps);
        double[] emphasis =
        [
            .. best.Select((share, part) => shares[part] > 0 ? Math.Pow(share / shares[part], EmphasisTrust) : 1).Skip(1),
        ];
        return new Mixture(proposal, Mixture.Even(proposal).Weights, emphasis);
    }

    private double[] Optimise(double[] weights, double[][] partRatios, double[] floors, double[] steps)
    {
        weights = Floored(weights, floors);
        foreach (double step in steps)
        {
            weights = Floored(Improve(weights, partRatios, step), floors);
        }

        return weights;
    }

    /// <summary>One step λ ← λ·g^η, where g is how fast more of a part would lower ΣV⁴. It is not normalised.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Improve(double[] weights, double[][] partRatios, double step)
    {
        // r⁰/r carries a second moment from the pilot's mixture over to this one.
        int paths = pilotRatios.Length;
        double[] ratios = Mixed(weights, partRatios);
        var reweighting = new double[paths];
        for (int path = 0; path < paths; path++)
        {
            reweighting[path] = pilotRatios[path] / ratios[path];
        }

        // V = mean(y²·r⁰/r) − mean(y)² for each estimate, and Y = Σ V³·y² on each path.
        var priorities = new double[terms.Count];
        for (int k = 0; k < priorities.Length; k++)
        {
            double variance = Math.Max(0, (Vectors.Dot(terms[k].Squares, reweighting) / paths) - (terms[k].Mean * terms[k].Mean));
            priorities[k] = variance * variance * variance;
        }

        double largest = Vectors.MaxAbs(priorities);
        WorstVariance = Math.Cbrt(largest);
        var pooled = new double[paths];
        for (int k = 0; k < priorities.Length; k++)
        {
            if (priorities[k] > NegligiblePriority * largest)
            {
                Vectors.AddScaled(pooled, priorities[k] / largest, terms[k].Squares);
            }
        }

        // g = Σ over the paths of Y·r⁰/r² times the part's own likelihood ratio.
        for (int path = 0; path < paths; path++)
        {
            pooled[path] *= reweighting[path] / ratios[path];
        }

        var improved = new double[weights.Length];
        double total = 0;
        for (int part = 0; part < weights.Length; part++)
        {
            improved[part] = weights[part] * Math.Pow(Vectors.Dot(pooled, partRatios[part]), step);
            total += improved[part];
        }

        return total > 0 && double.IsFinite(total) ? improved : weights;
    }

    /// <summary>Each component's likelihood ratio on each path: 1, and then each Tₗ·Hₛ/Zₗₛ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] ComponentRatios(Mixture mixture)
    {
        double[][] ratios = NewRatios(proposal.ComponentCount);
        var importance = new ByShape[PathBlock.Size];
        for (int b = 0; b < pilot.Blocks.Length; b++)
        {
            Array.Clear(importance);
            foreach (ref readonly Hit hit in pilot.Blocks[b].Hits.All)
            {
                for (int shape = 0; shape < LossSource.ShapeCount; shape++)
                {
                    importance[hit.Path][shape] +=
                        mixture.Emphasis[proposal.Sources.GroupOf[hit.Obligor]] * hit.Importance[shape];
                }
            }

            for (int c = 1; c < ratios.Length; c++)
            {
                (int tilt, int shape) = Proposal.Parts(c);
                for (int path = 0; path < PathBlock.Size; path++)
                {
                    double t = pilot.Blocks[b].Tilts[(path * DefaultTilt.MaxCount) + tilt];
                    ratios[c][(b * PathBlock.Size) + path] = t * importance[path][shape] * mixture.InverseNormalisers[c];
                }
            }
        }

        return ratios;
    }

    /// <summary>
    /// The same for the true law and each group: Σ cₗₛ·Tₗ·Hᵢₛ over the group's defaults, over its share of the paths.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[][] GroupRatios(double[] c, double[] shares)
    {
        double[][] ratios = NewRatios(shares.Length);
        for (int b = 0; b < pilot.Blocks.Length; b++)
        {
            foreach (ref readonly Hit hit in pilot.Blocks[b].Hits.All)
            {
                double sum = 0;
                for (int component = 1; component < c.Length; component++)
                {
                    (int tilt, int shape) = Proposal.Parts(component);
                    sum += c[component] * pilot.Blocks[b].Tilts[(hit.Path * DefaultTilt.MaxCount) + tilt] * hit.Importance[shape];
                }

                int part = 1 + proposal.Sources.GroupOf[hit.Obligor];
                ratios[part][(b * PathBlock.Size) + hit.Path] += shares[part] > 0 ? sum / shares[part] : 0;
            }
        }

        return ratios;
    }

    /// <summary>A row of paths for each part. The first is the true law's, whose ratio is 1.</summary>
    private double[][] NewRatios(int parts)
    {
        double[][] ratios = [.. Enumerable.Range(0, parts).Select(_ => new double[pilot.Paths])];
        Array.Fill(ratios[0], 1);
        return ratios;
    }

    /// <summary>What one estimate averages, relative to its size: y² on each path of the pilot, and the mean of y.</summary>
    private sealed record Term(double[] Squares, double Mean);
}
