using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// A hedger on scenarios. Its loss is −unhedged − exposureᵀ·factors − noise, where its exposure is that at its anchor, plus the
/// loadings of what it holds beyond that. One that is hedged at its anchor needs the factors only for Newton's method.
/// </summary>
internal sealed class ScenarioHedger(ScenarioLaw law, Lazy<ScenarioBasis> basis, RiskMeasure measure) : Hedger
{
    public ScenarioLaw Law => law;

    public Lazy<ScenarioBasis> LazyBasis => basis;

    public ScenarioBasis Basis => basis.Value;

    public RiskMeasure Measure => measure;

    /// <summary>The part of the receivable that no asset hedges, in each scenario.</summary>
    public double[]? Unhedged { get; init; }

    /// <summary>The volatility of a normal residual that is independent of the scenarios.</summary>
    public double Noise { get; init; }

    /// <summary>The position that its trades start from: the observed one, minus the clearing house's book, or nothing.</summary>
    public Book Anchor { get; init; } = Book.Nothing(law.Mean.Length);

    /// <summary>Its net exposure there. Null if it has none.</summary>
    public double[]? AnchoredExposure { get; init; }

    /// <summary>True if at its anchor it has no risk but the noise, as an observed position at the mean price has.</summary>
    public bool IsHedged => AnchoredExposure is null && Unhedged is null;

    /// <summary>True for the clearing house, which takes no leftover redundant assets.</summary>
    public bool IsClearingHouse { get; init; }

    /// <summary>The volatility that no position removes.</summary>
    public double ResidualVolatility =>
        Unhedged is null
            ? Noise
            : double.Hypot(Noise, Math.Sqrt(Vectors.Dot(law.Probabilities, Vectors.Multiply(Unhedged, Unhedged))));

    /// <summary>
    /// The entropic risk of the noise, which no position changes. Other risk measures do not split so, and have 0.
    /// </summary>
    public double FixedRisk => measure is Entropic entropic ? 0.5 * entropic.Aversion * Noise * Noise : 0;

    /// <summary>
    /// Hedgers of one kind differ only in <see cref="Size"/>: less its fixed risk, each one's risk at a net exposure y is
    /// size·φ(y/size), for one function φ. The kind is the risk measure at a size of 1. Null if its unhedged part sets it apart.
    /// </summary>
    public RiskMeasure? Kind =>
        measure switch
        {
            StandardDeviation => measure,
            _ when Unhedged is not null => null,
            Entropic => new Entropic(1),
            _ => measure,
        };

    /// <summary>Its risk tolerance if it is entropic, and otherwise its residual volatility.</summary>
    public double Size => measure is Entropic entropic ? 1 / entropic.Aversion : ResidualVolatility;

    /// <summary>The most that the risk can change for each unit of volatility by which the net exposure changes.</summary>
    public double LipschitzConstant =>
        measure switch
        {
            StandardDeviation deviation => deviation.Multiplier,
            ExpectedShortfall shortfall => Math.Sqrt(shortfall.Level / (1 - shortfall.Level)),
            _ => 1 / Math.Sqrt(Basis.LeastProbability),
        };

    /// <summary>The hedger of its kind, and of a size, that has no receivable to hedge.</summary>
    public ScenarioHedger OfKind(double size) =>
        measure is Entropic ? new(law, basis, new Entropic(1 / size)) : new(law, basis, measure) { Noise = size };

    /// <summary>Its net exposure at a position.</summary>
    public double[] ExposureAt(Book position)
    {
        double[] exposure = Basis.Loadings(position.Minus(Anchor));
        return AnchoredExposure is null ? exposure : Vectors.Add(exposure, AnchoredExposure);
    }

    public override double Risk(Book position) =>
        FixedRisk + (IsHedged ? VariableRiskOf(law.Loss(position.Minus(Anchor)).Values) : VariableRiskAt(ExposureAt(position)));

    /// <summary>The exact risk, with no smoothing, less the fixed risk.</summary>
    public double VariableRiskAt(double[] exposure)
    {
        if (measure is StandardDeviation deviation)
        {
            return deviation.Multiplier * double.Hypot(ResidualVolatility, Vectors.Norm(exposure));
        }

        var losses = new double[law.Probabilities.Length];
        Basis.Losses(Unhedged, exposure, losses);
        return VariableRiskOf(losses);
    }

    /// <summary>The same, from all of its centred loss in each scenario but the noise.</summary>
    public double VariableRiskOf(double[] losses) =>
        measure switch
        {
            StandardDeviation deviation =>
                deviation.Multiplier * double.Hypot(Noise, TailStatistics.Volatility(losses, law.Probabilities)),
            Entropic entropic => TailStatistics.Entropic(losses, law.Probabilities, entropic.Aversion),
            _ when Noise > 0 => new NoisyTail(losses, law.Probabilities, ((ExpectedShortfall)measure).Level, Noise).Shortfall,
            _ => TailStatistics.Shortfall(losses, law.Probabilities, ((ExpectedShortfall)measure).Level),
        };

    /// <summary>This hedger's part of a Newton iteration, from a starting point.</summary>
    /// <param name="exposure">The starting loadings.</param>
    /// <param name="scale">The size of its losses, which smoothing is relative to.</param>
    public NewtonBlock Block(double[] exposure, double scale) =>
        measure switch
        {
            Entropic entropic => new EntropicBlock(this, exposure, scale, entropic.Aversion),
            StandardDeviation deviation => new DeviationBlock(this, exposure, scale, deviation.Multiplier),
            _ when Noise > 0 => new NoisyShortfallBlock(this, exposure, scale),
            _ => new DiscreteShortfallBlock(this, exposure, scale),
        };
}
