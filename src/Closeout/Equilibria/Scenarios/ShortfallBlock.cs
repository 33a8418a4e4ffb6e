using System.Numerics.Tensors;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// Expected shortfall (paper, equation (2.13)) as min over v of v + E[ψ(loss − v)]/(1 − α), where ψ is a rounded
/// positive part. The threshold v is private, and is eliminated from each Newton step.
/// </summary>
internal abstract class ShortfallBlock : NewtonBlock
{
    /// <summary>Keeps the threshold's step finite where no scenario is near it. It is in units of 1 over the scale.</summary>
    private const double ThresholdRidge = 1e-9;

    private double threshold;
    private double thresholdChange;
    private double thresholdGradient;
    private double thresholdCurvature;
    private double[] coupling = [];

    protected ShortfallBlock(ScenarioHedger hedger, double[] exposure, double scale)
        : base(hedger, exposure, scale)
    {
        int count = Basis.Probabilities.Length;
        Level = ((ExpectedShortfall)hedger.Measure).Level;
        Caps = Vectors.Scale(1 / (1 - Level), Basis.Probabilities);
        Excess = new double[count];
        Change = new double[count];
        Weights = new double[count];
        Curvatures = new double[count];
        Width = hedger.Noise;
        threshold = double.NaN;
    }

    protected double Level { get; }

    /// <summary>The most weight that each scenario can take: its probability over 1 − α.</summary>
    protected double[] Caps { get; }

    /// <summary>loss − v in each scenario.</summary>
    protected double[] Excess { get; }

    /// <summary>The change in <see cref="Excess"/> over a full step.</summary>
    protected double[] Change { get; }

    /// <summary>cap·ψ′ in each scenario.</summary>
    protected double[] Weights { get; }

    /// <summary>cap·ψ″ in each scenario, or a stand-in for it.</summary>
    protected double[] Curvatures { get; }

    protected double Width { get; private set; }

    public override Linearisation Linearise(double smoothing)
    {
        double previous = Width;
        Width = Math.Max(Hedger.Noise, smoothing);
        Basis.Losses(Hedger.Unhedged, NetExposure, Excess);
        if (Width != previous || double.IsNaN(threshold))
        {
            threshold = Restart(threshold, Excess);
        }

        TensorPrimitives.Subtract(Excess, threshold, Excess);
        Differentiate();
        thresholdGradient = 1 - Vectors.Sum(Weights);
        thresholdCurvature = Vectors.Sum(Curvatures) + (ThresholdRidge / Scale);
        coupling = Basis.Marginals(Curvatures);
        double[] gradient = Vectors.Combine(Basis.Marginals(Weights), thresholdGradient / thresholdCurvature, coupling);
        return new(gradient, coupling, thresholdCurvature) { ScenarioCurvatures = Curvatures };
    }

    public override double SetDirection(double[] direction)
    {
        thresholdChange = (Vectors.Dot(coupling, direction) - thresholdGradient) / thresholdCurvature;
        Basis.Losses(null, direction, Change);
        TensorPrimitives.Subtract(Change, thresholdChange, Change);
        return thresholdChange + Vectors.Dot(Weights, Change);
    }

    public override double Slope(double fraction) => thresholdChange + WeightedChange(fraction);

    public override void Advance(double fraction) => threshold += fraction * thresholdChange;

    /// <summary>
    /// Any weights between 0 and the caps that add up to 1 give a lower bound. This makes <see cref="Weights"/> add up to 1, by
    /// mixing them with 0 or with the caps.
    /// </summary>
    /// <param name="losses">The loss in each scenario.</param>
    /// <param name="noiseRisk">What those weights gain by leaning, within each scenario, towards the worst of the noise.</param>
    protected (double Value, double[] Marginals) BoundFromWeights(double[] losses, double noiseRisk)
    {
        double sum = Vectors.Sum(Weights);
        double ofCaps = sum >= 1 ? 0 : (1 - sum) / ((1 / (1 - Level)) - sum);
        double kept = sum >= 1 ? 1 / sum : 1 - ofCaps;
        double[] weights = Vectors.Scale(kept, Weights);
        Vectors.AddScaled(weights, ofCaps, Caps);
        return (Vectors.Dot(weights, losses) + (kept * noiseRisk), Basis.Marginals(weights));
    }

    /// <summary>The threshold to go on from when the width changes. It is given NaN at the start.</summary>
    protected abstract double Restart(double current, double[] losses);

    /// <summary>Fills <see cref="Weights"/> and <see cref="Curvatures"/> from <see cref="Excess"/>.</summary>
    protected abstract void Differentiate();

    /// <summary>Σ cap·ψ′(excess + fraction·change)·change.</summary>
    protected abstract double WeightedChange(double fraction);
}
