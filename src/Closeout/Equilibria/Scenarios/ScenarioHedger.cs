using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>A hedger on scenarios. Its loss is −unhedged − exposureᵀ·factors − noise, where exposure = loadings(q) + β.</summary>
internal sealed class ScenarioHedger(ScenarioBasis basis, RiskMeasure measure, double[] beta) : Hedger
{
    public ScenarioBasis Basis => basis;

    public RiskMeasure Measure => measure;

    /// <summary>The receivable's loadings on the factors.</summary>
    public double[] Beta => beta;

    /// <summary>The part of the receivable that no asset hedges, in each scenario.</summary>
    public double[]? Unhedged { get; init; }

    /// <summary>The volatility of a normal residual that is independent of the scenarios.</summary>
    public double Noise { get; init; }

    /// <summary>What it holds in redundant assets unless it must hold more: its observed position, or minus its book.</summary>
    public double[]? Anchor { get; init; }

    /// <summary>True for the clearing house, which takes no leftover redundant assets.</summary>
    public bool IsClearingHouse { get; init; }

    /// <summary>The volatility that no position removes.</summary>
    public double ResidualVolatility =>
        double.Hypot(
            Noise,
            Unhedged is null ? 0 : Math.Sqrt(Vectors.Dot(basis.Probabilities, Vectors.Multiply(Unhedged, Unhedged)))
        );

    public override double Risk(double[] position) => RiskAt(Vectors.Add(basis.Loadings(position), beta));

    /// <summary>The exact risk, with no smoothing.</summary>
    public double RiskAt(double[] exposure)
    {
        if (measure is StandardDeviation deviation)
        {
            return deviation.Multiplier * double.Hypot(ResidualVolatility, Vectors.Norm(exposure));
        }

        var losses = new double[basis.Probabilities.Length];
        basis.Losses(Unhedged, exposure, losses);
        if (measure is Entropic entropic)
        {
            return TailStatistics.Entropic(losses, basis.Probabilities, entropic.Aversion)
                + (0.5 * entropic.Aversion * Noise * Noise);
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
