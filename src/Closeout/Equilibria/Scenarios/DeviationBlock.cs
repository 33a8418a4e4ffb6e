using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>k·√(s² + |open|²). Smoothing keeps s above zero.</summary>
internal sealed class DeviationBlock(ScenarioHedger hedger, double[] open, double scale, double multiplier)
    : NewtonBlock(hedger, open, scale)
{
    private readonly double residual = hedger.ResidualVolatility;
    private double current;
    private double[] direction = [];

    public override double ExactBelow => residual / Scale;

    public override Linearisation Linearise(double smoothing)
    {
        current = Math.Max(residual, smoothing);
        double volatility = double.Hypot(current, Vectors.Norm(Open));
        double slope = multiplier / volatility;
        double[][] curvature = [.. Enumerable.Range(0, Open.Length).Select(j => (double[])[.. new double[j], slope])];
        double magnitude = Centre(curvature, Open, volatility * volatility / slope);
        return new(Vectors.Scale(slope, Open), curvature, magnitude);
    }

    public override double Aim(double[] direction)
    {
        this.direction = direction;
        return Slope(0);
    }

    public override double Slope(double fraction)
    {
        double[] moved = Vectors.Combine(Open, fraction, direction);
        return multiplier * Vectors.Dot(moved, direction) / double.Hypot(current, Vectors.Norm(moved));
    }

    /// <summary>The Cauchy–Schwarz bound along the unit vector (smoothed s, open).</summary>
    public override (double Value, double[] Marginals) Minorant()
    {
        double slope = multiplier / double.Hypot(current, Vectors.Norm(Open));
        return (slope * ((current * residual) + Vectors.Dot(Open, Open)), Vectors.Scale(slope, Open));
    }

    public override IReadOnlyList<double[]>? StraightDirections() =>
        residual > 0 ? null
        : Vectors.Norm(Open) > 1e3 * current ? [Vectors.Scale(1 / Vectors.Norm(Open), Open)]
        : [];
}
