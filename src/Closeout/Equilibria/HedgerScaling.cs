using Closeout.Equilibria.Scenarios;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria;

/// <summary>Changes a hedger's appetite for risk without changing what it chooses at today's price.</summary>
internal static class HedgerScaling
{
    /// <summary>
    /// The hedger whose risk is f·r(q + (y − q)/f) at the position y. Its hedged receivable at q is f times as large, and an
    /// entropic one is f times as tolerant, so its marginal values at q stay the same.
    /// </summary>
    public static Hedger Scaled(Hedger hedger, MarketLaw law, Book position, double factor)
    {
        if (hedger is EllipticalHedger elliptical)
        {
            CovarianceFactor root = ((EllipticalLaw)law).Factor;

            // β′ is such that q + β′ = f·(q + β).
            double[] held = position.Units.Dense();
            double[] beta = Vectors.Subtract(Vectors.Scale(factor, Vectors.Add(held, elliptical.Beta)), held);
            double length = root.Volatility(beta);
            return new EllipticalHedger(
                root,
                beta,
                length,
                factor * elliptical.Residual,
                elliptical.Aversion / factor,
                elliptical.Multiplier
            );
        }

        var scenario = (ScenarioHedger)hedger;
        RiskMeasure measure = scenario.Measure is Entropic entropic ? new Entropic(entropic.Aversion / factor) : scenario.Measure;
        bool isHedged = scenario.IsHedged && scenario.Anchor == position;
        return new ScenarioHedger(scenario.Law, scenario.LazyBasis, measure)
        {
            Unhedged = scenario.Unhedged is null ? null : Vectors.Scale(factor, scenario.Unhedged),
            Noise = factor * scenario.Noise,
            Anchor = position,
            AnchoredExposure = isHedged ? null : Vectors.Scale(factor, scenario.ExposureAt(position)),
        };
    }
}
