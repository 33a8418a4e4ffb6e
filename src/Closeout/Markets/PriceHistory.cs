using System.Numerics.Tensors;
using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>Estimates a market from prices or yields on the same dates, oldest first.</summary>
/// <param name="series">For each asset, its values.</param>
/// <param name="relative">True takes a change as the simple return times the level, and false as the difference.</param>
/// <param name="holes">The places of the dates that are followed by a hole, across which no change is taken.</param>
/// <param name="decay">The weight of a change against that of one a row later, in a factor's recent volatility.</param>
internal sealed class PriceHistory(double[][] series, bool relative, int[] holes, double? decay)
{
    /// <summary>No exchange's holiday parts two trading days by more days than this.</summary>
    public const int LongestHoliday = 14;

    /// <summary>With fewer, the least risky portfolios of a sample covariance look far safer than they are.</summary>
    public const int DatesForEachFactor = 5;

    /// <summary>Where rows are far apart anyway, a hole is this many times their usual distance.</summary>
    private const int HoleInSteps = 4;

    /// <summary>What each factor's changes are multiplied by: its recent volatility over its usual one, or 1.</summary>
    public double[] Scales => field ??= FindScales();

    /// <summary>The market's mean, to which the changes apply. By default the last values.</summary>
    public double[] Levels { get; init; } = Array.ConvertAll(series, values => values[^1]);

    /// <summary>The places of the dates that are followed by a long hole.</summary>
    public static int[] Holes(IReadOnlyList<DateOnly> dates)
    {
        int[] steps = Steps(dates);
        int longest = Math.Max(LongestHoliday, HoleInSteps * steps.Order().ElementAt(steps.Length / 2));
        return [.. Enumerable.Range(0, steps.Length).Where(t => steps[t] > longest)];
    }

    /// <summary>The days from each date to the next.</summary>
    public static int[] Steps(IReadOnlyList<DateOnly> dates) =>
        [.. dates.Zip(dates.Skip(1), (one, next) => next.DayNumber - one.DayNumber)];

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

    /// <summary>The level plus each overlapping change over the horizon, less their mean.</summary>
    public ImmutableArray<ImmutableArray<double>> Scenarios(int horizonDays) =>
        [.. Changes(horizonDays).Select((changes, j) => changes.Select(change => Levels[j] + change).ToImmutableArray())];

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
        double[] Centred(int j)
        {
            double[] changes = Changes(j, starts, lag);
            TensorPrimitives.Subtract(changes, changes.Average(), changes);
            TensorPrimitives.Multiply(changes, Scales[j], changes);
            return changes;
        }

        return [.. Enumerable.Range(0, series.Length).Select(Centred)];
    }

    private double[] Changes(int factor, int[] starts, int lag)
    {
        (double[] values, double level) = (series[factor], Levels[factor]);
        return Array.ConvertAll(starts, t => (values[t + lag] - values[t]) * (relative ? level / values[t] : 1));
    }

    /// <summary>max(1, √(Σλᵃr²/Σλᵃ ÷ mean r²)) over the daily changes r, not centred, whose ages in rows are a.</summary>
    private double[] FindScales()
    {
        if (decay is not double lambda)
        {
            return Array.ConvertAll(series, _ => 1.0);
        }

        int[] starts = Starts(1);
        double[] weights = Array.ConvertAll(starts, t => Math.Pow(lambda, starts[^1] - t));
        double Scale(int j)
        {
            double[] squares = Array.ConvertAll(Changes(j, starts, 1), change => change * change);
            double usual = Vectors.Sum(squares) / squares.Length;
            double recent = Vectors.Dot(weights, squares) / Vectors.Sum(weights);
            return recent > usual ? Math.Sqrt(recent / usual) : 1;
        }

        return [.. Enumerable.Range(0, series.Length).Select(Scale)];
    }

    private int[] Starts(int lag)
    {
        int[] starts = [.. Enumerable.Range(0, Math.Max(0, series[0].Length - lag))];
        return holes.Length == 0 ? starts : Array.FindAll(starts, t => !holes.Any(hole => hole >= t && hole < t + lag));
    }
}
