using Closeout.Equilibria;
using Closeout.Equilibria.Scenarios;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Steps;
using Closeout.Strategies;

namespace Closeout.Plans;

/// <summary>
/// The market as a plan sees it: each contract's cost and cap, on a normal or Student law. It serves every default.
/// </summary>
internal sealed class Screen
{
    private readonly FittedMarket market;
    private readonly EllipticalSolver solver;

    /// <summary>Takes a market that has volumes and a horizon.</summary>
    public Screen(FittedMarket market)
    {
        this.market = market;
        Market given = market.Model.Market;
        Settings = market.Model.Plan;
        Horizon = given.HorizonDays!.Value;
        Law = market.Law as EllipticalLaw ?? NormalTwin((ScenarioLaw)market.Law);
        solver = market.Solver as EllipticalSolver ?? new EllipticalSolver(Law, market.Rules);
        Costs = Of(given.Contracts, Law.Factor.Variances, Settings, Horizon);
        HashSet<string> listed = [.. Settings.Trade];
        Allowed = [.. Costs.Zip(given.Assets, (cost, name) => listed.Count == 0 || listed.Contains(name) ? cost : cost.Closed())];
        Ccp = solver.Flat(market.Model.CcpRisk, 0);
    }

    public PlanSettings Settings { get; }

    /// <summary>H: the days that Γ is over.</summary>
    public double Horizon { get; }

    /// <summary>The market's law, or for scenarios, the normal law with their covariance.</summary>
    public EllipticalLaw Law { get; }

    public TradingCost[] Costs { get; }

    /// <summary>The same, with a cap of 0 on the contracts that the settings do not let a plan trade.</summary>
    public TradingCost[] Allowed { get; }

    /// <summary>The clearing house's multiplier k, or its aversion ϱ.</summary>
    public EllipticalHedger Ccp { get; }

    /// <summary>Each contract's cost, with σ² = Γⱼⱼ/H, and with volumes in units. A cap under one contract is 0.</summary>
    public static TradingCost[] Of(
        ImmutableArray<Contract> contracts,
        double[] variances,
        PlanSettings settings,
        double horizon
    ) =>
        [
            .. contracts.Select(
                (contract, j) =>
                    new TradingCost(
                        contract.Spread / 2,
                        settings.Impact * Math.Sqrt(variances[j] / horizon),
                        settings.Exponent,
                        contract.Volume * contract.Multiplier,
                        (settings.Participation * contract.Volume) + OrderList.Rounding < 1
                            ? 0
                            : settings.Participation * contract.Volume * contract.Multiplier
                    )
            ),
        ];

    /// <summary>What one day's trades cost.</summary>
    public double Cost(double[] trades)
    {
        double cost = 0;
        for (int j = 0; j < trades.Length; j++)
        {
            cost += Costs[j].Of(trades[j]);
        }

        return cost;
    }

    /// <summary>
    /// The bidders, as one buyer. On scenarios each keeps its risk measure and residual volatility, and starts hedged.
    /// </summary>
    public BidderPool Pool(CloseOutState state)
    {
        FittedParticipant[] bidders = AuctionStep.Invited(Settings.Bidders, state);
        if (market.Law is not EllipticalLaw)
        {
            EllipticalHedger[] twins = Array.ConvertAll(
                bidders,
                bidder => solver.Flat(((ScenarioHedger)bidder.Hedger).Measure, ((ScenarioHedger)bidder.Hedger).ResidualVolatility)
            );
            return BidderPool.AtTheirOwnPrice(twins, new double[Law.Factor.Columns], Law.Factor);
        }

        EllipticalHedger[] hedgers = Array.ConvertAll(bidders, bidder => (EllipticalHedger)bidder.Hedger);
        var exposure = new double[Costs.Length];
        for (int i = 0; i < bidders.Length; i++)
        {
            Vectors.AddScaled(exposure, 1, Vectors.Add(bidders[i].Position, hedgers[i].Beta));
        }

        // Members are in equilibrium, so their own price is the market's.
        double[] loadings = Law.Factor.TransposeTimes(exposure);
        double[] drift = Vectors.Subtract(state.Marks(state.Home), Law.Mean);
        return Array.TrueForAll(bidders, bidder => state.Home.Find(bidder.Name) is not null)
            ? new BidderPool(hedgers, loadings, bidders.Sum(bidder => bidder.Risk), drift)
            : BidderPool.AtTheirOwnPrice(hedgers, loadings, Law.Factor);
    }

    private static EllipticalLaw NormalTwin(ScenarioLaw table)
    {
        double[] weights = Array.ConvertAll(table.Probabilities, Math.Sqrt);
        double[][] moves = Array.ConvertAll(table.Moves, column => Vectors.Multiply(weights, column));
        ImmutableArray<ImmutableArray<double>> covariance = [.. Matrices.Products(moves, moves).Select(ImmutableArray.Create)];
        return new EllipticalLaw(new EllipticalMarket(table.Assets, [.. table.Mean], covariance));
    }
}
