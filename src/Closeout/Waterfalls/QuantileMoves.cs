using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Waterfalls;

/// <summary>Closeout's own (docs/stress.md): the move from the mean that takes a set of accounts to its quantile.</summary>
internal sealed class QuantileMoves
{
    /// <summary>A joint variance this much below the sum of the accounts' variances is rounding.</summary>
    private const double CancellationTolerance = 1e-12;

    private readonly DefaultedAccount[] accounts;
    private readonly double level;

    /// <summary>On a normal or Student market, the covariances of the accounts' losses, and the unit law's quantile z.</summary>
    private readonly double[][]? covariances;
    private readonly double unitQuantile;

    public QuantileMoves(MarketLaw law, DefaultedAccount[] accounts, double level)
    {
        this.accounts = accounts;
        this.level = level;
        if (law is EllipticalLaw elliptical)
        {
            unitQuantile = elliptical.UnitQuantile(level);
            covariances = Array.ConvertAll(accounts, own => Array.ConvertAll(accounts, other => own.Loss.Covariance(other.Loss)));
        }
    }

    /// <summary>The centred loss of some accounts together.</summary>
    public static CentredLoss JointLoss(DefaultedAccount[] accounts, int[] set) =>
        set.Select(a => accounts[a].Loss).Aggregate((sum, each) => sum.Plus(each));

    /// <summary>Every account's centred loss under one set's move. Null if the set carries no risk.</summary>
    public double[]? Losses(int[] set) => covariances is null ? InScenario(set) : Regressed(set, covariances);

    /// <summary>Under m_S = −z·Γb_S/|b_S|, account a loses z·b_aᵀΓb_S/|b_S|.</summary>
    private double[]? Regressed(int[] set, double[][] matrix)
    {
        var withSet = new double[accounts.Length];
        foreach (int a in set)
        {
            Vectors.AddScaled(withSet, 1, matrix[a]);
        }

        double variance = 0;
        double gross = 0;
        foreach (int a in set)
        {
            variance += withSet[a];
            gross += matrix[a][a];
        }

        return variance > CancellationTolerance * gross ? Vectors.Scale(unitQuantile / Math.Sqrt(variance), withSet) : null;
    }

    /// <summary>The row of the table at the set's value at risk.</summary>
    private double[]? InScenario(int[] set)
    {
        var joint = (ScenarioLoss)JointLoss(accounts, set);
        if (joint.Volatility == 0)
        {
            return null;
        }

        int row = Array.IndexOf(joint.Values, joint.Quantile(level));
        return Array.ConvertAll(accounts, each => ((ScenarioLoss)each.Loss).Values[row]);
    }
}
