using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>k·√(s² + |exposure|²). Smoothing keeps s above zero.</summary>
internal sealed class DeviationBlock(ScenarioHedger hedger, double[] exposure, double scale, double multiplier)
    : NewtonBlock(hedger, exposure, scale)
{
    private readonly double residual = hedger.ResidualVolatility;
    private double current;
    private double[] direction = [];

    public override double ExactBelow => residual / Scale;

    public override Linearisation Linearise(double smoothing)
    {
        current = Math.Max(residual, smoothing);
        double volatility = double.Hypot(current, Vectors.Norm(NetExposure));
        double slope = multiplier / volatility;
        double[][] curvature = [.. Enumerable.Range(0, NetExposure.Length).Select(j => (double[])[.. new double[j], slope])];
        double magnitude = Centre(curvature, NetExposure, volatility * volatility / slope);
        return new(Vectors.Scale(slope, NetExposure), curvature, magnitude);
    }

    public override double SetDirection(double[] direction)
    {
        this.direction = direction;
        return Slope(0);
    }

    public override double Slope(double fraction)
    {
        double[] moved = Vectors.Combine(NetExposure, fraction, direction);
        return multiplier * Vectors.Dot(moved, direction) / double.Hypot(current, Vectors.Norm(moved));
    }

    /// <summary>The Cauchy–Schwarz bound along the unit vector (smoothed s, exposure).</summary>
    public override (double Value, double[] Marginals) LowerBound()
    {
        double slope = multiplier / double.Hypot(current, Vectors.Norm(NetExposure));
        return (slope * ((current * residual) + Vectors.Dot(NetExposure, NetExposure)), Vectors.Scale(slope, NetExposure));
    }

    public override IReadOnlyList<double[]>? StraightDirections() =>
        residual > 0 ? null
        : Vectors.Norm(NetExposure) > 1e3 * current ? [Vectors.Scale(1 / Vectors.Norm(NetExposure), NetExposure)]
        : [];
}
