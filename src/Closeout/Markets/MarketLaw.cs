using Closeout.Models;
using Closeout.Numerics;
using Closeout.Revaluation;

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

    /// <summary>μ as prices.</summary>
    public Prices AtMean => field ??= Prices.Given(this, Mean);

    /// <summary>What users should know of how the contracts were valued.</summary>
    public virtual IReadOnlyList<Warning> Warnings => [];

    /// <summary>The law of a market. Its passes over many contracts will use the worker's threads.</summary>
    public static MarketLaw Of(Market market, Worker worker) =>
        market is EllipticalMarket elliptical ? new EllipticalLaw(elliptical) : new ScenarioLaw((ScenarioMarket)market, worker);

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
    public abstract CentredLoss Loss(Book position);

    /// <summary>Says that the losses of all these books will be needed, which may be quicker to find together.</summary>
    public virtual void Revalue(Book[] books, Worker worker) { }

    /// <summary>R − E[R].</summary>
    public abstract CentredLoss Deviation(Receivable receivable);

    /// <summary>E[R].</summary>
    public abstract double Expected(Receivable receivable);

    /// <summary>Draws the given centred losses of this market jointly.</summary>
    public abstract MarketSampler Sampler(IReadOnlyList<CentredLoss> losses);

    /// <summary>The standard deviation of each of some assets' payoffs.</summary>
    public abstract double[] Volatilities(int[] assets);

    /// <summary>Each asset's covariance with a centred loss.</summary>
    public abstract double[] Covariances(CentredLoss loss);

    /// <summary>Its factors and contracts on the market's own date, for marks to move.</summary>
    public abstract MarkedContracts Marked();

    /// <summary>The standard deviation of each factor.</summary>
    public abstract double[] FactorVolatilities();

    /// <summary>A book's greeks. Empty unless the market has options by their terms.</summary>
    public virtual ImmutableArray<Greeks> Greeks(Book book) => [];

    /// <summary>How each contract moves from a price in each of some stresses.</summary>
    public virtual MoveTable Stressed(IReadOnlyList<StressScenario> stresses, Prices price) =>
        new ListedMoves([.. stresses.Select(stress => stress.At(price.Values))]);
}
