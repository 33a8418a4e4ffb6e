using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;

namespace Closeout.Numerics;

/// <summary>The standard normal law.</summary>
/// <remarks>
/// The vector forms use two fits of our own. Each has the least greatest error at Chebyshev points, found by Lawson's reweighted
/// least squares in 70 digits, with its value at 0 held exact. <c>bench/fit_gaussian.py</c> gives their coefficients again.
/// </remarks>
internal static class Gaussian
{
    /// <summary>φ(0).</summary>
    public const double Peak = Constants.InvSqrt2Pi;

    /// <summary>The fits hold up to here, where the tail is near 10⁻³⁰⁰.</summary>
    public const double Furthest = 37;

    public static double Density(double x) => Math.Exp(-0.5 * x * x) * Peak;

    public static double Cdf(double x) => 0.5 * SpecialFunctions.Erfc(-x * Constants.Sqrt1Over2);

    public static double Quantile(double probability) => -Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * probability);

    /// <summary>Φ and φ of each x, within 10⁻¹⁵, and within 4·10⁻¹² of their own size. Past 37, the tails are 0.</summary>
    public static void CdfAndDensity(ReadOnlySpan<double> x, Span<double> cdf, Span<double> density)
    {
        ReadOnlySpan<Vector<double>> points = Lanes.Read(x);
        Span<Vector<double>> cdfs = Lanes.Of(cdf);
        Span<Vector<double>> densities = Lanes.Of(density);
        for (int v = 0; v < points.Length; v++)
        {
            (cdfs[v], densities[v]) = CdfAndDensity(points[v]);
        }

        for (int i = points.Length * Vector<double>.Count; i < x.Length; i++)
        {
            (Vector<double> below, Vector<double> height) = CdfAndDensity(Vector.Create(x[i]));
            (cdf[i], density[i]) = (below[0], height[0]);
        }
    }

    /// <summary>exp(−x²/2), for x up to 37 in size: a whole power of 2, times a polynomial that is within 3·10⁻¹⁶.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Bell(Vector<double> x)
    {
        // Adding 1.5·2⁵² rounds to a whole number, and leaves it in the low bits. With 1023 more, they are a double's exponent.
        var rounder = Vector.Create((1.5 * (1L << 52)) + 1023);
        Vector<double> power = x * x * (-0.5 / Constants.Ln2);
        Vector<double> rounded = power + rounder;
        Vector<double> f = power - (rounded - rounder);
        Vector<double> sum = Step(Vector.Create(7.038228657479634e-09), f, 1.0208348004532973e-07);
        sum = Step(Step(Step(sum, f, 1.3215653438106918e-06), f, 1.5252659292995596e-05), f, 0.00015403529994318976);
        sum = Step(Step(Step(sum, f, 0.0013333558226044223), f, 0.009618129107983158), f, 0.05550410866448002);
        sum = Step(Step(Step(sum, f, 0.240226506959091), f, 0.6931471805599493), f, 1);
        return sum * Vector.AsVectorDouble(Vector.AsVectorInt64(rounded) << 52);
    }

    /// <summary>
    /// Φ(−x)/exp(−x²/2), which is Mills' ratio times φ(0), for x from 0 to 37. It is this over <see cref="MillsDenominator"/>, so
    /// that two of them can share a division. The fit's relative error is weighted by max(Φ(−x), 10⁻⁴).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> MillsNumerator(Vector<double> x)
    {
        Vector<double> sum = Step(Vector.Create(3.053862241763959e-05), x, 0.0006349481318308111);
        sum = Step(Step(Step(sum, x, 0.006284395896922251), x, 0.03792742445266579), x, 0.15018024451675216);
        return Step(Step(Step(sum, x, 0.39143694046916216), x, 0.6295257248087182), x, 0.5);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> MillsDenominator(Vector<double> x)
    {
        Vector<double> sum = Step(Step(Vector.Create(7.654897478297832e-05), x, 0.0015915788908293178), x, 0.01582919629825298);
        sum = Step(Step(Step(sum, x, 0.09666143680154086), x, 0.39204771477105643), x, 1.0730408410225447);
        return Step(Step(Step(sum, x, 1.9240713662159659), x, 2.0569360104202064), x, 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<double> Cdf, Vector<double> Density) CdfAndDensity(Vector<double> x)
    {
        var furthest = Vector.Create(Furthest);
        var size = Vector.MinNative(Vector.Abs(x), furthest);
        var bell = Vector.ConditionalSelect(Vector.LessThan(size, furthest), Bell(size), Vector<double>.Zero);
        Vector<double> tail = bell * (MillsNumerator(size) / MillsDenominator(size));
        return (Vector.ConditionalSelect(Vector.LessThan(x, Vector<double>.Zero), tail, Vector<double>.One - tail), bell * Peak);
    }

    /// <summary>One step of Horner's rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Step(Vector<double> sum, Vector<double> x, double coefficient) =>
        Vector.MultiplyAddEstimate(sum, x, Vector.Create(coefficient));
}
