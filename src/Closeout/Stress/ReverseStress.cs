using System.Globalization;
using Closeout.Equilibria;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>Asks what it would take to exhaust the resources, which stay as they were posted before the stress.</summary>
internal sealed class ReverseStress(PreparedModel prepared, WaterfallResult waterfall, Worker worker)
{
    /// <summary>
    /// Depth is tried at this many points, evenly spaced in its logarithm, before the crossing is narrowed down.
    /// </summary>
    private const int DepthSteps = 12;

    /// <summary>How closely the logarithm of the depth is found. With credit cost, each try is a simulation.</summary>
    private const double ExactTolerance = 1e-9;
    private const double SimulatedTolerance = 1e-2;

    /// <summary>About how many defaults the searches price in full. With credit cost, that is nearly all of their time.</summary>
    private const double UsualPricings = 30;

    private const string Stage = "Searching for what exhausts the resources";

    private readonly Resources resources = prepared.Resources(prepared.Home, worker);
    private readonly DefaultCase @default = prepared.Default(worker);
    private readonly List<Warning> warnings = [.. waterfall.Resolution.CodedWarnings];
    private int pricings;

    /// <summary>How many of those did not converge, and which was the first.</summary>
    private int unconverged;
    private string? firstUnconverged;

    public ReverseStressResult Run()
    {
        DefaultStress stress = prepared.Stress(@default, worker);
        bool exhausted = stress.Worst(waterfall.StrategyCost).Excess >= resources.Mutualised(stress.Default);
        double? depth = exhausted ? 1 : DepthFactor();
        FewestDefaulters defaulters = new DefaulterSearch(prepared, cases => Stressed(cases, depth: 1), worker).Run();
        if (firstUnconverged is not null)
        {
            string text =
                $"In {Words.Count(unconverged)} of the {Words.Count(pricings, "case")} that the searches priced, an equilibrium "
                + $"did not converge, so the least depth or the fewest defaulters may be wrong. The first is {firstUnconverged}.";
            warnings.Add(new(WarningCode.NotConverged, text));
        }

        return new ReverseStressResult(waterfall, defaulters)
        {
            Prefunded = resources.Prefunded(stress.Default),
            Shock = new ShockSearch(prepared.Market, stress, waterfall.StrategyCost).Run(),
            DepthFactor = depth,
            Warnings = ResultWarnings.Distinct(warnings),
        };
    }

    /// <summary>Some defaults' losses, each with the cash of its best strategy, at a factor on today's depth.</summary>
    private StressedLosses[] Stressed(DefaultCase[] cases, double depth)
    {
        FittedMarket market = depth == 1 ? prepared.Market : prepared.Market.Thinned(depth);
        worker.Report?.Invoke(Stage, Math.Min(1, pricings / UsualPricings));
        pricings += cases.Length;
        PricedDefault[] priced = (worker with { Report = null }).Share(
            cases.Length,
            Stage,
            (k, threads) => prepared.Price(cases[k], prepared.Strategies, threads, market: market)
        );
        var losses = new StressedLosses[cases.Length];
        for (int k = 0; k < cases.Length; k++)
        {
            DefaultStress stress = prepared.Stress(cases[k], worker);
            warnings.AddRange(ResultWarnings.OfDefault(priced[k]).Where(warning => warning.Code != WarningCode.NotConverged));
            warnings.AddRange(ResultWarnings.OfStress(stress));
            CountUnconverged(priced[k], depth);
            losses[k] = stress.Worst(priced[k].Best.Costs.CashCost);
        }

        return losses;
    }

    /// <summary>No table of the result has these cases, so their warning carries its own residuals.</summary>
    private void CountUnconverged(PricedDefault priced, double depth)
    {
        IEnumerable<Equilibrium> solved =
            from strategy in priced.Elsewhere.Concat(priced.Strategies)
            from trade in strategy.Trades
            select trade.After;
        if (solved.FirstOrDefault(each => !each.Converged)?.Residuals.Value is { } residuals)
        {
            unconverged++;
            firstUnconverged ??= string.Create(
                CultureInfo.InvariantCulture,
                $"the default of {Words.List(priced.Default.Names)} at {depth:G3} times today's depth, "
                    + $"with residuals of {residuals.Clearing:G2} in clearing and {residuals.Optimality:G2} in optimality"
            );
        }
    }

    private double? DepthFactor()
    {
        double least = Math.Log(ReverseStressResult.LeastDepth);
        bool Exhausts(double logDepth) => Stressed([@default], Math.Exp(logDepth))[0].Excess >= resources.Mutualised(@default);

        double step = least / DepthSteps;
        int first = Enumerable.Range(1, DepthSteps).FirstOrDefault(k => Exhausts(k * step));
        double tolerance = prepared.Engine is null ? ExactTolerance : SimulatedTolerance;
        return first == 0 ? null : Math.Exp(Bisection.Boundary((first - 1) * step, first * step, tolerance, Exhausts));
    }
}
