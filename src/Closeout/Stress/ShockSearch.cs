using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>
/// Finds the least shock that exhausts the prefunded resources. That happens when some set S of the accounts loses its own
/// resources and every mutualised layer, since the others' margin cannot help it. With a client, S has its member's own account.
/// </summary>
internal sealed class ShockSearch(FittedMarket market, DefaultStress stress, double cash)
{
    private DefaultedAccount[] Accounts => stress.Default.Accounts;

    /// <summary>
    /// Given moves are scaled. Otherwise, or if no multiple of any will do, it is the likeliest move that does it.
    /// </summary>
    public LeastShock? Run() => OfGivenMoves() ?? OfQuantiles();

    /// <summary>The loss on a set's books that uses up what its losses so far and the close-out cost leave.</summary>
    private double Needed(int[] set)
    {
        StressMove still = stress.SoFar.Move;
        double own = set.Sum(a => stress.OwnResources(a) - stress.AccountLoss(a, still, stress.CloseOutCost(cash)));
        return Math.Max(0, stress.Resources.Mutualised(stress.Default) + own);
    }

    private CentredLoss JointLoss(int[] set) => CentredLoss.Sum(set.Select(a => Accounts[a].Loss));

    private double Expected(int[] set) => Loss(stress.Moves.Expected, set);

    private LeastShock? OfGivenMoves()
    {
        var multiples = new StressMultiples(market.Law, stress, cash);
        if (multiples.Least() is not (int given, double multiple))
        {
            return null;
        }

        StressedLosses scaled = multiples.Losses(given, multiple)[0];
        double Beyond(int account) => stress.AccountLoss(account, scaled.Move, scaled.Cost) - stress.OwnResources(account);
        int[][] byDefaulter = ByDefaulter(account => Beyond(account) > 0);
        int[] set = [.. byDefaulter.Where(own => own.Sum(Beyond) > 0).SelectMany(own => own)];
        if (set.Length == 0)
        {
            set = byDefaulter.MaxBy(own => own.Sum(Beyond))!;
        }

        return Describe(set, Loss(scaled.Move, set), multiple, multiples.PriceMoves(given, multiple), stress.Test.NameOf(given));
    }

    private static double Loss(StressMove move, int[] set) => set.Sum(a => move.BookLosses[a]);

    /// <summary>For each defaulter, its house account and some of its client accounts.</summary>
    private int[][] ByDefaulter(Func<int, bool> clientCounts) =>
        [
            .. Enumerable
                .Range(0, Accounts.Length)
                .Where(a => !Accounts[a].IsClient || clientCounts(a))
                .GroupBy(a => Accounts[a].Member, (_, own) => own.ToArray()),
        ];

    /// <summary>The set that needs the likeliest loss. Its shock is the regression of the prices on that loss.</summary>
    private LeastShock? OfQuantiles()
    {
        (double Probability, double MinusDeviations) Likelihood(int[] set)
        {
            CentredLoss joint = JointLoss(set);
            double surprise = Needed(set) - Expected(set);
            return (joint.Tail(surprise), -surprise / joint.Volatility);
        }

        // With given moves there are no sets to hand, so each defaulter alone, and all together, are tried.
        int[] Whole(StressMove move) => AccountSets.WithHouseAccounts(Accounts, move.Set);
        IEnumerable<int[]> sets = stress.Test.Level is null
            ? ByDefaulter(_ => true).Append([.. Enumerable.Range(0, Accounts.Length)])
            : stress.Moves.Candidates(move => Likelihood(Whole(move))).Select(Whole);
        if (sets.Where(set => JointLoss(set).Volatility > 0).MaxBy(Likelihood) is not { } likeliest)
        {
            return null;
        }

        MarketLaw law = market.Law;
        CentredLoss loss = JointLoss(likeliest);
        double needed = Needed(likeliest);
        double slope = (needed - Expected(likeliest)) / (loss.Volatility * loss.Volatility);
        double[] toMean = Vectors.Subtract(law.Mean, stress.Default.Home.Before.Price.Values);
        double[] moves = Vectors.Combine(toMean, slope, law.Covariances(loss));
        double inStress = stress.Test.Level is double level ? Expected(likeliest) + loss.Quantile(level) : 0;
        return Describe(likeliest, needed, inStress > 0 ? needed / inStress : null, moves, null);
    }

    private LeastShock Describe(int[] set, double bookLoss, double? multiple, double[] moves, string? scenario)
    {
        CentredLoss joint = JointLoss(set);
        double surprise = bookLoss - Expected(set);
        return new LeastShock
        {
            Members = [.. set.Order().Select(a => Accounts[a].Member).Distinct()],
            Book = [.. Book.Sum(market.AssetCount, set.Select(a => Accounts[a].Position)).Units.Dense()],
            Scenario = scenario,
            Multiple = multiple,
            BookLoss = bookLoss,
            StandardDeviations = joint.Volatility > 0 ? surprise / joint.Volatility : 0,
            Probability = joint.Tail(surprise),
            PriceMoves = [.. moves],
        };
    }
}
