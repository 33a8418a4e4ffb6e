using Closeout.Credit;
using Closeout.Markets;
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
/// <param name="bids">The bids received for the lots. Null takes the model's.</param>
internal sealed class AuctionStep(int? lots, ImmutableArray<string> names, IReadOnlyList<Bid>? bids = null) : IStep
{
    /// <summary>Those named who have not defaulted. In a sweep that may be none, and then every survivor bids.</summary>
    public static FittedParticipant[] Invited(ImmutableArray<string> names, CloseOutState state)
    {
        string[] named = [.. names.Where(name => !state.Default.Names.Contains(name))];
        return Array.ConvertAll(
            named.Length > 0 ? named : state.Default.SurvivingMembers,
            name => state.Home.Find(name) ?? state.Market.Outsider(name)
        );
    }

    public IStepTaken Take(CloseOutState state, StepContext context)
    {
        XvaBatch? batch = context.Batch;
        var package = new Package(state);
        CloseOutState after = state with { Pooled = Book.Nothing(state.Unsold.Length) };
        if (lots is null ? package.IsEmpty : package.Parts.Length == 0)
        {
            bool defaultersRemain =
                batch is not null
                && state.Credit!.State.Exchanges[state.Home.Index].Any(member => batch.Defaulters.Contains(member.Firm));
            return defaultersRemain
                ? new Departed(state, after with { Credit = batch!.Add(Vacated(state, batch)) }, batch)
                : new Done(after);
        }

        FittedParticipant[] invited = Invited(names, state);
        Bidder[] BiddersFor(Package sold) => Bidder.Of(invited, state, sold, batch?.Network);
        CreditState? accounts = null;
        if (batch is not null)
        {
            accounts = Vacated(state, batch) with { OldFund = batch.Network.Rules.KeepOldFund ? state.Credit!.State : null };
        }

        if (lots is int count)
        {
            return new LotAuction(state, package, sold => new LotSale(BiddersFor(sold), count), bids, accounts, batch);
        }

        Bidder[] bidders = BiddersFor(package);

        // There is no taker without credit cost, nor under the published conventions, where a hedging clearing house stays on.
        if (accounts is null || (batch!.Network.Rules.CcpIsMember && Array.Exists(state.Trades, trade => trade.Plan.CcpTrades)))
        {
            // It would still have to pay the least that any bidder asks.
            return new Done(state, new Entry(StepKind.Auction, CostKind.Premium, bidders.Min(bidder => bidder.WholePremium)));
        }

        return new TakerAuction(state, after with { Credit = null }, package, bidders, accounts, context);
    }

    /// <summary>The accounts without the defaulters', and without any that the clearing house has had as a member.</summary>
    private static CreditState Vacated(CloseOutState state, XvaBatch batch)
    {
        CreditState accounts = state.Credit!.State.WithoutMembers(state.Home.Index, batch.Defaulters);
        foreach (VenueTrade trade in state.Trades)
        {
            accounts = accounts.WithoutMembers(trade.Venue.Index, [batch.Network.Ccp]);
        }

        return accounts;
    }

    /// <summary>Defaulters whose book is empty have left.</summary>
    private sealed record Departed(CloseOutState Before, CloseOutState After, XvaBatch Batch) : IStepTaken
    {
        public IEnumerable<Entry> Entries(RankBy rankBy) =>
            [Batch.Change(StepKind.Auction, Before.Credit!.Sheet, After.Credit!.Sheet)];
    }
}
