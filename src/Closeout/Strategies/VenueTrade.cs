using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>One participant after a venue's new equilibrium.</summary>
/// <param name="Participant">Who it is, and where it stood before.</param>
/// <param name="Position">Its new position q′.</param>
/// <param name="LiquidityCost">LCᵢ = (q + Δqˡ)ᵀ(p − p′). Paper, equation (3.5).</param>
/// <param name="RiskChange">Δρᵢ. Paper, equation (3.7).</param>
internal sealed record Trader(FittedParticipant Participant, double[] Position, double LiquidityCost, double RiskChange)
{
    public string Name => Participant.Name;
}

/// <summary>The new equilibrium on one venue, and its market cost. Each participant's part is worked out on demand.</summary>
internal sealed class VenueTrade
{
    private readonly MarketLaw law;

    /// <summary>The venue's survivors, and then the invited outsiders.</summary>
    private readonly FittedParticipant[] participants;
    private readonly Lazy<Trader[]> traders;

    /// <summary>hᵀ(p_D − μ): the expected loss on what is covered here.</summary>
    private readonly double coveredCost;

    private Dictionary<FittedParticipant, int>? indices;

    public VenueTrade(FittedMarket market, VenuePlan plan, DefaultedBook book, CancellationToken cancellation)
    {
        law = market.Law;
        Plan = plan;
        Sold = Vectors.Multiply(plan.Sold, book.Position);
        Covered = Vectors.Multiply(plan.Covered, book.Position);
        participants = book.Survivors(Venue.Participants, plan.Invited);
        Hedger[] hedgers = Array.ConvertAll(participants, participant => participant.Hedger);

        // New positions add up to the survivors' old ones plus what is sold. Paper, equations (3.1) and (3.3).
        double[] held = Vectors.Combine(Venue.Net, Venue == book.Exchange ? -1 : 0, book.Position);
        Vectors.AddScaled(held, 1, Sold);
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

        // MC = LC + ΣΔρᵢ. Paper, equation (3.9). Summed over everyone, the price terms collapse to the old price of what is sold.
        coveredCost = law.ExpectedLoss(Covered, book.Exchange.Before.Price);
        MarketCost = CcpRisk + coveredCost + law.ExpectedLoss(Sold, Venue.Before.Price);
        for (int i = 0; i < participants.Length; i++)
        {
            MarketCost += After.Risks[i] - participants[i].Risk;
        }

        // LC = (Σq′ᵢ)ᵀ(p − p′). Paper, Lemma 3.1.
        LiquidityCost = Vectors.DotDifference(held, Venue.Before.Price, After.Price);

        // Closeout's own: what is sold here was struck at the home exchange's price.
        Basis = Vectors.DotDifference(Sold, book.Exchange.Before.Price, Venue.Before.Price);
        traders = new(Split);
    }

    public VenuePlan Plan { get; }

    public FittedExchange Venue => Plan.Venue;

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

    /// <summary>Δρ of the clearing house, which had no risk before. Paper, equation (3.13).</summary>
    public double CcpRiskChange => CcpRisk + coveredCost + law.ExpectedLoss(CcpPosition, After.Price);

    /// <summary>The survivors and then the outsiders.</summary>
    public Trader[] Traders => traders.Value;

    /// <summary>A participant's new position, and its centred risk there. Null if it is not on this venue.</summary>
    public (double[] Position, double Risk)? Holding(FittedParticipant participant)
    {
        indices ??= participants.Index().ToDictionary(each => each.Item, each => each.Index);
        return indices.TryGetValue(participant, out int i) ? (After.Positions.Value[i], After.Risks[i]) : null;
    }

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
            for (int j = 0; j < leg.Length; j++)
            {
                leg[j] = fraction[j] * (after[i][j] - participants[i].Position[j]);
            }

            return leg;
        }

        for (int i = 0; i < participants.Length; i++)
        {
            Vectors.AddScaled(unassigned, -1, Leg(i));
        }

        double[] equalShare = Vectors.Scale(Plan.CcpTrades ? 1.0 / participants.Length : 0, unassigned);
        double[] fall = Vectors.Subtract(Venue.Before.Price, After.Price);
        var split = new Trader[participants.Length];
        for (int i = 0; i < split.Length; i++)
        {
            FittedParticipant participant = participants[i];
            double[] exposed = Leg(i);
            Vectors.AddScaled(exposed, 1, participant.Position);
            Vectors.AddScaled(exposed, 1, equalShare);
            double liquidityCost = Vectors.Dot(exposed, fall);
            double riskChange =
                After.Risks[i]
                - participant.Risk
                + law.ExpectedLoss(after[i], After.Price)
                - law.ExpectedLoss(participant.Position, Venue.Before.Price);
            split[i] = new Trader(participant, after[i], liquidityCost, riskChange);
        }

        return split;
    }
}
