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

    /// <summary>The median of many pilots has π/2 times the variance of their mean.</summary>
    private const double MedianPenalty = Math.PI / 2;

    /// <summary>For each state, each firm's estimate: the median over as many pilots as that state needs.</summary>
    public static PilotEstimate[][] Find(
        Proposal proposal,
        PilotSample pilot,
        Pool<PilotSample.Workspace> spaces,
        double[] mixture,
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
            worker.For(
                unsettled.Length,
                k =>
                    spaces.Use(space =>
                    {
                        pilots[unsettled[k]].Add(pilot.Read(unsettled[k], space));
                        settled[unsettled[k]] = Combine(pilots[unsettled[k]]);
                    })
            );
            bool mayGoOn = round + 1 < budget.MaxPilots;
            unsettled = Array.FindAll(unsettled, state => mayGoOn && Array.Exists(settled[state], IsTooBiased));
            worker.Report?.Invoke("Locating loss tails", 1 - ((double)unsettled.Length / pilots.Length));
        }

        return settled;

        bool IsTooBiased(PilotEstimate estimate) => estimate.Bias > BiasShare * budget.Precision * estimate.Shortfall;
    }

    /// <summary>A median, unlike a mean, lands exactly on a loss that has a probability of its own, such as 0.</summary>
    private static PilotEstimate[] Combine(List<PilotEstimate[]> pilots)
    {
        int count = pilots.Count;
        var combined = new PilotEstimate[pilots[0].Length];
        var thresholds = new double[count];
        for (int firm = 0; firm < combined.Length; firm++)
        {
            double control = 0,
                shortfall = 0,
                mean = 0,
                bias = 0;
            for (int k = 0; k < count; k++)
            {
                PilotEstimate estimate = pilots[k][firm];
                thresholds[k] = estimate.Threshold;
                control += estimate.Control / count;
                shortfall += estimate.Shortfall / count;
                mean += estimate.Mean / count;
                bias += estimate.Bias / count;
            }

            Array.Sort(thresholds);
            double median = 0.5 * (thresholds[(count - 1) / 2] + thresholds[count / 2]);
            combined[firm] = new PilotEstimate(
                median,
                median == 0 ? 1 : control,
                shortfall,
                mean,
                bias / count * (count > 2 ? MedianPenalty : 1)
            );
        }

        return combined;
    }
}
