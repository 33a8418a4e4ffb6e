using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Waterfalls;

/// <summary>Closeout's own (docs/stress.md): the move from the mean that takes a set of accounts to its quantile.</summary>
internal sealed class QuantileMoves
{
    /// <summary>A joint variance this much below the sum of the accounts' variances is rounding.</summary>
    private const double CancellationTolerance = 1e-12;

    /// <summary>Each one's loss on what it holds.</summary>
    private readonly CentredLoss[] accounts;
    private readonly double level;

    /// <summary>z: the unit law's quantile, on a normal or Student market.</summary>
    private readonly double? unitQuantile;

    /// <summary>There, the covariances of the accounts' losses, if they are few enough that most sets are tried.</summary>
    private readonly double[][]? covariances;

    public QuantileMoves(MarketLaw law, CentredLoss[] accounts, double level)
    {
        this.accounts = accounts;
        this.level = level;
        unitQuantile = (law as EllipticalLaw)?.UnitQuantile(level);
        if (unitQuantile is not null && accounts.Length <= AccountSets.MaxGrown)
        {
            covariances = Array.ConvertAll(accounts, Covariances);
        }
    }

    /// <summary>Every account's centred loss under one set's move. Null if the set carries no risk.</summary>
    public double[]? Losses(int[] set) => unitQuantile is double z ? Regressed(set, z) : InScenario(set);

    private CentredLoss Joint(int[] set) => CentredLoss.Sum(set.Select(a => accounts[a]));

    private double[] Covariances(CentredLoss loss) => Array.ConvertAll(accounts, account => loss.Covariance(account));

    /// <summary>Under m_S = −z·Γb_S/|b_S|, account a loses z·b_aᵀΓb_S/|b_S|.</summary>
    private double[]? Regressed(int[] set, double z)
    {
        double[] withSet = covariances is null ? Covariances(Joint(set)) : new double[accounts.Length];
        foreach (int a in covariances is null ? [] : set)
        {
            Vectors.AddScaled(withSet, 1, covariances![a]);
        }

        double variance = 0;
        double gross = 0;
        foreach (int a in set)
        {
            variance += withSet[a];
            gross += accounts[a].Volatility * accounts[a].Volatility;
        }

        return variance > CancellationTolerance * gross ? Vectors.Scale(z / Math.Sqrt(variance), withSet) : null;
    }

    /// <summary>The row of the table at the set's value at risk.</summary>
    private double[]? InScenario(int[] set)
    {
        var joint = (ScenarioLoss)Joint(set);
        if (joint.Volatility == 0)
        {
            return null;
        }

        int row = Array.IndexOf(joint.Values, joint.Quantile(level));
        return Array.ConvertAll(accounts, each => ((ScenarioLoss)each).Values[row]);
    }
}
