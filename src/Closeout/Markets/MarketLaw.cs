using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>
/// A valid market, ready to give the law of any loss on it. Every move that it gives has the market's volatility scale in it, so
/// nothing downstream knows of that scale.
/// </summary>
internal abstract class MarketLaw(Market market)
{
    /// <summary>The mean payoff μ.</summary>
    public abstract double[] Mean { get; }

    protected double Scale { get; } = market.VolatilityScale;

    public static MarketLaw Of(Market market) =>
        market is EllipticalMarket elliptical ? new EllipticalLaw(elliptical) : new ScenarioLaw((ScenarioMarket)market);

    /// <summary>The receivables whose sum an exposure is; none for an observed position.</summary>
    public static IEnumerable<Receivable> Receivables(Exposure exposure) =>
        exposure switch
        {
            Receivable receivable => [receivable],
            OtcBook book => book.Counterparties.Select(counterparty => counterparty.Receivable),
            _ => [],
        };

    /// <summary>
    /// The volatility that no asset hedges, s = |q|·√(1 − c²)/c, for a position of volatility |q| and hedge correlation c.
    /// Closeout's own: see "From observed positions" in docs/method.md.
    /// </summary>
    public double ResidualVolatility(ObservedPosition observed, double positionVolatility) =>
        (Scale * observed.ResidualVolatility)
        ?? (
            positionVolatility
            * Math.Sqrt(1 - (observed.HedgeCorrelation * observed.HedgeCorrelation))
            / observed.HedgeCorrelation
        );

    /// <summary>−qᵀ(P − μ): the random part of the position's loss in the paper's equation (2.1).</summary>
    public abstract CentredLoss Loss(ReadOnlySpan<double> position);

    /// <summary>R − E[R].</summary>
    public abstract CentredLoss Deviation(Receivable receivable);

    /// <summary>E[R].</summary>
    public abstract double Expected(Receivable receivable);

    /// <summary>Draws the given centred losses of this market jointly.</summary>
    public abstract MarketSampler Sampler(IReadOnlyList<CentredLoss> losses);

    /// <summary>One asset's P − μ.</summary>
    public CentredLoss Move(int asset) => Loss([.. new double[asset], -1, .. new double[Mean.Length - asset - 1]]);

    /// <summary>qᵀ(p − μ): what a position bought at the price is expected to lose.</summary>
    public double ExpectedLoss(ReadOnlySpan<double> position, ReadOnlySpan<double> price) =>
        Vectors.DotDifference(position, price, Mean);
}
