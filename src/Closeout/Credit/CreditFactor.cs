using Closeout.Numerics;

namespace Closeout.Credit;

/// <summary>
/// The common factor of the Gaussian copula, on an even grid. For integrands this smooth the trapezoidal rule is
/// accurate to many digits, and quadrature and simulation then share exactly one law of defaults.
/// </summary>
internal sealed class CreditFactor
{
    private const double Lowest = -9;
    private const double Highest = 6.5;

    public CreditFactor(Network network)
    {
        double correlation = network.Settings.Correlation;
        double step = Math.Min(0.25, 0.3 * Math.Sqrt((1 - correlation - network.Settings.WrongWay) / correlation));
        Nodes = new double[correlation == 0 ? 1 : (int)((Highest - Lowest) / step) + 1];
        Weights = new double[Nodes.Length];
        double total = 0;
        for (int j = 0; j < Nodes.Length; j++)
        {
            Nodes[j] = correlation == 0 ? 0 : Lowest + (j * step);
            total += Weights[j] = Gaussian.Density(Nodes[j]);
        }

        Weights = Vectors.Scale(1 / total, Weights);
        Loading = Math.Sqrt(correlation);
        Conditional = new double[network.Obligors.Count][];
        var known = new Dictionary<double, double[]>();
        for (int i = 0; i < Conditional.Length; i++)
        {
            double probability = network.Obligors[i].DefaultProbability;
            if (!known.TryGetValue(probability, out double[]? row))
            {
                known.Add(probability, row = Probabilities(Gaussian.Quantile(probability), Math.Sqrt(1 - correlation)));
            }

            Conditional[i] = row;
        }
    }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    /// <summary>√ρ.</summary>
    public double Loading { get; }

    /// <summary>For each obligor, its default probability at each node.</summary>
    public double[][] Conditional { get; }

    /// <summary>Φ((threshold − √ρ·ε)/spread) at each node ε.</summary>
    public double[] Probabilities(double threshold, double spread)
    {
        var row = new double[Nodes.Length];
        for (int j = 0; j < row.Length; j++)
        {
            row[j] = Gaussian.Cdf((threshold - (Loading * Nodes[j])) / spread);
        }

        return row;
    }
}
