using Closeout.Credit;
using Closeout.Models;
using Closeout.Strategies;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>
/// Hands on what the clearing house still holds, at current prices and for a premium. Its cost in XVA is the paper's AC:
/// equation (6.2) and Remark 6.1. If nothing was traded, the defaulters leave in this step.
/// </summary>
/// <param name="lots">Null is the paper's auction, to one taker.</param>
/// <param name="names">Who may bid. Empty is every surviving clearing member of the home exchange.</param>
internal sealed class AuctionStep(int? lots, ImmutableArray<string> names) : IStep
{
    /// <summary>Those named who have not defaulted. In a sweep that may be none, and then every survivor bids.</summary>
    public static FittedParticipant[] Invited(ImmutableArray<string> names, FittedMarket market, DefaultedBook book)
    {
        FittedParticipant[] named = book.Survivors([.. names.Select(name => book.Exchange.Find(name) ?? market.Outsider(name))]);
        return named.Length > 0 ? named : book.SurvivingMembers;
    }

    public IStepTaken Take(CloseOutState state, StepContext context)
    {
        XvaBatch? batch = context.Batch;
        var package = new Package(state);
        CloseOutState after = state with { Unsold = new double[state.Unsold.Length] };
        if (package.IsEmpty)
        {
            bool defaultersRemain = batch is not null && state.Trades.Length == 0;
            return defaultersRemain
                ? new Departed(state, after with { Accounts = batch!.Add(Vacated(state, batch)) }, batch)
                : new Nothing(after);
        }

        Bidder[] bidders = Bidder.Of(Invited(names, state.Market, state.Book), state, package, batch?.Network);
        CreditState? accounts = null;
        if (batch is not null)
        {
            accounts = Vacated(state, batch) with { OldFund = batch.Network.Rules.KeepOldFund ? state.Accounts!.State : null };
        }

        if (lots is int count)
        {
            return new LotAuction(state, after, package, new LotSale(bidders, count), accounts, batch);
        }

        // There is no taker without credit cost, nor under the published conventions, where a hedging clearing house stays on.
        if (accounts is null || (batch!.Network.Rules.CcpIsMember && Array.Exists(state.Trades, trade => trade.Plan.CcpTrades)))
        {
            return new Quoted(state, bidders.Min(bidder => bidder.WholePremium));
        }

        return new TakerAuction(state, after with { Accounts = null }, package, bidders, accounts, context);
    }

    /// <summary>The accounts without the defaulters', and without any that the clearing house has had as a member.</summary>
    private static CreditState Vacated(CloseOutState state, XvaBatch batch)
    {
        CreditState accounts = state.Accounts!.State.WithoutMembers(state.Book.Exchange.Index, batch.Defaulters);
        foreach (VenueTrade trade in state.Trades)
        {
            accounts = accounts.WithoutMembers(trade.Venue.Index, [batch.Network.Ccp]);
        }

        return accounts;
    }

    /// <summary>Defaulters whose book is empty have left.</summary>
    private sealed record Departed(CloseOutState Before, CloseOutState After, XvaBatch Batch) : IStepTaken
    {
        public void Post(Ledger ledger, RankBy rankBy) =>
            Batch.PostChange(ledger, StepKind.Auction, Before.Accounts!.Sheet, After.Accounts!.Sheet);
    }
}

/// <summary>No taker is named, but the clearing house would still have to pay the least that any bidder asks.</summary>
internal sealed record Quoted(CloseOutState After, double Premium) : IStepTaken
{
    public void Post(Ledger ledger, RankBy rankBy) => ledger.Post(StepKind.Auction, CostKind.Premium, Model.CcpName, Premium);
}
