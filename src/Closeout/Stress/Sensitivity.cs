using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;
using Closeout.Strategies;
using Closeout.Validation;

namespace Closeout.Stress;

/// <summary>One strategy's costs at one value.</summary>
internal sealed record StrategyCost(string Name, double MarketCost, double Ftp, double AllIn, double StandardError)
{
    public static StrategyCost Of(PricedStrategy priced) =>
        new(priced.Name, priced.Market.MarketCost, priced.Ftp, priced.AllIn, priced.CreditCost.StandardError);

    public double Cost(RankBy rankBy) => rankBy == RankBy.AllIn ? AllIn : Ftp;
}

/// <summary>Every strategy, in the model's order, at one value. A leader stays the best while it is tied with the cheapest.</summary>
internal sealed record SensitivityPoint(double Value, string Best, ImmutableArray<StrategyCost> Strategies);

/// <summary>The best strategy changes somewhere between two values.</summary>
internal sealed record Switch(double Low, double High, string From, string To);

/// <summary>Costs over a range of one assumption.</summary>
internal sealed record SensitivityResult(
    Assumption Assumption,
    RankBy RankBy,
    ImmutableArray<SensitivityPoint> Points,
    ImmutableArray<Switch> Switches,
    ImmutableArray<string> Warnings
);

/// <summary>Varies one assumption, and finds where the best strategy changes.</summary>
internal static class Sensitivity
{
    /// <summary>How often the interval that holds a switch is halved. Simulation error soon makes halving idle.</summary>
    private const int ExactHalvings = 20;
    private const int SimulatedHalvings = 4;

    /// <summary>Prices the model at each value, in rising order.</summary>
    public static SensitivityResult Run(
        Model model,
        Assumption assumption,
        IReadOnlyList<double> values,
        ResolutionOptions options,
        CancellationToken cancellation
    )
    {
        bool credit = ModelValidator.Require(model, needsDefaulters: true).Credit is not null && !options.MarketOnly;
        if (!credit && assumption is Assumption.DefaultProbability or Assumption.Correlation)
        {
            throw new InvalidModelException(
                "credit",
                "this assumption affects credit cost only. Give the model 'credit' settings, and leave out --market-only."
            );
        }

        Model[] models =
        [
            .. values.Select(value => ModelValidator.Require(Adjustments.Set(model, assumption, value), needsDefaulters: true)),
        ];
        Worker worker = options.ToWorker(cancellation);
        Worker quiet = worker with { Report = null };
        var warnings = new List<string>();
        SensitivityPoint At(Model adjusted, double value, string? leader)
        {
            var prepared = new PreparedModel(adjusted, options, quiet);
            PricedDefault priced = prepared.Price(prepared.Book, prepared.Plans, quiet);
            warnings.AddRange([.. ResolutionWarnings.OfModel(prepared), .. ResolutionWarnings.OfDefault(priced)]);
            PricedStrategy best = priced.Best(options.RankBy);
            bool stays =
                Array.Find(priced.Strategies, strategy => strategy.Name == leader)?.IsTiedWith(best, options.RankBy) == true;
            return new SensitivityPoint(value, stays ? leader! : best.Name, [.. priced.Strategies.Select(StrategyCost.Of)]);
        }

        var points = new List<SensitivityPoint>();
        var switches = new List<Switch>();
        for (int i = 0; i < values.Count; i++)
        {
            worker.Report?.Invoke("Varying the assumption", (double)i / values.Count);
            points.Add(At(models[i], values[i], points.LastOrDefault()?.Best));

            // More than one switch may lie between two points, so the search goes on from each that it finds.
            for (SensitivityPoint low = points[Math.Max(0, i - 1)]; low.Best != points[i].Best;)
            {
                SensitivityPoint high = points[i];
                for (int halving = 0; halving < (credit ? SimulatedHalvings : ExactHalvings); halving++)
                {
                    double middle = 0.5 * (low.Value + high.Value);
                    SensitivityPoint point = At(Adjustments.Set(model, assumption, middle), middle, low.Best);
                    (low, high) = point.Best == low.Best ? (point, high) : (low, point);
                }

                switches.Add(new Switch(low.Value, high.Value, low.Best, high.Best));
                low = switches.Count > 2 * values.Count ? points[i] : high;
            }
        }

        return new SensitivityResult(assumption, options.RankBy, [.. points], [.. switches], [.. warnings.Distinct()]);
    }

    /// <summary>The cost of selling each tenth of the book at home and hedging the rest.</summary>
    public static ImmutableArray<(double Fraction, StrategyCost Cost)> ByFractionLiquidated(
        PreparedModel prepared,
        Worker worker,
        ICollection<string> warnings
    )
    {
        double[] fractions = [.. Enumerable.Range(0, 11).Select(tenth => tenth / 10.0)];
        TradePlan[] plans = Array.ConvertAll(
            fractions,
            fraction => new TradePlan(
                new Strategy($"{Words.Percent(fraction)} liquidated", StrategyType.Partial) { Liquidated = [fraction] },
                prepared.Market
            )
        );
        PricedDefault priced = prepared.Price(prepared.Book, plans, worker);
        foreach (string warning in ResolutionWarnings.OfDefault(priced).Where(warning => !warnings.Contains(warning)))
        {
            warnings.Add(warning);
        }

        return [.. fractions.Zip(priced.Strategies.Select(StrategyCost.Of))];
    }
}
