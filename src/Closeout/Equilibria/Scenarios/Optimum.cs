using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>The net exposure that a hedger chooses, with the evidence for it. Risks leave out the hedger's fixed risk.</summary>
/// <param name="NetExposure">Its loadings.</param>
/// <param name="Risk">The exact risk there.</param>
/// <param name="LowerBound">The value there of an affine function that is nowhere above the risk.</param>
/// <param name="Marginals">That function's slope: the premia at which this is optimal.</param>
/// <param name="Size">The amount of money that errors are judged against.</param>
internal sealed record Optimum(double[] NetExposure, double Risk, double LowerBound, double[] Marginals, double Size)
{
    /// <summary>Where a block has ended, moved to an exposure that differs from that by little.</summary>
    public static Optimum Of(NewtonBlock block, double[] exposure)
    {
        double risk = block.Hedger.VariableRiskAt(exposure);
        if (exposure.Length == 0)
        {
            return new(exposure, risk, risk, [], block.Size);
        }

        (double bound, double[] marginals) = block.LowerBound();
        bound += Vectors.Dot(marginals, Vectors.Subtract(exposure, block.NetExposure));
        return new(exposure, risk, bound, marginals, block.Size);
    }

    /// <summary>The optimum, at the same premia, of a hedger of the same kind and a multiple of the size.</summary>
    public Optimum Times(double factor) =>
        new(Vectors.Scale(factor, NetExposure), factor * Risk, factor * LowerBound, Marginals, factor * Size);
}
