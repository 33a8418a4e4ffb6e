using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// The law of the credit factor ε and the defaults, times T = exp(−shift·ε + strength·D), where D is the share of the fund
/// that defaults. Given ε the defaults stay independent, with raised odds.
/// </summary>
internal sealed class DefaultTilt
{
    /// <summary>Tilts the default probabilities, given for each obligor at each node.</summary>
    public DefaultTilt(CreditFactor factor, double[][] probabilities, double[] fundShares, double shift, double strength)
    {
        Strength = strength;
        int nodes = factor.Nodes.Length;
        NodeRatios = new double[nodes];
        Raised = new double[nodes][];
        double[] odds = Odds = new double[fundShares.Length];
        for (int i = 0; i < odds.Length; i++)
        {
            odds[i] = Math.Exp(strength * fundShares[i]);
        }

        var masses = new double[nodes];
        for (int j = 0; j < nodes; j++)
        {
            NodeRatios[j] = Math.Exp(-shift * factor.Nodes[j]);
            masses[j] = factor.Weights[j] * NodeRatios[j];
            Raised[j] = new double[odds.Length];
            for (int i = 0; i < odds.Length; i++)
            {
                double p = probabilities[i][j];
                double normaliser = 1 - p + (p * odds[i]);
                Raised[j][i] = p * odds[i] / normaliser;
                masses[j] *= normaliser;
            }
        }

        NodeGivenDefault = new DiscreteLaw[odds.Length];
        var joint = new double[nodes];
        for (int i = 0; i < odds.Length; i++)
        {
            for (int j = 0; j < nodes; j++)
            {
                joint[j] = masses[j] * Raised[j][i];
            }

            NodeGivenDefault[i] = new DiscreteLaw(joint);
        }
    }

    public double Strength { get; }

    /// <summary>o = exp(strength·share of the fund): the factor on each obligor's odds of default.</summary>
    public double[] Odds { get; }

    /// <summary>exp(−shift·ε) at each node.</summary>
    public double[] NodeRatios { get; }

    /// <summary>At each node, each obligor's tilted default probability.</summary>
    public double[][] Raised { get; }

    /// <summary>For each obligor, the tilted mass of each node together with that obligor's default.</summary>
    public DiscreteLaw[] NodeGivenDefault { get; }
}
