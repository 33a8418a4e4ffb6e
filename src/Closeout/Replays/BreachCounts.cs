using Closeout.Numerics;
using MathNet.Numerics;

namespace Closeout.Replays;

/// <summary>Closeout's own (docs/replay.md): what the breaches among overlapping windows say of the true rate.</summary>
/// <param name="starts">The place of each window's start among the history's dates, in rising order.</param>
/// <param name="breaches">Those of the windows that were breached.</param>
/// <param name="days">The dates that a window takes. Two whose starts are nearer than that share a day.</param>
internal sealed class BreachCounts(int[] starts, int[] breaches, int days)
{
    private const double Accuracy = 1e-12;

    public BreachRate Overall => Rate(starts.Length, breaches);

    /// <summary>
    /// Whether a window is among these is known at its start, so a sound model is breached here at its usual rate.
    /// </summary>
    public BreachRate? AfterBreach =>
        starts.Count(FollowsBreach) is > 0 and int count ? Rate(count, Array.FindAll(breaches, FollowsBreach)) : null;

    public bool Clusters =>
        AfterBreach is { } after
        && after.Low > Rate(starts.Length - after.Windows, [.. breaches.Where(start => !FollowsBreach(start))]).High;

    public int Episodes => breaches.Where((start, k) => k == 0 || start - breaches[k - 1] >= days).Count();

    /// <summary>How many of some rising places are from one to another, both included.</summary>
    private static int Between(int[] places, int first, int last)
    {
        int Before(int place) => Array.BinarySearch(places, place) is var found && found < 0 ? ~found : found;
        return Before(last + 1) - Before(first);
    }

    /// <summary>The chance p at which the incomplete beta function I_p(a, b) reaches a level.</summary>
    private static double BetaQuantile(double a, double b, double level) =>
        Bisection.Crossing(0, 1, Accuracy, p => SpecialFunctions.BetaRegularized(a, b, p) - level);

    private bool FollowsBreach(int start) =>
        Between(breaches, start - days - ReplayResult.DatesAfterBreach + 1, start - days) > 0;

    /// <summary>
    /// Overlap multiplies the variance of a count of rare breaches by the mean number of breaches that share a day with one,
    /// itself included. That is never above the days of a window. Few breaches cannot show it, so one whole run of them is added.
    /// The interval is that of Clopper and Pearson (1934), on the counts divided by that factor.
    /// </summary>
    private BreachRate Rate(int windows, int[] breached)
    {
        double pairs = breached.Sum(start => (double)Between(breached, start - days + 1, start + days - 1));
        double overlap = Math.Min(Math.Min(days, windows), (pairs + (days * days)) / (breached.Length + days));
        (double hits, double misses) = (breached.Length / overlap, (windows - breached.Length) / overlap);
        double tail = (1 - BreachRate.Confidence) / 2;
        return new BreachRate(windows, breached.Length)
        {
            EffectiveWindows = windows / overlap,
            Low = hits > 0 ? BetaQuantile(hits, misses + 1, tail) : 0,
            High = misses > 0 ? BetaQuantile(hits + 1, misses, 1 - tail) : 1,
        };
    }
}
