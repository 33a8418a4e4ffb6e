using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Revaluation;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>
/// Multiples of a default's given moves. Where contracts are revalued, it is the factors' moves that are multiplied: twice a
/// move loses a short option more than twice as much, and a long one may gain.
/// </summary>
internal sealed class StressMultiples(MarketLaw law, DefaultStress stress, double cash)
{
    /// <summary>No greater multiple is tried. A book of long options may lose too little at any.</summary>
    private const double Greatest = 1 << 20;

    /// <summary>
    /// A loss need not rise with the multiple, so a grid finds the first crossing. It has this many a doubling.
    /// </summary>
    private const int StepsInDoubling = 8;
    private const int Doublings = 30;

    private const double Tolerance = 1e-13;

    /// <summary>Of multiples within this share of each other, the first stress's is taken.</summary>
    private const double Tie = 1e-11;

    private Prices Price => stress.Default.Home.Before.Price;

    /// <summary>The given move that exhausts the prefunded resources at the least multiple. Null if none does at any.</summary>
    public (int Given, double Multiple)? Least()
    {
        (int Given, double Multiple)? least = null;
        for (int given = 0; given < stress.Test.Given.Length && least?.Multiple != 0; given++)
        {
            if (Crossing(given, (least?.Multiple * (1 - Tie)) ?? Greatest) is double multiple)
            {
                least = (given, multiple);
            }
        }

        return least;
    }

    /// <summary>What the accounts lose at each of some multiples of a given move.</summary>
    public StressedLosses[] Losses(int given, params double[] multiples)
    {
        MoveTable? revalued = Revalued(given, multiples);
        double[] Of(DefaultedAccount account) =>
            revalued is null
                ? Vectors.Scale(stress.Test.Loss(account.Position, given), multiples)
                : Vectors.Scale(-1, revalued.Gains(account.Position.Units));
        double[][] byMultiple = Matrices.Transpose(Array.ConvertAll(stress.Default.Accounts, Of), multiples.Length);
        return Array.ConvertAll(byMultiple, losses => stress.Under(new StressMove(losses, given, []), cash));
    }

    /// <summary>Every contract's move at one multiple.</summary>
    public double[] PriceMoves(int given, double multiple) =>
        Revalued(given, [multiple])?.Each([.. Enumerable.Range(0, law.Mean.Length)], moves => moves[0], Worker.Serial)
        ?? Vectors.Scale(multiple, stress.Test.Given[given].At(Price.Values));

    private double? Crossing(int given, double most)
    {
        double mutualised = stress.Resources.Mutualised(stress.Default);
        bool Exhausts(StressedLosses losses) => losses.Excess >= mutualised;
        IEnumerable<int> steps = Enumerable.Range(0, (Doublings * StepsInDoubling) + 1).Reverse();
        double[] grid = [0, .. steps.Select(k => most * Math.Pow(2, -(double)k / StepsInDoubling))];
        StressedLosses[] losses = Losses(given, grid);
        int first = Array.FindIndex(losses, Exhausts);
        if (first <= 0)
        {
            // If the cash alone is enough, the answer is none of a move that does harm.
            return first == 0 && Array.Exists(losses, each => each.Excess > losses[0].Excess) ? 0 : null;
        }

        return Bisection.Boundary(grid[first - 1], grid[first], Tolerance * grid[first], at => Exhausts(Losses(given, at)[0]));
    }

    /// <summary>Null if the stress lists every contract's move.</summary>
    private MoveTable? Revalued(int given, double[] multiples) =>
        law is ScenarioLaw { IsRevalued: true } table ? table.Revalued([stress.Test.Given[given]], multiples, Price) : null;
}
