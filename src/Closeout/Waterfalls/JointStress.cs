namespace Closeout.Waterfalls;

/// <summary>One clearing house's part of a default, and the cash that closing it out costs.</summary>
internal sealed record House(DefaultStress Stress, double Cash)
{
    /// <summary>False if the equilibrium behind that cash is in doubt.</summary>
    public bool Converged { get; init; } = true;
}

/// <summary>Closeout's own (docs/networks.md): one move strikes every clearing house, and each has its own waterfall.</summary>
internal static class JointStress
{
    /// <summary>No move that comes at once gives greater sums than if each account lost the most that it can.</summary>
    public static (double Shortfall, double Loss) Bound(House[] houses)
    {
        (double Shortfall, double Loss)[] bounds = Array.ConvertAll(
            houses,
            house => house.Stress.Severity(Array.ConvertAll(house.Stress.Default.Accounts, house.Stress.MostLost), house.Cash)
        );
        return (bounds.Sum(each => each.Shortfall), bounds.Sum(each => each.Loss));
    }

    /// <summary>Each one's losses under the move with the greatest sum of shortfalls, and then of losses.</summary>
    public static StressedLosses[] Worst(House[] houses)
    {
        var parts = new Range[houses.Length];
        for (int h = 0, start = 0; h < houses.Length; h++)
        {
            parts[h] = start..(start += houses[h].Stress.Default.Accounts.Length);
        }

        (double, double) Severity(StressMove move)
        {
            (double Shortfall, double Loss) sum = default;
            for (int h = 0; h < houses.Length; h++)
            {
                (double shortfall, double loss) = houses[h].Stress.Severity(move.BookLosses.AsSpan(parts[h]), houses[h].Cash);
                sum = (sum.Shortfall + shortfall, sum.Loss + loss);
            }

            return sum;
        }

        StressMoves moves = DefaultStress.MovesOf(Array.ConvertAll(houses, house => house.Stress));
        StressMove worst = moves.Candidates(Severity).MaxBy(Severity) ?? moves.Expected;
        StressMove Part(Range accounts) => new(worst.BookLosses[accounts], worst.Given, []);
        return [.. houses.Zip(parts, (house, part) => house.Stress.Under(Part(part), house.Cash))];
    }
}
