using Closeout.Equilibria;
using Closeout.Numerics;
using Closeout.Plans;
using Closeout.Pricing;
using Closeout.Tests.Support;

namespace Closeout.Tests.Plans;

public class PlanSolverTests
{
    public static TheoryData<int> Seeds => Samples.Seeds(200);

    /// <summary>Almgren and Chriss (2000), equation 17: x_t = X·sinh(κ(T − t))/sinh(κT), with 2(cosh κ − 1) = λσ²/η.</summary>
    [Theory]
    [InlineData(5, 2e-6)]
    [InlineData(12, 1e-7)]
    [InlineData(3, 4e-5)]
    public void LinearImpact_GivesAlmgrenAndChrissTrajectory(int days, double aversion)
    {
        const double Shares = 1e6;
        const double Volume = 5e6;
        const double Volatility = 0.95;
        const double Impact = 10;
        EllipticalMarket market = Samples.OneAsset(50, Volatility * Volatility) with
        {
            HorizonDays = 1,
            Contracts = [new Contract { Volume = Volume, Spread = 0.125 }],
        };
        var settings = new PlanSettings
        {
            Days = days,
            Delay = 0,
            Auction = false,
            Participation = 1,
            Exponent = 1,
            Impact = Impact,
        };

        PlanResult plan = (PlanSamples.Book(market, new Entropic(aversion), 1, [Shares], [-6e5]) with { Plan = settings }).Plan();

        double kappa = Math.Acosh(1 + (aversion / 2 * Volatility * Volatility / (Impact * Volatility / Volume) / 2));
        Samples.Near(
            Enumerable.Range(1, days).Select(t => Shares * Math.Sinh(kappa * (days - t)) / Math.Sinh(kappa * days)),
            plan.Holdings.Select(holding => holding[0]),
            1e-5 * Shares
        );
        Assert.Null(plan.Auction);
        Assert.Equal(plan.Outcome.TradingCost, plan.Outcome.CashCost);
    }

    /// <summary>
    /// A plain search from the plan, along one trade or between two days, finds nothing below what the gap allows.
    /// </summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void APlan_IsFeasible_HasItsObjective_AndCannotBeBeatenByMoreThanItsGap(int seed)
    {
        Model model = PlanSamples.Random(seed).FinelyDivided();

        PlanResult plan = model.Plan();

        double[] caps = [.. model.Market.Contracts.Select(each => model.Plan.Participation * each.Volume * each.Multiplier)];
        double[][] trades = [.. plan.Trades.Select(day => day.ToArray())];
        double best = PlanSamples.Objective(model, trades);
        double rounding = 1e-9 * (1 + best);
        Assert.Equal(SolveStatus.Converged, plan.Status);
        Assert.DoesNotContain(plan.Warnings, warning => warning.Code == WarningCode.NotConverged);
        Assert.Equal(best, plan.Outcome.Objective, 1e3 * rounding);
        Assert.All(trades, day => Assert.All(day, (trade, j) => Assert.InRange(Math.Abs(trade), 0, caps[j] * (1 + 1e-12))));
        Assert.True(model.Plan.Auction || plan.Holdings[^1].All(position => position == 0));

        var random = new Random(seed);
        for (int attempt = 0; attempt < 400; attempt++)
        {
            double[][] other = Array.ConvertAll(trades, day => day.ToArray());
            int j = random.Next(caps.Length);
            double change = random.Between(-1, 1) * Math.Pow(10, random.Between(-2, 2.5));
            other[random.Next(trades.Length)][j] += change;
            if (!model.Plan.Auction || random.Next(2) == 0)
            {
                other[random.Next(trades.Length)][j] -= change;
            }

            if (other.All(day => Math.Abs(day[j]) <= caps[j]) && PlanSamples.Objective(model, other) < best)
            {
                trades = other;
                best = PlanSamples.Objective(model, other);
            }
        }

        Assert.InRange(plan.Outcome.Objective - best, -1e3 * rounding, plan.Gap + (1e3 * rounding));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void ASolverThatIsStopped_SaysSo_AndItsGapStillHolds(int rounds)
    {
        Model model = PlanSamples.Random(3) with { CcpRisk = new StandardDeviation(2), Plan = new() };
        PlanProblem problem = Problem(model);

        SolvedPlan stopped = PlanSolver.Solve(problem, CancellationToken.None, (_, _) => --rounds == 0);
        SolvedPlan solved = PlanSolver.Solve(problem, CancellationToken.None);

        Assert.Equal(SolveStatus.IterationLimit, stopped.Status);
        Assert.InRange(stopped.Schedule.Objective - solved.Schedule.Objective, -solved.Gap, stopped.Gap);
        Assert.True(stopped.Gap > solved.Gap);
    }

    /// <summary>
    /// With no delay, these books' best plans leave a sliver of risk, beside the corner of k·√v. Rounds that are held near the
    /// last price of risk, and not near the risk's own slope, circle there and take over 60.
    /// </summary>
    [Theory]
    [InlineData(1328)]
    [InlineData(4652)]
    public void ARiskThatIsNearlyHedgedToNothing_IsProvenInFewRounds(int seed)
    {
        Model model = PlanSamples.Random(seed);
        PlanProblem problem = Problem(model with { Plan = model.Plan with { Delay = 0, Days = 12 } });
        int rounds = 0;

        SolvedPlan solved = PlanSolver.Solve(problem, CancellationToken.None, (_, _) => ++rounds == 45);

        Assert.Equal(SolveStatus.Converged, solved.Status);
    }

    private static PlanProblem Problem(Model model)
    {
        var prepared = new PreparedModel(model, null, marketOnly: true, [], Worker.Serial);
        return new Screen(prepared.Market).Problem(prepared.Default(Worker.Serial), model.Plan.Days);
    }
}
