using Closeout.Equilibria;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Strategies;

namespace Closeout.Plans;

/// <summary>
/// The plan for every default of up to some number of members, with the concentration add-on that each calls for.
/// </summary>
public sealed class PlanSweep
{
    private const int MaxCases = 200_000;

    internal PlanSweep(PreparedModel prepared, int size, Worker worker)
    {
        var planner = new Planner(prepared, worker);
        List<Warning> warnings = planner.Warnings();
        var sets = new DefaulterSets(prepared.Market, prepared.Home);
        size = sets.SweepSize(size, MaxCases, warnings);
        var cases = new PlanCase[(int)Subsets.Count(sets.Members.Length, size)];
        int done = 0;
        worker.For(
            cases.Length,
            index =>
            {
                cases[index] = Plan(planner, sets.At(index), worker.Cancellation);
                worker.Report?.Invoke("Planning defaults", (double)Interlocked.Increment(ref done) / cases.Length);
            }
        );
        Exchange = prepared.Home.Name;
        Settings = planner.Screen.Settings;
        Cases = [.. cases.OrderByDescending(each => each.AddOn)];
        void Warn(WarningCode code, Func<PlanCase, bool> applies, string text)
        {
            if (Cases.FirstOrDefault(applies) is { } dearest)
            {
                string count = Words.Count(Cases.Count(applies), "case");
                warnings.Add(new(code, $"In {count}, {text}. The dearest is the default of {Words.List(dearest.Members)}."));
            }
        }

        Warn(WarningCode.NotConverged, each => each.Status != SolveStatus.Converged, "the plan is not proven the best");
        Warn(
            WarningCode.NotFlat,
            each => each.Auctions && !Settings.Auction,
            $"the book cannot be flat in {PlanSettings.MaxDays} days, so its plan ends in an auction"
        );
        Warn(WarningCode.FewBidders, each => each.LacksBidders, "the auction is left with fewer than two of its bidders");
        Warnings = [.. warnings];
    }

    /// <summary>The home exchange.</summary>
    public string Exchange { get; }

    /// <summary>The assumptions that every plan rests on.</summary>
    public PlanSettings Settings { get; }

    /// <summary>The greatest add-on first.</summary>
    public ImmutableArray<PlanCase> Cases { get; }

    /// <summary>The model's, and then one for each kind that any case has.</summary>
    public ImmutableArray<Warning> Warnings { get; }

    /// <summary>
    /// Where no auction is allowed, a book that needs longer than the plan's days is given the days that it needs.
    /// </summary>
    private static PlanCase Plan(Planner planner, DefaultCase book, CancellationToken cancellation)
    {
        Screen screen = planner.Screen;
        PlanSettings settings = screen.Settings;
        double[] needs = [.. book.Book.Select((position, j) => screen.DaysToSell(j, position))];
        bool auctions = settings.Auction || needs.Max() > PlanSettings.MaxDays;
        int days = auctions ? settings.Days : (int)Math.Max(settings.Days, needs.Max());
        SolvedPlan plan = PlanSolver.Solve(
            new PlanProblem(screen, book.Book, days, auctions ? planner.Bidders(book) : null),
            cancellation
        );
        SettledPlan settled = planner.Settle(Planner.PlanName, book, plan.Schedule);
        int bidders = settings.Bidders.IsEmpty
            ? book.SurvivingMembers.Length
            : settings.Bidders.Except(book.Names).Count();
        return new PlanCase(book.Names, settled.Outcome)
        {
            Margin = settled.Stress.Resources.Margin(book),
            Days = days,
            DaysNeeded = needs.Where(double.IsFinite).DefaultIfEmpty().Max(),
            WithoutVolume = needs.Count(double.IsInfinity),
            Gap = plan.Gap,
            Status = plan.Status,
            Auctions = auctions,
            LacksBidders = settled.Sale is not null && bidders < 2,
        };
    }
}

/// <summary>One set of defaulters, with its plan.</summary>
public sealed class PlanCase
{
    internal PlanCase(ImmutableArray<string> members, PlanOutcome outcome)
    {
        Members = members;
        Outcome = outcome;
    }

    /// <summary>The defaulters.</summary>
    public ImmutableArray<string> Members { get; }

    /// <summary>What the plan costs.</summary>
    public PlanOutcome Outcome { get; }

    /// <summary>The concentration add-on: the plan's cash where that is positive, which margin does not cover.</summary>
    public double AddOn => Math.Max(0, Outcome.CashCost);

    /// <summary>The margin on the defaulters' house accounts.</summary>
    public double Margin { get; internal init; }

    /// <summary>The days of its plan.</summary>
    public int Days { get; internal init; }

    /// <summary>The days that selling the slowest of its contracts with a volume would take, within the cap.</summary>
    public double DaysNeeded { get; internal init; }

    /// <summary>How many of its contracts have no volume, and can only be auctioned.</summary>
    public int WithoutVolume { get; internal init; }

    /// <summary>How far the objective can be above its least value.</summary>
    public double Gap { get; internal init; }

    /// <summary>How the solver ended.</summary>
    public SolveStatus Status { get; internal init; }

    internal bool Auctions { get; init; }

    internal bool LacksBidders { get; init; }
}
