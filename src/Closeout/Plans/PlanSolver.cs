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

    /// <summary>A gap that stalls below this share of the gross risks is rounding, as when the objective is 0.</summary>
    private const double Rounding = 1e-12;
    private const int MaxRounds = 400;
    private const int MaxNewtonSteps = 50;
    private const int MaxLineSteps = 40;

    /// <summary>
    /// The proximal weight on the trades, as a share of the curvature of risk, starts at the first and falls by the second to
    /// the third.
    /// </summary>
    private const double FirstProximalWeight = 1e-2;
    private const double ProximalDecay = 0.1;
    private const double LeastProximalWeight = 1e-6;
    private const double MostProximalWeight = 1;

    /// <summary>
    /// The regularisation of the prices of risk, as a share of the risks' first tolerance, does the same. It resolves a risk
    /// that is hedged to zero, where the risk measure has a corner.
    /// </summary>
    private const double FirstRegularisation = 1e-2;
    private const double RegularisationDecay = 0.7;
    private const double LeastRegularisation = 1e-7;

    /// <summary>After a round that was not solved, both grow by this factor.</summary>
    private const double Growth = 30;

    /// <summary>The least proximal weight then grows by this one, or the rounds could fail and recover in a cycle.</summary>
    private const double LastingGrowth = 2;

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

    /// <summary>The curvature of the risks at the start, and the size of the costs, which stands for the first gap.</summary>
    private readonly double curvature;
    private readonly double firstGap;
    private readonly double rounding;

    /// <summary>The size of the prices of risk at the start.</summary>
    private readonly double firstPrice;

    /// <summary>Each risk's quadratic is |w|²/(2·tolerance) in its loadings w.</summary>
    private readonly RiskTolerance ccpTolerance;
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
        ccpTolerance = new RiskTolerance(problem.CcpTolerance(volatility));
        bidTolerance = new RiskTolerance(problem.BidTolerance(volatility + Vectors.Norm(problem.Bidders?.Exposure ?? [])));
        curvature = (1 / ccpTolerance.Value) + (problem.Bidders is null ? 0 : 1 / bidTolerance.Value);
        firstGap = (gross * gross * curvature) + (problem.Bidders?.RiskBefore ?? 0);
        firstPrice = volatility * curvature;
        rounding = Rounding * (problem.Screen.Ccp.RiskAt(gross) + (problem.Bidders?.RiskBefore ?? 0));
    }

    /// <param name="problem">What to minimise.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <param name="enough">Given the objective and its gap after a round, whether to stop short of the proof.</param>
    public static SolvedPlan Solve(
        PlanProblem problem,
        CancellationToken cancellation,
        Func<double, double, bool>? enough = null
    ) => new PlanSolver(problem, cancellation).Run(enough);

    private static double Dot(double[][] a, double[][] b) => a.Select((row, t) => Vectors.Dot(row, b[t])).Sum();

    private SolvedPlan Run(Func<double, double, bool>? enough)
    {
        Schedule? best = null;
        double bound = double.NegativeInfinity;
        double gap = firstGap;
        double proximalWeight = FirstProximalWeight;
        double leastWeight = LeastProximalWeight;
        double regularisation = FirstRegularisation / curvature;
        for (int round = 0; round < MaxRounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            responses.SetProximalWeight(proximalWeight * curvature);
            double stepAccuracy = FirstStepAccuracy * Math.Pow(StepAccuracyDecay, round);
            bool solved = SolveRound(RoundAccuracy * gap, stepAccuracy, regularisation);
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

            if (enough?.Invoke(best.Objective, gap) == true)
            {
                break;
            }

            ccpTolerance.Touch(problem.CcpTolerance, Math.Sqrt(Dot(riskPrices, riskPrices)), regularisation);
            bidTolerance.Touch(problem.BidTolerance, Vectors.Norm(bidPrices), regularisation);

            // Smaller weights make a round go further, and make it harder. One that was too hard raises them again.
            leastWeight = solved ? leastWeight : Math.Min(FirstProximalWeight, leastWeight * LastingGrowth);
            proximalWeight = Math.Clamp(proximalWeight * (solved ? ProximalDecay : Growth), leastWeight, MostProximalWeight);
            regularisation = Math.Clamp(
                regularisation * (solved ? RegularisationDecay : Growth),
                LeastRegularisation / curvature,
                FirstRegularisation / curvature
            );
        }

        return new SolvedPlan(best!, gap, SolveStatus.IterationLimit);
    }

    /// <summary>
    /// With the quadratics fixed, each day's price of risk must be W·w + offset, where w is the loadings that the contracts
    /// choose at those prices. That is the top of a concave dual, and the accuracy is its gap. False if that is not reached.
    /// </summary>
    private bool SolveRound(double accuracy, double stepAccuracy, double regularisation)
    {
        double ccpWeight = 1 / (ccpTolerance.Value + regularisation);
        double bidWeight = problem.Bidders is null ? 0 : 1 / (bidTolerance.Value + regularisation);
        double[] weights = [.. Enumerable.Repeat(ccpWeight, days - 1), ccpWeight + bidWeight];
        double ccpHold = regularisation * ccpTolerance.SlopeShare;
        double bidHold = regularisation * bidTolerance.SlopeShare;
        double[][] ccpOffsets = Array.ConvertAll(riskPrices, z => Vectors.Scale(ccpWeight * ccpHold, z));
        double[] bidExposure = problem.Bidders?.Exposure ?? bidPrices;
        double[] bidOffset = Vectors.Scale(bidWeight, Vectors.Combine(bidExposure, bidHold, bidPrices));
        double[][] offsets = [.. ccpOffsets[..^1], Vectors.Add(ccpOffsets[^1], bidOffset)];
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
        bool corner = ccpTolerance.Value < regularisation || (problem.Bidders is not null && bidTolerance.Value < regularisation);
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

        riskPrices = [.. prices.Select((z, t) => Vectors.Combine(ccpOffsets[t], ccpWeight, Loadings(z, t)))];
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
