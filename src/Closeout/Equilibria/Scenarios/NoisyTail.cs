using System.Numerics.Tensors;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>The worst 1 − α of a table of losses plus independent normal noise of volatility s.</summary>
internal sealed class NoisyTail
{
    /// <summary>The quantile is found when the probability above it is right to this share.</summary>
    private const double Tolerance = 1e-12;

    /// <summary>More halvings than it takes to close any bracket, should Newton's steps all fail.</summary>
    private const int MaxSteps = 200;

    /// <summary>Finds the quantile by Newton's method inside a shrinking bracket.</summary>
    public NoisyTail(double[] losses, double[] probabilities, double level, double noise)
    {
        double unit = Gaussian.Quantile(level);
        double low = TensorPrimitives.Min(losses) + (noise * unit);
        double high = TensorPrimitives.Max(losses) + (noise * unit);
        Threshold = Math.Clamp(double.Hypot(TailStatistics.Volatility(losses, probabilities), noise) * unit, low, high);
        var scores = new double[losses.Length];
        var tails = new double[losses.Length];
        var densities = new double[losses.Length];
        for (int step = 0; ; step++)
        {
            Vectors.Rescale(losses, Threshold, 1 / noise, scores);
            Gaussian.CdfAndDensity(scores, tails, densities);
            double surplus = Vectors.Dot(probabilities, tails) - (1 - level);
            if (surplus > 0)
            {
                low = Threshold;
            }
            else
            {
                high = Threshold;
            }

            double newton = Threshold + (noise * surplus / Vectors.Dot(probabilities, densities));
            double next = newton > low && newton < high ? newton : 0.5 * (low + high);
            if (Math.Abs(surplus) <= Tolerance * (1 - level) || newton == Threshold || next == Threshold || step == MaxSteps)
            {
                break;
            }

            Threshold = next;
        }

        TensorPrimitives.Multiply(tails, probabilities, tails);
        TensorPrimitives.Divide(tails, 1 - level, tails);
        Weights = tails;
        MeanScore = Vectors.Dot(probabilities, densities) / (1 - level);

        // E[(z + Z)⁺] = z·Φ(z) + φ(z)
        Shortfall = Threshold + (noise * (Vectors.Dot(Weights, scores) + MeanScore));
    }

    /// <summary>v: the value at risk.</summary>
    public double Threshold { get; }

    /// <summary>Each scenario's share of the tail: its probability times Φ((loss − v)/s), over 1 − α.</summary>
    public double[] Weights { get; }

    /// <summary>The mean of the noise in the tail, over s.</summary>
    public double MeanScore { get; }

    public double Shortfall { get; }
}
