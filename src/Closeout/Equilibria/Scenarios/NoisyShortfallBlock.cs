using System.Numerics.Tensors;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>Expected shortfall of the table plus independent normal noise of volatility s: ψ(z) = E[(z + s·Z)⁺].</summary>
internal sealed class NoisyShortfallBlock(ScenarioHedger hedger, double[] exposure, double scale)
    : ShortfallBlock(hedger, exposure, scale)
{
    private readonly double[] scores = new double[hedger.Basis.Probabilities.Length];
    private readonly double[] tails = new double[hedger.Basis.Probabilities.Length];
    private readonly double[] densities = new double[hedger.Basis.Probabilities.Length];

    public override double ExactBelow => Hedger.Noise / Scale;

    /// <summary>The tangent at the current point: a convex function lies above it.</summary>
    public override (double Value, double[] Marginals) LowerBound()
    {
        var losses = new double[Excess.Length];
        Basis.Losses(Hedger.Unhedged, NetExposure, losses);
        var tail = new NoisyTail(losses, Basis.Probabilities, Level, Width);
        tail.Weights.CopyTo(Weights, 0);
        return BoundFromWeights(losses, Hedger.Noise * tail.MeanScore);
    }

    protected override double Restart(double current, double[] losses) =>
        new NoisyTail(losses, Basis.Probabilities, Level, Width).Threshold;

    protected override void Differentiate()
    {
        TensorPrimitives.Divide(Excess, Width, scores);
        Gaussian.CdfAndDensity(scores, Weights, Curvatures);
        TensorPrimitives.Multiply(Weights, Caps, Weights);
        TensorPrimitives.Multiply(Curvatures, Caps, Curvatures);
        TensorPrimitives.Divide(Curvatures, Width, Curvatures);
    }

    protected override double WeightedChange(double fraction)
    {
        TensorPrimitives.MultiplyAdd(Change, fraction, Excess, scores);
        TensorPrimitives.Divide(scores, Width, scores);
        Gaussian.CdfAndDensity(scores, tails, densities);
        TensorPrimitives.Multiply(tails, Caps, tails);
        return Vectors.Dot(tails, Change);
    }
}
