using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>Estimates a market from prices or yields on the same dates, oldest first. The mean is the last value.</summary>
/// <param name="series">For each asset, its values.</param>
/// <param name="relative">True takes a change as the simple return times the last value, and false as the difference.</param>
/// <param name="holes">The places of the dates that are followed by a hole, across which no change is taken.</param>
/// <param name="decay">The weight of a change against that of one a row later, in a factor's recent volatility.</param>
internal sealed class PriceHistory(double[][] series, bool relative, int[] holes, double? decay)
{
    /// <summary>What each factor's changes are multiplied by: its recent volatility over its usual one, or 1.</summary>
    public double[] Scales => field ??= FindScales();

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

    /// <summary>Changes over a number of dates, less their mean, and scaled.</summary>
    private double[][] Changes(int lag)
    {
        int[] starts = Starts(lag);
        return
        [
            .. series.Select(
                (values, j) =>
                {
                    double[] changes = Changes(values, starts, lag);
                    (double mean, double scale) = (changes.Average(), Scales[j]);
                    return Array.ConvertAll(changes, change => (change - mean) * scale);
                }
            ),
        ];
    }

    private double[] Changes(double[] values, int[] starts, int lag) =>
        Array.ConvertAll(starts, t => (values[t + lag] - values[t]) * (relative ? values[^1] / values[t] : 1));

    /// <summary>max(1, √(Σλᵃr²/Σλᵃ ÷ mean r²)) over the daily changes r, not centred, whose ages in rows are a.</summary>
    private double[] FindScales()
    {
        if (decay is not double lambda)
        {
            return Array.ConvertAll(series, _ => 1.0);
        }

        int[] starts = Starts(1);
        double[] weights = Array.ConvertAll(starts, t => Math.Pow(lambda, starts[^1] - t));
        return Array.ConvertAll(series, values =>
        {
            double[] squares = Array.ConvertAll(Changes(values, starts, 1), change => change * change);
            double usual = Vectors.Sum(squares) / squares.Length;
            double recent = Vectors.Dot(weights, squares) / Vectors.Sum(weights);
            return recent > usual ? Math.Sqrt(recent / usual) : 1;
        });
    }

    private int[] Starts(int lag) =>
        [.. Enumerable.Range(0, Math.Max(0, series[0].Length - lag)).Where(t => !holes.Any(hole => hole >= t && hole < t + lag))];
}
