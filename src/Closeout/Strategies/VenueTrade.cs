using Closeout.Equilibria;
using Closeout.Markets;

namespace Closeout.Strategies;

/// <summary>One participant after a venue's new equilibrium.</summary>
/// <param name="Name">Who it is.</param>
/// <param name="Position">Its new position q′.</param>
/// <param name="LiquidityCost">LCᵢ = (q + Δqˡ)ᵀ(p − p′). Paper, equation (3.5).</param>
/// <param name="RiskChange">Δρᵢ. Paper, equation (3.7).</param>
/// <param name="Paid">Its liquidity costs on this venue since the default, this one included.</param>
internal sealed record Trader(string Name, Book Position, double LiquidityCost, double RiskChange, double Paid);

/// <summary>
/// The new equilibrium on one venue, and its market cost, from where the last trade there left it. The clearing house's hedge
/// takes the place of any that it had there. Each participant's part is worked out on demand.
/// </summary>
internal sealed class VenueTrade
{
    private readonly VenueTrade? last;

    /// <summary>The venue's survivors, and then the outsiders in the order that they joined.</summary>
    private readonly FittedParticipant[] participants;

    /// <summary>The sum of their positions before the default, and all that has been sold to them since.</summary>
    private readonly Book held;
    private readonly Book added;

    /// <summary>The clearing house's change in centred risk, plus hᵀ(p_D − μ), the expected loss on what it now covers.</summary>
    private readonly double coverCost;
    private readonly Lazy<Trader[]> traders;
    private Dictionary<FittedParticipant, int>? indices;

    /// <param name="market">The exchanges.</param>
    /// <param name="plan">What is done here.</param>
    /// <param name="default">Who has left.</param>
    /// <param name="book">What the clearing house holds, and p_D, its price on its own exchange.</param>
    /// <param name="last">The last trade here. Null if there has been none.</param>
    /// <param name="cancellation">Stops the solver.</param>
    public VenueTrade(
        FittedMarket market,
        VenuePlan plan,
        DefaultCase @default,
        (Book Position, Prices Price) book,
        VenueTrade? last,
        CancellationToken cancellation
    )
    {
        this.last = last;
        Plan = plan;
        Venue = market.Exchange(plan.Venue);
        Before = last?.After ?? Venue.Before;
        Sold = book.Position.Times(plan.Sold);
        Covered = book.Position.Times(plan.Covered);
        (FittedParticipant[] present, held) = last is null ? @default.SurvivorsOn(Venue) : new(last.participants, last.held);
        Joining = Array.FindAll(Array.ConvertAll(plan.Invited, market.Outsider), outsider => !present.Contains(outsider));
        participants = Joining.Length == 0 ? present : [.. present, .. Joining];
        Hedger[] hedgers = Array.ConvertAll(participants, participant => participant.Hedger);

        // New positions add up to the survivors' old ones plus what is sold. Paper, equations (3.1) and (3.3).
        added = last?.added.Plus(Sold) ?? Sold;
        if (plan.CcpOptimises)
        {
            // The clearing house joins with the receivable hᵀ(P − p_D). Paper, equations (3.12) and (3.14).
            After = market.Solver.Solve(
                [.. hedgers, market.Solver.FitClearingHouse(market.Model.CcpRisk, Covered)],
                held,
                added,
                cancellation
            );
            CcpRisk = After.Risks[^1];
        }
        else
        {
            // If it replicates, it holds −h, and the others take h. Paper, equation (3.15).
            After = market.Solver.Solve(hedgers, held, added.Plus(Covered), cancellation);
        }

        coverCost = CcpRisk + book.Price.ExpectedLoss(Covered);
        if (last is not null)
        {
            coverCost -= last.CcpRisk + book.Price.ExpectedLoss(last.Covered);
        }

        // MC = LC + ΣΔρᵢ. Paper, equation (3.9). Summed over everyone, the price terms collapse to the old price of what is sold.
        MarketCost = coverCost + Before.Price.ExpectedLoss(Sold);
        for (int i = 0; i < participants.Length; i++)
        {
            MarketCost += After.Risks[i] - RiskBefore(i);
        }

        // LC = (Σq′ᵢ)ᵀ(p − p′). Paper, Lemma 3.1.
        LiquidityCost = Fall(held) + Fall(added);

        // Closeout's own: what is sold here was struck at the home exchange's price.
        Basis = book.Price.Fall(Sold, Before.Price);
        traders = new(Split);
    }

    public VenuePlan Plan { get; }

    public FittedExchange Venue { get; }

    /// <summary>The outsiders that this trade brings in.</summary>
    public FittedParticipant[] Joining { get; }

    /// <summary>True if it or an earlier trade here has brought any in.</summary>
    public bool HasGuests => Joining.Length > 0 || last is { HasGuests: true };

    public Equilibrium Before { get; }

    public Equilibrium After { get; }

    public Book Sold { get; }

    public Book Covered { get; }

    public double MarketCost { get; }

    public double LiquidityCost { get; }

    public double Basis { get; }

    /// <summary>The clearing house's centred risk from what it covers here and its hedge.</summary>
    public double CcpRisk { get; }

    /// <summary>The clearing house's hedge. Zero if it does not trade here.</summary>
    public Book CcpPosition =>
        field ??= Plan.CcpOptimises ? After.Position(After.Risks.Length - 1) : Covered.Times(-1);

    /// <summary>Its hedge before this trade.</summary>
    public Book CcpPositionBefore => field ??= last?.CcpPosition ?? Book.Nothing(held.Length);

    /// <summary>True if it places a hedge here, or takes one off.</summary>
    public bool CcpTrades => Plan.CcpTrades || last is { Plan.CcpTrades: true };

    /// <summary>What the hedge that it had loses as the price moves.</summary>
    public double CcpLiquidityCost => last is null ? 0 : Fall(last.CcpPosition);

    /// <summary>Δρ of the clearing house, whose risk counts from its first hedge. Paper, equation (3.13).</summary>
    public double CcpRiskChange =>
        coverCost + After.Price.ExpectedLoss(CcpPosition) - Before.Price.ExpectedLoss(CcpPositionBefore);

    /// <summary>The survivors and then the outsiders.</summary>
    public Trader[] Traders => traders.Value;

    /// <summary>A participant's new position, and its centred risk there. Null if it is not on this venue.</summary>
    public (Book Position, double Risk)? Holding(FittedParticipant participant)
    {
        indices ??= participants.Index().ToDictionary(each => each.Item, each => each.Index);
        return indices.TryGetValue(participant, out int i) ? (After.Positions.Value[i], After.Risks[i]) : null;
    }

    /// <summary>qᵀ(p − p′).</summary>
    private double Fall(Book position) => Before.Price.Fall(position, After.Price);

    private bool TradedLast(int i) => last is not null && i < last.participants.Length;

    private double RiskBefore(int i) => TradedLast(i) ? Before.Risks[i] : participants[i].Risk;

    private Book PositionBefore(int i) => TradedLast(i) ? Before.Positions.Value[i] : participants[i].Position;

    /// <summary>
    /// The paper does not say how a partial strategy's trades split into its legs. Closeout takes the liquidation leg as
    /// Δqˡ = f·Δq + (sold − f·ΣΔq)/n, where f is the sold share of what is traded here, which meets equation (3.3).
    /// </summary>
    private Trader[] Split()
    {
        Book[] after = After.Positions.Value;
        double[] fraction = [.. Plan.Sold.Select((sold, j) => sold > 0 ? sold / (sold + Plan.Covered[j]) : 0)];
        double[] onLeg = [.. participants.Select((_, i) => Fall(after[i].Minus(PositionBefore(i)).Times(fraction)))];
        double equalShare = CcpTrades ? (Fall(Sold) - onLeg.Sum()) / participants.Length : 0;
        var split = new Trader[participants.Length];
        for (int i = 0; i < split.Length; i++)
        {
            double liquidityCost = Fall(PositionBefore(i)) + onLeg[i] + equalShare;
            double expected = After.Price.ExpectedLoss(after[i]) - Before.Price.ExpectedLoss(PositionBefore(i));
            double riskChange = After.Risks[i] - RiskBefore(i) + expected;
            double paid = TradedLast(i) ? last!.Traders[i].Paid + liquidityCost : liquidityCost;
            split[i] = new Trader(participants[i].Name, after[i], liquidityCost, riskChange, paid);
        }

        return split;
    }
}
