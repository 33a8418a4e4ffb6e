using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Waterfalls;

/// <summary>A candidate for the stress, by what it does to the defaulters.</summary>
/// <param name="BookLosses">−b_dᵀm, for each defaulter d.</param>
/// <param name="Given">Its index among the model's moves, or −1 if it comes from a quantile.</param>
/// <param name="Set">For a quantile, the defaulters whose joint loss stands at it.</param>
internal sealed record StressMove(double[] BookLosses, int Given, int[] Set);

/// <summary>Closeout's own (docs/stress.md): the moves in prices that one default is tested against.</summary>
internal sealed class StressMoves
{
    /// <summary>
    /// Up to this many defaulters, every set of them gives a move. Past it, a set is grown one member at a time.
    /// </summary>
    public const int MaxExhaustive = 12;

    /// <summary>A joint variance this much below the sum of the members' variances is rounding.</summary>
    private const double CancellationTolerance = 1e-12;

    private readonly Resources resources;
    private readonly MarketLaw law;
    private readonly DefaultedAccount[] defaulters;

    /// <summary>
    /// On a normal or Student market, the covariances of the defaulters' losses, and the unit law's quantile z.
    /// </summary>
    private readonly double[][]? covariances;
    private readonly double unitQuantile;
    private StressMove[]? all;

    public StressMoves(MarketLaw law, Resources resources, DefaultCase @default)
    {
        this.resources = resources;
        this.law = law;
        defaulters = @default.Accounts;
        if (resources.StressLevel is double level && law is EllipticalLaw elliptical)
        {
            unitQuantile = elliptical.UnitQuantile(level);
            covariances = Array.ConvertAll(
                defaulters,
                own => Array.ConvertAll(defaulters, other => own.Loss.Covariance(other.Loss))
            );
        }
    }

    /// <summary>False if there are too many defaulters for every set of them to be tried.</summary>
    public bool Exhaustive => resources.StressLevel is null || defaulters.Length <= MaxExhaustive;

    /// <summary>m = μ − p, which is the stress if nothing else is a candidate.</summary>
    public StressMove Expected => new(Array.ConvertAll(defaulters, ExpectedLoss), -1, []);

    /// <summary>Every candidate. Where sets are grown, the score says which addition is best.</summary>
    public IReadOnlyList<StressMove> Candidates<TScore>(Func<StressMove, TScore> score)
    {
        if (Exhaustive)
        {
            return all ??= resources.StressLevel is null ? Given() : OfEverySet();
        }

        var tried = new List<StressMove>();
        for (int[] set = []; set.Length < defaulters.Length;)
        {
            int[] grown = set;
            StressMove[] additions =
            [
                .. Enumerable
                    .Range(0, defaulters.Length)
                    .Except(grown)
                    .Select(d => AtQuantile([.. grown, d]))
                    .OfType<StressMove>(),
            ];
            if (additions.Length == 0)
            {
                break;
            }

            tried.AddRange(additions);
            set = additions.MaxBy(score)!.Set;
        }

        return tried;
    }

    /// <summary>The centred loss of some defaulters' books together.</summary>
    public CentredLoss JointLoss(int[] set) =>
        set.Select(d => defaulters[d].Loss).Aggregate((sum, each) => sum.Plus(each));

    private double ExpectedLoss(DefaultedAccount account) => law.ExpectedLoss(account.Position, account.Exchange.Before.Price);

    private StressMove[] Given() =>
        [
            .. resources.GivenMoves.Select(
                (move, k) =>
                    new StressMove(
                        Array.ConvertAll(defaulters, each => 0 - Vectors.Dot(each.Position, move.PriceMoves)),
                        k,
                        []
                    )
            ),
        ];

    private StressMove[] OfEverySet()
    {
        var moves = new List<StressMove>();
        for (int bits = 1; bits < 1 << defaulters.Length; bits++)
        {
            var set = new int[int.PopCount(bits)];
            for (int k = 0, rest = bits; rest != 0; k++, rest &= rest - 1)
            {
                set[k] = int.TrailingZeroCount(rest);
            }

            if (AtQuantile(set) is { } move)
            {
                moves.Add(move);
            }
        }

        return [.. moves];
    }

    /// <summary>The move that takes a set's joint loss to its quantile. Null if the set carries no risk.</summary>
    private StressMove? AtQuantile(int[] set)
    {
        double[]? losses = covariances is null ? InScenarioAtQuantile(set) : RegressedOnQuantile(set, covariances);
        if (losses is null)
        {
            return null;
        }

        for (int d = 0; d < losses.Length; d++)
        {
            losses[d] += ExpectedLoss(defaulters[d]);
        }

        return new StressMove(losses, -1, set);
    }

    /// <summary>Under m_S = μ − p − z·Γb_S/|b_S|, the centred loss of defaulter d is z·b_dᵀΓb_S/|b_S|.</summary>
    private double[]? RegressedOnQuantile(int[] set, double[][] matrix)
    {
        var withSet = new double[defaulters.Length];
        foreach (int member in set)
        {
            Vectors.AddScaled(withSet, 1, matrix[member]);
        }

        double variance = 0;
        double gross = 0;
        foreach (int member in set)
        {
            variance += withSet[member];
            gross += matrix[member][member];
        }

        return variance > CancellationTolerance * gross ? Vectors.Scale(unitQuantile / Math.Sqrt(variance), withSet) : null;
    }

    /// <summary>The row of the table at the set's value at risk.</summary>
    private double[]? InScenarioAtQuantile(int[] set)
    {
        var joint = (ScenarioLoss)JointLoss(set);
        if (joint.Volatility == 0)
        {
            return null;
        }

        int row = Array.IndexOf(joint.Values, joint.Quantile(resources.StressLevel!.Value));
        return Array.ConvertAll(defaulters, each => ((ScenarioLoss)each.Loss).Values[row]);
    }
}
