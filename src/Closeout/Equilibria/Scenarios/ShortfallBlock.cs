using System.Numerics.Tensors;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// Expected shortfall as min over v of v + E[ψ(loss − v)]/(1 − α), where ψ is a rounded positive part.
/// The threshold v is private, and is eliminated from each Newton step.
/// </summary>
internal abstract class ShortfallBlock : NewtonBlock
{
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
        (Excess, Change, Weights, Curvatures) = (new double[count], new double[count], new double[count], new double[count]);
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
        if (Width != previous)
        {
            threshold = Restart(threshold, Excess);
        }

        TensorPrimitives.Subtract(Excess, threshold, Excess);
        Differentiate();
        thresholdGradient = 1 - Vectors.Sum(Weights);
        thresholdCurvature = Vectors.Sum(Curvatures) + (1e-9 / Scale);
        coupling = Basis.Marginals(Curvatures);
        double[][] curvature = Basis.SecondMoments(Curvatures);
        double magnitude = Centre(curvature, coupling, thresholdCurvature);
        return new(
            Vectors.Combine(Basis.Marginals(Weights), thresholdGradient / thresholdCurvature, coupling),
            curvature,
            magnitude
        );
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

    /// <summary>The threshold to go on from when the width changes. It is given NaN at the start.</summary>
    protected abstract double Restart(double current, double[] losses);

    /// <summary>Fills <see cref="Weights"/> and <see cref="Curvatures"/> from <see cref="Excess"/>.</summary>
    protected abstract void Differentiate();

    /// <summary>Σ cap·ψ′(excess + fraction·change)·change.</summary>
    protected abstract double WeightedChange(double fraction);
}
