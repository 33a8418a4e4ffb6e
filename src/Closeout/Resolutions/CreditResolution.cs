using Closeout.Credit;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Resolutions;

/// <summary>One strategy's credit cost.</summary>
/// <param name="XvaChange">From the defaulters leaving and the trades.</param>
/// <param name="AuctionCost">From porting and the auction.</param>
/// <param name="After">The XVA after the trades. Null for a pure auction.</param>
/// <param name="Final">The XVA when all is done. Null without credit cost.</param>
/// <param name="Takers">Every taker with its taker risk, the chosen one first. Empty if nothing is auctioned.</param>
internal sealed record CreditOutcome(
    Estimate XvaChange,
    Estimate AuctionCost,
    XvaSheet? After,
    XvaSheet? Final,
    (Trial Trial, double Risk)[] Takers
)
{
    public static CreditOutcome None { get; } = new(Estimate.Zero, Estimate.Zero, null, null, []);
}

/// <summary>
/// The credit side of one default: porting, then each strategy's trades, then its auction. All that is reported
/// comes from one set of paths, so that differences are far more precise than the levels.
/// </summary>
internal sealed class CreditResolution
{
    private const int MainLabel = 0;
    private const int PortingLabel = 1;
    private const int FirstAuctionLabel = 2;

    private readonly FittedExchange home;
    private readonly XvaEngine engine;
    private readonly RankBy rankBy;
    private readonly IReadOnlySet<FirmId>? bidders;
    private readonly FirmId[] defaulters;
    private readonly FirmId[] survivors;

    /// <summary>The places of the home exchange's surviving clearing members.</summary>
    private readonly int[] members;

    public CreditResolution(
        PreparedModel prepared,
        DefaultedBook book,
        MarketOutcome[] outcomes,
        IReadOnlySet<FirmId>? bidders,
        Worker worker
    )
    {
        (home, engine, rankBy, this.bidders) = (prepared.Market.Home, prepared.Engine!, prepared.RankBy, bidders);
        CreditState before = prepared.Clearing!.State;
        defaulters = Array.ConvertAll(book.Names, Network.Firm);
        survivors = [.. Network.Firms.Where(firm => firm != Network.Ccp && !defaulters.Contains(firm))];
        members = [.. Enumerable.Range(0, home.Names.Length).Where(place => home.IsMember(place) && !book.Contains(place))];

        ClientAccount[] orphans =
        [
            .. before
                .Exchanges[home.Index]
                .Where(member => defaulters.Contains(member.Firm))
                .SelectMany(member => member.Clients),
        ];
        Trial[] porting = [];
        CreditState ported = before;
        if (orphans.Length > 0)
        {
            CreditState stripped = before.WithoutClients(home.Index, defaulters);
            CreditState Port(FirmId firm) => stripped.WithClients(home.Index, firm, orphans);
            (porting, XvaRun search) = new CandidateSearch(
                engine,
                before,
                [.. members.Select(place => (FirmAt(place), 0.0))],
                Port,
                survivors
            ).Run(PortingLabel, worker);
            (Paths, WorstRelativeError) = (search.Paths, search.WorstRelativeError);
            ported = Port(porting[0].Firm);
        }

        List<CreditState> states = orphans.Length > 0 ? [before, ported] : [before];
        int portedAt = states.Count - 1;
        Func<XvaSheet[], CreditOutcome>[] readers =
        [
            .. outcomes.Select((outcome, s) => Plan(outcome, ported, portedAt, states, FirstAuctionLabel + s, worker)),
        ];
        XvaRun run = engine.Evaluate(states, engine.Budget(MainLabel), worker);
        (Paths, WorstRelativeError) = (Math.Max(Paths, run.Paths), Math.Max(WorstRelativeError, run.WorstRelativeError));
        Sheets = run.Sheets;
        Estimate portingCost = Sheets[portedAt].Since(Sheets[0], survivors).Total;
        Outcomes =
        [
            .. readers
                .Select(read => read(Sheets))
                .Select(outcome => outcome with { AuctionCost = outcome.AuctionCost + portingCost }),
        ];
        Porting = orphans.Length == 0 ? null : Describe(orphans, porting, portingCost);
    }

    public Network Network => engine.Network;

    /// <summary>Every state that was simulated in full, the one before the default first.</summary>
    public XvaSheet[] Sheets { get; }

    public Porting? Porting { get; }

    /// <summary>One for each market outcome.</summary>
    public CreditOutcome[] Outcomes { get; }

    public long Paths { get; }

    public double WorstRelativeError { get; }

    private FirmId FirmAt(int place) => Network.Firm(home.Names[place]);

    /// <summary>Adds a strategy's states to the list, and returns how to read its outcome from their sheets.</summary>
    private Func<XvaSheet[], CreditOutcome> Plan(
        MarketOutcome outcome,
        CreditState ported,
        int portedAt,
        List<CreditState> states,
        int label,
        Worker worker
    )
    {
        CreditState traded = outcome.Trades.Aggregate(
            ported.WithoutMembers(home.Index, defaulters),
            (state, trade) => state.Traded(trade, Network)
        );
        Leg[] legs = Network.Rules.CcpIsMember && outcome.Trades.Any(trade => trade.Plan.CcpTrades) ? [] : outcome.Legs();
        int tradedAt = states.Count;
        if (!outcome.IsPureAuction || legs.Length == 0)
        {
            states.Add(traded);
        }

        // In a pure auction the defaulters leave as their book is taken, so it is measured from the ported state.
        (CreditState baseline, int baselineAt) = outcome.IsPureAuction ? (ported, portedAt) : (traded, tradedAt);
        CreditOutcome Outcome(XvaSheet[] sheets, Estimate auctionCost, (Trial Trial, double)[] takers) =>
            new(
                sheets[baselineAt].Since(sheets[portedAt], survivors).Total,
                auctionCost,
                outcome.IsPureAuction ? null : sheets[tradedAt],
                takers.Length > 0 ? takers[0].Trial.Sheet : sheets[tradedAt],
                takers
            );

        if (legs.Length == 0)
        {
            return sheets => Outcome(sheets, sheets[tradedAt].Since(sheets[baselineAt], survivors).Total, []);
        }

        Account[] accounts = Array.ConvertAll(legs, leg => Account.Of(Network.Law, leg.Position, leg.Price));
        CreditState Take(FirmId firm) =>
            Enumerable
                .Range(0, legs.Length)
                .Aggregate(
                    traded with
                    {
                        OldFund = Network.Rules.KeepOldFund ? baseline : null,
                    },
                    (state, k) => state.Adding(legs[k].Exchange.Index, firm, accounts[k])
                );

        int[] tried = Array.FindAll(members, place => bidders?.Contains(FirmAt(place)) != false);
        Dictionary<FirmId, double> risks = tried.ToDictionary(FirmAt, place => outcome.TakerRisk(place, legs));
        (FirmId, double)[] candidates = [.. tried.Select(FirmAt).Select(firm => (firm, rankBy == RankBy.AllIn ? risks[firm] : 0))];
        var search = new CandidateSearch(engine, baseline, candidates, Take, survivors);
        int firstAt = states.Count;
        states.AddRange(search.Shortlist(label, worker));
        return sheets =>
        {
            Trial[] trials = search.Rank(sheets[baselineAt], sheets.AsSpan(firstAt));
            return Outcome(sheets, trials[0].Change.Total, Array.ConvertAll(trials, trial => (trial, risks[trial.Firm])));
        };
    }

    /// <summary>The search gives each candidate's gap to the best, and the main simulation the best one's cost.</summary>
    private Porting Describe(ClientAccount[] orphans, Trial[] trials, Estimate cost) =>
        new()
        {
            Clients = [.. orphans.Select(account => Network[account.Client].Name).Distinct()],
            Takers =
            [
                .. trials.Select(trial => new Candidate
                {
                    Name = Network[trial.Firm].Name,
                    Cost = cost.Value + (trial.Score - trials[0].Score),
                    StandardError = double.Hypot(cost.StandardError, (trial.Change.Total - trials[0].Change.Total).StandardError),
                }),
            ],
        };
}
