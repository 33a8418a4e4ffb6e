using Closeout.Credit;
using Closeout.Credit.Simulation;
using Closeout.Numerics;

namespace Closeout.Steps;

/// <summary>What one candidate's state costs against the baseline.</summary>
/// <param name="Firm">The candidate.</param>
/// <param name="Change">The change in XVA, summed over the firms that count.</param>
/// <param name="Own">The candidate's part of it.</param>
/// <param name="Sheet">Every firm's XVA. Null unless it was simulated with the leaders.</param>
internal sealed record Trial(FirmId Firm, XvaTerms Change, XvaTerms Own, XvaSheet? Sheet)
{
    /// <summary>True if it missed the shortlist of a large search, and so is reported from a short simulation only.</summary>
    public bool IsRough { get; init; }

    public double Cost => Change.Total.Value;
}

/// <summary>The candidates that may be the best, and the short trials, if any, that say so.</summary>
internal sealed record Shortlist(FirmId[] Leaders, Trial[] Trials)
{
    public IEnumerable<Trial> RuledOut => Trials.ExceptBy(Leaders, trial => trial.Firm);

    /// <summary>True if short trials have left one leader.</summary>
    public bool IsDecided => Leaders.Length == 1 && Trials.Length > 0;

    public Trial[] Ranked => [.. Trials.OrderBy(trial => trial.Cost)];
}

/// <summary>Finds the member for which taking something costs least. See "Many takers" in docs/simulation.md.</summary>
/// <param name="engine">Values the states.</param>
/// <param name="baseline">The state before anyone takes it.</param>
/// <param name="candidates">The members to try.</param>
/// <param name="stateWith">The state if a given member takes it.</param>
/// <param name="counted">The firms whose XVA counts.</param>
/// <param name="label">Simulations with different labels draw independent paths.</param>
internal sealed class CandidateSearch(
    XvaEngine engine,
    CreditState baseline,
    FirmId[] candidates,
    Func<FirmId, CreditState> stateWith,
    FirmId[] counted,
    int label
)
{
    /// <summary>This many candidates are simply all simulated in full. Of a large search, at most this many lead.</summary>
    private const int MaxLeaders = 24;

    /// <summary>
    /// Work grows with candidates times firms. Past this a search is large, and those off its shortlist keep rough figures.
    /// </summary>
    private const int LargeAbove = 25_000;

    /// <summary>One short simulation holds about this many states times members, which bounds its memory.</summary>
    private const int BatchWork = 60_000;

    /// <summary>
    /// A candidate misses the shortlist if it costs this many standard errors more than one of the cheapest. A preliminary
    /// simulation knows its errors less well than a rough one.
    /// </summary>
    private const double RoughErrors = 3;
    private const double PreliminaryErrors = 4;

    /// <summary>How many count as the cheapest. The first alone may owe its place to noise, and rule nobody out.</summary>
    private const int Cheapest = 4;

    /// <summary>A large search first tries its leaders at this many times the error: a sixteenth of the paths.</summary>
    private const double CoarsePrecisions = 4;

    /// <summary>The labels of the simulations within one search. Short ones count up from the last.</summary>
    private const int RefiningPart = -3;
    private const int FirstShortPart = 1000;

    private readonly int members = baseline.Exchanges.Sum(exchange => exchange.Length);

    /// <summary>
    /// The tuning of its simulations: that of an earlier search among like states, or else that of its first in full.
    /// </summary>
    public Tuning? Tuning { get; set; }

    private PathBudget Budget => engine.Budget(label) with { Tuning = Tuning };

    private bool IsLarge => (long)candidates.Length * counted.Length > LargeAbove;

    /// <summary>The best of the leaders.</summary>
    public static Trial Best(Trial[] trials, Func<Trial, Estimate> cost) =>
        trials.Where(trial => trial.Sheet is not null).MinBy(trial => cost(trial).Value)!;

    /// <summary>Every candidate, the best first, and the others by rising cost.</summary>
    public static Trial[] Rank(Trial[] trials, Func<Trial, Estimate> cost)
    {
        Trial best = Best(trials, cost);
        return [best, .. trials.Where(trial => trial.Firm != best.Firm).OrderBy(trial => cost(trial).Value)];
    }

    /// <summary>The candidates that may be the best by any of some costs.</summary>
    public Shortlist Shortlist(Func<Trial, Estimate>[] costs, Worker worker)
    {
        if (candidates.Length <= MaxLeaders)
        {
            return new(candidates, []);
        }

        List<Trial> trials = TryBriefly(worker);
        HashSet<FirmId> leaders = [.. costs.SelectMany(cost => Leaders(trials, cost))];
        return new([.. candidates.Where(leaders.Contains)], [.. trials]);
    }

    public Trial Compare(FirmId firm, XvaSheet before, XvaSheet after) =>
        new(firm, after.Since(before, counted), after.Since(before, firm), after);

    /// <summary>
    /// Ranks the candidates by the change in XVA. The leaders have a simulation of their own, unless a small search
    /// has only one, which <see cref="Refine"/> will make precise.
    /// </summary>
    public (Trial[] Trials, Sampling Sampling) Run(Worker worker)
    {
        Shortlist shortlist = Shortlist([XvaCost], worker);
        return !IsLarge && shortlist.IsDecided ? (shortlist.Ranked, default) : Run(shortlist, Budget, worker);
    }

    /// <summary>
    /// The same, where only the choice must be precise: the search stops as soon as one leader is left.
    /// </summary>
    public (Trial[] Trials, Sampling Sampling) Choose(Worker worker)
    {
        Shortlist shortlist = Shortlist([XvaCost], worker);
        PathBudget budget = Budget;
        if (shortlist.IsDecided)
        {
            return (shortlist.Ranked, default);
        }

        if (IsLarge)
        {
            (Trial[] trials, _) = Run(shortlist, budget with { Precision = CoarsePrecisions * budget.Precision }, worker);
            if (Leaders([.. trials.Where(trial => trial.Sheet is not null)], XvaCost).Count() == 1)
            {
                return (trials, default);
            }
        }

        return Run(shortlist, budget, worker);
    }

    /// <summary>
    /// Makes trials fit to report: those with preliminary figures are simulated in full. That changes no choice, so a
    /// sweep, which reports only what is chosen, leaves it out. The first trial stays first.
    /// </summary>
    public (Trial[] Trials, Sampling Sampling) Refine(Trial[] trials, Worker worker)
    {
        Trial[] preliminary = Array.FindAll(trials, trial => trial is { Sheet: null, IsRough: false });
        if (preliminary.Length == 0)
        {
            return (trials, default);
        }

        PathBudget budget = Budget;
        XvaRun run = engine.Evaluate(
            [baseline, .. preliminary.Select(trial => stateWith(trial.Firm))],
            budget with
            {
                Seed = RandomStream.Split(budget.Seed, RefiningPart),
            },
            worker
        );
        var refined = preliminary
            .Index()
            .ToDictionary(
                each => each.Item.Firm,
                each => Compare(each.Item.Firm, run.Sheets[0], run.Sheets[each.Index + 1]) with { Sheet = null }
            );
        Trial[] all = Array.ConvertAll(trials, trial => refined.GetValueOrDefault(trial.Firm, trial));
        return ([all[0], .. all[1..].OrderBy(trial => trial.Cost)], default(Sampling).With(run));
    }

    private static Estimate XvaCost(Trial trial) => trial.Change.Total;

    private (Trial[] Trials, Sampling Sampling) Run(Shortlist shortlist, PathBudget budget, Worker worker)
    {
        XvaRun run = engine.Evaluate([baseline, .. shortlist.Leaders.Select(stateWith)], budget, worker);
        if (budget.Precision == Budget.Precision)
        {
            Tuning ??= run.Tuning;
        }

        Trial[] trials =
        [
            .. shortlist.Leaders.Select((firm, k) => Compare(firm, run.Sheets[0], run.Sheets[k + 1])),
            .. shortlist.RuledOut,
        ];
        return (Rank(trials, XvaCost), default(Sampling).With(run));
    }

    private IEnumerable<FirmId> Leaders(List<Trial> trials, Func<Trial, Estimate> cost)
    {
        (FirmId Firm, Estimate Cost)[] ranked =
        [
            .. trials.Select(trial => (trial.Firm, Cost: cost(trial))).OrderBy(each => each.Cost.Value),
        ];
        double errors = IsLarge ? RoughErrors : PreliminaryErrors;
        bool IsClear(Estimate gap) => gap.Value > errors * gap.StandardError;
        return ranked
            .Where(each => !ranked.Take(Cheapest).Any(cheap => IsClear(each.Cost - cheap.Cost)))
            .Take(IsLarge ? MaxLeaders : trials.Count)
            .Select(each => each.Firm);
    }

    private List<Trial> TryBriefly(Worker worker)
    {
        var trials = new List<Trial>();
        foreach (FirmId[] batch in candidates.Chunk(Math.Max(1, BatchWork / members)))
        {
            worker.Report?.Invoke("Shortlisting takers", (double)trials.Count / candidates.Length);
            ulong seed = RandomStream.Split(engine.Budget(label).Seed, FirstShortPart + trials.Count);
            PathBudget budget = (IsLarge ? PathBudget.Rough(seed) : PathBudget.Preliminary(seed)) with { Tuning = Tuning };
            XvaRun run = engine.Evaluate([baseline, .. batch.Select(stateWith)], budget, worker with { Report = null });
            trials.AddRange(
                batch.Select(
                    (firm, k) => Compare(firm, run.Sheets[0], run.Sheets[k + 1]) with { Sheet = null, IsRough = IsLarge }
                )
            );
        }

        return trials;
    }
}
