namespace Closeout.Equilibria;

/// <summary>The solution of the scalar equation Σ tᵢ(θ) = |N|.</summary>
/// <param name="Theta">The market price of risk.</param>
/// <param name="Shares">The open risk tᵢ that each hedger takes.</param>
/// <param name="Converged">Whether the shares add up to |N| to rounding.</param>
/// <param name="Unique">False if several hedgers with no residual risk could split their part in any way.</param>
internal sealed record RiskSharing(double Theta, double[] Shares, bool Converged, bool Unique)
{
    private const double Tolerance = 1e-15;
    private const double ConvergenceTolerance = 1e-11;
    private const int MaxIterations = 300;

    public static RiskSharing Solve(EllipticalHedger[] hedgers, double risk)
    {
        var shares = new double[hedgers.Length];
        if (risk == 0)
        {
            return new(0, shares, Converged: true, Unique: true);
        }

        double cap = double.PositiveInfinity;
        double tolerance = 0;
        foreach (EllipticalHedger hedger in hedgers)
        {
            cap = Math.Min(cap, hedger.Multiplier);
            tolerance += hedger.IsEntropic ? 1 / hedger.Aversion : 0;
        }

        if (double.IsPositiveInfinity(cap))
        {
            return new(
                risk / tolerance,
                Array.ConvertAll(hedgers, hedger => hedger.Appetite(risk / tolerance)),
                Converged: true,
                Unique: true
            );
        }

        // A hedger with no residual risk takes nothing below its k, and any amount at it.
        double taken = 0;
        int indifferent = 0;
        for (int i = 0; i < hedgers.Length; i++)
        {
            taken += shares[i] = hedgers[i].Appetite(cap);
            indifferent += IsIndifferent(hedgers[i], cap) ? 1 : 0;
        }

        if (taken > risk)
        {
            return BelowCap(hedgers, risk, cap, shares);
        }

        for (int i = 0; i < hedgers.Length; i++)
        {
            shares[i] += IsIndifferent(hedgers[i], cap) ? (risk - taken) / indifferent : 0;
        }

        return new(cap, shares, Converged: true, Unique: indifferent == 1 || taken == risk);
    }

    private static bool IsIndifferent(EllipticalHedger hedger, double cap) => hedger.Residual == 0 && hedger.Multiplier == cap;

    /// <summary>
    /// Newton's method in x = θ/√(cap² − θ²). Every appetite is concave in x, so the steps rise to the root
    /// without overshooting, and x stays well resolved where θ is within rounding of the cap.
    /// </summary>
    private static RiskSharing BelowCap(EllipticalHedger[] hedgers, double risk, double cap, double[] shares)
    {
        double x = 0;
        for (int iteration = 0; ; iteration++)
        {
            double sum = 0;
            double slope = 0;
            for (int i = 0; i < hedgers.Length; i++)
            {
                // t = size·x/√(a + b·x²) for both kinds.
                EllipticalHedger hedger = hedgers[i];
                double k = hedger.Multiplier;
                (double size, double a, double b) = hedger.IsEntropic
                    ? (cap / hedger.Aversion, 1, 1)
                    : (cap * hedger.Residual, k * k, (k - cap) * (k + cap));
                double square = a + (b * x * x);
                double ratio = size / Math.Sqrt(square);
                sum += shares[i] = ratio * x;
                slope += ratio * a / square;
            }

            if (risk - sum <= Tolerance * risk || iteration == MaxIterations || slope == 0)
            {
                return new(
                    cap * x / double.Hypot(1, x),
                    shares,
                    Math.Abs(risk - sum) <= ConvergenceTolerance * risk,
                    Unique: true
                );
            }

            x += (risk - sum) / slope;
        }
    }
}
