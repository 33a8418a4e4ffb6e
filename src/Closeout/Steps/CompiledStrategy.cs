using Closeout.Models;
using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>
/// A strategy as the steps that follow porting: its trades, if it has any, and then the auction of what is left.
/// </summary>
internal sealed class CompiledStrategy
{
    /// <param name="strategy">A valid strategy.</param>
    /// <param name="market">The market that it will run on.</param>
    /// <param name="takers">If it has one taker, the only ones to try. Empty is all its bidders.</param>
    public CompiledStrategy(Strategy strategy, FittedMarket market, ImmutableArray<string> takers = default)
    {
        Strategy = strategy;
        ImmutableArray<Slice> slices = strategy.AsSlices();
        Venues =
        [
            .. slices
                .Where(slice => slice.Type != StrategyType.Auction)
                .GroupBy(slice => market.Exchange(slice.On))
                .Select(onVenue => new VenuePlan(market, onVenue.Key, onVenue)),
        ];
        var held = new double[market.AssetCount];
        foreach (Slice slice in slices.Where(slice => slice.Type != StrategyType.Liquidate))
        {
            for (int j = 0; j < held.Length; j++)
            {
                held[j] += slice.Fraction[slice.Fraction.Length == 1 ? 0 : j];
            }
        }

        bool narrowed = strategy.Lots is null && !takers.IsDefaultOrEmpty;
        var auction = new AuctionStep(strategy.Lots, narrowed ? [.. takers.Distinct()] : strategy.Bidders);
        Steps = Venues.Length == 0 ? [auction] : [new TradeStep(Venues, held), auction];
    }

    public Strategy Strategy { get; }

    /// <summary>Empty for a pure auction.</summary>
    public VenuePlan[] Venues { get; }

    public IStep[] Steps { get; }
}
