using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Fixes each firm's value at risk v before the main paths are drawn. Expected shortfall is the least value of
/// v + E[(L − v)⁺]/(1 − α), so an error in v costs only its square, and the main paths need only running sums.
/// </summary>
internal static class Thresholds
{
    /// <summary>Pilots are added until the expected overshoot is this share of the precision.</summary>
    private const double OvershootShare = 0.125;

    /// <summary>The median of many pilots has π/2 times the variance of their mean.</summary>
    private const double MedianPenalty = Math.PI / 2;

    /// <summary>For each state, each firm's guess: the median over as many pilots as that state needs.</summary>
    public static TailGuess[][] Find(
        Proposal proposal,
        PilotSample pilot,
        Pool<PilotSample.Workspace> spaces,
        double[] mixture,
        PathBudget budget,
        ulong seed,
        Worker worker
    )
    {
        List<TailGuess[]>[] pilots = Array.ConvertAll(proposal.Kernels, _ => new List<TailGuess[]>());
        int[] open = [.. Enumerable.Range(0, pilots.Length)];
        var settled = new TailGuess[pilots.Length][];
        for (int round = 0; open.Length > 0; round++)
        {
            pilot.Draw(mixture, RandomStream.Split(seed, round), worker);
            worker.For(
                open.Length,
                k =>
                    spaces.Use(space =>
                    {
                        pilots[open[k]].Add(pilot.Read(open[k], space));
                        settled[open[k]] = Combine(pilots[open[k]]);
                    })
            );
            open =
                round + 1 >= budget.MaxPilots
                    ? []
                    : Array.FindAll(
                        open,
                        state =>
                            Array.Exists(
                                settled[state],
                                guess => guess.Overshoot > OvershootShare * budget.Precision * guess.Shortfall
                            )
                    );
            worker.Report?.Invoke("Locating loss tails", 1 - ((double)open.Length / pilots.Length));
        }

        return settled;
    }

    /// <summary>A median, unlike a mean, lands exactly on a loss that has a probability of its own, such as 0.</summary>
    private static TailGuess[] Combine(List<TailGuess[]> pilots)
    {
        int count = pilots.Count;
        var combined = new TailGuess[pilots[0].Length];
        var thresholds = new double[count];
        for (int firm = 0; firm < combined.Length; firm++)
        {
            double control = 0,
                shortfall = 0,
                mean = 0,
                overshoot = 0;
            for (int k = 0; k < count; k++)
            {
                TailGuess guess = pilots[k][firm];
                thresholds[k] = guess.Threshold;
                control += guess.Control / count;
                shortfall += guess.Shortfall / count;
                mean += guess.Mean / count;
                overshoot += guess.Overshoot / count;
            }

            Array.Sort(thresholds);
            double median = 0.5 * (thresholds[(count - 1) / 2] + thresholds[count / 2]);
            combined[firm] = new TailGuess(
                median,
                median == 0 ? 1 : control,
                shortfall,
                mean,
                overshoot / count * (count > 2 ? MedianPenalty : 1)
            );
        }

        return combined;
    }
}
