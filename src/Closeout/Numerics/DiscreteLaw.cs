using System.Runtime.CompilerServices;

namespace Closeout.Numerics;

/// <summary>Draws an index with probability proportional to its weight.</summary>
internal sealed class DiscreteLaw
{
    private readonly double[] cumulative;

    public DiscreteLaw(ReadOnlySpan<double> weights)
    {
        cumulative = new double[weights.Length];
        for (int i = 0; i < weights.Length; i++)
        {
            cumulative[i] = Total += weights[i];
        }
    }

    public double Total { get; }

    /// <summary>The weight of the indices before <paramref name="index"/>.</summary>
    public double Before(int index) => index == 0 ? 0 : cumulative[index - 1];

    /// <summary>The first index whose cumulative share reaches <paramref name="uniform"/>, which lies in (0, 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    public int Draw(double uniform)
    {
        double target = uniform * Total;
        int low = 0;
        for (int count = cumulative.Length; count > 1; count -= count >> 1)
        {
            // A mask, because this branch could not be predicted.
            low += -Unsafe.BitCast<bool, byte>(cumulative[low + (count >> 1) - 1] < target) & (count >> 1);
        }

        return low;
    }

    /// <summary>Where a draw fell within its index: a fresh uniform that keeps the stratification.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Within(int index, double uniform) =>
        double.ClampNative(((uniform * Total) - Before(index)) / (cumulative[index] - Before(index)), 1e-12, 1 - 1e-12);
}
