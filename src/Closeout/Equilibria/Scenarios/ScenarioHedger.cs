using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>A hedger on scenarios. Its loss is −unhedged − exposureᵀ·factors − noise, where exposure = loadings(q) + β.</summary>
internal sealed class ScenarioHedger(ScenarioBasis basis, RiskMeasure measure, double[] beta) : Hedger
{
    public ScenarioBasis Basis => basis;

    public RiskMeasure Measure => measure;

    /// <summary>The receivable's loadings on the factors.</summary>
    public double[] Beta { get; } = beta;

    /// <summary>The part of the receivable that no asset hedges, in each scenario.</summary>
    public double[]? Unhedged { get; init; }

    /// <summary>The volatility of a normal residual that is independent of the scenarios.</summary>
    public double Noise { get; init; }

    /// <summary>What it holds in redundant assets unless it must hold more: its observed position, or minus its book.</summary>
    public double[]? Anchor { get; init; }

    /// <summary>Its net exposure when it holds the anchor, or nothing.</summary>
    public double[] AnchoredExposure { get; init; } = beta;

    /// <summary>True for the clearing house, which takes no leftover redundant assets.</summary>
    public bool IsClearingHouse { get; init; }

    /// <summary>The volatility that no position removes.</summary>
    public double ResidualVolatility =>
        Unhedged is null
            ? Noise
            : double.Hypot(Noise, Math.Sqrt(Vectors.Dot(basis.Probabilities, Vectors.Multiply(Unhedged, Unhedged))));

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
            _ => 1 / Math.Sqrt(basis.LeastProbability),
        };

    /// <summary>The hedger of a kind and a size that has no receivable to hedge.</summary>
    public static ScenarioHedger OfKind(ScenarioBasis basis, RiskMeasure kind, double size) =>
        kind is Entropic
            ? new(basis, new Entropic(1 / size), new double[basis.Rank])
            : new(basis, kind, new double[basis.Rank]) { Noise = size };

    public override double Risk(double[] position) => RiskAt(Vectors.Add(basis.Loadings(position), Beta));

    /// <summary>The exact risk, with no smoothing.</summary>
    public double RiskAt(double[] exposure) => VariableRiskAt(exposure) + FixedRisk;

    /// <summary>The exact risk, less the fixed risk.</summary>
    public double VariableRiskAt(double[] exposure)
    {
        if (measure is StandardDeviation deviation)
        {
            return deviation.Multiplier * double.Hypot(ResidualVolatility, Vectors.Norm(exposure));
        }

        var losses = new double[basis.Probabilities.Length];
        basis.Losses(Unhedged, exposure, losses);
        if (measure is Entropic entropic)
        {
            return TailStatistics.Entropic(losses, basis.Probabilities, entropic.Aversion);
        }

        double level = ((ExpectedShortfall)measure).Level;
        return Noise == 0
            ? TailStatistics.Shortfall(losses, basis.Probabilities, level)
            : NoisyShortfallBlock.Shortfall(losses, basis.Probabilities, level, Noise);
    }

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
