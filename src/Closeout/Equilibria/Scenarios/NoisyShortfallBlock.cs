using System.Numerics.Tensors;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>Expected shortfall of the table plus independent normal noise of volatility s: ψ(z) = E[(z + s·Z)⁺].</summary>
internal sealed class NoisyShortfallBlock(ScenarioHedger hedger, double[] exposure, double scale)
    : ShortfallBlock(hedger, exposure, scale)
{
    /// <summary>Past this many deviations the normal law is 0 or 1 to rounding.</summary>
    private const double Reach = 9;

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

        return (Vectors.Dot(Weights, losses) + (Hedger.Noise * noiseGain), Basis.Marginals(Weights));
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

    private static double Cdf(double z) =>
        z < -Reach ? 0
        : z > Reach ? 1
        : Gaussian.Cdf(z);

    private static double Density(double z) => Math.Abs(z) > Reach ? 0 : Gaussian.Density(z);

    /// <summary>The quantile of loss plus noise, by Newton's method inside a shrinking bracket.</summary>
    private static double Quantile(double[] losses, double[] probabilities, double level, double noise)
    {
        double shift = noise * Gaussian.Quantile(level);
        (double low, double high) = (TensorPrimitives.Min(losses) + shift, TensorPrimitives.Max(losses) + shift);
        double spread = Math.Sqrt(Vectors.Dot(probabilities, Vectors.Multiply(losses, losses)));
        double threshold = Math.Clamp(double.Hypot(spread, noise) * Gaussian.Quantile(level), low, high);
        for (int iteration = 0; iteration < 200 && low < high; iteration++)
        {
            (double surplus, double density) = (level - 1, 0);
            for (int s = 0; s < losses.Length; s++)
            {
                surplus += probabilities[s] * Cdf((losses[s] - threshold) / noise);
                density += probabilities[s] * Density((losses[s] - threshold) / noise) / noise;
            }

            if (Math.Abs(surplus) <= 1e-12 * (1 - level))
            {
                break;
            }

            (low, high) = surplus > 0 ? (threshold, high) : (low, threshold);
            double next = threshold + (surplus / density);
            threshold = next > low && next < high ? next : 0.5 * (low + high);
        }

        return threshold;
    }
}
