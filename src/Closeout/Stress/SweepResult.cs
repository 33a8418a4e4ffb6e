using Closeout.Models;
using Closeout.Resolutions;

namespace Closeout.Stress;

/// <summary>Every default of up to some number of members. Merged shards give the same one as a single run.</summary>
public sealed class SweepResult
{
    private static readonly (WarningCode Code, string Text)[] Explanations =
    [
        (WarningCode.NotConverged, "an equilibrium did not converge"),
        (WarningCode.NotUnique, "an equilibrium's positions or price may not be unique"),
        (WarningCode.Imprecise, "the simulation stopped at its cap on paths, short of the precision"),
        (WarningCode.TakersScreened, "some takers were ruled out by a short simulation"),
        (WarningCode.FundedByCapital, "more tail risk lowers some firm's total XVA, as the paper's FVA allows"),
    ];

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
            var pairs = new ArraySegment<SweepRow>(rows, members, members * (members - 1) / 2);
            CoverTwo = new CoverTwo(Worst(pairs, withCosts: false), Worst(pairs, withCosts: true));
        }

        Array.Sort(rows, DearestFirst);
        List<Warning> warnings = [.. header.Warnings];
        foreach ((WarningCode code, string text) in Explanations)
        {
            int first = Array.FindIndex(rows, row => row.Warnings.Has(code));
            if (first >= 0)
            {
                string cases = Words.Count(rows.Count(row => row.Warnings.Has(code)), "case");
                string dearest = Words.List(header.Names(rows[first]));
                warnings.Add(
                    new(code, $"In {cases}, {text}. The dearest is the default of {dearest}: run it alone for the detail.")
                );
            }
        }

        Warnings = [.. warnings];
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

    /// <summary>The quantile that is the stress. Null if the stress is given price moves.</summary>
    public double? StressLevel => header.StressLevel;

    /// <summary>The depth of each exchange, in a sentence.</summary>
    public ImmutableArray<string> Assumptions => header.Assumptions;

    /// <summary>How many cases there are.</summary>
    public int Count => rows.Length;

    /// <summary>The dearest first. Each is made as it is read, since there may be millions.</summary>
    public IEnumerable<SweepCase> Cases => rows.Select(row => new SweepCase(header, row));

    /// <summary>Null if the sweep has no pairs.</summary>
    public CoverTwo? CoverTwo { get; }

    /// <summary>The model's, and then one for each kind that any case has.</summary>
    public ImmutableArray<Warning> Warnings { get; }

    private int DearestFirst(SweepRow a, SweepRow b)
    {
        int order = b.Costs.By(RankBy).CompareTo(a.Costs.By(RankBy));
        return order != 0 ? order : a.Index.CompareTo(b.Index);
    }

    private CoverTwoCase Worst(ArraySegment<SweepRow> pairs, bool withCosts)
    {
        double Exposure(SweepRow pair) => pair.StressLoss + (withCosts ? Math.Max(0, pair.Costs.By(RankBy)) : 0) - pair.Margin;
        SweepRow worst = pairs.MaxBy(Exposure);
        return new CoverTwoCase(header.Names(worst), Exposure(worst), withCosts ? worst.Costs.StandardError : 0);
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

    /// <summary>The concentration add-on: the close-out cost, which margin does not cover.</summary>
    public double AddOn => Math.Max(0, Costs.By(header.RankBy));

    /// <summary>The book's loss in the stress.</summary>
    public double StressLoss => row.StressLoss;
}

/// <summary>The default of two members that leaves the most beyond their own margin.</summary>
public sealed class CoverTwo
{
    internal CoverTwo(CoverTwoCase without, CoverTwoCase with)
    {
        WithoutCloseOutCosts = without;
        WithCloseOutCosts = with;
    }

    /// <summary>By the loss in the stress alone.</summary>
    public CoverTwoCase WithoutCloseOutCosts { get; }

    /// <summary>By that loss and the close-out cost.</summary>
    public CoverTwoCase WithCloseOutCosts { get; }
}

/// <summary>Some defaulters, and what they leave beyond their own margin.</summary>
public sealed class CoverTwoCase
{
    internal CoverTwoCase(ImmutableArray<string> members, double exposure, double standardError)
    {
        Members = members;
        Exposure = exposure;
        StandardError = standardError;
    }

    /// <summary>The defaulters.</summary>
    public ImmutableArray<string> Members { get; }

    /// <summary>Their loss beyond their margin.</summary>
    public double Exposure { get; }

    /// <summary>Its simulation error.</summary>
    public double StandardError { get; }
}
