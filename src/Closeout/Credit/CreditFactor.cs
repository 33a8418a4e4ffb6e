using Closeout.Numerics;

namespace Closeout.Credit;

/// <summary>
/// The common factor ε of the Gaussian copula, in which i defaults if √ρ·ε + √(1 − ρ)·εᵢ ≤ Φ⁻¹(γᵢ). Paper, Appendix D.1.
/// It lies on an even grid. For integrands this smooth the trapezoidal rule is accurate to many digits, and quadrature and
/// simulation then share one law of defaults.
/// </summary>
internal sealed class CreditFactor
{
    /// <summary>Defaults cluster at low ε, so the grid reaches further there: to a tail of 10⁻¹⁹, against 10⁻¹⁰ above.</summary>
    private const double Lowest = -9;
    private const double Highest = 6.5;

    /// <summary>A step that resolves the tail of a sum of many defaults.</summary>
    private const double LongestStep = 0.25;

    /// <summary>The step as a share of the width in ε over which a default goes from unlikely to likely.</summary>
    private const double StepPerWidth = 0.3;

    public CreditFactor(Network network)
    {
        double correlation = network.Settings.Correlation;
        double width = Math.Sqrt((1 - correlation - network.Settings.WrongWay) / correlation);
        double step = Math.Min(LongestStep, StepPerWidth * width);
        Stride = correlation > 0 && 2 * step <= StepPerWidth * width ? 2 : 1;
        Nodes = new double[correlation == 0 ? 1 : (int)((Highest - Lowest) / step) + 1];
        Weights = new double[Nodes.Length];
        double total = 0;
        for (int j = 0; j < Nodes.Length; j++)
        {
            Nodes[j] = correlation == 0 ? 0 : Lowest + (j * step);
            Weights[j] = Gaussian.Density(Nodes[j]);
            total += Weights[j];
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

    /// <summary>A mean is smoother in ε than a tail. Where the width allows, every second node gives it to five digits.</summary>
    public int Stride { get; }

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
