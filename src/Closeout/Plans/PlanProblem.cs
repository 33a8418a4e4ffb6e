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

    /// <param name="screen">The contracts, and the market's law.</param>
    /// <param name="book">x₀.</param>
    /// <param name="days">T.</param>
    /// <param name="bidders">Null if the book must be flat by the last day.</param>
    public PlanProblem(Screen screen, double[] book, int days, BidderPool? bidders)
    {
        Screen = screen;
        Book = book;
        Days = days;
        Bidders = bidders;
        BookVolatility = Factor.Volatility(book);
    }

    public Screen Screen { get; }

    public double[] Book { get; }

    public int Days { get; }

    public BidderPool? Bidders { get; }

    public CovarianceFactor Factor => Screen.Law.Factor;

    /// <summary>|b|, over the horizon.</summary>
    public double BookVolatility { get; }

    /// <summary>√(delay·bᵀΓb/H): the part of √v that no trade can remove.</summary>
    public double DelayVolatility => BookVolatility * Math.Sqrt(Screen.Settings.Delay / Screen.Horizon);

    /// <summary>The value of holdings x₁ to x_T, from the trades that lead to them.</summary>
    public Schedule Evaluate(double[][] trades, double[][] holdings)
    {
        TradingCost[] costs = Screen.Costs;
        double tradingCost = 0;
        double variance = DelayVolatility * DelayVolatility;
        double[] loadings = [];
        for (int t = 0; t < Days; t++)
        {
            tradingCost += Screen.Cost(trades[t]);
            loadings = Factor.TransposeTimes(holdings[t]);
            variance += Vectors.Dot(loadings, loadings) / Screen.Horizon;
        }

        double[] package = holdings[^1];
        double spread = package.Select((position, j) => Math.Abs(position) * costs[j].HalfSpread).Sum();
        double risk = Screen.Ccp.RiskAt(Math.Sqrt(variance));
        return new Schedule(trades, holdings, new(tradingCost, risk, Bidders?.Cost(package, loadings) ?? 0, spread));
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
            price = [.. endPrices.Select((end, j) => Math.Clamp(end, -Screen.Costs[j].HalfSpread, Screen.Costs[j].HalfSpread))];
            Vectors.AddScaled(price, 1, Factor.Times(y));
            Vectors.AddScaled(price, BiddersWeight, Bidders.Drift);
        }

        for (int t = Days - 1; t >= 0; t--)
        {
            Vectors.AddScaled(price, kept, Factor.Times(riskPrices[t]));
            for (int j = 0; j < price.Length; j++)
            {
                bound += Screen.Costs[j].LeastNetCost(price[j]);
            }
        }

        return bound + Vectors.Dot(price, Book);
    }
}
