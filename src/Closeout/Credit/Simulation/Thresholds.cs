using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Fixes each firm's value at risk v before the main paths are drawn. Expected shortfall is the least value of
/// v + E[(L − v)⁺]/(1 − α), so an error in v costs only its square, and the main paths need only running sums.
/// See docs/simulation.md, step 3.
/// </summary>
internal static class Thresholds
{
    /// <summary>Pilots are added until the expected bias is this share of the precision.</summary>
    private const double BiasShare = 0.125;

    /// <summary>The mean of the middle half of many pilots has this many times the variance of the mean of all.</summary>
    private const double TrimmingPenalty = 1.2;

    /// <summary>For each state, each firm's estimate: over as many pilots as that state needs.</summary>
    public static PilotEstimate[][] Find(
        Proposal proposal,
        PilotSample pilot,
        Mixture mixture,
        PathBudget budget,
        ulong seed,
        Worker worker
    )
    {
        List<PilotEstimate[]>[] pilots = Array.ConvertAll(proposal.Kernels, _ => new List<PilotEstimate[]>());
        int[] unsettled = [.. Enumerable.Range(0, pilots.Length)];
        var settled = new PilotEstimate[pilots.Length][];
        for (int round = 0; unsettled.Length > 0; round++)
        {
            pilot.Draw(mixture, RandomStream.Split(seed, round), worker);

            // The last state is a candidate, if there are any, and so the most like the others.
            int last = unsettled[^1];
            PilotEstimate[] reference = pilot.Estimates(last);
            worker.For(
                unsettled.Length,
                k =>
                {
                    int state = unsettled[k];
                    pilots[state]
                        .Add(state == last ? reference : pilot.Estimates(state, Guesses(proposal, reference, last, state)));
                    settled[state] = Combine(pilots[state]);
                }
            );
            bool mayGoOn = (round + 2L) * pilot.Paths <= budget.MaxPilotPaths;
            unsettled = Array.FindAll(unsettled, state => mayGoOn && Array.Exists(settled[state], IsTooBiased));
            worker.Report?.Invoke("Locating loss tails", 1 - ((double)unsettled.Length / pilots.Length));
        }

        return settled;

        bool IsTooBiased(PilotEstimate estimate) => estimate.Bias > BiasShare * budget.Precision * estimate.Shortfall;
    }

    /// <summary>A bearer's losses in two states are often nearly in proportion, which its CVAs give.</summary>
    private static PilotEstimate[] Guesses(Proposal proposal, PilotEstimate[] estimates, int from, int to)
    {
        var guesses = new PilotEstimate[estimates.Length];
        for (int bearer = 0; bearer < guesses.Length; bearer++)
        {
            int firm = proposal.Layout.Firms[bearer];
            double cva = proposal.Cva[from][firm];
            guesses[bearer] = estimates[bearer].Times(cva > 0 ? proposal.Cva[to][firm] / cva : 0);
        }

        return guesses;
    }

    /// <summary>
    /// The mean of the middle half, unlike that of all, lands on a loss that has a probability of its own, such as 0.
    /// </summary>
    private static PilotEstimate[] Combine(List<PilotEstimate[]> pilots)
    {
        int count = pilots.Count;
        if (count == 1)
        {
            return Array.ConvertAll(pilots[0], each => each.Threshold == 0 ? each with { Control = 1 } : each);
        }

        var combined = new PilotEstimate[pilots[0].Length];
        var thresholds = new double[count];
        for (int bearer = 0; bearer < combined.Length; bearer++)
        {
            double control = 0,
                shortfall = 0,
                mean = 0,
                bias = 0;
            for (int k = 0; k < count; k++)
            {
                PilotEstimate estimate = pilots[k][bearer];
                thresholds[k] = estimate.Threshold;
                control += estimate.Control / count;
                shortfall += estimate.Shortfall / count;
                mean += estimate.Mean / count;
                bias += estimate.Bias / count;
            }

            Array.Sort(thresholds);
            Span<double> middle = thresholds.AsSpan((count + 1) / 4, count - (2 * ((count + 1) / 4)));
            double threshold = Vectors.Sum(middle) / middle.Length;
            combined[bearer] = new PilotEstimate(
                threshold,
                threshold == 0 ? 1 : control,
                shortfall,
                mean,
                bias / count * (count > 2 ? TrimmingPenalty : 1)
            );
        }

        return combined;
    }
}
