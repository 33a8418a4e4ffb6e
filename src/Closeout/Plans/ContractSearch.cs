namespace Closeout.Plans;

/// <summary>
/// Closeout's own (docs/plan.md): a plan in few contracts, whose objective is within a share of the least. It is stepwise
/// selection, as in regression: add the contracts that are worth most until the limit is met, and then drop any that it can
/// spare. The limit always holds, but fewer contracts might meet it too.
/// </summary>
internal static class ContractSearch
{
    /// <summary>A step adds at most this share of the contracts kept, since two that are alike are each worth much.</summary>
    private const double Growth = 0.5;

    /// <summary>The most tries at dropping contracts, which bounds the time on a wide book.</summary>
    private const int MaxDrops = 12;

    /// <summary>A trial that misses the limit is solved to this share of its miss: enough to rank the contracts.</summary>
    private const double TrialAccuracy = 0.3;

    /// <summary>The best plan in the contracts that are kept.</summary>
    /// <param name="problem">It may trade any contract that is allowed.</param>
    /// <param name="least">Its solution.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    public static SolvedPlan Run(PlanProblem problem, SolvedPlan least, CancellationToken cancellation)
    {
        // The last solve may end above its trial by the solver's tolerance, so trials leave room for that.
        double share = problem.Screen.Settings.Within - (2 * PlanSolver.Tolerance);
        if (share <= 0)
        {
            return least;
        }

        double limit = (1 + share) * least.Schedule.Objective;
        bool Decided(double objective, double gap) => objective <= limit || gap <= TrialAccuracy * (objective - limit);
        Schedule Try(IEnumerable<int> contracts) =>
            PlanSolver.Solve(problem.Keeping(contracts), cancellation, enough: Decided).Schedule;

        // With no auction, whatever is held must be traded.
        int[] traded = [.. Enumerable.Range(0, problem.Book.Length).Where(j => least.Schedule.Trades.Any(day => day[j] != 0))];
        HashSet<int> needed = [.. traded.Where(j => problem.Bidders is null && problem.Book[j] != 0)];
        HashSet<int> kept = [.. needed];
        Schedule schedule = kept.Count == 0 ? problem.Steady(new double[problem.Book.Length]) : Try(kept);
        while (schedule.Objective > limit && kept.Count < traded.Length)
        {
            double excess = schedule.Objective - limit;
            int most = Math.Max(1, (int)(Growth * kept.Count));
            foreach ((int j, double worth) in Ranked(problem, schedule, traded.Except(kept)).Take(most))
            {
                kept.Add(j);
                excess -= worth;
                if (excess <= 0)
                {
                    break;
                }
            }

            schedule = kept.Count == traded.Length ? least.Schedule : Try(kept);
        }

        // A contract that cannot be spared now cannot be once others have gone.
        int batch = 1;
        for (int tries = 0; tries < MaxDrops && kept.Count > needed.Count; tries++)
        {
            int[] dropped = [.. Ranked(problem, schedule, kept.Except(needed)).TakeLast(batch).Select(each => each.Contract)];
            Schedule trial = Try(kept.Except(dropped));
            if (trial.Objective <= limit)
            {
                kept.ExceptWith(dropped);
                schedule = trial;
                batch *= 2;
            }
            else if (dropped.Length == 1)
            {
                needed.Add(dropped[0]);
                batch = 1;
            }
            else
            {
                batch = dropped.Length / 2;
            }
        }

        return kept.Count == traded.Length ? least : PlanSolver.Solve(problem.Keeping(kept), cancellation);
    }

    /// <summary>
    /// Some contracts, by what trading each would save if the others' trades stayed as they are, the most first. Each risk is
    /// taken as the quadratic that touches it at the schedule.
    /// </summary>
    private static (int Contract, double Worth)[] Ranked(PlanProblem problem, Schedule schedule, IEnumerable<int> contracts)
    {
        (double[][] prices, double[] weights) = problem.MarginalRisks(schedule);
        (int, double Worth) Of(int j)
        {
            // The slope and curvature of the risks in a trade that is held from day t on, if j were not traded at all.
            var slopes = new double[problem.Days + 1];
            var curvatures = new double[problem.Days + 1];
            for (int t = problem.Days - 1; t >= 0; t--)
            {
                double curvature = weights[t] * problem.Factor.Variances[j];
                slopes[t] = slopes[t + 1] + prices[t][j] - (curvature * (schedule.Holdings[t][j] - problem.Book[j]));
                curvatures[t] = curvatures[t + 1] + curvature;
            }

            return (j, Worth(problem, j, slopes, curvatures));
        }

        return [.. contracts.Order().Select(Of).OrderByDescending(each => each.Worth)];
    }

    /// <summary>Each day makes the trade that would be best if it were the last.</summary>
    private static double Worth(PlanProblem problem, int j, double[] slopes, double[] curvatures)
    {
        TradingCost cost = problem.Costs[j];
        double held = problem.Book[j];
        double worth = cost.HalfSpread * Math.Abs(held);
        for (int t = 0; t < problem.Days; t++)
        {
            // What is left pays half the spread in the package, so the trade lies between its best if long and if short.
            double slope = slopes[t] + (curvatures[t] * (held - problem.Book[j]));
            double ifLong = cost.Response(slope + cost.HalfSpread, curvatures[t]).Trade;
            double ifShort = cost.Response(slope - cost.HalfSpread, curvatures[t]).Trade;
            bool mustClose = problem.Bidders is null && t == problem.Days - 1;
            double trade = mustClose ? -held : Math.Max(ifLong, Math.Min(-held, ifShort));
            worth -= cost.Of(trade) + (trade * (slope + (0.5 * curvatures[t] * trade)));
            held += trade;
        }

        return worth - (cost.HalfSpread * Math.Abs(held));
    }
}
