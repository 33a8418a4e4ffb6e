using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// A change to the law of the credit factor ε and the defaults, by T = exp(−shift·ε + strength·D), where D is the share of the
/// fund that defaults. Given ε the defaults stay independent, with raised odds.
/// </summary>
internal readonly record struct DefaultTilt(double Shift, double Strength)
{
    /// <summary>The places for tilts in an array, which make whole vectors.</summary>
    public const int MaxCount = Lanes.Padding;

    /// <summary>The last two reach a very small member's worst losses, in which almost every other member defaults.</summary>
    public static readonly DefaultTilt[] Usual =
    [
        new(0, 0),
        new(0, 3),
        new(0, 6),
        new(0, 11),
        new(0, 22),
        new(1.5, 22),
        new(3, 22),
    ];

    /// <summary>Raised odds cannot be normalised in advance when they depend on the market, so only the factor shifts.</summary>
    public static readonly DefaultTilt[] WrongWay = [new(0, 0), new(0.7, 0), new(1.4, 0), new(2.1, 0), new(2.8, 0)];
}

/// <summary>
/// How obligors with one default probability and one share of the fund default under each tilt. Clients mostly share one.
/// A cell is a tilt and a node of ε, numbered tilt by tilt.
/// </summary>
internal sealed class DefaultLaw
{
    private readonly int nodes;

    /// <summary>E[T·d] for each tilt.</summary>
    private readonly double[] totals;

    /// <summary>For each tilt that has been drawn, the law of the node given the obligor's default.</summary>
    private readonly DiscreteLaw?[] nodeLaws;

    /// <summary>E[T; ε = node] in each cell, which all the laws of one simulation share.</summary>
    private readonly double[] masses;

    private DefaultLaw(DefaultTilt[] tilts, double[] probabilities, double fundShare, double[] masses)
    {
        this.masses = masses;
        nodes = probabilities.Length;
        Probabilities = probabilities;
        FundShare = fundShare;
        totals = new double[tilts.Length];
        nodeLaws = new DiscreteLaw?[tilts.Length];
        Thresholds = new uint[masses.Length];
        for (int l = 0; l < tilts.Length; l++)
        {
            Odds[l] = Math.Exp(tilts[l].Strength * fundShare);
            InverseOdds[l] = 1 / Odds[l];
        }
    }

    /// <summary>The default probability at each node, before any tilt.</summary>
    public double[] Probabilities { get; }

    /// <summary>f: the obligor's share of all fund contributions.</summary>
    public double FundShare { get; }

    /// <summary>o = exp(strength·f): each tilt's factor on the odds of default.</summary>
    public double[] Odds { get; } = new double[DefaultTilt.MaxCount];

    public double[] InverseOdds { get; } = new double[DefaultTilt.MaxCount];

    /// <summary>The tilted default probability in each cell, in units of 2⁻³².</summary>
    public uint[] Thresholds { get; }

    /// <summary>Each obligor's law, from its default probability at each node and its share of the fund.</summary>
    public static DefaultLaw[] Of(DefaultTilt[] tilts, CreditFactor factor, double[][] probabilities, double[] fundShares)
    {
        int nodes = factor.Nodes.Length;
        var masses = new double[tilts.Length * nodes];
        for (int cell = 0; cell < masses.Length; cell++)
        {
            masses[cell] = factor.Weights[cell % nodes] * Math.Exp(-tilts[cell / nodes].Shift * factor.Nodes[cell % nodes]);
        }

        var laws = new DefaultLaw[fundShares.Length];
        var withoutShare = new Dictionary<double[], DefaultLaw>();
        var distinct = new List<DefaultLaw>();
        for (int i = 0; i < laws.Length; i++)
        {
            if (fundShares[i] > 0 || !withoutShare.TryGetValue(probabilities[i], out DefaultLaw? law))
            {
                law = new DefaultLaw(tilts, probabilities[i], fundShares[i], masses);
                distinct.Add(law);
                if (fundShares[i] == 0)
                {
                    withoutShare.Add(probabilities[i], law);
                }
            }

            laws[i] = law;
        }

        distinct.ForEach(law => law.Normalise());
        distinct.ForEach(law => law.Tabulate());
        return laws;
    }

    /// <summary>A probability in units of 2⁻³².</summary>
    public static uint ToThreshold(double probability) => (uint)(long)((probability * uint.MaxValue) + 0.5);

    /// <summary>E[T·d].</summary>
    public double TiltedProbability(int tilt) => totals[tilt];

    /// <summary>Draws the node of ε from its tilted law, given that the obligor defaults.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DrawNode(int tilt, double uniform) => (nodeLaws[tilt] ?? BuildNodeLaw(tilt)).Draw(uniform);

    private double Raised(int tilt, int node)
    {
        double p = Probabilities[node];
        return p * Odds[tilt] / (1 - p + (p * Odds[tilt]));
    }

    /// <summary>Given ε, E[T] has the factor 1 − p + p·o for each obligor. Without a share of the fund, that is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Normalise()
    {
        for (int l = 0; l < totals.Length; l++)
        {
            for (int j = 0; j < nodes; j++)
            {
                masses[(l * nodes) + j] *= 1 + (Probabilities[j] * (Odds[l] - 1));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate()
    {
        for (int l = 0; l < totals.Length; l++)
        {
            for (int j = 0; j < nodes; j++)
            {
                double raised = Raised(l, j);
                Thresholds[(l * nodes) + j] = ToThreshold(raised);
                totals[l] += masses[(l * nodes) + j] * raised;
            }
        }
    }

    /// <summary>Threads that race to build a law build the same one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private DiscreteLaw BuildNodeLaw(int tilt)
    {
        var joint = new double[nodes];
        for (int j = 0; j < nodes; j++)
        {
            joint[j] = masses[(tilt * nodes) + j] * Raised(tilt, j);
        }

        return nodeLaws[tilt] = new DiscreteLaw(joint);
    }
}
