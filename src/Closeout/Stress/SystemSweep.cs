using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>One or two firms' default at every clearing house, under one move.</summary>
/// <param name="Firms">Their places among <see cref="SweepHeader.Firms"/>.</param>
/// <param name="Shortfalls">What their own resources leave, on each of the model's exchanges.</param>
/// <param name="Loss">The sum of the waterfalls' losses.</param>
internal sealed record SystemCase(int[] Firms, double[] Shortfalls, double Loss)
{
    /// <summary>The worse of two has the greater shortfall, and then the greater loss.</summary>
    public (double Shortfall, double Loss) Severity => (Shortfalls.Sum(), Loss);
}

/// <summary>
/// Closeout's own (docs/networks.md): Cover-2 for all the clearing houses together. A sweep's cases are sets of the studied one's
/// members. Each also takes its turn at the sets that have other firms, and keeps the worst that it meets, so shards share them.
/// </summary>
internal sealed class SystemSweep
{
    private readonly PreparedModel prepared;
    private readonly ClearedAccounts accounts;
    private readonly int members;

    private SystemSweep(PreparedModel prepared, string[] own, ImmutableArray<string> firms, Worker worker) =>
        (this.prepared, accounts, members, Firms) = (prepared, prepared.Accounts(worker), own.Length, firms);

    /// <summary>The sweep's members, and then every other clearing member.</summary>
    public ImmutableArray<string> Firms { get; }

    private int Others => Firms.Length - members;

    /// <summary>Null unless some firm is a clearing member of two exchanges.</summary>
    public static SystemSweep? Of(PreparedModel prepared, string[] members, List<Warning> warnings, Worker worker)
    {
        string[] memberships = [.. prepared.Market.Exchanges.SelectMany(each => each.Members).Select(member => member.Name)];
        ImmutableArray<string> firms = [.. members.Union(memberships)];
        if (firms.Length == memberships.Length)
        {
            return null;
        }

        if (Subsets.Count(firms.Length, 2) > Sweep.MaxCases)
        {
            string text = $"There is no Cover-2 for the system: {Words.Count(firms.Length, "firm")} make too many pairs.";
            warnings.Add(new(WarningCode.SweepLimited, text));
            return null;
        }

        return new SystemSweep(prepared, members, firms, worker);
    }

    /// <summary>The worst of one case and its share of the other sets. Null if it has more than two members.</summary>
    /// <param name="index">The case's number.</param>
    /// <param name="home">Its default at the studied clearing house.</param>
    /// <param name="codes">Takes the warnings of all those sets.</param>
    /// <param name="worker">One thread.</param>
    public SystemCase? Worst(int index, House home, List<WarningCode> codes, Worker worker)
    {
        int cases = (int)Subsets.Count(members, 2);
        if (index >= cases)
        {
            return null;
        }

        SystemCase worst = Stressed(Subsets.At(members, index), home.Stress.Default, home, codes, worker);
        int mixed = members * Others;
        for (int turn = index; turn < mixed + Subsets.Count(Others, 2); turn += cases)
        {
            int[] set =
                turn < mixed
                    ? [turn % members, members + (turn / members)]
                    : Array.ConvertAll(Subsets.At(Others, turn - mixed), other => members + other);
            if (Alone(set, codes, worker) is { } other && other.Severity.CompareTo(worst.Severity) > 0)
            {
                worst = other;
            }
        }

        return worst;
    }

    /// <summary>Null if it would leave some exchange with no member.</summary>
    private SystemCase? Alone(int[] set, List<WarningCode> codes, Worker worker)
    {
        ImmutableArray<string> names = [.. set.Select(firm => Firms[firm])];
        if (!prepared.Market.Survives(names))
        {
            return null;
        }

        DefaultCase @default = accounts.Default(names, prepared.Model.Default.Porting);
        House? home = null;
        if (@default.Accounts.Length > 0)
        {
            PricedDefault priced = prepared.Price(@default, prepared.Strategies, worker);
            bool converged = !ResultWarnings.OfEquilibria(priced).Exists(warning => warning.Code == WarningCode.NotConverged);
            home = new House(prepared.Stress(@default, worker), priced.Best.Costs.CashCost) { Converged = converged };
        }

        return Stressed(set, @default, home, codes, worker);
    }

    private SystemCase Stressed(int[] set, DefaultCase @default, House? home, List<WarningCode> codes, Worker worker)
    {
        House[] others = prepared.Others(@default, prepared.StressTest, worker);
        House[] houses = home is null ? others : [home, .. others];
        StressedLosses[] losses = houses.Length == 0 ? [] : JointStress.Worst(houses);
        var shortfalls = new double[prepared.Market.Exchanges.Length];
        foreach ((House house, StressedLosses lost) in houses.Zip(losses))
        {
            shortfalls[house.Stress.Default.Home.Index] = lost.Shortfall;
        }

        bool everySet = StressMoves.TriesEverySet(prepared.StressTest, [], houses.Sum(each => each.Stress.Margins.Length));
        if (!everySet || Array.Exists(houses, house => !house.Converged))
        {
            codes.Add(WarningCode.SystemUnproven);
        }

        return new SystemCase(set, shortfalls, losses.Sum(each => each.Loss));
    }
}
