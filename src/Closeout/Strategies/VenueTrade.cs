using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>One participant after a venue's new equilibrium.</summary>
/// <param name="Name">Who it is.</param>
/// <param name="Position">Its new position q′.</param>
/// <param name="LiquidityCost">LCᵢ = (q + Δqˡ)ᵀ(p − p′). Paper, equation (3.5).</param>
/// <param name="RiskChange">Δρᵢ. Paper, equation (3.7).</param>
/// <param name="Paid">Its liquidity costs on this venue since the default, this one included.</param>
internal sealed record Trader(string Name, double[] Position, double LiquidityCost, double RiskChange, double Paid);

/// <summary>
/// The new equilibrium on one venue, and its market cost, from where the last trade there left it. The clearing house's hedge
/// takes the place of any that it had there. Each participant's part is worked out on demand.
/// </summary>
internal sealed class VenueTrade
{
    private readonly MarketLaw law;
    private readonly VenueTrade? last;

    /// <summary>The venue's survivors, and then the outsiders in the order that they joined.</summary>
    private readonly FittedParticipant[] participants;

    /// <summary>The sum of their positions and the clearing house's hedge.</summary>
    private readonly double[] held;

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
        (double[] Position, double[] Price) book,
        VenueTrade? last,
        CancellationToken cancellation
    )
    {
        law = market.Law;
        this.last = last;
        Plan = plan;
        Venue = market.Exchange(plan.Venue);
        Before = last?.After ?? Venue.Before;
        Sold = Vectors.Multiply(plan.Sold, book.Position);
        Covered = Vectors.Multiply(plan.Covered, book.Position);
        (FittedParticipant[] present, double[] net) =
            last is null ? @default.SurvivorsOn(Venue) : new(last.participants, last.held);
        Joining = Array.FindAll(Array.ConvertAll(plan.Invited, market.Outsider), outsider => !present.Contains(outsider));
        participants = Joining.Length == 0 ? present : [.. present, .. Joining];
        Hedger[] hedgers = Array.ConvertAll(participants, participant => participant.Hedger);

        // New positions add up to the survivors' old ones plus what is sold. Paper, equations (3.1) and (3.3).
        held = Vectors.Add(net, Sold);
        if (plan.CcpOptimises)
        {
            // The clearing house joins with the receivable hᵀ(P − p_D). Paper, equations (3.12) and (3.14).
            After = market.Solver.Solve(
                [.. hedgers, market.Solver.FitClearingHouse(market.Model.CcpRisk, Covered)],
                held,
                cancellation
            );
            CcpRisk = After.Risks[^1];
        }
        else
        {
            // If it replicates, it holds −h, and the others take h. Paper, equation (3.15).
            After = market.Solver.Solve(hedgers, Vectors.Add(held, Covered), cancellation);
        }

        coverCost = CcpRisk + law.ExpectedLoss(Covered, book.Price);
        if (last is not null)
        {
            coverCost -= last.CcpRisk + law.ExpectedLoss(last.Covered, book.Price);
        }

        // MC = LC + ΣΔρᵢ. Paper, equation (3.9). Summed over everyone, the price terms collapse to the old price of what is sold.
        MarketCost = coverCost + law.ExpectedLoss(Sold, Before.Price);
        for (int i = 0; i < participants.Length; i++)
        {
            MarketCost += After.Risks[i] - RiskBefore(i);
        }

        // LC = (Σq′ᵢ)ᵀ(p − p′). Paper, Lemma 3.1.
        LiquidityCost = Vectors.DotDifference(held, Before.Price, After.Price);

        // Closeout's own: what is sold here was struck at the home exchange's price.
        Basis = Vectors.DotDifference(Sold, book.Price, Before.Price);
        traders = new(Split);
    }

    public VenuePlan Plan { get; }

    public FittedExchange Venue { get; }

    /// <summary>The outsiders that this trade brings in.</summary>
    public FittedParticipant[] Joining { get; }

    public Equilibrium Before { get; }

    public Equilibrium After { get; }

    public double[] Sold { get; }

    public double[] Covered { get; }

    public double MarketCost { get; }

    public double LiquidityCost { get; }

    public double Basis { get; }

    /// <summary>The clearing house's centred risk from what it covers here and its hedge.</summary>
    public double CcpRisk { get; }

    /// <summary>The clearing house's hedge. Zero if it does not trade here.</summary>
    public double[] CcpPosition =>
        field ??= Plan.CcpOptimises ? After.Position(After.Risks.Length - 1) : Vectors.Scale(-1, Covered);

    /// <summary>Its hedge before this trade.</summary>
    public double[] CcpPositionBefore => field ??= last?.CcpPosition ?? new double[held.Length];

    /// <summary>True if it places a hedge here, or takes one off.</summary>
    public bool CcpTrades => Plan.CcpTrades || last is { Plan.CcpTrades: true };

    /// <summary>What the hedge that it had loses as the price moves.</summary>
    public double CcpLiquidityCost => last is null ? 0 : Vectors.DotDifference(last.CcpPosition, Before.Price, After.Price);

    /// <summary>Δρ of the clearing house, whose risk counts from its first hedge. Paper, equation (3.13).</summary>
    public double CcpRiskChange =>
        coverCost + law.ExpectedLoss(CcpPosition, After.Price) - law.ExpectedLoss(CcpPositionBefore, Before.Price);

    /// <summary>The survivors and then the outsiders.</summary>
    public Trader[] Traders => traders.Value;

    /// <summary>A participant's new position, and its centred risk there. Null if it is not on this venue.</summary>
    public (double[] Position, double Risk)? Holding(FittedParticipant participant)
    {
        indices ??= participants.Index().ToDictionary(each => each.Item, each => each.Index);
        return indices.TryGetValue(participant, out int i) ? (After.Positions.Value[i], After.Risks[i]) : null;
    }

    private bool TradedLast(int i) => last is not null && i < last.participants.Length;

    private double RiskBefore(int i) => TradedLast(i) ? Before.Risks[i] : participants[i].Risk;

    private double[] PositionBefore(int i) => TradedLast(i) ? Before.Positions.Value[i] : participants[i].Position;

    /// <summary>
    /// The paper does not say how a partial strategy's trades split into its legs. Closeout takes the liquidation leg as
    /// Δqˡ = f·Δq + (sold − f·ΣΔq)/n, where f is the sold share of what is traded here, which meets equation (3.3).
    /// </summary>
    private Trader[] Split()
    {
        double[][] after = After.Positions.Value;
        double[] fraction = [.. Plan.Sold.Select((sold, j) => sold > 0 ? sold / (sold + Plan.Covered[j]) : 0)];
        double[] unassigned = [.. Sold];
        var leg = new double[fraction.Length];
        double[] Leg(int i)
        {
            double[] before = PositionBefore(i);
            for (int j = 0; j < leg.Length; j++)
            {
                leg[j] = fraction[j] * (after[i][j] - before[j]);
            }

            return leg;
        }

        for (int i = 0; i < participants.Length; i++)
        {
            Vectors.AddScaled(unassigned, -1, Leg(i));
        }

        double[] equalShare = Vectors.Scale(CcpTrades ? 1.0 / participants.Length : 0, unassigned);
        double[] fall = Vectors.Subtract(Before.Price, After.Price);
        var split = new Trader[participants.Length];
        for (int i = 0; i < split.Length; i++)
        {
            double[] exposed = Leg(i);
            Vectors.AddScaled(exposed, 1, PositionBefore(i));
            Vectors.AddScaled(exposed, 1, equalShare);
            double liquidityCost = Vectors.Dot(exposed, fall);
            double riskChange =
                After.Risks[i]
                - RiskBefore(i)
                + law.ExpectedLoss(after[i], After.Price)
                - law.ExpectedLoss(PositionBefore(i), Before.Price);
            double paid = TradedLast(i) ? last!.Traders[i].Paid + liquidityCost : liquidityCost;
            split[i] = new Trader(participants[i].Name, after[i], liquidityCost, riskChange, paid);
        }

        return split;
    }
}
