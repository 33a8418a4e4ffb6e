using Closeout.Models;
using Closeout.Strategies;

namespace Closeout.Steps;

/// <summary>A close-out as the steps that follow porting. The last is the auction of what is left.</summary>
/// <param name="Strategy">Its name, and the terms of its auction.</param>
/// <param name="Steps">They hold nothing of one market or one default, so they serve any.</param>
internal sealed record CompiledStrategy(Strategy Strategy, IStep[] Steps)
{
    /// <summary>One of the paper's strategies: its trades, if it has any, and the auction.</summary>
    /// <param name="strategy">A valid strategy.</param>
    /// <param name="model">It gives the exchange of the clearing house that follows the strategy.</param>
    /// <param name="takers">If it has one taker, the only ones to try. Empty is all its bidders.</param>
    public static CompiledStrategy Of(Strategy strategy, Model model, ImmutableArray<string> takers = default)
    {
        string home = model.Default.Exchange;
        ImmutableArray<Slice> slices = strategy.AsSlices();
        VenuePlan[] venues =
        [
            .. slices
                .Where(slice => slice.Type != StrategyType.Auction)
                .GroupBy(slice => slice.On ?? home)
                .Select(onVenue => new VenuePlan(onVenue.Key, onVenue)),
        ];
        double[] kept = VenuePlan.Fractions(slices, slice => slice.Type != StrategyType.Liquidate);
        bool narrowed = strategy.Lots is null && !takers.IsDefaultOrEmpty;
        var auction = new AuctionStep(strategy.Lots, narrowed ? [.. takers.Distinct()] : strategy.Bidders);
        return new(strategy, venues.Length == 0 ? [auction] : [new TradeStep(venues, kept), auction]);
    }

    /// <summary>What a clearing house that is not the studied one does: it sells all on its own exchange.</summary>
    public static CompiledStrategy Liquidation(string exchange)
    {
        var strategy = new Strategy($"the liquidation on {exchange}", StrategyType.Liquidate);
        return new(strategy, [new TradeStep([new VenuePlan(exchange, strategy.AsSlices())], kept: [0])]);
    }

    public bool TradesOn(string exchange) => Array.Exists(Steps, step => step is TradeStep trade && trade.IsOn(exchange));

    /// <summary>The same close-out, after some other steps.</summary>
    public CompiledStrategy After(params IStep[] earlier) => this with { Steps = [.. earlier, .. Steps] };

    /// <summary>The same close-out, with its lots sold on the bids received.</summary>
    public CompiledStrategy With(IReadOnlyList<Bid> bids) =>
        this with
        {
            Steps = [.. Steps[..^1], new AuctionStep(Strategy.Lots, Strategy.Bidders, bids)],
        };
}
