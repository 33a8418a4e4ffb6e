using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;
using Closeout.Strategies;
using Closeout.Validation;

namespace Closeout.Stress;

/// <summary>The cheapest way that was found to cut the book.</summary>
public sealed record BestMix
{
    internal BestMix(Strategy strategy, Resolution resolution) => (Strategy, Resolution) = (strategy, resolution);

    /// <summary>A mixed strategy, or one of the model's own if no mix is cheaper.</summary>
    public Strategy Strategy { get; }

    /// <summary>That strategy, first, and the model's own, all priced on the same paths.</summary>
    public Resolution Resolution { get; internal init; }
}

/// <summary>Finds the cheapest mix of the types and venues that a model's strategies use.</summary>
public static class MixOptimizer
{
    /// <summary>The result is never dearer than any of the model's strategies. Each slice takes one fraction of every asset.</summary>
    /// <param name="model">Its strategies are the ingredients. With none, each type on each exchange is.</param>
    /// <param name="options">Its ranking is the cost to minimise.</param>
    /// <param name="cancellation">Stops the work promptly.</param>
    /// <exception cref="InvalidModelException">The model has faults.</exception>
    public static BestMix Optimize(Model model, ResolutionOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        Worker worker = options.ToWorker(cancellation);
        var prepared = new PreparedModel(ModelValidator.Require(model, needsDefaulters: true), options, worker);
        var search = new MixSearch(prepared, StrategyMenu.FreeName("best mix", model.Strategies), worker);
        Strategy mix = search.Run();
        bool known =
            mix.Slices is [var only]
            && prepared.Plans.Any(plan =>
                TradePlan.Slices(plan.Strategy) is [var slice] && MixSearch.SameMove(slice, only, model)
            );
        PricedDefault priced = prepared.Price(
            prepared.Book,
            known ? prepared.Plans : [.. prepared.Plans, new TradePlan(mix, prepared.Market)],
            worker
        );
        Resolution resolution = ResolutionBuilder.Build(prepared, priced);
        return new BestMix(
            priced.Best(prepared.RankBy).Market.Plan.Strategy,
            search.Settled
                ? resolution
                : resolution with
                {
                    Warnings = resolution.Warnings.Add(
                        "The search for the best mix stopped while it was still improving: a cheaper mix may exist."
                    ),
                }
        );
    }

    /// <summary>The model with each type on each exchange among its strategies, unless it has one of that name.</summary>
    internal static Model WithEveryType(Model model, ResolutionOptions options) =>
        model with
        {
            Strategies =
            [
                .. model.Strategies.UnionBy(
                    StrategyMenu.Standard(model, model.Credit is not null && !options.MarketOnly),
                    strategy => strategy.Name
                ),
            ],
        };
}
