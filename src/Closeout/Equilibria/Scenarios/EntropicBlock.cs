using System.Numerics.Tensors;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// Entropic risk: paper, equation (2.9). Smoothing lowers the aversion at first, so that Newton's method is not lost where
/// one scenario takes nearly all the weight.
/// </summary>
internal sealed class EntropicBlock(ScenarioHedger hedger, double[] exposure, double scale, double aversion)
    : NewtonBlock(hedger, exposure, scale)
{
    /// <summary>Weights below e⁻³⁰⁰ add nothing, and would slow every later product down as denormals.</summary>
    private const double LeastExponent = -300;

    private readonly double aversion = aversion;
    private readonly double[] losses = new double[hedger.Basis.Probabilities.Length];
    private readonly double[] change = new double[hedger.Basis.Probabilities.Length];
    private readonly double[] weights = new double[hedger.Basis.Probabilities.Length];

    /// <summary>The aversion, as smoothed.</summary>
    private double current = aversion;

    public override double ExactBelow => 1 / (aversion * Scale);

    public override Linearisation Linearise(double smoothing)
    {
        current = Math.Min(aversion, 1 / smoothing);
        Basis.Losses(Hedger.Unhedged, NetExposure, losses);
        Tilt(0);
        double[] gradient = Basis.Marginals(weights);
        return new(gradient, Vectors.Scale(current, gradient), current) { ScenarioCurvatures = Vectors.Scale(current, weights) };
    }

    public override double SetDirection(double[] direction)
    {
        Basis.Losses(null, direction, change);
        return Vectors.Dot(weights, change);
    }

    public override double Slope(double fraction)
    {
        Tilt(fraction);
        return Vectors.Dot(weights, change);
    }

    /// <summary>For any weights π, the risk is at least π·loss − entropy(π)/ϱ.</summary>
    public override (double Value, double[] Marginals) LowerBound()
    {
        Basis.Losses(Hedger.Unhedged, NetExposure, losses);
        Tilt(0);
        double expected = Vectors.Dot(weights, losses);
        double entropy = current * (expected - TailStatistics.Entropic(losses, Basis.Probabilities, current));
        return (expected - (entropy / aversion), Basis.Marginals(weights));
    }

    /// <summary>weights ∝ probability·exp(ϱ·loss), with the largest loss taken off before exponentiating.</summary>
    private void Tilt(double fraction)
    {
        TensorPrimitives.MultiplyAdd(change, fraction, losses, weights);
        TensorPrimitives.Subtract(weights, TensorPrimitives.Max(weights), weights);
        TensorPrimitives.Multiply(weights, current, weights);

        TensorPrimitives.Max(weights, LeastExponent, weights);
        TensorPrimitives.Exp(weights, weights);
        TensorPrimitives.Multiply(weights, Basis.Probabilities, weights);
        TensorPrimitives.Divide(weights, Vectors.Sum(weights), weights);
    }
}
