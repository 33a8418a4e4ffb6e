using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>Estimates a market from prices or yields on the same dates, oldest first. The mean is the last value.</summary>
/// <param name="series">For each asset, its values.</param>
/// <param name="relative">True takes a change as the simple return times the last value, and false as the difference.</param>
/// <param name="holes">The places of the dates that are followed by a hole, across which no change is taken.</param>
internal sealed class PriceHistory(double[][] series, bool relative, int[] holes)
{
    public ImmutableArray<double> Last => [.. series.Select(values => values[^1])];

    /// <summary>How many changes over a number of dates there are.</summary>
    public int CountChanges(int lag) => Starts(lag).Length;

    /// <summary>
    /// The sample covariance of daily changes times the horizon, with correlations shrunk towards 0 by a share.
    /// </summary>
    public ImmutableArray<ImmutableArray<double>> Covariance(double horizonDays, double shrinkage)
    {
        double[][] changes = Changes(1);
        double factor = horizonDays / (changes[0].Length - 1);
        double[][] lower =
        [
            .. changes.Select((own, j) => changes[..(j + 1)].Select(other => factor * Vectors.Dot(own, other)).ToArray()),
        ];
        return
        [
            .. lower.Select(
                (_, j) =>
                    lower
                        .Select((_, k) => lower[Math.Max(j, k)][Math.Min(j, k)] * (j == k ? 1 : 1 - shrinkage))
                        .ToImmutableArray()
            ),
        ];
    }

    /// <summary>The last value plus each overlapping change over the horizon, less their mean.</summary>
    public ImmutableArray<ImmutableArray<double>> Scenarios(int horizonDays) =>
        [.. Changes(horizonDays).Select((changes, j) => changes.Select(change => series[j][^1] + change).ToImmutableArray())];

    /// <summary>
    /// The correlations' summed sampling variance over their summed squares (Schäfer and Strimmer's intensity), up to 1.
    /// </summary>
    public double BestShrinkage()
    {
        double[][] units =
        [
            .. Changes(1)
                .Where(changes => Vectors.Norm(changes) > 0)
                .Select(changes => Vectors.Scale(1 / Vectors.Norm(changes), changes)),
        ];
        double[][] squares = Array.ConvertAll(units, unit => Vectors.Multiply(unit, unit));
        double count = CountChanges(1);
        (double noise, double signal) = (0, 0);
        for (int j = 0; j < units.Length; j++)
        {
            for (int k = 0; k < j; k++)
            {
                double correlation = Vectors.Dot(units[j], units[k]);
                noise += ((count * Vectors.Dot(squares[j], squares[k])) - (correlation * correlation)) / (count - 1);
                signal += correlation * correlation;
            }
        }

        return signal > 0 ? Math.Clamp(noise / signal, 0, 1) : 0;
    }

    /// <summary>Changes over a number of dates, less their mean.</summary>
    private double[][] Changes(int lag)
    {
        int[] starts = Starts(lag);
        return Array.ConvertAll(series, values =>
        {
            double[] changes = Array.ConvertAll(starts, t =>
                (values[t + lag] - values[t]) * (relative ? values[^1] / values[t] : 1)
            );
            double mean = changes.Average();
            return Array.ConvertAll(changes, change => change - mean);
        });
    }

    private int[] Starts(int lag) =>
        [.. Enumerable.Range(0, Math.Max(0, series[0].Length - lag)).Where(t => !holes.Any(hole => hole >= t && hole < t + lag))];
}
