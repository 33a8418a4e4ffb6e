using System.Numerics.Tensors;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Equilibria;

/// <summary>
/// A hedger whose centred risk is ϱσ²/2 (paper, equation (A.3)) or kσ (paper, equation (2.15)), where σ = √(s² + |q + β|²)
/// is the volatility of its hedged receivable. An entropic one has an infinite k, and the other kind a zero ϱ.
/// </summary>
/// <param name="factor">The factor of the covariance Γ, which defines the length |·|.</param>
/// <param name="beta">β: the portfolio that replicates the hedgeable part of the receivable.</param>
/// <param name="betaLength">|β|, as the scale of rounding errors.</param>
/// <param name="residual">s: the volatility that is left.</param>
/// <param name="aversion">ϱ.</param>
/// <param name="multiplier">k.</param>
internal sealed class EllipticalHedger(
    CovarianceFactor factor,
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

    public override double Risk(Book position)
    {
        Span<double> net = stackalloc double[beta.Length];
        TensorPrimitives.Add(position.Units.Dense(), beta, net);
        return RiskAt(factor.Volatility(net));
    }

    /// <summary>The risk at a market volatility |q + β|.</summary>
    public double RiskAt(double marketVolatility)
    {
        double variance = (residual * residual) + (marketVolatility * marketVolatility);
        return IsEntropic ? 0.5 * aversion * variance : multiplier * Math.Sqrt(variance);
    }

    /// <summary>t′(0): the market volatility that it takes for each unit of a small price of risk.</summary>
    public double Tolerance => IsEntropic ? 1 / aversion : residual / multiplier;

    /// <summary>t(θ): the market volatility |q + β| that it chooses at a market price of risk below k.</summary>
    public double Appetite(double theta)
    {
        if (IsEntropic)
        {
            return theta / aversion;
        }

        return residual == 0 ? 0 : residual * theta / Math.Sqrt((multiplier - theta) * (multiplier + theta));
    }

    /// <summary>
    /// The residual of the paper's equation (2.4): the largest gap between μ − p, whose price of risk is θ, and the marginal
    /// risk.
    /// </summary>
    public double OptimalityGap(double[] position, double[] premium, double theta)
    {
        Span<double> net = stackalloc double[beta.Length];
        Span<double> exposure = stackalloc double[factor.Columns];
        TensorPrimitives.Add(position, beta, net);
        factor.AddTransposeTimes(net, exposure);
        double volatility = double.Hypot(residual, Vectors.Norm(exposure));
        if (volatility == 0 && !IsEntropic)
        {
            // At the kink, every premium with a price of risk up to k is marginal.
            return theta <= multiplier ? 0 : (1 - (multiplier / theta)) * Vectors.MaxAbs(premium);
        }

        double slope = IsEntropic ? aversion : multiplier / volatility;
        Span<double> gap = stackalloc double[beta.Length];
        factor.Times(exposure, gap);
        TensorPrimitives.MultiplyAdd(gap, -slope, premium, gap);
        return Vectors.MaxAbs(gap);
    }
}
