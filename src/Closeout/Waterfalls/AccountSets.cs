using Closeout.Strategies;

namespace Closeout.Waterfalls;

/// <summary>Closeout's own (docs/stress.md): the sets of a default's accounts whose moves are tried as its stress.</summary>
/// <param name="accounts">The accounts.</param>
/// <param name="ownResources">What pays first for each.</param>
internal sealed class AccountSets(DefaultedAccount[] accounts, double[] ownResources)
{
    /// <summary>Up to this many accounts, every set of them is tried.</summary>
    public const int MaxExhaustive = 12;

    /// <summary>Up to this many, one set is grown an account at a time, which takes the fourth power of their number.</summary>
    public const int MaxGrown = 64;

    /// <summary>Past that, sets are revised, from all the accounts and from this many of the riskiest, each alone.</summary>
    private const int Starts = 8;
    private const int MaxRevisions = 12;

    /// <summary>
    /// An account joins a revised set if it loses more than one of these shares of its own resources. The close-out cost takes
    /// some of those, and with no shortfall the greatest loss counts, so they go down to 0.
    /// </summary>
    private static readonly double[] Thresholds = [1, 0.5, 0];

    /// <summary>True if the sets that are tried depend on the score.</summary>
    public bool AreGrown => accounts.Length is > MaxExhaustive and <= MaxGrown;

    /// <summary>A set with the house account of each of its members, whose gain would meet their clients' losses.</summary>
    public static int[] WithHouseAccounts(DefaultedAccount[] accounts, IEnumerable<int> set)
    {
        (int, string) Member(int account) => (accounts[account].Exchange.Index, accounts[account].Member);
        HashSet<(int, string)> members = [.. set.Select(Member)];
        IEnumerable<int> houses = Enumerable.Range(0, accounts.Length).Where(a => !accounts[a].IsClient);
        return [.. set.Union(houses.Where(a => members.Contains(Member(a)))).Order()];
    }

    /// <summary>The move of each set that is tried. A set may have none.</summary>
    public List<StressMove> Moves<TScore>(Func<int[], StressMove?> moveOf, Func<StressMove, TScore> score)
    {
        if (accounts.Length <= MaxExhaustive)
        {
            return [.. Enumerable.Range(1, (1 << accounts.Length) - 1).Select(bits => moveOf(Set(bits))).OfType<StressMove>()];
        }

        return AreGrown ? Grown(moveOf, score) : Revised(moveOf);
    }

    /// <summary>Takes the best addition each time.</summary>
    public List<StressMove> Grown<TScore>(Func<int[], StressMove?> moveOf, Func<StressMove, TScore> score)
    {
        var moves = new List<StressMove>();
        for (int[] set = []; set.Length < accounts.Length;)
        {
            int[] grown = set;
            StressMove[] additions =
            [
                .. Enumerable.Range(0, accounts.Length).Except(grown).Select(a => moveOf([.. grown, a])).OfType<StressMove>(),
            ];
            if (additions.Length == 0)
            {
                break;
            }

            moves.AddRange(additions);
            set = additions.MaxBy(score)!.Set;
        }

        return moves;
    }

    private static int[] Set(int bits)
    {
        var set = new int[int.PopCount(bits)];
        for (int k = 0; bits != 0; k++, bits &= bits - 1)
        {
            set[k] = int.TrailingZeroCount(bits);
        }

        return set;
    }

    /// <summary>
    /// The next set is the accounts that the last one's move hurts. A sum of shortfalls is convex in the move, and that set's
    /// move is the best for its slope, so each revision can only raise it.
    /// </summary>
    private List<StressMove> Revised(Func<int[], StressMove?> moveOf)
    {
        var moves = new Dictionary<int[], StressMove?>(
            EqualityComparer<int[]>.Create((a, b) => a.SequenceEqual(b), set => set.Length)
        );
        StressMove? Move(int[] set) => moves.TryGetValue(set, out StressMove? known) ? known : moves[set] = moveOf(set);

        int[] all = [.. Enumerable.Range(0, accounts.Length)];
        IEnumerable<int> riskiest = all.OrderByDescending(a => accounts[a].Loss.Volatility).Take(Starts);
        int[][] starts = [all, .. riskiest.Select(a => new[] { a })];
        foreach ((int[] start, double threshold) in starts.SelectMany(_ => Thresholds, (set, each) => (set, each)))
        {
            StressMove? move = Move(start);
            for (int revision = 0; revision < MaxRevisions && move is not null; revision++)
            {
                double[] losses = move.BookLosses;
                int[] hurt = WithHouseAccounts(accounts, Array.FindAll(all, a => losses[a] > threshold * ownResources[a]));
                move = hurt.Length == 0 || hurt.SequenceEqual(move.Set) ? null : Move(hurt);
            }
        }

        return [.. moves.Values.OfType<StressMove>()];
    }
}
