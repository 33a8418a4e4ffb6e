using Closeout.Numerics;
using Closeout.Stress;

namespace Closeout.Plans;

/// <summary>
/// Given a price on holding each contract each day, every contract's best trades can be found by themselves. A proximal term
/// about the last plan keeps them smooth in those prices, even where trading has no impact.
/// </summary>
internal sealed class ContractResponses
{
    /// <summary>A final holding this small a share of the position and its trades is flat.</summary>
    private const double FlatTolerance = 1e-14;
    private const int MaxRootSteps = 200;

    private readonly PlanProblem problem;
    private readonly int days;

    /// <summary>The trades at the centre of the proximal term, and its weight for each contract.</summary>
    private readonly double[][] anchor;
    private readonly double[] weights;

    /// <summary>One contract's price of trading on each day.</summary>
    private readonly double[] tradePrices;

    public ContractResponses(PlanProblem problem)
    {
        this.problem = problem;
        days = problem.Days;
        int assets = problem.Book.Length;
        Trades = Matrices.Zero(days, assets);
        Holdings = Matrices.Zero(days, assets);
        Sensitivities = Matrices.Zero(assets, days);
        EndPrices = new double[assets];
        IsFlat = new bool[assets];
        weights = new double[assets];
        tradePrices = new double[days];
        anchor = Matrices.Zero(days, assets);
        foreach (double[] trades in problem.Bidders is null ? anchor : [])
        {
            Vectors.AddScaled(trades, -1.0 / days, problem.Book);
        }
    }

    public double[][] Trades { get; }

    public double[][] Holdings { get; }

    /// <summary>
    /// λ: for each contract, the marginal cost of its final holding. With an auction it lies within half the spread.
    /// </summary>
    public double[] EndPrices { get; }

    /// <summary>For each contract and day, −∂u/∂price.</summary>
    public double[][] Sensitivities { get; }

    /// <summary>For each contract, whether its final holding is pinned at zero.</summary>
    public bool[] IsFlat { get; }

    /// <summary>
    /// Sets each contract's weight as a multiple of its variance. One with none needs a weight, but of no special size.
    /// </summary>
    public void SetProximalWeight(double weight)
    {
        for (int j = 0; j < weights.Length; j++)
        {
            weights[j] = problem.Factor.Variances[j] > 0 ? weight * problem.Factor.Variances[j] : 1;
        }
    }

    /// <summary>Makes the present trades the centre of the proximal term.</summary>
    public void Anchor()
    {
        for (int t = 0; t < days; t++)
        {
            Trades[t].CopyTo(anchor[t], 0);
        }
    }

    /// <summary>Finds every contract's trades, given the price of holding a unit of it through each day.</summary>
    public void Respond(double[][] holdingPrices)
    {
        for (int j = 0; j < weights.Length; j++)
        {
            double ahead = problem.Bidders is null ? 0 : PlanObjective.BiddersWeight * problem.Bidders.Drift[j];
            for (int t = days - 1; t >= 0; t--)
            {
                ahead += holdingPrices[t][j];
                tradePrices[t] = ahead - (weights[j] * anchor[t][j]);
            }

            Respond(j);
        }
    }

    private void Respond(int j)
    {
        TradingCost cost = problem.Costs[j];
        if (cost.Cap == 0)
        {
            EndPrices[j] = Math.Sign(problem.Book[j]) * cost.HalfSpread;
        }
        else
        {
            // Without an auction λ has no limit, but past this one every day's trade is at its cap.
            double limit = problem.Bidders is not null
                ? cost.HalfSpread
                : Vectors.MaxAbs(tradePrices) + cost.HalfSpread + cost.MarginalImpact(cost.Cap) + (weights[j] * cost.Cap);
            IsFlat[j] = FindEndPrice(j, cost, limit) || problem.Bidders is null;
        }

        double holding = problem.Book[j];
        for (int t = 0; t < days; t++)
        {
            holding += Trades[t][j];
            Holdings[t][j] = holding;
        }

        // What rounding leaves of a flat position is dropped, from its last trade on.
        for (int t = days - 1; t >= 0 && IsFlat[j]; t--)
        {
            Holdings[t][j] = 0;
            if (Trades[t][j] != 0)
            {
                break;
            }
        }
    }

    /// <summary>
    /// The final holding falls as λ rises. λ is at a limit if the holding has that sign there, and otherwise it makes the holding
    /// zero, and the result is true. Newton's method starts from the last λ, and is kept within a bracket.
    /// </summary>
    private bool FindEndPrice(int j, TradingCost cost, double limit)
    {
        double low = double.NegativeInfinity;
        double high = double.PositiveInfinity;
        double end = Math.Clamp(EndPrices[j], -limit, limit);
        for (int step = 0; step < MaxRootSteps; step++)
        {
            EndPrices[j] = end;
            (double holding, double slope, double gross) = Trade(j, cost, end);
            if (Math.Abs(holding) <= FlatTolerance * gross)
            {
                return limit > 0;
            }

            if (end == Math.CopySign(limit, holding))
            {
                return false;
            }

            if (holding > 0)
            {
                low = end;
            }
            else
            {
                high = end;
            }

            double next = Math.Clamp(end + (holding / slope), -limit, limit);
            if (next == end)
            {
                break;
            }

            end = next > low && next < high ? next : 0.5 * (low + high);
            if (end == low || end == high)
            {
                break;
            }
        }

        return true;
    }

    /// <summary>One contract's trades at a λ. It returns the final holding, −∂ that/∂λ, and the size of the terms.</summary>
    private (double Holding, double Slope, double Gross) Trade(int j, TradingCost cost, double endPrice)
    {
        double holding = problem.Book[j];
        double[] sensitivities = Sensitivities[j];
        double slope = 0;
        double gross = Math.Abs(holding);
        for (int t = 0; t < days; t++)
        {
            (Trades[t][j], sensitivities[t]) = cost.Response(tradePrices[t] + endPrice, weights[j]);
            holding += Trades[t][j];
            slope += sensitivities[t];
            gross += Math.Abs(Trades[t][j]);
        }

        return (holding, slope, gross);
    }
}
