using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Steps;
using Closeout.Strategies;

namespace Closeout.Waterfalls;

/// <summary>A candidate for the stress, by what it does to the accounts.</summary>
/// <param name="BookLosses">Each account's loss on what it holds. At once, that is −b_aᵀm.</param>
/// <param name="Given">Its index among the model's moves, or −1 if it comes from a quantile.</param>
/// <param name="Set">The accounts whose joint loss it is shaped to. Empty for a given move that comes whole.</param>
internal sealed record StressMove(double[] BookLosses, int Given, int[] Set);

/// <summary>
/// Closeout's own (docs/stress.md): the moves in prices that one close-out is tested against. A stress is a move over the
/// horizon, and it is spread over the periods of the close-out's path. A close-out at once has one period, which takes it whole.
/// </summary>
internal sealed class StressMoves
{
    private const int Quantile = -1;

    private readonly MarketLaw law;
    private readonly StressTest test;
    private readonly AccountSets sets;
    private readonly DefaultCase @default;
    private readonly bool atOnce;
    private readonly Period[] periods;
    private readonly QuantileMoves? quantiles;
    private StressMove[]? all;

    /// <summary>Each account's own resources only guide the search, where there are too many to try every set.</summary>
    public StressMoves(MarketLaw law, StressTest test, DefaultCase @default, ImmutableArray<Period> path, double[] ownResources)
    {
        this.law = law;
        this.test = test;
        sets = new AccountSets(@default.Accounts, ownResources);
        this.@default = @default;
        atOnce = path.IsEmpty;
        periods = atOnce ? [new Period(1, null)] : [.. path];
        quantiles = test.Level is double level ? new QuantileMoves(law, @default.Accounts, level) : null;

        // Σ (d_t/H)·h_atᵀ(p − μ)
        var drift = new double[Count];
        foreach (Period period in periods)
        {
            Vectors.AddScaled(drift, period.ShareOfHorizon, Losses(period, Price.ExpectedLoss));
        }

        Expected = new StressMove(drift, Quantile, []);
    }

    /// <summary>False if there are too many accounts for every set of them to be tried.</summary>
    public bool Exhaustive => (atOnce && quantiles is null) || Count <= AccountSets.MaxExhaustive;

    /// <summary>m = μ − p, which is the stress if nothing else is a candidate.</summary>
    public StressMove Expected { get; }

    private int Count => @default.Accounts.Length;

    private Prices Price => @default.Home.Before.Price;

    /// <summary>Every candidate. Where sets are grown, the score says which addition is best.</summary>
    public IReadOnlyList<StressMove> Candidates<TScore>(Func<StressMove, TScore> score)
    {
        if (all is not null)
        {
            return all;
        }

        StressMove[] found =
            quantiles is null
                ? [.. Enumerable.Range(0, test.Given.Length).SelectMany(k => OfGivenMove(k, score))]
                : [.. OfQuantile(quantiles, score)];
        all = Exhaustive || !sets.AreGrown ? found : null;
        return found;
    }

    /// <summary>What each account loses in one period, given what a position would.</summary>
    private double[] Losses(Period period, Func<Book, double> lossOf) =>
        period.Pooled is { } book
            ? Vectors.Scale(lossOf(book), @default.Shares)
            : Array.ConvertAll(@default.Accounts, account => lossOf(account.Position));

    /// <summary>It may come whole in any one period, or be spread over them all.</summary>
    private IEnumerable<StressMove> OfGivenMove<TScore>(int given, Func<StressMove, TScore> score)
    {
        double[][] losses = Array.ConvertAll(periods, period => Losses(period, held => test.Loss(held, given)));
        IEnumerable<StressMove> whole = losses.Select(each => new StressMove(each, given, []));
        return atOnce ? whole : whole.Concat(sets.Moves(set => new StressMove(Spread(losses, set), given, set), score));
    }

    /// <summary>In each period the move is the one that takes what the set then holds to its quantile.</summary>
    private List<StressMove> OfQuantile<TScore>(QuantileMoves own, Func<StressMove, TScore> score)
    {
        double level = test.Level!.Value;
        double[]?[] pooled = Array.ConvertAll(
            periods,
            period => period.Pooled is null ? null : Losses(period, book => law.Loss(book).Quantile(level))
        );
        StressMove? Move(int[] set)
        {
            double[]? atQuantile = own.Losses(set);
            if (atQuantile is null && atOnce)
            {
                return null;
            }

            double[][] losses = Array.ConvertAll(pooled, each => each ?? atQuantile ?? new double[Count]);
            return new StressMove(Vectors.Add(atOnce ? losses[0] : Spread(losses, set), Expected.BookLosses), Quantile, set);
        }

        return sets.Moves(Move, score);
    }

    /// <summary>
    /// Days add up as variances do. With ℓ_t the set's loss in period t where that is positive, and Λ² = Σ (d_t/H)·ℓ_t², the
    /// period takes the share θ_t = (d_t/H)·ℓ_t/Λ of its move.
    /// </summary>
    private double[] Spread(double[][] losses, int[] set)
    {
        double[] joint = Array.ConvertAll(losses, inPeriod => Math.Max(0, set.Sum(a => inPeriod[a])));
        double total = Math.Sqrt(periods.Select((period, t) => period.ShareOfHorizon * joint[t] * joint[t]).Sum());
        var spread = new double[Count];
        for (int t = 0; t < periods.Length && total > 0; t++)
        {
            Vectors.AddScaled(spread, periods[t].ShareOfHorizon * joint[t] / total, losses[t]);
        }

        return spread;
    }
}
