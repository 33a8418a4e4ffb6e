using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Default probabilities when the latent variable is √ρ·ε − √ω·u + √(1 − ρ − ω)·εᵢ, and u scores the obligor's own loss.
/// Closeout's own: see docs/networks.md. With ω = 0 it is the copula of the paper's Appendix D.1.
/// </summary>
internal sealed class WrongWayDefaults
{
    /// <summary>The score at which an account typically breaks through its collateral. It only steers the sampling.</summary>
    private const double TypicalScore = 2;

    private readonly CreditFactor factor;
    private readonly double loading;
    private readonly double spread;

    /// <summary>Null for an obligor that has no book, or cannot default: the market says nothing of it.</summary>
    private readonly (int Row, NormalScore Score, double Threshold)?[] obligors;

    /// <summary>Adds each obligor's own loss to those that the market's sampler will draw.</summary>
    public WrongWayDefaults(Network network, CreditFactor factor, List<CentredLoss> losses)
    {
        this.factor = factor;
        double omega = network.Settings.WrongWay;
        loading = Math.Sqrt(omega);
        spread = Math.Sqrt(1 - network.Settings.Correlation - omega);
        obligors = new (int, NormalScore, double)?[network.Obligors.Count];
        GivenLoss = [.. factor.Conditional];
        for (int i = 0; i < obligors.Length; i++)
        {
            if (network.Obligors[i] is { OwnLoss: { Volatility: > 0 } loss, DefaultProbability: > 0 and double probability })
            {
                NormalScore score = loss.Score();
                double threshold = score.Threshold(probability, omega);
                obligors[i] = (losses.Count, score, threshold);
                losses.Add(loss);
                GivenLoss[i] = factor.Probabilities(
                    threshold + (loading * TypicalScore),
                    Math.Sqrt(1 - network.Settings.Correlation)
                );
            }
        }
    }

    /// <summary>
    /// For each obligor, a guess at its default probability at each node, given that its book has lost heavily.
    /// </summary>
    public double[][] GivenLoss { get; }

    /// <summary>The number of an obligor's own loss in the market's sampler. Null if the market says nothing of it.</summary>
    public int? Row(int obligor) => obligors[obligor]?.Row;

    public double Probability(int obligor, int node, double ownLoss, int scenario)
    {
        if (obligors[obligor] is not var (_, score, threshold))
        {
            return factor.Conditional[obligor][node];
        }

        double u = score.At(ownLoss, scenario);
        return Gaussian.Cdf((threshold - (factor.Loading * factor.Nodes[node]) + (loading * u)) / spread);
    }
}
