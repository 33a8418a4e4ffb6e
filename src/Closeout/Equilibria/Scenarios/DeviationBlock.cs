using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>k·√(s² + |exposure|²). Smoothing keeps s above zero.</summary>
internal sealed class DeviationBlock(ScenarioHedger hedger, double[] exposure, double scale, double multiplier)
    : NewtonBlock(hedger, exposure, scale)
{
    private readonly double residual = hedger.ResidualVolatility;
    private double current = hedger.ResidualVolatility;
    private double[] direction = [];

    public override double ExactBelow => residual / Scale;

    public override Linearisation Linearise(double smoothing)
    {
        current = Math.Max(residual, smoothing);
        double volatility = double.Hypot(current, Vectors.Norm(NetExposure));
        double slope = multiplier / volatility;
        return new(Vectors.Scale(slope, NetExposure), NetExposure, volatility * volatility / slope) { Diagonal = slope };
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

    /// <summary>With no residual the risk is a cone, which is straight along the exposure, and kinked at none.</summary>
    public override IReadOnlyList<double[]>? StraightDirections()
    {
        if (residual > 0)
        {
            return null;
        }

        double length = Vectors.Norm(NetExposure);
        return length > KinkWidths * current ? [Vectors.Scale(1 / length, NetExposure)] : [];
    }
}
