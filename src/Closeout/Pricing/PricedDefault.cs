using Closeout.Steps;
using Closeout.Strategies;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Pricing;

/// <summary>Some strategies priced for one default.</summary>
/// <param name="Start">The state as the defaulters fail.</param>
/// <param name="Strategies">In the order that they were asked for.</param>
/// <param name="Batch">Their credit states. Null unless they were simulated.</param>
internal sealed record PricedDefault(CloseOutState Start, PricedStrategy[] Strategies, XvaBatch? Batch)
{
    public DefaultCase Default => Start.Default;

    /// <summary>
    /// The other clearing houses' liquidations, which came first. Short of the full detail, only those that matter.
    /// </summary>
    public PricedStrategy[] Elsewhere { get; init; } = [];

    public PricedStrategy Best => PricedStrategy.Best(Strategies);

    /// <summary>The same strategies, with the takers that another ranking would choose.</summary>
    public PricedDefault Under(RankBy rankBy) =>
        this with
        {
            Strategies = Array.ConvertAll(Strategies, strategy => strategy.Under(rankBy)),
        };
}
