using Closeout.Equilibria;
using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Stress;

namespace Closeout.Plans;

/// <summary>Trades for each day, and what they come to.</summary>
/// <param name="Trades">u₁ to u_T.</param>
/// <param name="Holdings">x₁ to x_T.</param>
/// <param name="Parts">Its objective.</param>
internal sealed record Schedule(double[][] Trades, double[][] Holdings, PlanObjective Parts)
{
    public double Objective => Parts.Total;
}

/// <summary>
/// The objective of a close-out over some days, and a bound below its least value (docs/plan.md). Trading cost against the risk
/// of what is still held is the model of Almgren and Chriss (2000). The caps, the delay and the auction are Closeout's own.
/// </summary>
internal sealed class PlanProblem
{
    private const double BiddersWeight = PlanObjective.BiddersWeight;

    /// <param name="screen">The settings, and the clearing house's risk.</param>
    /// <param name="book">What is held, and how it trades.</param>
    /// <param name="days">T.</param>
    /// <param name="bidders">Null if the book must be flat by the last day.</param>
    public PlanProblem(Screen screen, PlanBook book, int days, BidderPool? bidders)
    {
        Screen = screen;
        Scope = book;
        Days = days;
        Bidders = bidders;
        Costs = book.Costs;
        BookVolatility = Factor.Volatility(Book);
    }

    public Screen Screen { get; }

    public PlanBook Scope { get; }

    /// <summary>x₀.</summary>
    public double[] Book => Scope.Positions;

    public int Days { get; }

    public BidderPool? Bidders { get; }

    /// <summary>Each contract's cost, with a cap of 0 if this problem may not trade it.</summary>
    public TradingCost[] Costs { get; private init; }

    public CovarianceFactor Factor => Scope.Factor;

    /// <summary>|b|, over the horizon.</summary>
    public double BookVolatility { get; }

    /// <summary>√(delay·bᵀΓb/H): the part of √v that no trade can remove.</summary>
    public double DelayVolatility => BookVolatility * Math.Sqrt(Screen.Settings.Delay / Screen.Horizon);

    public PlanProblem Over(int days) => new(Screen, Scope, days, Bidders) { Costs = Costs };

    public PlanProblem WithoutAuction() => new(Screen, Scope, Days, null) { Costs = Costs };

    /// <summary>The same problem, in only some of its contracts.</summary>
    public PlanProblem Keeping(IEnumerable<int> contracts)
    {
        TradingCost[] costs = Array.ConvertAll(Costs, cost => cost.Closed());
        foreach (int j in contracts)
        {
            costs[j] = Costs[j];
        }

        return new(Screen, Scope, Days, Bidders) { Costs = costs };
    }

    /// <summary>The value of holdings x₁ to x_T, from the trades that lead to them.</summary>
    public Schedule Evaluate(double[][] trades, double[][] holdings)
    {
        double tradingCost = 0;
        double variance = DelayVolatility * DelayVolatility;
        double[] loadings = [];
        for (int t = 0; t < Days; t++)
        {
            tradingCost += Scope.Cost(trades[t]);
            loadings = Factor.TransposeTimes(holdings[t]);
            variance += Vectors.Dot(loadings, loadings) / Screen.Horizon;
        }

        return new Schedule(trades, holdings, Parts(tradingCost, variance, holdings[^1], loadings));
    }

    /// <summary>The same trades every day.</summary>
    public Schedule Steady(double[] daily)
    {
        double[][] holdings = [.. Enumerable.Range(1, Days).Select(day => Vectors.Combine(Book, day, daily))];
        return Evaluate([.. holdings.Select(_ => daily)], holdings);
    }

    /// <summary>No day of trading: the whole book is auctioned after some days at risk.</summary>
    public Schedule AuctionAfter(double days) =>
        new([], [], Parts(0, days * BookVolatility * BookVolatility / Screen.Horizon, Book, Factor.TransposeTimes(Book)));

    /// <summary>
    /// τ such that the slope of the clearing house's risk in the loadings w is w/τ, given their size over all the days. The slope
    /// of k·√v is k·w/(H·√v), and that of ϱ·v/2 is ϱ·w/H.
    /// </summary>
    public double CcpTolerance(double volatility) =>
        Screen.Horizon
        * (
            Screen.Ccp.IsEntropic
                ? 1 / Screen.Ccp.Aversion
                : double.Hypot(DelayVolatility, volatility / Math.Sqrt(Screen.Horizon)) / Screen.Ccp.Multiplier
        );

    /// <summary>The same for the bidders, at the weight that they have in the objective.</summary>
    public double BidTolerance(double volatility) => (Bidders?.Tolerance(volatility) ?? 0) / BiddersWeight;

    /// <summary>
    /// At a schedule: the risks' slope in each day's holdings, and the weights W_t that make W_t·Γ the curvature of the
    /// quadratics that touch them. A risk that is hedged to nothing has a corner, and is left out.
    /// </summary>
    public (double[][] Prices, double[] Weights) MarginalRisks(Schedule schedule)
    {
        static double Weight(double tolerance) => tolerance > 0 ? 1 / tolerance : 0;
        double[][] loadings = Array.ConvertAll(schedule.Holdings, holding => Factor.TransposeTimes(holding));
        double weight = Weight(CcpTolerance(Math.Sqrt(loadings.Sum(w => Vectors.Dot(w, w)))));
        double[] weights = [.. Enumerable.Repeat(weight, Days)];
        double[][] prices = Array.ConvertAll(loadings, w => Factor.Times(Vectors.Scale(weight, w)));
        if (Bidders is not null)
        {
            double[] shared = Vectors.Add(Bidders.Exposure, loadings[^1]);
            double bidWeight = Weight(BidTolerance(Vectors.Norm(shared)));
            weights[^1] += bidWeight;
            Vectors.AddScaled(prices[^1], bidWeight, Factor.Times(shared));
            Vectors.AddScaled(prices[^1], BiddersWeight, Bidders.Drift);
        }

        return (prices, weights);
    }

    /// <summary>
    /// Weak duality: no plan costs less than this, whatever the arguments. Each risk is bounded below by a linear function of
    /// the holdings, and what is then left is a closed form for each contract and day.
    /// </summary>
    /// <param name="riskPrices">z_t: for each day, the marginal risk of the clearing house's loadings.</param>
    /// <param name="bidPrices">y: the same for the bidders, at the weight that they have in the objective.</param>
    /// <param name="endPrices">λ: for each contract, the marginal cost of holding it at the end, beside its risk.</param>
    public double LowerBound(double[][] riskPrices, double[] bidPrices, double[] endPrices)
    {
        // A price of risk above k bounds nothing, so it is cut back to k.
        EllipticalHedger ccp = Screen.Ccp;
        double theta = Math.Sqrt(Screen.Horizon * riskPrices.Sum(z => Vectors.Dot(z, z)));
        double kept = Math.Min(1, ccp.Multiplier / theta);
        double bound = BidderPool.Intercept(ccp, DelayVolatility, kept * theta);

        // price[j] is the marginal cost of holding contract j from day t to the end.
        double[] price = [.. endPrices];
        if (Bidders is not null)
        {
            double bidTheta = Vectors.Norm(bidPrices) / BiddersWeight;
            double[] y = Vectors.Scale(Math.Min(1, Bidders.HighestPriceOfRisk / bidTheta), bidPrices);
            bound +=
                (BiddersWeight * Bidders.Intercept(Math.Min(bidTheta, Bidders.HighestPriceOfRisk)))
                + Vectors.Dot(y, Bidders.Exposure);
            price = [.. endPrices.Select((end, j) => Math.Clamp(end, -Costs[j].HalfSpread, Costs[j].HalfSpread))];
            Vectors.AddScaled(price, 1, Factor.Times(y));
            Vectors.AddScaled(price, BiddersWeight, Bidders.Drift);
        }

        for (int t = Days - 1; t >= 0; t--)
        {
            Vectors.AddScaled(price, kept, Factor.Times(riskPrices[t]));
            for (int j = 0; j < price.Length; j++)
            {
                bound += Costs[j].LeastNetCost(price[j]);
            }
        }

        return bound + Vectors.Dot(price, Book);
    }

    private PlanObjective Parts(double tradingCost, double variance, double[] package, double[] loadings)
    {
        double spread = package.Select((position, j) => Math.Abs(position) * Costs[j].HalfSpread).Sum();
        return new(tradingCost, Screen.Ccp.RiskAt(Math.Sqrt(variance)), Bidders?.Cost(package, loadings) ?? 0, spread);
    }
}
