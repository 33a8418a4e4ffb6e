using System.Numerics.Tensors;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>Expected shortfall of the table plus independent normal noise of volatility s: ψ(z) = E[(z + s·Z)⁺].</summary>
internal sealed class NoisyShortfallBlock(ScenarioHedger hedger, double[] exposure, double scale)
    : ShortfallBlock(hedger, exposure, scale)
{
    /// <summary>Past this many deviations the normal law is 0 or 1 to rounding.</summary>
    private const double Reach = 9;

    /// <summary>A quantile is found when the probability above it is right to this share.</summary>
    private const double TailTolerance = 1e-12;

    /// <summary>More halvings than it takes to close any bracket, should Newton's steps all fail.</summary>
    private const int MaxQuantileSteps = 200;

    public override double ExactBelow => Hedger.Noise / Scale;

    public static double Shortfall(double[] losses, double[] probabilities, double level, double noise)
    {
        double threshold = Quantile(losses, probabilities, level, noise);
        double excess = 0;
        for (int s = 0; s < losses.Length; s++)
        {
            double z = (losses[s] - threshold) / noise;
            excess += probabilities[s] * ((z * Cdf(z)) + Density(z));
        }

        return threshold + (noise * excess / (1 - level));
    }

    /// <summary>The tangent at the current point: a convex function lies above it.</summary>
    public override (double Value, double[] Marginals) LowerBound()
    {
        var losses = new double[Excess.Length];
        Basis.Losses(Hedger.Unhedged, NetExposure, losses);
        double threshold = Quantile(losses, Basis.Probabilities, Level, Width);
        double noiseGain = 0;
        for (int s = 0; s < losses.Length; s++)
        {
            Weights[s] = Caps[s] * Cdf((losses[s] - threshold) / Width);
            noiseGain += Caps[s] * Density((losses[s] - threshold) / Width);
        }

        return BoundFromWeights(losses, Hedger.Noise * noiseGain);
    }

    protected override double Restart(double current, double[] losses) => Quantile(losses, Basis.Probabilities, Level, Width);

    protected override void Differentiate()
    {
        for (int s = 0; s < Excess.Length; s++)
        {
            Weights[s] = Caps[s] * Cdf(Excess[s] / Width);
            Curvatures[s] = Caps[s] * Density(Excess[s] / Width) / Width;
        }
    }

    protected override double WeightedChange(double fraction)
    {
        double sum = 0;
        for (int s = 0; s < Excess.Length; s++)
        {
            sum += Caps[s] * Cdf((Excess[s] + (fraction * Change[s])) / Width) * Change[s];
        }

        return sum;
    }

    private static double Cdf(double z)
    {
        if (Math.Abs(z) > Reach)
        {
            return z < 0 ? 0 : 1;
        }

        return Gaussian.Cdf(z);
    }

    private static double Density(double z) => Math.Abs(z) > Reach ? 0 : Gaussian.Density(z);

    /// <summary>The quantile of loss plus noise, by Newton's method inside a shrinking bracket.</summary>
    private static double Quantile(double[] losses, double[] probabilities, double level, double noise)
    {
        double shift = noise * Gaussian.Quantile(level);
        double low = TensorPrimitives.Min(losses) + shift;
        double high = TensorPrimitives.Max(losses) + shift;
        double spread = Math.Sqrt(Vectors.Dot(probabilities, Vectors.Multiply(losses, losses)));
        double threshold = Math.Clamp(double.Hypot(spread, noise) * Gaussian.Quantile(level), low, high);
        var tails = new double[losses.Length];
        for (int step = 0; step < MaxQuantileSteps && low < high; step++)
        {
            double density = 0;
            for (int s = 0; s < losses.Length; s++)
            {
                double z = (losses[s] - threshold) / noise;
                tails[s] = Cdf(z);
                density += probabilities[s] * Density(z);
            }

            double surplus = Vectors.Dot(probabilities, tails) - (1 - level);
            if (Math.Abs(surplus) <= TailTolerance * (1 - level))
            {
                break;
            }

            if (surplus > 0)
            {
                low = threshold;
            }
            else
            {
                high = threshold;
            }

            double newton = threshold + (noise * surplus / density);
            double next = newton > low && newton < high ? newton : 0.5 * (low + high);
            if (newton == threshold || next == threshold)
            {
                break;
            }

            threshold = next;
        }

        return threshold;
    }
}
