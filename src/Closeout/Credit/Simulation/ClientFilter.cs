using System.Runtime.CompilerServices;

namespace Closeout.Credit.Simulation;

/// <summary>
/// Tells from one state on which paths a client can lose in any. Its account points nearly the same way in every state, and
/// most of its defaults come with no loss, so the other states need not be valued there. Losses in units of their volatilities,
/// with correlation ρ, differ by at most √(2 − 2ρ) times the length of the market's move.
/// </summary>
/// <param name="Row">The first exposure's number in the market's sampler.</param>
/// <param name="Least">The least value, on the first exposure's scale, at which any exposure has a loss or an importance.</param>
/// <param name="Distance">The largest √(2 − 2ρ), on the same scale.</param>
internal sealed record ClientFilter(int Row, double Least, double Distance)
{
    /// <summary>Added to 2 − 2ρ, so that rounding cannot drop a path.</summary>
    private const double Rounding = 1e-12;

    /// <summary>Null if a filter would save nothing, or an exposure is constant.</summary>
    public static ClientFilter? Of(ReadOnlySpan<CreditExposure> exposures)
    {
        if (exposures.Length < 2)
        {
            return null;
        }

        double scale = exposures[0].Loss.Volatility;
        double least = double.PositiveInfinity;
        double distance = 0;
        foreach (CreditExposure exposure in exposures)
        {
            double volatility = exposure.Loss.Volatility;
            if (volatility == 0)
            {
                return null;
            }

            double start = Math.Min(
                -exposure.Claims.Max(claim => claim.Offset),
                exposure.Source?.Least ?? double.PositiveInfinity
            );
            double correlation = exposure.Loss.Covariance(exposures[0].Loss) / volatility / scale;
            least = Math.Min(least, start / volatility);
            distance = Math.Max(distance, Math.Sqrt(Math.Max(0, 2 - (2 * correlation)) + Rounding));
        }

        return new ClientFilter(exposures[0].Row, scale * least, scale * distance);
    }

    /// <summary>Keeps the paths that can have a loss, given the first exposure's values there and every path's length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Span<int> Narrow(Span<int> paths, ReadOnlySpan<double> values, double[] lengths)
    {
        int kept = 0;
        for (int k = 0; k < paths.Length; k++)
        {
            int path = paths[k];
            paths[kept] = path;
            kept += Unsafe.BitCast<bool, byte>(values[k] + (Distance * lengths[path]) >= Least);
        }

        return paths[..kept];
    }
}
