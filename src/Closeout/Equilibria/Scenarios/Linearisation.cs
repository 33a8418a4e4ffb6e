using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>A quadratic model of a block's risk, whose curvature is M − a·aᵀ/t.</summary>
/// <param name="Gradient">The derivative in each net exposure.</param>
/// <param name="Coupling">a.</param>
/// <param name="Pivot">t.</param>
internal sealed record Linearisation(double[] Gradient, double[] Coupling, double Pivot)
{
    /// <summary>
    /// The c of M = Σ c·f·fᵀ over the scenarios. Then a = ±Σ c·f and t is about Σc, so the curvature is the variance of the
    /// factors f under the weights c. Null if M is a multiple of the identity.
    /// </summary>
    public double[]? ScenarioCurvatures { get; init; }

    /// <summary>That multiple.</summary>
    public double Diagonal { get; init; }

    /// <summary>The curvature's lower triangle, and the trace of M, which bounds its rounding.</summary>
    public (double[][] Lower, double Magnitude) Curvature(ScenarioBasis basis)
    {
        double[][] lower = ScenarioCurvatures is null
            ? Matrices.LowerTriangle(basis.Rank)
            : basis.SecondMoments(ScenarioCurvatures);
        double trace = 0;
        for (int j = 0; j < lower.Length; j++)
        {
            lower[j][j] += Diagonal;
            trace += lower[j][j];
            Vectors.AddScaled(lower[j], -Coupling[j] / Pivot, Coupling.AsSpan(0, j + 1));
        }

        return (lower, trace);
    }
}
