using Closeout.Credit;
using Closeout.Credit.Simulation;
using Closeout.Numerics;

namespace Closeout.Steps;

/// <summary>What one candidate's state costs against the baseline.</summary>
/// <param name="Firm">The candidate.</param>
/// <param name="Change">The change in XVA, summed over the firms that count.</param>
/// <param name="Own">The candidate's part of it.</param>
/// <param name="Sheet">Every firm's XVA. Null if the trial comes from a short simulation only.</param>
internal sealed record Trial(FirmId Firm, XvaTerms Change, XvaTerms Own, XvaSheet? Sheet)
{
    public bool Screened => Sheet is null;

    public double Cost => Change.Total.Value;
}

/// <summary>Finds the member for which taking something costs least.</summary>
/// <param name="engine">Values the states.</param>
/// <param name="baseline">The state before anyone takes it.</param>
/// <param name="candidates">The members to try.</param>
/// <param name="stateWith">The state if a given member takes it.</param>
/// <param name="counted">The firms whose XVA counts.</param>
internal sealed class CandidateSearch(
    XvaEngine engine,
    CreditState baseline,
    FirmId[] candidates,
    Func<FirmId, CreditState> stateWith,
    FirmId[] counted
)
{
    /// <summary>Work grows with candidates times firms. Past this, candidates are screened before the leaders are refined.</summary>
    private const int ScreenAbove = 25_000;
    private const int ScreeningBatch = 64;
    private const int MaxLeaders = 24;

    /// <summary>A candidate within this many standard errors of the best one may be the best.</summary>
    private const double LeaderErrors = 3;

    /// <summary>The best of those that were simulated in full.</summary>
    public static Trial Best(Trial[] trials, Func<Trial, double> cost) => trials.Where(trial => !trial.Screened).MinBy(cost)!;

    /// <summary>Every candidate, the best first, and the others by rising cost.</summary>
    public static Trial[] Rank(Trial[] trials, Func<Trial, double> cost)
    {
        Trial best = Best(trials, cost);
        return [best, .. trials.Where(trial => trial.Firm != best.Firm).OrderBy(cost)];
    }

    /// <summary>The candidates that may be the best by any of some costs, and the trials that ruled the others out.</summary>
    public (FirmId[] Leaders, Trial[] RuledOut) Shortlist(IEnumerable<Func<Trial, double>> costs, int label, Worker worker)
    {
        if ((long)candidates.Length * counted.Length <= ScreenAbove || candidates.Length <= MaxLeaders)
        {
            return (candidates, []);
        }

        List<Trial> trials = Screen(label, worker);
        FirmId[] leaders = [.. costs.SelectMany(cost => Leaders(trials, cost)).Distinct()];
        return (leaders, [.. trials.Where(trial => !leaders.Contains(trial.Firm))]);
    }

    public Trial Compare(FirmId firm, XvaSheet before, XvaSheet after) =>
        new(firm, after.Since(before, counted), after.Since(before, firm), after);

    /// <summary>Ranks the candidates by the change in XVA, in a simulation of their own.</summary>
    public (Trial[] Trials, XvaRun Run) Run(int label, Worker worker)
    {
        (FirmId[] leaders, Trial[] ruledOut) = Shortlist([trial => trial.Cost], label, worker);
        XvaRun run = engine.Evaluate([baseline, .. leaders.Select(stateWith)], engine.Budget(label), worker);
        Trial[] trials = [.. leaders.Select((firm, k) => Compare(firm, run.Sheets[0], run.Sheets[k + 1])), .. ruledOut];
        return (Rank(trials, trial => trial.Cost), run);
    }

    private static IEnumerable<FirmId> Leaders(List<Trial> trials, Func<Trial, double> cost)
    {
        Trial best = trials.MinBy(cost)!;
        return trials
            .OrderBy(cost)
            .Where(trial => cost(trial) - cost(best) <= LeaderErrors * (trial.Change.Total - best.Change.Total).StandardError)
            .Take(MaxLeaders)
            .Select(trial => trial.Firm);
    }

    private List<Trial> Screen(int label, Worker worker)
    {
        var trials = new List<Trial>();
        foreach (FirmId[] batch in candidates.Chunk(ScreeningBatch))
        {
            worker.Report?.Invoke("Screening takers", (double)trials.Count / candidates.Length);
            var budget = PathBudget.Screening(
                RandomStream.Split(engine.Budget(label).Seed, trials.Count + PathBudget.Replicates)
            );
            XvaRun run = engine.Evaluate([baseline, .. batch.Select(stateWith)], budget, worker with { Report = null });
            trials.AddRange(batch.Select((firm, k) => Compare(firm, run.Sheets[0], run.Sheets[k + 1]) with { Sheet = null }));
        }

        return trials;
    }
}
