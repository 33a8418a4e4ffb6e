using Closeout.Credit;
using Closeout.Credit.Simulation;
using Closeout.Numerics;

namespace Closeout.Resolutions;

/// <summary>What one candidate's state costs against the baseline.</summary>
/// <param name="Firm">The candidate.</param>
/// <param name="Change">The change in XVA, summed over the firms that count.</param>
/// <param name="Own">The candidate's part of it.</param>
/// <param name="Handicap">A known cost that is added when candidates are ranked.</param>
/// <param name="Sheet">Every firm's XVA. Null if the trial comes from a short simulation only.</param>
internal sealed record Trial(FirmId Firm, XvaTerms Change, XvaTerms Own, double Handicap, XvaSheet? Sheet)
{
    public bool Screened => Sheet is null;

    public double Score => Change.Total.Value + Handicap;
}

/// <summary>Finds the member for which taking something costs least.</summary>
/// <param name="engine">Values the states.</param>
/// <param name="baseline">The state before anyone takes it.</param>
/// <param name="candidates">Each member's firm and handicap.</param>
/// <param name="state">The state if a given firm takes it.</param>
/// <param name="counted">The firms whose XVA counts.</param>
internal sealed class CandidateSearch(
    XvaEngine engine,
    CreditState baseline,
    (FirmId Firm, double Handicap)[] candidates,
    Func<FirmId, CreditState> state,
    FirmId[] counted
)
{
    /// <summary>Work grows with candidates times firms. Past this, candidates are screened before the leaders are refined.</summary>
    private const int ScreenAbove = 25_000;
    private const int ScreeningBatch = 64;
    private const int MaxLeaders = 24;

    /// <summary>A candidate within this many standard errors of the best one may be the best.</summary>
    private const double LeaderErrors = 3;

    private Trial[] ruledOut = [];
    private (FirmId Firm, double Handicap)[] leaders = [];

    /// <summary>The states that deserve a full simulation: every candidate's, unless there are too many.</summary>
    public CreditState[] Shortlist(int label, Worker worker)
    {
        leaders = candidates;
        if ((long)candidates.Length * counted.Length > ScreenAbove && candidates.Length > MaxLeaders)
        {
            var trials = new List<Trial>();
            foreach ((FirmId Firm, double Handicap)[] batch in candidates.Chunk(ScreeningBatch))
            {
                worker.Report?.Invoke("Screening takers", (double)trials.Count / candidates.Length);
                var budget = PathBudget.Screening(
                    RandomStream.Split(engine.Budget(label).Seed, trials.Count + PathBudget.Replicates)
                );
                XvaRun run = engine.Evaluate(
                    [baseline, .. batch.Select(each => state(each.Firm))],
                    budget,
                    worker with
                    {
                        Report = null,
                    }
                );
                trials.AddRange(Trials(batch, run.Sheets[0], run.Sheets.AsSpan(1), screened: true));
            }

            Trial best = trials.MinBy(trial => trial.Score)!;
            Trial[] close =
            [
                .. trials
                    .OrderBy(trial => trial.Score)
                    .Where(trial =>
                        trial.Score - best.Score <= LeaderErrors * (trial.Change.Total - best.Change.Total).StandardError
                    )
                    .Take(MaxLeaders),
            ];
            ruledOut = [.. trials.Except(close)];
            leaders = [.. close.Select(trial => (trial.Firm, trial.Handicap))];
        }

        return Array.ConvertAll(leaders, leader => state(leader.Firm));
    }

    /// <summary>Every candidate, the best of the shortlist first, given the sheets of the baseline and the shortlist.</summary>
    public Trial[] Rank(XvaSheet before, ReadOnlySpan<XvaSheet> shortlist)
    {
        Trial[] refined = Trials(leaders, before, shortlist, screened: false);
        Trial best = refined.MinBy(trial => trial.Score)!;
        return [best, .. refined.Concat(ruledOut).Where(trial => trial.Firm != best.Firm).OrderBy(trial => trial.Score)];
    }

    /// <summary>Ranks the candidates in a simulation of their own.</summary>
    public (Trial[] Trials, XvaRun Run) Run(int label, Worker worker)
    {
        XvaRun run = engine.Evaluate([baseline, .. Shortlist(label, worker)], engine.Budget(label), worker);
        return (Rank(run.Sheets[0], run.Sheets.AsSpan(1)), run);
    }

    private Trial[] Trials((FirmId Firm, double Handicap)[] tried, XvaSheet before, ReadOnlySpan<XvaSheet> sheets, bool screened)
    {
        var trials = new Trial[tried.Length];
        for (int i = 0; i < trials.Length; i++)
        {
            trials[i] = new Trial(
                tried[i].Firm,
                sheets[i].Since(before, counted),
                sheets[i].Since(before, tried[i].Firm),
                tried[i].Handicap,
                screened ? null : sheets[i]
            );
        }

        return trials;
    }
}
