using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Equilibria;

/// <summary>How hedgers' risks rise as they buy more and more of one portfolio.</summary>
internal sealed class RiskAlong
{
    private readonly Book portfolio;

    /// <summary>Γ·portfolio on a normal or Student market, and otherwise null.</summary>
    private readonly double[]? covariances;
    private readonly double variance;

    public RiskAlong(MarketLaw law, Book portfolio)
    {
        this.portfolio = portfolio;
        if (law is EllipticalLaw elliptical)
        {
            double[] loadings = elliptical.Factor.TransposeTimes(portfolio.Units.Dense());
            covariances = elliptical.Factor.Times(loadings);
            variance = Vectors.Dot(loadings, loadings);
        }
    }

    /// <summary>x ↦ r(q + x·portfolio) − r(q), in centred risks, for a hedger whose risk at q is known.</summary>
    public Func<double, double> For(Hedger hedger, Book position, double risk)
    {
        if (hedger is not EllipticalHedger elliptical)
        {
            return share => hedger.Risk(position.Plus(portfolio, share)) - risk;
        }

        // The variance in the paper's equations (A.3) and (2.15) is quadratic in x, so each point takes a few operations.
        double covariance = position.Units.Dot(covariances) + Vectors.Dot(elliptical.Beta, covariances);
        double AddedVariance(double share) => share * ((2 * covariance) + (share * variance));
        if (elliptical.IsEntropic)
        {
            return share => 0.5 * elliptical.Aversion * AddedVariance(share);
        }

        double volatility = risk / elliptical.Multiplier;
        return share =>
        {
            // σ′ − σ = (σ′² − σ²)/(σ′ + σ) keeps its digits when a small lot meets a large book.
            double added = AddedVariance(share);
            double sum = volatility + Math.Sqrt(Math.Max(0, (volatility * volatility) + added));
            return sum > 0 ? elliptical.Multiplier * added / sum : 0;
        };
    }
}
