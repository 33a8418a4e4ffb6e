using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>One hedger's smoothed risk, as a function of its net exposures, during one solve.</summary>
internal abstract class NewtonBlock(ScenarioHedger hedger, double[] exposure, double scale)
{
    public ScenarioHedger Hedger => hedger;

    public double[] NetExposure => exposure;

    /// <summary>The size that it came with. Convergence is judged by this, which no step can enlarge.</summary>
    public double Size { get; } = scale;

    /// <summary>What smoothing and damping are relative to.</summary>
    public double Scale { get; private set; } = scale;

    /// <summary>The smoothing, relative to the scale, at and below which this block is its exact risk.</summary>
    public abstract double ExactBelow { get; }

    protected ScenarioBasis Basis => hedger.Basis;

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

    /// <summary>An affine function below the exact risk that nearly touches it here, after the last step.</summary>
    /// <returns>Its value at the current point, and its slope.</returns>
    public abstract (double Value, double[] Marginals) LowerBound();

    /// <summary>A basis of the directions in which the risk is straight. Null if it is curved in all of them.</summary>
    public virtual IReadOnlyList<double[]>? StraightDirections() => null;

    /// <summary>moments − a·aᵀ/total on the lower triangle, in place, with the trace of the moments.</summary>
    protected static double Centre(double[][] moments, double[] sums, double total)
    {
        double trace = 0;
        for (int j = 0; j < moments.Length; j++)
        {
            trace += moments[j][j];
            for (int k = 0; k <= j; k++)
            {
                moments[j][k] -= sums[j] * sums[k] / total;
            }
        }

        return trace;
    }
}

/// <summary>A quadratic model of a block's risk.</summary>
/// <param name="Gradient">The derivative in each net exposure.</param>
/// <param name="Curvature">The lower triangle of a positive semi-definite matrix.</param>
/// <param name="Magnitude">The size of the terms that the curvature was summed from, which bounds its rounding.</param>
internal sealed record Linearisation(double[] Gradient, double[][] Curvature, double Magnitude);
