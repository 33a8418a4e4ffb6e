using System.Collections.Concurrent;
using System.Numerics.Tensors;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Revaluation;

namespace Closeout.Markets;

/// <summary>P = μ + A·z, where the factors z are spherical with unit variance. Paper, Remark 2.5.</summary>
internal sealed class EllipticalLaw : MarketLaw
{
    /// <summary>An unexplained share of variance this close to 0, on either side, is rounding.</summary>
    public const double ResidualTolerance = 1e-12;

    private readonly EllipticalMarket market;
    private readonly ConcurrentDictionary<double, double> levels = new();
    private readonly Lazy<HermiteTable> quantiles;
    private readonly Lazy<HermiteTable> scores;

    public EllipticalLaw(EllipticalMarket market)
        : base(market)
    {
        this.market = market;
        Mean = [.. market.Mean];
        DegreesOfFreedom = market.DegreesOfFreedom;
        Unit = UnitLaw.Of(market.DegreesOfFreedom);
        Factor =
            CovarianceFactor.TryOf(Scale == 1 ? market : Scaled(market), out _)
            ?? throw new ArgumentException("The covariance is impossible.", nameof(market));

        // Quantiles are tabulated in −ln(2·tail) and scores in asinh(x), in which both are nearly straight, to tails below 10⁻¹⁸.
        quantiles = new(() => new HermiteTable(48, 768, QuantileNode));
        scores = new(() => new HermiteTable(Math.Asinh(Unit.UpperQuantile(1e-18)), 1024, ScoreNode));
    }

    public ImmutableArray<string> Assets => market.Assets;

    public override double[] Mean { get; }

    public double? DegreesOfFreedom { get; }

    public UnitLaw Unit { get; }

    public CovarianceFactor Factor { get; }

    public override CentredLoss Loss(Book position)
    {
        double[] loadings = Factor.TransposeTimes(position.Units.Dense());
        TensorPrimitives.Subtract(0, loadings, loadings);
        return new EllipticalLoss(this, loadings, []);
    }

    public override MarkedContracts Marked() => new(market, market.Underlyings.IsEmpty ? Mean : [.. market.Levels], Mean, null);

    public override double[] FactorVolatilities() => Array.ConvertAll(Factor.UnderlyingVariances, Math.Sqrt);

    public override double[] Volatilities(int[] assets) => Array.ConvertAll(assets, j => Math.Sqrt(Factor.Variances[j]));

    public override double[] Covariances(CentredLoss loss) => Factor.Times(((EllipticalLoss)loss).Loadings);

    public override CentredLoss Deviation(Receivable receivable)
    {
        (double[] loadings, double residual) = Split((MomentReceivable)receivable);
        return new EllipticalLoss(this, loadings, residual > 0 ? [new Residual(new object(), residual)] : []);
    }

    public override double Expected(Receivable receivable) => ((MomentReceivable)receivable).Mean;

    public override MarketSampler Sampler(IReadOnlyList<CentredLoss> losses) =>
        new EllipticalSampler(this, [.. losses.Cast<EllipticalLoss>()]);

    /// <summary>A receivable's loadings on the factors, and the volatility that is left.</summary>
    public (double[] Loadings, double Residual) Split(MomentReceivable receivable)
    {
        double[] loadings = Factor.Solve(Scaled(receivable.Covariance).AsSpan());
        double variance = receivable.Variance * Scale * Scale;
        double left = variance - Vectors.Dot(loadings, loadings);
        return (loadings, left > ResidualTolerance * variance ? Math.Sqrt(left) : 0);
    }

    /// <summary>The unit law's quantile. Every account asks for the same few levels.</summary>
    public double UnitQuantile(double level) => levels.GetOrAdd(level, static (at, unit) => unit.Quantile(at), Unit);

    /// <summary>The unit law's upper quantile, fast enough to call on every path.</summary>
    public double FastUpperQuantile(double tail) =>
        Math.CopySign(quantiles.Value.At(-Math.Log(2 * Math.Min(tail, 1 - tail))), 0.5 - tail);

    /// <summary>Φ⁻¹ of the unit law's distribution function, fast enough to call on every path.</summary>
    public double FastScore(double x) => Unit is NormalLaw ? x : Math.CopySign(scores.Value.At(Math.Asinh(Math.Abs(x))), x);

    private ImmutableArray<double> Scaled(ImmutableArray<double> covariances) =>
        [.. covariances.Select(covariance => covariance * Scale * Scale)];

    private EllipticalMarket Scaled(EllipticalMarket market) =>
        market with
        {
            Covariance = [.. market.Covariance.Select(Scaled)],
            Contracts = [.. market.Contracts.Select(each => each with { BasisVolatility = each.BasisVolatility * Scale })],
        };

    private (double Value, double Slope) QuantileNode(double depth)
    {
        double tail = 0.5 * Math.Exp(-depth);
        double x = Unit.UpperQuantile(tail);
        return (x, tail / Unit.Density(x));
    }

    private (double Value, double Slope) ScoreNode(double y)
    {
        double score = -Gaussian.Quantile(Unit.Tail(Math.Sinh(y)));
        return (score, Unit.Density(Math.Sinh(y)) * Math.Cosh(y) / Gaussian.Density(score));
    }
}
