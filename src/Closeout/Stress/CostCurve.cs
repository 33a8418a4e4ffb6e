using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;

namespace Closeout.Stress;

/// <summary>The cost of selling a fraction of the book at home and hedging the rest, for each tenth.</summary>
public sealed class CostCurve
{
    private const int Steps = 10;

    internal CostCurve(PreparedModel prepared, Worker worker)
    {
        Fractions = [.. Enumerable.Range(0, Steps + 1).Select(step => (double)step / Steps)];
        IEnumerable<Strategy> strategies = Fractions.Select(fraction => new Strategy(
            $"{Words.Percent(fraction)} liquidated",
            StrategyType.Partial
        )
        {
            Liquidated = [fraction],
        });
        PricedDefault priced = prepared.Price(prepared.Default(worker), prepared.Compile(strategies), worker);
        Costs = [.. priced.Strategies.Select(strategy => strategy.Costs)];
        Warnings = [.. ResultWarnings.OfDefault(priced)];
    }

    /// <summary>The fractions sold, from 0 to 1.</summary>
    public ImmutableArray<double> Fractions { get; }

    /// <summary>The costs at each.</summary>
    public ImmutableArray<Costs> Costs { get; }

    /// <summary>Those of these strategies. The model's own are in its resolution.</summary>
    public ImmutableArray<Warning> Warnings { get; }
}
