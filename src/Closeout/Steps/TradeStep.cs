using Closeout.Credit;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Strategies;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>
/// The defaulters leave, and each venue finds a new equilibrium. Paper, Section 3.1. The clearing house hedges afresh, so an
/// earlier hedge on another venue is taken off.
/// </summary>
/// <param name="venues">What is sold and what is covered on each.</param>
/// <param name="kept">The fraction that is not sold: one, or one for each asset.</param>
internal sealed class TradeStep(VenuePlan[] venues, double[] kept) : IStep
{
    public bool IsOn(string exchange) => Array.Exists(venues, venue => venue.Venue == exchange);

    public IStepTaken Take(CloseOutState state, StepContext context)
    {
        FittedMarket market = state.Market;
        FittedExchange own = state.Home;
        (Book Position, Prices Price) book = (state.Unsold, state.Marks(own));
        VenueTrade Trade(VenuePlan plan) =>
            new(market, plan, state.Default, book, state.TradeOn(market.Exchange(plan.Venue)), context.Worker.Cancellation);

        List<VenueTrade> trades = [.. Array.ConvertAll(venues, Trade)];
        var untouched = new List<VenueTrade>();
        foreach (VenueTrade last in state.Trades.Where(last => !trades.Exists(trade => trade.Venue == last.Venue)))
        {
            if (last.Plan.CcpTrades)
            {
                trades.Add(Trade(new VenuePlan(last.Venue.Name, [])));
            }
            else
            {
                untouched.Add(last);
            }
        }

        CloseOutState after = state with { Pooled = book.Position.Times(kept), Trades = [.. untouched, .. trades] };
        if (context.Batch is { } batch)
        {
            CreditState accounts = state.Credit!.State.WithoutMembers(own.Index, batch.Defaulters);
            foreach (VenueTrade trade in trades)
            {
                accounts = accounts.WithoutMembers(trade.Venue.Index, batch.Defaulters).Traded(trade, batch.Network);
            }

            after = after with { Credit = batch.Add(accounts) };
        }

        return new Traded(state, after, trades, context.Batch);
    }
}

/// <summary>One clearing house's trades, with the states on either side of them.</summary>
internal sealed record Traded(CloseOutState Before, CloseOutState After, IReadOnlyList<VenueTrade> Trades, XvaBatch? Batch)
    : IStepTaken
{
    public IEnumerable<Entry> Entries(RankBy rankBy)
    {
        // qᵀ(p_D − p′): the loss on part of the book, from its last marks.
        double Loss(Book part, Prices price) => Before.Marks(Before.Home).Fall(part, price);

        foreach (VenueTrade trade in Trades)
        {
            double riskChange = trade.MarketCost - trade.LiquidityCost;
            yield return new(StepKind.Trade, CostKind.Liquidity, Estimate.Exact(trade.LiquidityCost), LiquidityCosts(trade));
            yield return new(StepKind.Trade, CostKind.Risk, Estimate.Exact(riskChange), RiskChanges(trade));
            yield return new(StepKind.Trade, CostKind.Basis, trade.Basis);
            yield return new(StepKind.Trade, CostKind.Cash, Loss(trade.Sold, trade.After.Price) + trade.CcpLiquidityCost);
            if (!After.Market.Model.Market.Contracts.IsEmpty)
            {
                Book hedging = trade.CcpPosition.Minus(trade.CcpPositionBefore);
                double spread = After.Market.HalfSpread(trade.Sold) + After.Market.HalfSpread(hedging);
                yield return new(StepKind.Trade, CostKind.Cash, spread);
            }
        }

        // What is not sold is marked to the new price on its own exchange.
        yield return new(StepKind.Trade, CostKind.Cash, Loss(After.Unsold, After.Marks(After.Home)));
        if (Batch is not null)
        {
            yield return Batch.Change(StepKind.Trade, Before.Credit!.Sheet, After.Credit!.Sheet);
        }
    }

    private static IEnumerable<Charge> LiquidityCosts(VenueTrade trade)
    {
        foreach (Trader trader in trade.Traders)
        {
            yield return new Charge(trader.Name, trader.LiquidityCost);
        }

        if (trade.CcpTrades)
        {
            yield return new Charge(Model.CcpName, trade.CcpLiquidityCost);
        }
    }

    private static IEnumerable<Charge> RiskChanges(VenueTrade trade)
    {
        foreach (Trader trader in trade.Traders)
        {
            yield return new Charge(trader.Name, trader.RiskChange);
        }

        if (trade.CcpTrades)
        {
            yield return new Charge(Model.CcpName, trade.CcpRiskChange);
        }
    }
}
