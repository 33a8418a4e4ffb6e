using MathNet.Numerics;

namespace Closeout.Numerics;

/// <summary>
/// A symmetric law with mean 0 and variance 1: the law of every standardised portfolio on an elliptical market.
/// </summary>
internal abstract class UnitLaw
{
    /// <summary>Past this, Student's law is the normal one to more digits than the log-gamma function keeps.</summary>
    private const double NormalDegreesOfFreedom = 1e7;

    /// <summary>The radial excess is tabulated in t = a/(a + this), up to a radius past which a table loses its digits.</summary>
    private const double RadialScale = 4;
    private const double LastTabulatedRadius = 400;

    private HermiteTable? radialExcesses;

    public static UnitLaw Of(double? degreesOfFreedom) =>
        degreesOfFreedom is double dof and <= NormalDegreesOfFreedom ? new StudentLaw(dof) : new NormalLaw();

    public abstract double Density(double x);

    /// <summary>P(X > x).</summary>
    public abstract double Tail(double x);

    /// <summary>The x with P(X > x) = <paramref name="tail"/>.</summary>
    public abstract double UpperQuantile(double tail);

    /// <summary>E[(r − a)⁺] for a ≥ 0, where r is the length of two uncorrelated coordinates.</summary>
    public abstract double RadialExcess(double a);

    /// <summary>The same from a table, to about six digits, and fast enough for an integrand.</summary>
    public double FastRadialExcess(double a)
    {
        radialExcesses ??= new HermiteTable(LastTabulatedRadius / (LastTabulatedRadius + RadialScale), 2048, RadialNode);
        return a < LastTabulatedRadius ? radialExcesses.At(a / (a + RadialScale)) : RadialExcess(a);
    }

    public double Quantile(double level) => -UpperQuantile(level);

    /// <summary>E[(X − a)⁺].</summary>
    public double Excess(double a) => Math.Max(0, PartialMean(a) - (a * Tail(a)));

    /// <summary>Paper, equation (2.13), for a continuous law: E[X; X > VaR]/(1 − α).</summary>
    public double Shortfall(double level) => PartialMean(Quantile(level)) / (1 - level);

    /// <summary>E[X; X > a].</summary>
    protected abstract double PartialMean(double a);

    /// <summary>P(r > a).</summary>
    protected abstract double RadialTail(double a);

    private (double Value, double Slope) RadialNode(double t)
    {
        double a = RadialScale * t / (1 - t);
        return (RadialExcess(a), -RadialTail(a) * RadialScale / ((1 - t) * (1 - t)));
    }
}

internal sealed class NormalLaw : UnitLaw
{
    public override double Density(double x) => Gaussian.Density(x);

    public override double Tail(double x) => Gaussian.Cdf(-x);

    public override double UpperQuantile(double tail) => -Gaussian.Quantile(tail);

    public override double RadialExcess(double a) => Constants.Sqrt2Pi * Tail(a);

    protected override double PartialMean(double a) => Density(a);

    protected override double RadialTail(double a) => Math.Exp(-0.5 * a * a);
}

/// <summary>Student's law, scaled by √((ν − 2)/ν).</summary>
internal sealed class StudentLaw(double dof) : UnitLaw
{
    private readonly double scale = Math.Sqrt((dof - 2) / dof);
    private readonly double peak = Peak(dof);
    private readonly double radialPeak = Peak(dof - 1);

    public double DegreesOfFreedom => dof;

    public override double Density(double x) => peak / scale * Math.Pow(1 + (x * x / (dof - 2)), -0.5 * (dof + 1));

    public override double Tail(double x) => RawTail(x / scale, dof);

    /// <summary>
    /// Newton's method on the logarithm of the tail, because library inverses fail far out and near the median.
    /// </summary>
    public override double UpperQuantile(double tail)
    {
        if (tail >= 0.5)
        {
            return tail == 0.5 ? 0 : -UpperQuantile(1 - tail);
        }

        // In y = asinh(x) the log tail is nearly straight for a heavy law, and concave for a light one.
        double y = Math.Asinh(-Gaussian.Quantile(tail) * scale);
        for (int iteration = 0; iteration < 200; iteration++)
        {
            double x = Math.Sinh(y);
            double current = Tail(x);
            double step = Math.Log(current / tail) * current / (Density(x) * Math.Cosh(y));
            y += Math.Clamp(step, -0.5 * y, 4);
            if (Math.Abs(step) <= 1e-11 * y)
            {
                break;
            }
        }

        return Math.Sinh(y);
    }

    /// <summary>The radius's tail is a Student density with one degree fewer.</summary>
    public override double RadialExcess(double a)
    {
        double stretch = Math.Sqrt((dof - 1) / (dof - 2));
        return RawTail(a * stretch, dof - 1) / (stretch * radialPeak);
    }

    protected override double PartialMean(double a) =>
        peak / scale * (dof - 2) / (dof - 1) * Math.Pow(1 + (a * a / (dof - 2)), -0.5 * (dof - 1));

    protected override double RadialTail(double a) => Math.Pow(1 + (a * a / (dof - 2)), -0.5 * dof);

    private static double Peak(double dof) =>
        Math.Exp(SpecialFunctions.GammaLn(0.5 * (dof + 1)) - SpecialFunctions.GammaLn(0.5 * dof)) / Math.Sqrt(dof * Math.PI);

    private static double RawTail(double t, double dof)
    {
        double square = t * t;
        double beyond =
            square < 1
                ? 1 - SpecialFunctions.BetaRegularized(0.5, 0.5 * dof, square / (dof + square))
                : SpecialFunctions.BetaRegularized(0.5 * dof, 0.5, dof / (dof + square));
        return t >= 0 ? 0.5 * beyond : 1 - (0.5 * beyond);
    }
}
