using Closeout.Equilibria;
using Closeout.Numerics;

namespace Closeout.Plans;

/// <summary>A plan, with a bound on how far its objective can be above the least.</summary>
internal sealed record SolvedPlan(Schedule Schedule, double Gap, SolveStatus Status);

/// <summary>
/// Minimises a plan's objective by the proximal method of multipliers (docs/plan.md). Each round replaces the two risks by
/// quadratics that touch them at the last plan, and solves that problem through its dual, by Newton's method on the prices of
/// risk. It stops when <see cref="PlanProblem.LowerBound"/> proves the plan.
/// </summary>
internal sealed class PlanSolver
{
    /// <summary>The largest gap, as a share of the objective, that is converged.</summary>
    public const double Tolerance = 1e-8;

    /// <summary>
    /// A gap that has stopped falling below this share of the risks at stake is rounding, as when the objective is 0.
    /// </summary>
    private const double Rounding = 1e-12;
    private const int MaxRounds = 400;
    private const int MaxNewtonSteps = 50;
    private const int MaxLineSteps = 40;

    /// <summary>
    /// The pull on the trades, as a share of the curvature of risk, starts at the first and falls by the second to the third.
    /// </summary>
    private const double FirstPull = 1e-2;
    private const double PullDecay = 0.1;
    private const double LeastPull = 1e-6;
    private const double MostPull = 1;
    private const double Retreat = 30;

    /// <summary>Each retreat also raises the least pull, or the rounds could fail and recover in a cycle.</summary>
    private const double LastingRetreat = 2;

    /// <summary>
    /// The pull on the prices of risk, as a share of the risks' first tolerance, does the same. It resolves a risk that is
    /// hedged to zero, where the risk measure has a corner.
    /// </summary>
    private const double FirstSlack = 1e-2;
    private const double SlackDecay = 0.7;
    private const double LeastSlack = 1e-7;

    /// <summary>A round is solved to this share of the last gap.</summary>
    private const double RoundAccuracy = 1e-3;

    /// <summary>Newton's steps are rough at first. A plan that takes many rounds is a hard one, and gets exact steps.</summary>
    private const double FirstStepAccuracy = 1e-1;
    private const double StepAccuracyDecay = 0.1;

    /// <summary>A step is taken once the slope along it has fallen to this share.</summary>
    private const double SlopeShare = 0.3;

    /// <summary>A book that is hedged better than this share of its gross volatility starts as if it were not.</summary>
    private const double LeastStartingRisk = 1e-3;

    private readonly PlanProblem problem;
    private readonly CancellationToken cancellation;
    private readonly ContractResponses responses;
    private readonly NewtonSystem system;
    private readonly int days;

    /// <summary>The curvature of the risks at the start, and the size of the costs at stake.</summary>
    private readonly double curvature;
    private readonly double stake;
    private readonly double rounding;

    /// <summary>The size of the prices of risk at the start.</summary>
    private readonly double firstPrice;

    /// <summary>Each risk's quadratic is |w|²/(2·tolerance) in its loadings w.</summary>
    private readonly RiskTolerance houseTolerance;
    private readonly RiskTolerance bidTolerance;

    /// <summary>z_t and y of the last round.</summary>
    private double[][] riskPrices;
    private double[] bidPrices;

    private PlanSolver(PlanProblem problem, CancellationToken cancellation)
    {
        this.problem = problem;
        this.cancellation = cancellation;
        days = problem.Days;
        responses = new ContractResponses(problem);
        system = new NewtonSystem(problem.Factor, days);
        riskPrices = Matrices.Zero(days, problem.Factor.Columns);
        bidPrices = new double[problem.Factor.Columns];

        double gross = problem.Book.Select((position, j) => Math.Abs(position) * Math.Sqrt(problem.Factor.Variances[j])).Sum();
        double volatility = gross > 0 ? Math.Max(problem.BookVolatility, LeastStartingRisk * gross) : 1;
        houseTolerance = new RiskTolerance(HouseTolerance(volatility));
        bidTolerance = new RiskTolerance(BidTolerance(volatility + Vectors.Norm(problem.Bidders?.Exposure ?? [])));
        curvature = (1 / houseTolerance.Value) + (problem.Bidders is null ? 0 : 1 / bidTolerance.Value);
        stake = (gross * gross * curvature) + (problem.Bidders?.RiskBefore ?? 0);
        firstPrice = volatility * curvature;
        rounding = Rounding * (problem.Screen.ClearingHouse.RiskAt(gross) + (problem.Bidders?.RiskBefore ?? 0));
    }

    public static SolvedPlan Solve(PlanProblem problem, CancellationToken cancellation, int maxRounds = MaxRounds) =>
        new PlanSolver(problem, cancellation).Run(maxRounds);

    private static double Dot(double[][] a, double[][] b) => a.Select((row, t) => Vectors.Dot(row, b[t])).Sum();

    private SolvedPlan Run(int maxRounds)
    {
        Schedule? best = null;
        double bound = double.NegativeInfinity;
        double gap = stake;
        double pull = FirstPull;
        double leastPull = LeastPull;
        double slack = FirstSlack / curvature;
        for (int round = 0; round < maxRounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            responses.SetPull(pull * curvature);
            bool solved = SolveRound(RoundAccuracy * gap, FirstStepAccuracy * Math.Pow(StepAccuracyDecay, round), slack);
            responses.Anchor();

            Schedule schedule = problem.Evaluate(
                [.. responses.Trades.Select(u => u.ToArray())],
                [.. responses.Holdings.Select(x => x.ToArray())]
            );
            best = best is null || schedule.Objective < best.Objective ? schedule : best;
            bound = Math.Max(bound, problem.LowerBound(riskPrices, bidPrices, responses.EndPrices));
            double lastGap = gap;
            gap = Math.Max(0, best.Objective - bound);
            if (gap <= Tolerance * Math.Abs(best.Objective) || (gap <= rounding && gap > 0.5 * lastGap))
            {
                return new SolvedPlan(best, gap, SolveStatus.Converged);
            }

            houseTolerance.Touch(HouseTolerance, Math.Sqrt(Dot(riskPrices, riskPrices)), slack);
            bidTolerance.Touch(BidTolerance, Vectors.Norm(bidPrices), slack);

            // Weaker pulls make a round go further, and make it harder. One that was too hard strengthens them again.
            leastPull = solved ? leastPull : Math.Min(FirstPull, leastPull * LastingRetreat);
            pull = Math.Clamp(solved ? pull * PullDecay : pull * Retreat, leastPull, MostPull);
            slack = Math.Clamp(solved ? slack * SlackDecay : slack * Retreat, LeastSlack / curvature, FirstSlack / curvature);
        }

        return new SolvedPlan(best!, gap, SolveStatus.IterationLimit);
    }

    /// <summary>The slope of k·√v in the loadings w is k·w/(H·√v), and that of ϱ·v/2 is ϱ·w/H.</summary>
    private double HouseTolerance(double volatility)
    {
        double horizon = problem.Screen.Horizon;
        EllipticalHedger house = problem.Screen.ClearingHouse;
        return horizon
            * (
                house.IsEntropic
                    ? 1 / house.Aversion
                    : double.Hypot(problem.DelayVolatility, volatility / Math.Sqrt(horizon)) / house.Multiplier
            );
    }

    private double BidTolerance(double volatility) => (problem.Bidders?.Tolerance(volatility) ?? 0) / PlanProblem.BiddersWeight;

    /// <summary>
    /// With the quadratics fixed, each day's price of risk must be W·w + offset, where w is the loadings that the contracts
    /// choose at those prices. That is the top of a concave dual, and the accuracy is its gap. False if that is not reached.
    /// </summary>
    private bool SolveRound(double accuracy, double stepAccuracy, double slack)
    {
        double houseWeight = 1 / (houseTolerance.Value + slack);
        double bidWeight = problem.Bidders is null ? 0 : 1 / (bidTolerance.Value + slack);
        double[] weights = [.. Enumerable.Repeat(houseWeight, days - 1), houseWeight + bidWeight];
        double[][] houseOffsets = Array.ConvertAll(riskPrices, z => Vectors.Scale(houseWeight * slack, z));
        double[] bidOffset = Vectors.Scale(bidWeight, Vectors.Combine(problem.Bidders?.Exposure ?? bidPrices, slack, bidPrices));
        double[][] offsets = [.. houseOffsets[..^1], Vectors.Add(houseOffsets[^1], bidOffset)];
        double[] Loadings(double[] price, int t) => Vectors.Scale(1 / weights[t], Vectors.Subtract(price, offsets[t]));
        double[][] Gradient(double[][] at)
        {
            responses.Respond(Array.ConvertAll(at, z => problem.Factor.Times(z)));
            return
            [
                .. at.Select((z, t) => Vectors.Subtract(problem.Factor.TransposeTimes(responses.Holdings[t]), Loadings(z, t))),
            ];
        }

        double[][] prices = [.. riskPrices[..^1], Vectors.Add(riskPrices[^1], bidPrices)];
        double[][] gradient = Gradient(prices);
        // At a corner of a risk, loadings that miss cost their price, and not only their square.
        bool corner = houseTolerance.Value < slack || (problem.Bidders is not null && bidTolerance.Value < slack);
        double RoundGap() =>
            (0.5 * gradient.Select((miss, t) => weights[t] * Vectors.Dot(miss, miss)).Sum())
            + (corner ? firstPrice * Math.Sqrt(Dot(gradient, gradient)) : 0);
        for (int step = 0; step < MaxNewtonSteps && (step == 0 || RoundGap() > accuracy); step++)
        {
            double[][] direction = system.Solve(responses, weights, gradient, stepAccuracy);
            double slope = Dot(gradient, direction);
            if (!(slope > 0))
            {
                break;
            }

            (prices, gradient) = LineSearch(prices, direction, slope, Gradient);
        }

        riskPrices = [.. prices.Select((z, t) => Vectors.Combine(houseOffsets[t], houseWeight, Loadings(z, t)))];
        bidPrices = Vectors.Combine(bidOffset, bidWeight, Loadings(prices[^1], days - 1));
        return RoundGap() <= accuracy;
    }

    /// <summary>
    /// The full step, unless it passes far beyond the top. It works on slopes, which keep more digits than values do.
    /// </summary>
    private static (double[][] Prices, double[][] Gradient) LineSearch(
        double[][] start,
        double[][] direction,
        double firstSlope,
        Func<double[][], double[][]> gradientAt
    )
    {
        (double Length, double Slope) rising = (0, firstSlope);
        (double Length, double Slope) falling = (1, 0);
        double length = 1;
        for (int step = 0; ; step++)
        {
            double[][] prices = [.. start.Select((z, t) => Vectors.Combine(z, length, direction[t]))];
            double[][] gradient = gradientAt(prices);
            double slope = Dot(gradient, direction);
            if (Math.Abs(slope) <= SlopeShare * firstSlope || (step == 0 && slope > 0) || step == MaxLineSteps)
            {
                return (prices, gradient);
            }

            if (slope > 0)
            {
                rising = (length, slope);
            }
            else
            {
                falling = (length, slope);
            }

            // Where a line through the two slopes crosses zero, but never within a tenth of either end.
            double share = Math.Clamp(rising.Slope / (rising.Slope - falling.Slope), 0.1, 0.9);
            length = rising.Length + (share * (falling.Length - rising.Length));
        }
    }
}
