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

    private readonly Resources resources = prepared.Resources(worker);
    private readonly List<Warning> warnings = [.. waterfall.Resolution.CodedWarnings];
    private int pricings;

    public ReverseStressResult Run()
    {
        DefaultStress stress = prepared.Stress(prepared.Book, worker);
        bool exhausted = stress.Worst(waterfall.StrategyCost).Excess >= resources.Mutualised(stress.Book);
        double? depth = exhausted ? 1 : DepthFactor();
        FewestDefaulters defaulters = new DefaulterSearch(prepared, book => Stressed(prepared, book), worker).Run();
        return new ReverseStressResult(waterfall, defaulters)
        {
            Prefunded = resources.Prefunded(stress.Book),
            Shock = new ShockSearch(prepared.Market, stress, waterfall.StrategyCost).Run(),
            DepthFactor = depth,
            Warnings = ResultWarnings.Distinct(warnings),
        };
    }

    /// <summary>A default's losses, with the cash of its best strategy.</summary>
    private StressedLosses Stressed(PreparedModel model, DefaultedBook book)
    {
        worker.Report?.Invoke("Searching for what exhausts the resources", Math.Min(1, pricings++ / UsualPricings));
        PricedDefault priced = model.Price(book, model.Strategies, worker with { Report = null });
        DefaultStress stress = model.Stress(book, worker);
        warnings.AddRange([.. ResultWarnings.OfDefault(priced), .. ResultWarnings.OfStress(stress)]);
        return stress.Worst(priced.Best.Costs.CashCost);
    }

    private double? DepthFactor()
    {
        double least = Math.Log(ReverseStressResult.LeastDepth);
        bool Exhausts(double logDepth)
        {
            PreparedModel thinner = prepared.With(prepared.Market.Thinned(Math.Exp(logDepth)));
            DefaultedBook book = thinner.Book;
            return Stressed(thinner, book).Excess >= resources.Mutualised(book);
        }

        double step = least / DepthSteps;
        int first = Enumerable.Range(1, DepthSteps).FirstOrDefault(k => Exhausts(k * step));
        double tolerance = prepared.Engine is null ? ExactTolerance : SimulatedTolerance;
        return first == 0 ? null : Math.Exp(Bisection.Boundary((first - 1) * step, first * step, tolerance, Exhausts));
    }
}
