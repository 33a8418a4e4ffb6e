using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>One participant after a venue's new equilibrium.</summary>
/// <param name="Name">The participant.</param>
/// <param name="Hedger">Its risk measure and receivable.</param>
/// <param name="Position">Its new position.</param>
/// <param name="LiquidityCost">(q + Δqˡ)ᵀ(p − p′).</param>
/// <param name="RiskChange">Δρ.</param>
internal sealed record Trader(string Name, Hedger Hedger, double[] Position, double LiquidityCost, double RiskChange);

/// <summary>The new equilibrium on one venue, and its market cost. Each participant's part is worked out on demand.</summary>
internal sealed class VenueTrade
{
    private readonly MarketLaw law;
    private readonly List<Hedger> hedgers = [];

    /// <summary>Each trader's place on the venue before the default, and then −1 for each outsider.</summary>
    private readonly List<int> places = [];
    private readonly List<double> risksBefore = [];
    private readonly Lazy<Trader[]> traders;

    public VenueTrade(FittedMarket market, VenuePlan plan, DefaultedBook book, CancellationToken cancellation)
    {
        law = market.Law;
        Plan = plan;
        Sold = Vectors.Multiply(plan.Sold, book.Position);
        Covered = Vectors.Multiply(plan.Covered, book.Position);
        bool atHome = Venue == market.Home;
        for (int place = 0; place < Venue.Hedgers.Length; place++)
        {
            if (!atHome || !book.Contains(place))
            {
                Admit(Venue.Hedgers[place], place, Venue.Before.Risks[place]);
            }
        }

        foreach (string name in plan.Invited)
        {
            Admit(market.Outsider(name), -1, market.Outsider(name).Risk(new double[Sold.Length]));
        }

        double[] total = Vectors.Add(Vectors.Combine(Venue.Net, atHome ? -1 : 0, book.Position), Sold);
        Vectors.AddScaled(total, plan.CcpOptimises ? 0 : 1, Covered);
        After = market.Solver.Solve(
            plan.CcpOptimises ? [.. hedgers, market.Solver.FitClearingHouse(market.Model.CcpRisk, Covered)] : hedgers,
            total,
            cancellation
        );
        CcpRisk = plan.CcpOptimises ? After.Risks[^1] : 0;
        CoveredCost = law.ExpectedLoss(Covered, market.Home.Before.Price);

        // Summed over everyone, liquidity costs and price terms collapse to the old price of what is sold.
        MarketCost = CcpRisk + CoveredCost + law.ExpectedLoss(Sold, Venue.Before.Price);
        for (int i = 0; i < hedgers.Count; i++)
        {
            MarketCost += After.Risks[i] - risksBefore[i];
        }

        Basis = Vectors.Dot(Sold, Vectors.Subtract(market.Home.Before.Price, Venue.Before.Price));
        traders = new(Split);
    }

    public VenuePlan Plan { get; }

    public FittedExchange Venue => Plan.Venue;

    public Equilibrium After { get; }

    public double[] Sold { get; }

    public double[] Covered { get; }

    public double MarketCost { get; }

    public double Basis { get; }

    /// <summary>The clearing house's centred risk from what it covers here and its hedge.</summary>
    public double CcpRisk { get; }

    /// <summary>The clearing house's hedge. Zero if it does not trade here.</summary>
    public double[] CcpPosition => Plan.CcpOptimises ? After.Positions.Value[^1] : Vectors.Scale(-1, Covered);

    public double CcpRiskChange => CcpRisk + CoveredCost + law.ExpectedLoss(CcpPosition, After.Price);

    /// <summary>The survivors and then the outsiders.</summary>
    public Trader[] Traders => traders.Value;

    /// <summary>hᵀ(p_D − μ): the expected loss on what is covered here.</summary>
    private double CoveredCost { get; }

    private void Admit(Hedger hedger, int place, double riskBefore)
    {
        hedgers.Add(hedger);
        places.Add(place);
        risksBefore.Add(riskBefore);
    }

    /// <summary>The liquidation leg is Δqˡ = f·Δq + (sold − f·ΣΔq)/n, where f is the sold share of what is traded here.</summary>
    private Trader[] Split()
    {
        double[][] after = After.Positions.Value;
        double[] zero = new double[Sold.Length];
        double[][] before = [.. places.Select(place => place < 0 ? zero : Venue.Positions[place])];
        double[] fraction = [.. Plan.Sold.Select((sold, j) => sold > 0 ? sold / (sold + Plan.Covered[j]) : 0)];
        double[][] legs = [.. before.Select((position, i) => Vectors.Multiply(fraction, Vectors.Subtract(after[i], position)))];
        double[] rest = Plan.CcpTrades
            ? Vectors.Scale(1.0 / legs.Length, legs.Aggregate(Sold, (left, leg) => Vectors.Subtract(left, leg)))
            : zero;
        double[] fall = Vectors.Subtract(Venue.Before.Price, After.Price);
        int survivors = places.Count - Plan.Invited.Count;
        return
        [
            .. places.Select(
                (place, i) =>
                    new Trader(
                        place < 0 ? Plan.Invited[i - survivors] : Venue.Names[place],
                        hedgers[i],
                        after[i],
                        Vectors.Dot(Vectors.Add(Vectors.Add(before[i], legs[i]), rest), fall),
                        After.Risks[i]
                            - risksBefore[i]
                            + law.ExpectedLoss(after[i], After.Price)
                            - law.ExpectedLoss(before[i], Venue.Before.Price)
                    )
            ),
        ];
    }
}
