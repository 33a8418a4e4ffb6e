using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>
/// Finds the least shock that exhausts the prefunded resources. That happens when some set S of the defaulters loses its own
/// resources and every mutualised layer, since the others' margin cannot help it.
/// </summary>
internal sealed class ShockSearch(FittedMarket market, DefaultStress stress, double cash)
{
    private const double Tolerance = 1e-13;

    /// <summary>
    /// Given moves are scaled. Otherwise, or if no defaulter loses in any, it is the likeliest move that does it.
    /// </summary>
    public LeastShock? Run() => OfGivenMoves() ?? OfQuantiles();

    /// <summary>The loss on a set's books that uses up what its share of the close-out cost leaves.</summary>
    private double Needed(int[] set)
    {
        double own = set.Sum(d => stress.OwnResources[d] - (stress.Default.Shares[d] * DefaultStress.CloseOutCost(cash)));
        return Math.Max(0, stress.Resources.Mutualised(stress.Default) + own);
    }

    private CentredLoss JointLoss(int[] set) => QuantileMoves.JointLoss(stress.Default.Accounts, set);

    private double Expected(int[] set) => set.Sum(d => stress.Moves.Expected.BookLosses[d]);

    private LeastShock? OfGivenMoves()
    {
        if (stress.Resources.StressLevel is not null)
        {
            return null;
        }

        StressMove? least = stress.Moves.Candidates(_ => 0).Where(move => move.BookLosses.Max() > 0).MinBy(Multiple);
        if (least is null)
        {
            return null;
        }

        double multiple = Multiple(least);
        double[] losses = Scaled(least, multiple).Losses;
        int[] all = [.. Enumerable.Range(0, losses.Length)];
        int[] set = Array.FindAll(all, d => losses[d] > stress.OwnResources[d]);
        if (set.Length == 0)
        {
            set = [all.MaxBy(d => losses[d] - stress.OwnResources[d])];
        }

        NamedMove given = stress.Resources.GivenMoves[least.Given];
        return Describe(
            set,
            multiple * set.Sum(d => least.BookLosses[d]),
            multiple,
            Vectors.Scale(multiple, given.PriceMoves),
            given.Name
        );
    }

    private StressedLosses Scaled(StressMove move, double factor) =>
        stress.Under(move with { BookLosses = Vectors.Scale(factor, move.BookLosses) }, cash);

    /// <summary>
    /// The least factor on a move that exhausts the resources. The one that its worst-hit defaulter alone needs is enough.
    /// </summary>
    private double Multiple(StressMove move)
    {
        double mutualised = stress.Resources.Mutualised(stress.Default);
        bool Exhausts(double factor) => Scaled(move, factor).Excess >= mutualised;
        int worstHit = Array.IndexOf(move.BookLosses, move.BookLosses.Max());
        double enough = Needed([worstHit]) / move.BookLosses[worstHit];
        return enough == 0 || Exhausts(0) ? 0 : Bisection.Boundary(0, enough, Tolerance * enough, Exhausts);
    }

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
        int[] all = [.. Enumerable.Range(0, stress.Default.Accounts.Length)];
        IEnumerable<int[]> sets = stress.Resources.StressLevel is null
            ? all.Select(d => new[] { d }).Append(all)
            : stress.Moves.Candidates(move => Likelihood(move.Set)).Select(move => move.Set);
        if (sets.Where(set => JointLoss(set).Volatility > 0).MaxBy(Likelihood) is not { } likeliest)
        {
            return null;
        }

        MarketLaw law = market.Law;
        CentredLoss loss = JointLoss(likeliest);
        double needed = Needed(likeliest);
        double slope = (needed - Expected(likeliest)) / (loss.Volatility * loss.Volatility);
        double[] price = stress.Default.Home.Before.Price;
        double[] moves = [.. law.Mean.Select((mean, j) => mean - price[j] + (slope * law.Move(j).Covariance(loss)))];
        double inStress = stress.Resources.StressLevel is double level ? Expected(likeliest) + loss.Quantile(level) : 0;
        return Describe(likeliest, needed, inStress > 0 ? needed / inStress : null, moves, null);
    }

    private LeastShock Describe(int[] set, double bookLoss, double? multiple, double[] moves, string? scenario)
    {
        CentredLoss joint = JointLoss(set);
        double surprise = bookLoss - Expected(set);
        return new LeastShock
        {
            Members = [.. set.Order().Select(d => stress.Default.Names[d])],
            Book = [.. new DefaultCase(market, stress.Default.Home, Array.ConvertAll(set, d => stress.Default.Accounts[d])).Book],
            Scenario = scenario,
            Multiple = multiple,
            BookLoss = bookLoss,
            StandardDeviations = joint.Volatility > 0 ? surprise / joint.Volatility : 0,
            Probability = joint.Tail(surprise),
            PriceMoves = [.. moves],
        };
    }
}
