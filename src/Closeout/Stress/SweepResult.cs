using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary>Every default of up to some number of members. Merged shards give the same one as a single run.</summary>
public sealed class SweepResult
{
    private readonly SweepHeader header;
    private readonly SweepRow[] rows;

    /// <summary>Takes every row in order of number, and sorts that array.</summary>
    internal SweepResult(SweepHeader header, SweepRow[] rows)
    {
        this.header = header;
        this.rows = rows;
        int members = header.Members.Length;
        if (header.Size >= 2)
        {
            // Sets are numbered by size. Shards of version 1 give what they gave when they were written, which is pairs alone.
            int first = header.HasCash ? 0 : members;
            var sets = new ArraySegment<SweepRow>(rows, first, (members * (members + 1) / 2) - first);
            SweepRow without = Greatest(sets, row => row.Exposure);
            SweepRow with = Greatest(sets, row => row.ExposureWithCost);
            SweepRow unported = Greatest(sets, row => row.ExposureUnported);
            CoverTwo = new CoverTwo(
                new CoverTwoCase(header.Names(without), without.Exposure, 0),
                new CoverTwoCase(header.Names(with), with.ExposureWithCost, header.HasCash ? 0 : with.Costs.StandardError),
                header.Fund
            )
            {
                WithoutPorting = header.HasClients ? new(header.Names(unported), unported.ExposureUnported, 0) : null,
            };
        }

        SystemCoverTwo = SystemCoverTwo.Of(header, rows);
        if (header.HasCash)
        {
            // Without credit cost every auction has an FTP of 0, so cash breaks a tie. Old shards give what they gave.
            SweepRow dearest = rows.MaxBy(row => (row.Advice.Cost, header.HasLosses ? row.Advice.Cash : 0));
            Recommendation = new SweepRecommendation(header, dearest);
        }

        SweepRow.Sort(rows, row => row.Costs.By(header.RankBy));
        Warnings = [.. SweepWarnings.Of(header, rows)];
    }

    /// <summary>The model's conventions.</summary>
    public Conventions Conventions => header.Conventions;

    /// <summary>The cost that chose the strategies and orders the cases.</summary>
    public RankBy RankBy => header.RankBy;

    /// <summary>The home exchange.</summary>
    public string Exchange => header.Exchange;

    /// <summary>The most defaulters in a case.</summary>
    public int Size => header.Size;

    /// <summary>The members that can default.</summary>
    public ImmutableArray<string> Members => header.Members;

    /// <summary>The names of the strategies that were tried.</summary>
    public ImmutableArray<string> Strategies => header.Strategies;

    /// <summary>The simulation's seed. Null without credit cost.</summary>
    public long? Seed => header.Seed;

    /// <summary>The quantile that is the stress. Null if the stress is given moves.</summary>
    public double? StressLevel => header.StressLevel;

    /// <summary>The depth of each exchange, in a sentence.</summary>
    public ImmutableArray<string> Assumptions => header.Assumptions;

    /// <summary>Which clients are ported, in a sentence. Null if the model does not say.</summary>
    public string? Porting => header.Porting;

    /// <summary>How many cases there are.</summary>
    public int Count => rows.Length;

    /// <summary>The dearest first. Each is made as it is read, since there may be millions.</summary>
    public IEnumerable<SweepCase> Cases => rows.Select(row => new SweepCase(header, row));

    /// <summary>The same cases, the greatest shortfall first, and then the greatest loss. Old shards keep their order.</summary>
    public IEnumerable<SweepCase> CasesByShortfall => SweepRow.ByShortfall(rows).Select(k => new SweepCase(header, rows[k]));

    /// <summary>The case that reaches furthest into the waterfall. Null for shards before version 3.</summary>
    public SweepCase? Furthest => header.HasLosses ? new SweepCase(header, rows[SweepRow.Furthest(rows)]) : null;

    /// <summary>True if some member's margin is what the model would call, and not what was posted.</summary>
    public bool MarginModelled => header.MarginModelled;

    /// <summary>The same for its contribution to the fund.</summary>
    public bool FundModelled => header.FundModelled;

    /// <summary>What to do in the dearest default. Null only for shards of version 1, which hold no cash.</summary>
    public SweepRecommendation? Recommendation { get; }

    /// <summary>Null if the sweep has no pairs.</summary>
    public CoverTwo? CoverTwo { get; }

    /// <summary>The same for all the clearing houses together. Null unless some firm is also a member of two.</summary>
    public SystemCoverTwo? SystemCoverTwo { get; }

    /// <summary>The model's, and then one for each kind that any case has.</summary>
    public ImmutableArray<Warning> Warnings { get; }

    /// <summary>Of those that differ only by rounding, the first: a second member that adds nothing is not named.</summary>
    private static SweepRow Greatest(ArraySegment<SweepRow> sets, Func<SweepRow, double> exposure)
    {
        const double Rounding = 1e-12;
        double greatest = sets.Max(exposure);
        return sets.First(row => exposure(row) >= greatest - (Rounding * Math.Abs(greatest)));
    }
}

/// <summary>One set of defaulters, with its best strategy.</summary>
public sealed class SweepCase
{
    private readonly SweepHeader header;
    private readonly SweepRow row;

    internal SweepCase(SweepHeader header, SweepRow row)
    {
        this.header = header;
        this.row = row;
    }

    /// <summary>The defaulters.</summary>
    public ImmutableArray<string> Members => header.Names(row);

    /// <summary>The best strategy's name.</summary>
    public string Strategy => header.Strategies[row.Strategy];

    /// <summary>Its costs.</summary>
    public Costs Costs => row.Costs;

    /// <summary>The margin on the defaulters' house accounts.</summary>
    public double Margin => row.Margin;

    /// <summary>The cash cost where that is positive. <see cref="MarginGap"/> is the add-on that margin lacks.</summary>
    public double AddOn => Math.Max(0, header.HasCash ? Costs.CashCost : Costs.By(header.RankBy));

    /// <summary>The named stress that is the worst for it. Null if the model has none.</summary>
    public string? Scenario => header.Scenarios.IsEmpty ? null : header.Scenarios[row.Scenario];

    /// <summary>The book's loss in the stress.</summary>
    public double StressLoss => row.StressLoss;

    /// <summary>The waterfall's loss, with the close-out cost. Null, like the next three, for shards before version 3.</summary>
    public double? Loss => header.HasLosses ? row.Loss : null;

    /// <summary>The sum of what each defaulter's own resources leave of it.</summary>
    public double? Shortfall => header.HasLosses ? row.Shortfall : null;

    /// <summary>How far it goes into the waterfall.</summary>
    public WaterfallReach? Reach => header.HasLosses ? row.Reach : null;

    /// <summary>The add-on that margin lacks: the loss beyond it at its own quantile, with the close-out cost.</summary>
    public double? MarginGap => header.HasLosses ? row.MarginGap : null;
}

/// <summary>The dearest default by the recommendation's ranking, and what to do in it.</summary>
public sealed class SweepRecommendation
{
    internal SweepRecommendation(SweepHeader header, SweepRow row)
    {
        Members = header.Names(row);
        By = header.RecommendBy;
        Strategy = header.Strategies[row.Advice.Strategy];
        CashCost = row.Advice.Cash;
        Reach = row.Advice.Reach;
    }

    /// <summary>The defaulters.</summary>
    public ImmutableArray<string> Members { get; }

    /// <summary>The ranking that was named, or else the all-in cost.</summary>
    public RankBy By { get; }

    /// <summary>The strategy to follow.</summary>
    public string Strategy { get; }

    /// <summary>What the clearing house then pays.</summary>
    public double CashCost { get; }

    /// <summary>How far that, with the loss in the stress, goes into the waterfall.</summary>
    public WaterfallReach Reach { get; }
}
