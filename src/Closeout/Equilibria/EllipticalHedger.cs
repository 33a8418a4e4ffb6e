using Closeout.Numerics;

namespace Closeout.Equilibria;

/// <summary>
/// A hedger whose risk is ϱσ²/2 or kσ, where σ = √(s² + |q + β|²). An entropic one has an infinite k, and the other
/// kind a zero ϱ.
/// </summary>
/// <param name="factor">The factor of the covariance Γ, which defines the length |·|.</param>
/// <param name="beta">β: the portfolio that replicates the hedgeable part of the receivable.</param>
/// <param name="betaLength">|β|, as the scale of rounding errors.</param>
/// <param name="residual">s: the volatility that is left.</param>
/// <param name="aversion">ϱ.</param>
/// <param name="multiplier">k.</param>
internal sealed class EllipticalHedger(
    Cholesky factor,
    double[] beta,
    double betaLength,
    double residual,
    double aversion,
    double multiplier
) : Hedger
{
    public double[] Beta => beta;

    public double BetaLength => betaLength;

    public double Residual => residual;

    public double Aversion => aversion;

    public double Multiplier => multiplier;

    public bool IsEntropic => aversion > 0;

    public override double Risk(double[] position) => RiskAt(Vectors.Norm(factor.TransposeTimes(Vectors.Add(position, beta))));

    /// <summary>The risk when |q + β| is <paramref name="open"/>.</summary>
    public double RiskAt(double open)
    {
        double variance = (residual * residual) + (open * open);
        return IsEntropic ? 0.5 * aversion * variance : multiplier * Math.Sqrt(variance);
    }

    /// <summary>t(θ): the open risk that it chooses at a market price of risk below k.</summary>
    public double Appetite(double theta) =>
        IsEntropic ? theta / aversion
        : residual == 0 ? 0
        : residual * theta / Math.Sqrt((multiplier - theta) * (multiplier + theta));

    /// <summary>The largest gap between the premium μ − p and the hedger's marginal risk at a position.</summary>
    public double OptimalityGap(double[] position, double[] premium)
    {
        double[] open = factor.TransposeTimes(Vectors.Add(position, beta));
        double volatility = double.Hypot(residual, Vectors.Norm(open));
        if (volatility == 0 && !IsEntropic)
        {
            // At the kink, every premium with a price of risk up to k is marginal.
            double theta = Vectors.Norm(factor.Solve(premium));
            return theta <= multiplier ? 0 : (1 - (multiplier / theta)) * Vectors.MaxAbs(premium);
        }

        double slope = IsEntropic ? aversion : multiplier / volatility;
        return Vectors.MaxAbs(Vectors.Combine(premium, -slope, factor.Times(open)));
    }
}
