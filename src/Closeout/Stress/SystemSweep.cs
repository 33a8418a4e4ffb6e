using System.Collections.Concurrent;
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
/// Closeout's own (docs/networks.md): Cover-2 for all the clearing houses together, each of which liquidates. A sweep's cases
/// take turns at the sets of one or two firms, so that shards share the work, and each keeps the worst that it meets.
/// </summary>
internal sealed class SystemSweep
{
    /// <summary>The pairs among this many of the worst single firms set the bar that other sets must be able to reach.</summary>
    private const int Leaders = 4;

    /// <summary>A set's bound is raised by this share, since it may equal its own figure but for rounding.</summary>
    private const double Rounding = 1e-9;

    private readonly PreparedModel prepared;
    private readonly ClearedAccounts accounts;
    private readonly Worker worker;
    private readonly (double Shortfall, double Loss) bar;

    /// <summary>The clearing houses at which only one firm defaults are the same in all that firm's sets.</summary>
    private readonly ConcurrentDictionary<(int Exchange, string Firm), House> alone = [];

    private SystemSweep(PreparedModel prepared, ImmutableArray<string> firms, Worker worker)
    {
        (this.prepared, accounts, Firms, this.worker) = (prepared, prepared.Accounts(worker), firms, worker.Nested);
        var singles = new (double, double)[firms.Length];
        worker.For(firms.Length, firm => singles[firm] = Stressed([firm], [])?.Severity ?? default);
        int[] leaders = [.. Enumerable.Range(0, firms.Length).OrderByDescending(firm => singles[firm]).Take(Leaders).Order()];
        bar = leaders
            .SelectMany((one, k) => leaders[(k + 1)..], (one, other) => Stressed([one, other], [])?.Severity ?? default)
            .Concat(singles)
            .Max();
    }

    /// <summary>Every firm that is a clearing member anywhere.</summary>
    public ImmutableArray<string> Firms { get; }

    /// <summary>Null unless some firm is a clearing member of two exchanges.</summary>
    public static SystemSweep? Of(PreparedModel prepared, List<Warning> warnings, Worker worker)
    {
        string[] memberships = [.. prepared.Market.Exchanges.SelectMany(each => each.Members).Select(member => member.Name)];
        ImmutableArray<string> firms = [.. memberships.Distinct()];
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

        return new SystemSweep(prepared, firms, worker);
    }

    /// <summary>The worst of one case's share of the sets. Null if none of them can be the worst of all.</summary>
    /// <param name="index">The case's number.</param>
    /// <param name="cases">How many the sweep has.</param>
    /// <param name="codes">Takes those sets' warnings.</param>
    public SystemCase? Worst(int index, int cases, List<WarningCode> codes)
    {
        var found = new List<SystemCase>();
        for (long set = index; set < Subsets.Count(Firms.Length, 2); set += cases)
        {
            if (Stressed(Subsets.At(Firms.Length, set), codes) is { } each)
            {
                found.Add(each);
            }
        }

        return found.MaxBy(each => each.Severity);
    }

    /// <summary>Null if it would leave some exchange with no member, or cannot reach the bar.</summary>
    private SystemCase? Stressed(int[] set, List<WarningCode> codes)
    {
        ImmutableArray<string> names = [.. set.Select(firm => Firms[firm])];
        if (!prepared.Market.Survives(names))
        {
            return null;
        }

        DefaultCase @default = accounts.Default(names, prepared.Model.Default.Porting);
        House[] houses = [.. @default.Elsewhere.Prepend(@default).Where(own => own.Accounts.Length > 0).Select(Liquidating)];
        (double shortfall, double loss) = JointStress.Bound(houses);
        bool matters = houses.Length > 0 && ((1 + Rounding) * shortfall, (1 + Rounding) * loss).CompareTo(bar) >= 0;
        bool everySet = StressMoves.TriesEverySet(prepared.StressTest, [], houses.Sum(each => each.Stress.Margins.Length));
        if ((matters && !everySet) || Array.Exists(houses, house => !house.Converged))
        {
            codes.Add(WarningCode.SystemUnproven);
        }

        if (!matters)
        {
            return null;
        }

        StressedLosses[] losses = JointStress.Worst(houses);
        var shortfalls = new double[prepared.Market.Exchanges.Length];
        foreach ((House house, StressedLosses lost) in houses.Zip(losses))
        {
            shortfalls[house.Stress.Default.Home.Index] = lost.Shortfall;
        }

        return new SystemCase(set, shortfalls, losses.Sum(each => each.Loss));
    }

    private House Liquidating(DefaultCase own)
    {
        House Priced() => prepared.Liquidating(own, prepared.StressTest, worker);
        bool secondIsClient = own.Firms.Except(own.Names).Any(firm => own.Home.Find(firm) is not null);
        return own is { Names: [string only], IsPooled: false } && !secondIsClient
            ? alone.GetOrAdd((own.Home.Index, only), _ => Priced())
            : Priced();
    }
}
