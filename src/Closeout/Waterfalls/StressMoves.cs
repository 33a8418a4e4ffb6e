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
/// The accounts of any other clearing houses are held for the horizon, and then sold.
/// </summary>
internal sealed class StressMoves
{
    private const int Quantile = -1;

    /// <summary>A share of the horizon below this is rounding.</summary>
    private const double Rounding = 1e-12;

    private readonly MarketLaw law;
    private readonly StressTest test;
    private readonly AccountSets sets;
    private readonly DefaultCase first;
    private readonly DefaultedAccount[] accounts;
    private readonly bool atOnce;
    private readonly Period[] periods;
    private readonly QuantileMoves? quantiles;
    private StressMove[]? all;

    /// <param name="law">The market's.</param>
    /// <param name="test">The quantile, or the given moves.</param>
    /// <param name="houses">The default at each clearing house. A move lists their accounts in this order.</param>
    /// <param name="path">That of the first.</param>
    /// <param name="ownResources">Each account's. They only guide the search, where there are too many to try every set.</param>
    public StressMoves(MarketLaw law, StressTest test, DefaultCase[] houses, ImmutableArray<Period> path, double[] ownResources)
    {
        this.law = law;
        this.test = test;
        first = houses[0];
        accounts = houses.Length == 1 ? first.Accounts : [.. houses.SelectMany(house => house.Accounts)];
        sets = new AccountSets(accounts, ownResources);
        atOnce = path.IsEmpty;
        periods =
            atOnce ? [new Period(1, null)]
            : houses.Length == 1 ? [.. path]
            : [.. CutAtTheHorizon(path)];
        quantiles = test.Level is double level ? new(law, Array.ConvertAll(accounts, account => account.Loss), level) : null;
        Exhaustive = TriesEverySet(test, path, Count);

        // Σ (d_t/H)·h_atᵀ(p − μ)
        var drift = new double[Count];
        foreach (Period period in periods)
        {
            Vectors.AddScaled(drift, period.ShareOfHorizon, Losses(period, (held, price) => price.ExpectedLoss(held)));
        }

        Expected = new StressMove(drift, Quantile, []);
    }

    /// <summary>False if there are too many accounts for every set of them to be tried.</summary>
    public bool Exhaustive { get; }

    /// <summary>m = μ − p, which is the stress if nothing else is a candidate.</summary>
    public StressMove Expected { get; }

    private int Count => accounts.Length;

    /// <summary>Given moves that come at once need no sets.</summary>
    public static bool TriesEverySet(StressTest test, ImmutableArray<Period> path, int accounts) =>
        (path.IsEmpty && test.Level is null) || accounts <= AccountSets.MaxExhaustive;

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

    /// <summary>
    /// The same path, cut where the horizon ends. If it is shorter, its clearing house holds nothing until then.
    /// </summary>
    private IEnumerable<Period> CutAtTheHorizon(ImmutableArray<Period> path)
    {
        double left = 1;
        var cut = new List<Period>();
        foreach (Period period in path)
        {
            double within = Math.Min(left, period.ShareOfHorizon);
            cut.Add(period with { ShareOfHorizon = within });
            cut.Add(period with { ShareOfHorizon = period.ShareOfHorizon - within, OthersHaveSold = true });
            left -= within;
        }

        cut.Add(new Period(left, Book.Nothing(first.Book.Length)));
        return cut.Where(period => period.ShareOfHorizon > Rounding);
    }

    /// <summary>What each account loses in one period, given what a position would at its exchange's price.</summary>
    private double[] Losses(Period period, Func<Book, Prices, double> lossOf)
    {
        double pooled = period.Pooled is { } book ? lossOf(book, first.Home.Before.Price) : 0;
        var losses = new double[Count];
        for (int a = 0; a < (period.OthersHaveSold ? first.Accounts.Length : Count); a++)
        {
            bool isShare = period.Pooled is not null && a < first.Accounts.Length;
            losses[a] = isShare ? pooled * first.Shares[a] : lossOf(accounts[a].Position, accounts[a].Exchange.Before.Price);
        }

        return losses;
    }

    /// <summary>It may come whole in any one period, or be spread over them all.</summary>
    private IEnumerable<StressMove> OfGivenMove<TScore>(int given, Func<StressMove, TScore> score)
    {
        double[][] losses = Array.ConvertAll(periods, period => Losses(period, (held, _) => test.Loss(held, given)));
        IEnumerable<StressMove> whole = losses.Select(each => new StressMove(each, given, []));
        return atOnce ? whole : whole.Concat(sets.Moves(set => new StressMove(Spread(losses, set), given, set), score));
    }

    /// <summary>In each period the move is the one that takes what the set then holds to its quantile.</summary>
    private List<StressMove> OfQuantile<TScore>(QuantileMoves own, Func<StressMove, TScore> score)
    {
        Func<int[], double[]?>?[] later = Array.ConvertAll(periods, AtQuantile);
        StressMove? Move(int[] set)
        {
            double[]? standing = own.Losses(set);
            if (atOnce)
            {
                return standing is null ? null : new StressMove(Vectors.Add(standing, Expected.BookLosses), Quantile, set);
            }

            double[][] losses = Array.ConvertAll(later, each => (each is null ? standing : each(set)) ?? new double[Count]);
            return new StressMove(Vectors.Add(Spread(losses, set), Expected.BookLosses), Quantile, set);
        }

        return sets.Moves(Move, score);
    }

    /// <summary>The accounts' losses in a period under a set's move. Null if all still hold what they did at first.</summary>
    private Func<int[], double[]?>? AtQuantile(Period period)
    {
        double level = test.Level!.Value;
        if (period is { Pooled: null, OthersHaveSold: false })
        {
            return null;
        }

        // Shares of one book have one move, whatever the set.
        if (period.Pooled is not null && (period.OthersHaveSold || Count == first.Accounts.Length))
        {
            double[] losses = Losses(period, (held, _) => law.Loss(held).Quantile(level));
            return _ => losses;
        }

        CentredLoss Held(DefaultedAccount account, int a) =>
            a >= first.Accounts.Length ? account.Loss.Times(period.OthersHaveSold ? 0 : 1)
            : period.Pooled is { } book ? law.Loss(book).Times(first.Shares[a])
            : account.Loss;

        return new QuantileMoves(law, [.. accounts.Select(Held)], level).Losses;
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
