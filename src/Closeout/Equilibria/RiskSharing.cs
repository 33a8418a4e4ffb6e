namespace Closeout.Equilibria;

/// <summary>
/// The solution of the scalar equation Σ tᵢ(θ) = |N|, to which an equilibrium on an elliptical market reduces.
/// The reduction is Closeout's own (docs/method.md). It follows from the paper's optimality condition (2.4) and clearing
/// condition (2.3), for the risks of its equation (2.15) and Proposition 2.4.
/// </summary>
/// <param name="Theta">The market price of risk θ.</param>
/// <param name="Shares">The market volatility tᵢ = |qᵢ + βᵢ| that each hedger bears.</param>
/// <param name="Status">Converged if the shares add up to |N| to rounding.</param>
/// <param name="Unique">False if several hedgers with no residual risk could split their part in any way.</param>
internal sealed record RiskSharing(double Theta, double[] Shares, SolveStatus Status, bool Unique)
{
    /// <summary>Steps stop when the shares miss |N| by this share of it, which is a few roundings.</summary>
    private const double Target = 1e-15;

    /// <summary>A miss within this share is converged. It allows for the rounding of a sum over 10,000 hedgers.</summary>
    private const double Tolerance = 1e-11;

    /// <summary>At its slowest a step multiplies x by 1.5, so this many cross 50 orders of magnitude.</summary>
    private const int MaxSteps = 300;

    /// <summary>Shares the volatility |N| among the hedgers.</summary>
    public static RiskSharing Solve(EllipticalHedger[] hedgers, double volatility, int maxSteps = MaxSteps)
    {
        var shares = new double[hedgers.Length];
        if (volatility == 0)
        {
            return new(0, shares, SolveStatus.Converged, Unique: true);
        }

        // θ cannot pass the least multiplier k, at which that hedger would take any amount.
        double cap = double.PositiveInfinity;
        double riskTolerance = 0;
        foreach (EllipticalHedger hedger in hedgers)
        {
            cap = Math.Min(cap, hedger.Multiplier);
            riskTolerance += hedger.IsEntropic ? 1 / hedger.Aversion : 0;
        }

        if (double.IsPositiveInfinity(cap))
        {
            // All are entropic. Paper, Proposition 2.4, equation (2.12): θ = ϱ·|N|, where 1/ϱ = Σ 1/ϱᵢ.
            double theta = volatility / riskTolerance;
            return new(theta, Array.ConvertAll(hedgers, hedger => hedger.Appetite(theta)), SolveStatus.Converged, Unique: true);
        }

        // A hedger with no residual risk takes nothing below its k, and any amount at it.
        double taken = 0;
        int indifferent = 0;
        for (int i = 0; i < hedgers.Length; i++)
        {
            shares[i] = hedgers[i].Appetite(cap);
            taken += shares[i];
            indifferent += IsIndifferent(hedgers[i], cap) ? 1 : 0;
        }

        if (taken > volatility)
        {
            return BelowCap(hedgers, volatility, cap, maxSteps);
        }

        for (int i = 0; i < hedgers.Length; i++)
        {
            shares[i] += IsIndifferent(hedgers[i], cap) ? (volatility - taken) / indifferent : 0;
        }

        return new(cap, shares, SolveStatus.Converged, Unique: indifferent == 1 || taken == volatility);
    }

    private static bool IsIndifferent(EllipticalHedger hedger, double cap) => hedger.Residual == 0 && hedger.Multiplier == cap;

    /// <summary>
    /// Newton's method in x = θ/√(cap² − θ²). Every appetite is concave in x, so the steps rise to the root
    /// without overshooting, and x stays well resolved where θ is within rounding of the cap.
    /// </summary>
    private static RiskSharing BelowCap(EllipticalHedger[] hedgers, double volatility, double cap, int maxSteps)
    {
        var shares = new double[hedgers.Length];
        double x = 0;
        for (int step = 0; ; step++)
        {
            double sum = 0;
            double slope = 0;
            for (int i = 0; i < hedgers.Length; i++)
            {
                // t = size·x/√(a + b·x²) for both kinds.
                EllipticalHedger hedger = hedgers[i];
                double k = hedger.Multiplier;
                double size = hedger.IsEntropic ? cap / hedger.Aversion : cap * hedger.Residual;
                double a = hedger.IsEntropic ? 1 : k * k;
                double b = hedger.IsEntropic ? 1 : (k - cap) * (k + cap);
                double square = a + (b * x * x);
                double ratio = size / Math.Sqrt(square);
                shares[i] = ratio * x;
                sum += shares[i];
                slope += ratio * a / square;
            }

            double miss = volatility - sum;
            double next = x + (miss / slope);
            bool canStep = miss > Target * volatility && double.IsFinite(next);
            if (canStep && step < maxSteps)
            {
                x = next;
                continue;
            }

            SolveStatus failure = canStep ? SolveStatus.IterationLimit : SolveStatus.Stalled;
            SolveStatus status = Math.Abs(miss) <= Tolerance * volatility ? SolveStatus.Converged : failure;
            return new(cap * x / double.Hypot(1, x), shares, status, Unique: true);
        }
    }
}
