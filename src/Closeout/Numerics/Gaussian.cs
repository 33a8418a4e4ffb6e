using MathNet.Numerics;

namespace Closeout.Numerics;

/// <summary>The standard normal law.</summary>
internal static class Gaussian
{
    public static double Density(double x) => Math.Exp(-0.5 * x * x) * Constants.InvSqrt2Pi;

    public static double Cdf(double x) => 0.5 * SpecialFunctions.Erfc(-x * Constants.Sqrt1Over2);

    public static double Quantile(double probability) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * probability);
}
