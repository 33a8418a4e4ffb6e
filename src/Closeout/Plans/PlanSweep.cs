using Closeout.Equilibria;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Plans;

/// <summary>
/// The plan for every default of up to some number of members, with the add-on to margin that each calls for.
/// </summary>
public sealed class PlanSweep
{
    /// <summary>Takes every row, and sorts that array.</summary>
    internal PlanSweep(SweepHeader header, SweepRow[] rows)
    {
        Exchange = header.Exchange;
        Settings = header.Plan!;
        SweepRow.Sort(rows, row => Math.Max(0, row.Costs.CashCost));
        Cases = [.. rows.Select(row => new PlanCase(header, row))];
        CasesByShortfall = [.. SweepRow.ByShortfall(rows).Select(k => Cases[k])];
        Furthest = Cases[SweepRow.Furthest(rows)];
        MarginModelled = header.MarginModelled;
        Porting = header.Porting;
        Warnings = [.. SweepWarnings.Of(header, rows)];
    }

    /// <summary>The home exchange.</summary>
    public string Exchange { get; }

    /// <summary>The assumptions that every plan rests on.</summary>
    public PlanSettings Settings { get; }

    /// <summary>The most cash first.</summary>
    public ImmutableArray<PlanCase> Cases { get; }

    /// <summary>The same cases, the greatest shortfall first, and then the greatest loss.</summary>
    public ImmutableArray<PlanCase> CasesByShortfall { get; }

    /// <summary>The case that reaches furthest into the waterfall.</summary>
    public PlanCase Furthest { get; }

    /// <summary>True if some member's margin is what the model would call, and not what was posted.</summary>
    public bool MarginModelled { get; }

    /// <summary>A sentence on which clients are ported. Null if the model does not say.</summary>
    public string? Porting { get; }

    /// <summary>The model's, and then one for each kind that any case has.</summary>
    public ImmutableArray<Warning> Warnings { get; }
}

/// <summary>One set of defaulters, with its plan.</summary>
public sealed class PlanCase
{
    private readonly SweepRow row;

    internal PlanCase(SweepHeader header, SweepRow row)
    {
        this.row = row;
        Members = header.Names(row);
    }

    /// <summary>The defaulters.</summary>
    public ImmutableArray<string> Members { get; }

    /// <summary>What the plan costs.</summary>
    public PlanOutcome Outcome =>
        new(IPlanner.PlanName, row.Plan!.Objective)
        {
            Premium = row.Plan.Premium,
            CashCost = row.Costs.CashCost,
            Loss = row.Loss,
            Reach = row.Reach,
        };

    /// <summary>The plan's cash where that is positive. It falls as volumes vanish, since less is then traded.</summary>
    public double AddOn => Math.Max(0, row.Costs.CashCost);

    /// <summary>The add-on that margin lacks: the loss beyond it at its own quantile, along the plan and with its cash.</summary>
    public double MarginGap => row.MarginGap;

    /// <summary>The sum of what each defaulter's own resources leave of the loss in the stress.</summary>
    public double Shortfall => row.Shortfall;

    /// <summary>The margin on the defaulters' house accounts.</summary>
    public double Margin => row.Margin;

    /// <summary>The days of its plan.</summary>
    public int Days => row.Plan!.Days;

    /// <summary>The days that selling the slowest of its contracts with a volume would take, within the cap.</summary>
    public double DaysNeeded => row.Plan!.DaysNeeded;

    /// <summary>How many of its contracts have no volume, and can only be auctioned.</summary>
    public int WithoutVolume => row.Plan!.WithoutVolume;

    /// <summary>How far the objective can be above its least value.</summary>
    public double Gap => row.Plan!.Gap;

    /// <summary>How the solver ended.</summary>
    public SolveStatus Status => row.Plan!.Status;
}
