using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Plans;

/// <summary>
/// An auction's bidders as one buyer. Their least total risk is a function β(ℓ) of one number, the volatility ℓ = |n + Aᵀx| that
/// they share once they hold the package x, and its slope is their price of risk θ.
/// </summary>
/// <param name="hedgers">The bidders.</param>
/// <param name="exposure">n = AᵀΣ(qᵢ + βᵢ): what they share already.</param>
/// <param name="riskBefore">Σrᵢ(qᵢ), centred.</param>
/// <param name="drift">p − μ.</param>
internal sealed class BidderPool(EllipticalHedger[] hedgers, double[] exposure, double riskBefore, double[] drift)
{
    public double[] Exposure => exposure;

    public double RiskBefore => riskBefore;

    /// <summary>What each unit of the package is expected to lose at the price p.</summary>
    public double[] Drift => drift;

    /// <summary>θ never passes the least multiplier k.</summary>
    public double HighestPriceOfRisk { get; } = hedgers.Min(hedger => hedger.Multiplier);

    /// <summary>
    /// Bidders who have first shared their risks, at the price at which they would neither buy nor sell. Their cost and its slope
    /// are then 0 with no package, so a plan gains nothing by buying what outsiders would like to have.
    /// </summary>
    public static BidderPool AtTheirOwnPrice(EllipticalHedger[] hedgers, double[] exposure, CovarianceFactor factor)
    {
        // p − μ = −θ·A·n/|n|
        double volatility = Vectors.Norm(exposure);
        RiskSharing shared = RiskSharing.Solve(hedgers, volatility);
        double[] drift = Vectors.Scale(volatility > 0 ? -shared.Theta / volatility : 0, factor.Times(exposure));
        return new BidderPool(hedgers, exposure, hedgers.Select((hedger, i) => hedger.RiskAt(shared.Shares[i])).Sum(), drift);
    }

    /// <summary>biddersCost: the least Σ[rᵢ(qᵢ + yᵢ) + yᵢᵀp − rᵢ(qᵢ)] with Σyᵢ = x, given x and its loadings Aᵀx.</summary>
    public double Cost(double[] package, double[] loadings)
    {
        double[] shares = RiskSharing.Solve(hedgers, Vectors.Norm(Vectors.Add(exposure, loadings))).Shares;
        return hedgers.Select((hedger, i) => hedger.RiskAt(shares[i])).Sum() - riskBefore + Vectors.Dot(package, drift);
    }

    /// <summary>ℓ/θ(ℓ): the volatility that they take for each unit of the price of risk.</summary>
    public double Tolerance(double volatility) =>
        volatility > 0 ? volatility / RiskSharing.Solve(hedgers, volatility).Theta : hedgers.Sum(hedger => hedger.Tolerance);

    /// <summary>The least of β(ℓ) − θ·ℓ − Σrᵢ(qᵢ) over ℓ, so that the cost is never below that plus θ·ℓ + xᵀ(p − μ).</summary>
    public double Intercept(double theta) => hedgers.Sum(hedger => Intercept(hedger, hedger.Residual, theta)) - riskBefore;

    /// <summary>The least of a risk of √(s² + ℓ²) less θ·ℓ: s·√(k² − θ²), or ϱs²/2 − θ²/2ϱ.</summary>
    public static double Intercept(EllipticalHedger measure, double residual, double theta) =>
        measure.IsEntropic
            ? 0.5 * ((measure.Aversion * residual * residual) - (theta * theta / measure.Aversion))
            : residual * Math.Sqrt(Math.Max(0, (measure.Multiplier - theta) * (measure.Multiplier + theta)));
}
