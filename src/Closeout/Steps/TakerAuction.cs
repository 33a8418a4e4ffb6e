using Closeout.Credit;
using Closeout.Numerics;
using RankBy = Closeout.Resolutions.RankBy;

namespace Closeout.Steps;

/// <summary>One bidder as the taker of the whole package.</summary>
/// <param name="Bidder">Who it is, and what it asks.</param>
/// <param name="Trial">The change in XVA.</param>
/// <param name="Risk">The rise in its own risk, less the clearing house's risk that market cost counts already.</param>
internal sealed record Taker(Bidder Bidder, Trial Trial, double Risk)
{
    public string Name => Bidder.Name;
}

/// <summary>The paper's auction: each member is tried as the one taker, and the cheapest wins.</summary>
internal sealed class TakerAuction : IStepTaken
{
    private readonly XvaBatch batch;
    private readonly XvaHandle baseline;
    private readonly Package package;
    private readonly Dictionary<FirmId, (Bidder Bidder, double RiskRise)> bidders;
    private readonly CandidateSearch search;
    private Lazy<Trial[]> trials;

    public TakerAuction(
        CloseOutState before,
        CloseOutState after,
        Package package,
        Bidder[] candidates,
        CreditState accounts,
        StepContext context
    )
    {
        After = after;
        batch = context.Batch!;
        baseline = before.Credit!;
        this.package = package;
        FirmId[] firms = Array.ConvertAll(candidates, bidder => batch.Network.Firm(bidder.Name));
        bidders = firms.Zip(candidates).ToDictionary(each => each.First, each => (each.Second, each.Second.RiskRise(1)));

        CreditState TakenBy(FirmId firm) => package.Give(accounts, firm, 1);
        search = new CandidateSearch(batch.Engine, baseline.State, firms, TakenBy, batch.Survivors, batch.SearchLabel);

        // Every ranking's takers are simulated, so that the paths, and so the costs, do not depend on which are read.
        Shortlist shortlist = search.Shortlist(Array.ConvertAll(Enum.GetValues<RankBy>(), CostBy), context.Worker);
        FirmId[] leaders = shortlist.Leaders;
        XvaHandle[] handles = Array.ConvertAll(leaders, firm => batch.Add(TakenBy(firm)));
        trials = new(() =>
            [.. leaders.Select((firm, k) => search.Compare(firm, baseline.Sheet, handles[k].Sheet)), .. shortlist.RuledOut]
        );
    }

    /// <summary>Its credit state is left out, since that depends on the ranking that chooses the taker.</summary>
    public CloseOutState After { get; }

    public Sampling Refine(Worker worker)
    {
        (Trial[] refined, Sampling sampling) = search.Refine(trials.Value, worker);
        trials = new(refined);
        return sampling;
    }

    /// <summary>Every member that was tried, the chosen one first.</summary>
    public Taker[] Takers(RankBy rankBy) =>
        Array.ConvertAll(
            CandidateSearch.Rank(trials.Value, CostBy(rankBy)),
            trial => new Taker(bidders[trial.Firm].Bidder, trial, bidders[trial.Firm].RiskRise - package.CcpRisk)
        );

    public IEnumerable<Entry> Entries(RankBy rankBy)
    {
        Trial chosen = CandidateSearch.Best(trials.Value, CostBy(rankBy));
        (Bidder taker, double riskRise) = bidders[chosen.Firm];
        yield return batch.Change(StepKind.Auction, baseline.Sheet, chosen.Sheet!);
        yield return new(StepKind.Auction, CostKind.TakerRisk, riskRise, taker.Name);
        yield return new(StepKind.Auction, CostKind.TakerRisk, -package.CcpRisk);
        yield return new(StepKind.Auction, CostKind.Premium, taker.WholePremium);
    }

    /// <summary>The part of a ranking's cost that depends on the taker. Cash has no simulation error.</summary>
    private Func<Trial, Estimate> CostBy(RankBy rankBy) =>
        rankBy switch
        {
            RankBy.Cash => trial => Estimate.Exact(bidders[trial.Firm].Bidder.WholePremium),
            RankBy.AllIn => trial => trial.Change.Total + Estimate.Exact(bidders[trial.Firm].RiskRise),
            _ => trial => trial.Change.Total,
        };
}
