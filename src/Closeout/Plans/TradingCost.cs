namespace Closeout.Plans;

/// <summary>
/// What one day's trade u in one contract costs on the screen: |u|·(spread/2 + impact·σ·(|u|/V)^exponent), up to a cap.
/// Quantities are in units, and σ is the daily volatility. This is the temporary impact of Almgren and Chriss (2000),
/// with a power in place of their linear law: see docs/plan.md.
/// </summary>
/// <param name="HalfSpread">The cost of each unit, however few are traded.</param>
/// <param name="Impact">impact·σ: the further cost of each unit, on average, at a whole day's volume.</param>
/// <param name="Exponent">The power of the share of volume.</param>
/// <param name="Volume">V. With 0, nothing can be traded.</param>
/// <param name="Cap">participation·V, or 0 if it cannot be traded.</param>
internal readonly record struct TradingCost(double HalfSpread, double Impact, double Exponent, double Volume, double Cap)
{
    /// <summary>Newton's method stops once a step is this small a share of the trade.</summary>
    private const double Tolerance = 1e-14;
    private const int MaxSteps = 100;

    /// <summary>A position this little above what the caps allow is within them, but for rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The same contract, if it may not be traded.</summary>
    public TradingCost Closed() => this with { Cap = 0 };

    /// <summary>The days that selling a position within the cap takes. Infinite if the cap is 0.</summary>
    public double DaysToSell(double position) => position == 0 ? 0 : Math.Ceiling(Math.Abs(position) / Cap * (1 - Rounding));

    public double Of(double trade) =>
        trade == 0 ? 0 : Math.Abs(trade) * (HalfSpread + (Impact * Power(Math.Abs(trade) / Volume)));

    /// <summary>The cost of one more unit, beyond the half spread, at a size.</summary>
    public double MarginalImpact(double size) => (1 + Exponent) * Impact * Power(size / Volume);

    /// <summary>The least of cost(u) + price·u within the cap. It is never above 0.</summary>
    public double LeastNetCost(double price)
    {
        double gain = Math.Abs(price) - HalfSpread;
        if (gain <= 0 || Cap == 0)
        {
            return 0;
        }

        double size = gain >= MarginalImpact(Cap) ? Cap : SizeAt(gain);
        return Of(size) - (Math.Abs(price) * size);
    }

    /// <summary>The u that minimises cost(u) + price·u + weight·u²/2 within the cap, and −∂u/∂price there.</summary>
    public (double Trade, double Sensitivity) Response(double price, double weight)
    {
        double gain = Math.Abs(price) - HalfSpread;
        if (gain <= 0)
        {
            return (0, 0);
        }

        if (gain >= MarginalImpact(Cap) + (weight * Cap))
        {
            return (-Math.CopySign(Cap, price), 0);
        }

        double size = Exponent == 0.5 ? SquareRootSize(gain, weight) : GeneralSize(gain, weight);
        double curvature = weight + (size > 0 ? Exponent * MarginalImpact(size) / size : 0);
        return (-Math.CopySign(size, price), 1 / curvature);
    }

    private double Power(double share) => Exponent == 0.5 ? Math.Sqrt(share) : Math.Pow(share, Exponent);

    /// <summary>The size at which the marginal impact is a given amount.</summary>
    private double SizeAt(double marginal)
    {
        double power = marginal / ((1 + Exponent) * Impact);
        return Volume * (Exponent == 0.5 ? power * power : Math.Pow(power, 1 / Exponent));
    }

    /// <summary>a·√u + weight·u = gain is a quadratic in √u.</summary>
    private double SquareRootSize(double gain, double weight)
    {
        double a = 1.5 * Impact / Math.Sqrt(Volume);
        double root = 2 * gain / (a + Math.Sqrt((a * a) + (4 * weight * gain)));
        return root * root;
    }

    /// <summary>
    /// Newton's method in ln u, where the marginal cost is convex, comes down to the root from any size that is too large.
    /// </summary>
    private double GeneralSize(double gain, double weight)
    {
        double size = Math.Min(gain / weight, Impact > 0 ? SizeAt(gain) : Cap);
        for (int step = 0; step < MaxSteps && size > 0; step++)
        {
            double impact = MarginalImpact(size);
            double change = (impact + (weight * size) - gain) / ((Exponent * impact) + (weight * size));
            size *= Math.Exp(-change);
            if (change < Tolerance)
            {
                break;
            }
        }

        return size;
    }
}
