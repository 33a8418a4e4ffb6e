using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>One hedger's smoothed risk, as a function of its net exposures, during one solve.</summary>
internal abstract class NewtonBlock(ScenarioHedger hedger, double[] exposure, double scale)
{
    /// <summary>A direction is new if others leave this much of its unit length unexplained.</summary>
    public const double DirectionTolerance = 1e-7;

    /// <summary>An amount within this many widths of smoothing of a kink lies on the kink.</summary>
    protected const double KinkWidths = 1e3;

    public ScenarioHedger Hedger => hedger;

    public double[] NetExposure => exposure;

    /// <summary>The size that it came with. Convergence is judged by this, which no step can enlarge.</summary>
    public double Size { get; } = scale;

    /// <summary>What smoothing and damping are relative to.</summary>
    public double Scale { get; private set; } = scale;

    /// <summary>The smoothing, relative to the scale, at and below which this block is its exact risk.</summary>
    public abstract double ExactBelow { get; }

    /// <summary>Whether its exact risk needs no smoothing. Its <see cref="LowerBound"/> then holds before any step too.</summary>
    public bool IsSmooth => ExactBelow >= CoupledNewton.FinalSmoothing;

    /// <summary>Whether it has no risk of its own, and would hold no exposure but for smoothing.</summary>
    public bool IsFlat =>
        hedger.Measure is not Entropic
        && ExactBelow == 0
        && hedger.Unhedged is null
        && Vectors.Norm(exposure) <= KinkWidths * CoupledNewton.FinalSmoothing * Scale;

    public ScenarioBasis Basis => hedger.Basis;

    /// <summary>Lets the scale grow to what the block holds.</summary>
    public void Rescale() => Scale = Math.Max(Scale, Vectors.Norm(exposure));

    /// <summary>The gradient and curvature at the current point, with any private variable eliminated.</summary>
    /// <param name="smoothing">The width, in money, over which kinks are rounded.</param>
    public abstract Linearisation Linearise(double smoothing);

    /// <summary>Fixes the direction of the next step, and returns the slope of the risk along it.</summary>
    public abstract double SetDirection(double[] direction);

    /// <summary>The slope of the risk along the direction, a fraction of the way.</summary>
    public abstract double Slope(double fraction);

    /// <summary>Moves private variables a fraction of the way. The caller moves <see cref="NetExposure"/>.</summary>
    public virtual void Advance(double fraction) { }

    /// <summary>
    /// An affine function below the exact risk, less the fixed risk, that nearly touches it here, after the last step.
    /// </summary>
    /// <returns>Its value at the current point, and its slope.</returns>
    public abstract (double Value, double[] Marginals) LowerBound();

    /// <summary>A basis of the directions in which the risk is straight. Null if it is curved in all of them.</summary>
    public virtual IReadOnlyList<double[]>? StraightDirections() => null;
}
