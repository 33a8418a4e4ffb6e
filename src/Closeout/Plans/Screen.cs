using Closeout.Equilibria;
using Closeout.Equilibria.Scenarios;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Validation;

namespace Closeout.Plans;

/// <summary>
/// The market as a plan sees it: each contract's cost and cap, on a normal or Student law. It serves every default.
/// </summary>
internal sealed class Screen
{
    private readonly FittedMarket market;
    private readonly EllipticalSolver solver;
    private readonly HashSet<string> listed;

    /// <summary>The contracts that a plan's vectors follow, with their costs.</summary>
    private readonly int[] contracts;
    private readonly TradingCost[] costs;

    /// <summary>Null on a normal or Student market, which has its own.</summary>
    private readonly ScenarioRoots? roots;

    /// <summary>Takes a market that has volumes and a horizon.</summary>
    public Screen(FittedMarket market)
    {
        this.market = market;
        Settings = market.Model.Plan;
        Horizon = market.Model.Market.HorizonDays!.Value;
        listed = [.. Settings.Trade];
        contracts = [.. Enumerable.Range(0, market.AssetCount).Where(j => market.Law is EllipticalLaw || Allowed(j).Cap > 0)];
        if (market.Law is ScenarioLaw table)
        {
            PlanRules.RequireRoom(contracts.Length, table.Probabilities.Length);
            roots = new ScenarioRoots(table, contracts);
        }

        double[] variances = roots?.Variances ?? ((EllipticalLaw)market.Law).Factor.Variances;
        costs = [.. contracts.Select((j, k) => Allowed(j, Math.Sqrt(variances[k])))];
        solver = market.Solver as EllipticalSolver ?? new EllipticalSolver(StandardNormal, market.Rules);
        Ccp = solver.Flat(market.Model.CcpRisk, 0);
    }

    public PlanSettings Settings { get; }

    /// <summary>H: the days that Γ is over.</summary>
    public double Horizon { get; }

    /// <summary>The clearing house's multiplier k, or its aversion ϱ.</summary>
    public EllipticalHedger Ccp { get; }

    /// <summary>Scenarios are taken as a normal law, and risk measures need only its shape.</summary>
    private static EllipticalLaw StandardNormal => new(new EllipticalMarket(["Z"], [0], [[1]]));

    /// <summary>
    /// A contract's cost, from its volatility over the horizon, with its volume in units. A cap under one contract is 0.
    /// </summary>
    public static TradingCost CostOf(Model model, int asset, double volatility = 0)
    {
        Contract contract = model.Market.Contracts[asset];
        double cap = model.Plan.Participation * contract.Volume;
        return new TradingCost(
            contract.Spread / 2,
            model.Plan.Impact * volatility / Math.Sqrt(model.Market.HorizonDays!.Value),
            model.Plan.Exponent,
            contract.Volume * contract.Multiplier,
            cap + OrderList.Rounding < 1 ? 0 : cap * contract.Multiplier
        );
    }

    /// <summary>The same, with a cap of 0 if the settings do not let a plan trade it.</summary>
    public TradingCost Allowed(int asset, double volatility = 0)
    {
        TradingCost cost = CostOf(market.Model, asset, volatility);
        return listed.Count == 0 || listed.Contains(market.Model.Market.Assets[asset]) ? cost : cost.Closed();
    }

    /// <summary>The problem of closing out a default over some days, with an auction at the end.</summary>
    public PlanProblem Problem(DefaultCase @default, int days)
    {
        PlanBook book = Reduce(@default.Book);
        return new PlanProblem(this, book, days, Pool(new CloseOutState(market, @default), book.Factor));
    }

    public PlanBook Reduce(Book book)
    {
        double[] positions = Array.ConvertAll(contracts, j => book.Units[j]);
        if (roots is null)
        {
            return new PlanBook(book, contracts, positions, costs, ((EllipticalLaw)market.Law).Factor);
        }

        Book rest = book.Minus(new Book(SparseVector.Of(book.Length, [.. contracts], [.. positions])));
        var frozen = new TradingCost(market.HalfSpread(rest), Impact: 0, Settings.Exponent, Volume: 0, Cap: 0);

        // Where nothing is left, its loss is only the rounding of a difference.
        CovarianceFactor factor = roots.With(rest.Units.IsZero ? Book.Nothing(book.Length) : rest);
        return new PlanBook(book, contracts, [.. positions, 1], [.. costs, frozen], factor);
    }

    /// <summary>
    /// The bidders, as one buyer. On scenarios each keeps its risk measure and residual volatility, and starts hedged.
    /// </summary>
    private BidderPool Pool(CloseOutState state, CovarianceFactor factor)
    {
        FittedParticipant[] bidders = AuctionStep.Invited(Settings.Bidders, state);
        if (market.Law is not EllipticalLaw)
        {
            EllipticalHedger[] twins = Array.ConvertAll(
                bidders,
                bidder => solver.Flat(((ScenarioHedger)bidder.Hedger).Measure, ((ScenarioHedger)bidder.Hedger).ResidualVolatility)
            );
            return BidderPool.AtTheirOwnPrice(twins, new double[factor.Columns], factor);
        }

        EllipticalHedger[] hedgers = Array.ConvertAll(bidders, bidder => (EllipticalHedger)bidder.Hedger);
        var exposure = new double[contracts.Length];
        for (int i = 0; i < bidders.Length; i++)
        {
            Vectors.AddScaled(exposure, 1, Vectors.Add(bidders[i].Position.Units.Dense(), hedgers[i].Beta));
        }

        // Members are in equilibrium, so their own price is the market's.
        double[] loadings = factor.TransposeTimes(exposure);
        double[] drift = Vectors.Subtract(state.Marks(state.Home).Values, market.Law.Mean);
        return Array.TrueForAll(bidders, bidder => state.Home.Find(bidder.Name) is not null)
            ? new BidderPool(hedgers, loadings, bidders.Sum(bidder => bidder.Risk), drift)
            : BidderPool.AtTheirOwnPrice(hedgers, loadings, factor);
    }
}
