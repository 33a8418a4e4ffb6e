using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary>A set of warning codes, in one number.</summary>
internal readonly record struct WarningCodes(long Bits)
{
    public static WarningCodes Of(IEnumerable<WarningCode> codes) => new(codes.Aggregate(0L, (bits, code) => bits | Bit(code)));

    public bool Has(WarningCode code) => (Bits & Bit(code)) != 0;

    private static long Bit(WarningCode code) => 1L << (int)code;
}

/// <summary>One set of defaulters with its best strategy. It holds no text, because a sweep may hold millions.</summary>
internal readonly record struct SweepRow
{
    /// <summary>The set's number among <see cref="Subsets"/> of the members.</summary>
    public required int Index { get; init; }

    /// <summary>The best strategy's index.</summary>
    public required short Strategy { get; init; }

    /// <summary>The index of the worst of the given moves, or −1 if the stress is a quantile.</summary>
    public required short Scenario { get; init; }

    /// <summary>Those that it would have if it were run alone.</summary>
    public required WarningCodes Warnings { get; init; }

    public required Costs Costs { get; init; }

    /// <summary>The margin on the defaulters' house accounts.</summary>
    public required double Margin { get; init; }

    /// <summary>Their book's loss in the stress.</summary>
    public required double StressLoss { get; init; }

    /// <summary>The sum of each one's loss beyond its own margin, with no close-out cost.</summary>
    public required double Exposure { get; init; }

    /// <summary>The same with the close-out cost.</summary>
    public required double ExposureWithCost { get; init; }

    public required SweepAdvice Advice { get; init; }

    /// <summary>The waterfall's loss, with the close-out cost. Shards before version 3 have none of these.</summary>
    public double Loss { get; init; }

    /// <summary>What the defaulters' own resources leave of it.</summary>
    public double Shortfall { get; init; }

    public WaterfallReach Reach { get; init; }

    /// <summary>The exposure, with the close-out cost, at the margin's own quantile.</summary>
    public double MarginGap { get; init; }

    /// <summary>The exposure, with the close-out cost, if no client is ported. Only Cover-2's cases work it out.</summary>
    public double ExposureUnported { get; init; }

    /// <summary>Null unless the sweep is of plans.</summary>
    public PlanFigures? Plan { get; init; }

    /// <summary>The worst that this case met for the system's Cover-2. Null if it met none that could be the answer.</summary>
    public SystemCase? System { get; init; }

    /// <summary>The places of some rows, the greatest shortfall first, and then the greatest loss.</summary>
    public static IEnumerable<int> ByShortfall(SweepRow[] rows) =>
        Enumerable.Range(0, rows.Length).OrderByDescending(k => (rows[k].Shortfall, rows[k].Loss));

    /// <summary>The place of the row that reaches furthest into the waterfall.</summary>
    public static int Furthest(SweepRow[] rows) => Enumerable.Range(0, rows.Length).MaxBy(k => rows[k].Reach.Depth);

    /// <summary>Puts the greatest first, and equal ones in order of number.</summary>
    public static void Sort<TKey>(SweepRow[] rows, Func<SweepRow, TKey> key)
        where TKey : IComparable<TKey> =>
        Array.Sort(rows, (a, b) => key(b).CompareTo(key(a)) is not 0 and int order ? order : a.Index.CompareTo(b.Index));
}

/// <summary>The strategy that is recommended in one case, which is the best one unless no ranking is named.</summary>
/// <param name="Strategy">Its index.</param>
/// <param name="Cost">Its cost by the recommendation's ranking.</param>
/// <param name="Cash">Its cash cost.</param>
/// <param name="Reach">How far that goes into the waterfall.</param>
internal readonly record struct SweepAdvice(short Strategy, double Cost, double Cash, WaterfallReach Reach);

/// <summary>All that a sweep's cases share, and all that is needed to read them without the model.</summary>
/// <param name="Conventions">The model's conventions.</param>
/// <param name="RankBy">The cost that chooses strategies and orders cases.</param>
/// <param name="Exchange">The home exchange.</param>
/// <param name="Size">The most defaulters in a case.</param>
/// <param name="Members">The members that can default.</param>
/// <param name="Strategies">The strategies' names.</param>
/// <param name="Seed">Null without credit cost.</param>
/// <param name="StressLevel">Null if the stress is given moves.</param>
/// <param name="Assumptions">The depth of each exchange, in a sentence.</param>
/// <param name="Warnings">Those that hold whoever defaults.</param>
internal sealed record SweepHeader(
    Conventions Conventions,
    RankBy RankBy,
    string Exchange,
    int Size,
    ImmutableArray<string> Members,
    ImmutableArray<string> Strategies,
    long? Seed,
    double? StressLevel,
    ImmutableArray<string> Assumptions,
    ImmutableArray<Warning> Warnings
)
{
    /// <summary>The ranking that the recommendation follows.</summary>
    public RankBy RecommendBy { get; init; }

    /// <summary>The whole default fund. Null in shards of version 1, which hold no cash and pool their defaulters.</summary>
    public double? Fund { get; init; }

    /// <summary>The named stresses.</summary>
    public ImmutableArray<string> Scenarios { get; init; } = [];

    /// <summary>Null unless each case is a plan, in place of the best of the model's strategies.</summary>
    public PlanSettings? Plan { get; init; }

    /// <summary>False for shards before version 3, whose cases have no loss, and which say none of the following.</summary>
    public bool HasLosses { get; init; }

    public bool HasClients { get; init; }

    /// <summary>Where there is a Cover-2 for the system, every clearing member and every exchange. Otherwise empty.</summary>
    public ImmutableArray<string> Firms { get; init; } = [];

    public ImmutableArray<string> Exchanges { get; init; } = [];

    /// <summary>Which clients are ported, in a sentence. Null if the model does not say.</summary>
    public string? Porting { get; init; }

    /// <summary>True if some member's margin is not given as posted.</summary>
    public bool MarginModelled { get; init; }

    /// <summary>The same for its contribution.</summary>
    public bool FundModelled { get; init; }

    public bool HasCash => Fund is not null;

    public int Count => (int)Subsets.Count(Members.Length, Size);

    public ImmutableArray<string> Names(SweepRow row) =>
        [.. Subsets.At(Members.Length, row.Index).Select(member => Members[member])];
}
