using Closeout.Credit;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Strategies;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>The defaulters leave, and each venue finds a new equilibrium. Paper, Section 3.1.</summary>
/// <param name="venues">What is sold and what is covered on each.</param>
/// <param name="held">The fraction of each asset that is not sold.</param>
internal sealed class TradeStep(VenuePlan[] venues, double[] held) : IStep
{
    public IStepTaken Take(CloseOutState state, StepContext context)
    {
        VenueTrade[] trades = Array.ConvertAll(
            venues,
            venue => new VenueTrade(state.Market, venue, state.Book, context.Worker.Cancellation)
        );
        CloseOutState after = state with { Trades = trades, Unsold = Vectors.Multiply(held, state.Unsold) };
        if (context.Batch is { } batch)
        {
            CreditState accounts = state.Accounts!.State.WithoutMembers(state.Book.Exchange.Index, batch.Defaulters);
            foreach (VenueTrade trade in trades)
            {
                accounts = accounts.Traded(trade, batch.Network);
            }

            after = after with { Accounts = batch.Add(accounts) };
        }

        return new Traded(state, after, context.Batch);
    }
}

/// <summary>The trades, with the states on either side of them.</summary>
internal sealed record Traded(CloseOutState Before, CloseOutState After, XvaBatch? Batch) : IStepTaken
{
    public void Post(Ledger ledger, RankBy rankBy)
    {
        FittedExchange home = After.Book.Exchange;
        foreach (VenueTrade trade in After.Trades)
        {
            ledger.Post(StepKind.Trade, CostKind.Liquidity, Estimate.Exact(trade.LiquidityCost), LiquidityCosts(trade));
            ledger.Post(
                StepKind.Trade,
                CostKind.Risk,
                Estimate.Exact(trade.MarketCost - trade.LiquidityCost),
                RiskChanges(trade)
            );
            ledger.Post(StepKind.Trade, CostKind.Basis, Model.CcpName, trade.Basis);
            PostCash(ledger, trade.Sold, trade.After.Price);
            if (!After.Market.Model.Market.Contracts.IsEmpty)
            {
                double spread = After.Market.HalfSpread(trade.Sold) + After.Market.HalfSpread(trade.CcpPosition);
                ledger.Post(StepKind.Trade, CostKind.Cash, Model.CcpName, spread);
            }
        }

        // What is not sold is marked to the new price at home.
        PostCash(ledger, After.Unsold, After.Price(home));
        Batch?.PostChange(ledger, StepKind.Trade, Before.Accounts!.Sheet, After.Accounts!.Sheet);
    }

    /// <summary>qᵀ(p_D − p′): the loss on part of the book, from its price before the default.</summary>
    private void PostCash(Ledger ledger, double[] part, double[] price) =>
        ledger.Post(
            StepKind.Trade,
            CostKind.Cash,
            Model.CcpName,
            Vectors.DotDifference(part, After.Book.Exchange.Before.Price, price)
        );

    private static IEnumerable<Charge> LiquidityCosts(VenueTrade trade)
    {
        foreach (Trader trader in trade.Traders)
        {
            yield return new Charge(trader.Name, trader.LiquidityCost);
        }
    }

    private static IEnumerable<Charge> RiskChanges(VenueTrade trade)
    {
        foreach (Trader trader in trade.Traders)
        {
            yield return new Charge(trader.Name, trader.RiskChange);
        }

        if (trade.Plan.CcpTrades)
        {
            yield return new Charge(Model.CcpName, trade.CcpRiskChange);
        }
    }
}
