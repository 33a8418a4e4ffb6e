using Closeout.Credit;
using Closeout.Models;
using Closeout.Strategies;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>
/// Hands what the clearing house still holds to a survivor, at current prices. Its cost in XVA is the paper's AC:
/// equation (6.2) and Remark 6.1. If nothing was traded, the defaulters leave in this step.
/// </summary>
/// <param name="bidders">The members to try. Empty is every surviving clearing member of the home exchange.</param>
internal sealed class AuctionStep(ImmutableArray<string> bidders) : IStep
{
    public IStepTaken Take(CloseOutState state, StepContext context)
    {
        if (context.Batch is not { } batch)
        {
            return new Nothing(state);
        }

        // Under the published conventions a hedging clearing house stays on as a member, and keeps what it holds.
        if (batch.Network.Rules.CcpIsMember && Array.Exists(state.Trades, trade => trade.Plan.CcpTrades))
        {
            return new Nothing(state);
        }

        var package = new Package(state);
        CloseOutState after = state with { Held = new double[state.Held.Length] };
        CreditState accounts = state.Accounts!.State.WithoutMembers(state.Book.Exchange.Index, batch.Defaulters);
        if (package.IsEmpty)
        {
            return state.Trades.Length > 0
                ? new Nothing(after)
                : new Departed(state, after with { Accounts = batch.Add(accounts) }, batch);
        }

        accounts = accounts with { OldFund = batch.Network.Rules.KeepOldFund ? state.Accounts.State : null };
        FittedParticipant[] members = Array.FindAll(
            state.Book.SurvivingMembers,
            member => bidders.IsEmpty || bidders.Contains(member.Name)
        );
        return new TakerAuction(
            state,
            after with
            {
                Accounts = null,
            },
            package,
            Bidder.Of(members, state, package),
            accounts,
            context
        );
    }

    /// <summary>Defaulters whose book is empty have left.</summary>
    private sealed record Departed(CloseOutState Before, CloseOutState After, XvaBatch Batch) : IStepTaken
    {
        public void Post(Ledger ledger, RankBy rankBy) =>
            Batch.PostChange(ledger, StepKind.Auction, Before.Accounts!.Sheet, After.Accounts!.Sheet);
    }
}

/// <summary>One member as the taker of the whole package.</summary>
/// <param name="Name">The member.</param>
/// <param name="Trial">The change in XVA.</param>
/// <param name="Risk">The rise in its own risk, less the clearing house's risk that market cost counts already.</param>
internal sealed record Taker(string Name, Trial Trial, double Risk);

/// <summary>The paper's auction: each member is tried as the one taker, and the cheapest wins.</summary>
internal sealed class TakerAuction : IStepTaken
{
    private readonly XvaBatch batch;
    private readonly XvaHandle baseline;
    private readonly Package package;
    private readonly Dictionary<FirmId, double> riskRises;
    private readonly Lazy<Trial[]> trials;

    public TakerAuction(
        CloseOutState before,
        CloseOutState after,
        Package package,
        Bidder[] bidders,
        CreditState accounts,
        StepContext context
    )
    {
        After = after;
        batch = context.Batch!;
        baseline = before.Accounts!;
        this.package = package;
        FirmId[] firms = Array.ConvertAll(bidders, bidder => batch.Network.Firm(bidder.Name));
        riskRises = firms.Zip(bidders).ToDictionary(each => each.First, each => each.Second.RiskRise(1));

        CreditState TakenBy(FirmId firm) => package.Give(accounts, firm, 1);
        var search = new CandidateSearch(batch.Engine, baseline.State, firms, TakenBy, batch.Survivors);
        (FirmId[] leaders, Trial[] ruledOut) = search.Shortlist(
            context.Rankings.Select(CostBy),
            batch.SearchLabel,
            context.Worker
        );
        XvaHandle[] handles = Array.ConvertAll(leaders, firm => batch.Add(TakenBy(firm)));
        trials = new(() => [.. leaders.Select((firm, k) => search.Compare(firm, baseline.Sheet, handles[k].Sheet)), .. ruledOut]);
    }

    /// <summary>Its accounts are left out, since they depend on the ranking that chooses the taker.</summary>
    public CloseOutState After { get; }

    /// <summary>Every member that was tried, the chosen one first.</summary>
    public Taker[] Takers(RankBy rankBy) =>
        Array.ConvertAll(
            CandidateSearch.Rank(trials.Value, CostBy(rankBy)),
            trial => new Taker(batch.Network[trial.Firm].Name, trial, riskRises[trial.Firm] - package.CcpRisk)
        );

    public void Post(Ledger ledger, RankBy rankBy)
    {
        Taker taker = Takers(rankBy)[0];
        batch.PostChange(ledger, StepKind.Auction, baseline.Sheet, taker.Trial.Sheet!);
        ledger.Post(StepKind.Auction, CostKind.TakerRisk, taker.Name, riskRises[taker.Trial.Firm]);
        ledger.Post(StepKind.Auction, CostKind.TakerRisk, Model.CcpName, -package.CcpRisk);
    }

    private Func<Trial, double> CostBy(RankBy rankBy) =>
        rankBy == RankBy.AllIn ? trial => trial.Cost + riskRises[trial.Firm] : trial => trial.Cost;
}
