using System.Runtime.CompilerServices;

namespace Closeout.Numerics;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, it splits into independent streams that no runtime update changes.</summary>
internal sealed class RandomStream(ulong seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = Mix(seed);
    private double spareNormal = double.NaN;

    /// <summary>The seed of an independent stream, for each pair of a seed and a label.</summary>
    public static ulong Split(ulong seed, int label) => Mix(Mix(seed + Increment) + (ulong)label);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits() => Mix(state += Increment);

    /// <summary>Strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextUniform() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));

    /// <summary>Marsaglia's polar method.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double NextNormal()
    {
        if (!double.IsNaN(spareNormal))
        {
            (double spare, spareNormal) = (spareNormal, double.NaN);
            return spare;
        }

        double x,
            y,
            square;
        do
        {
            x = (2 * NextUniform()) - 1;
            y = (2 * NextUniform()) - 1;
            square = (x * x) + (y * y);
        } while (square >= 1);

        double factor = Math.Sqrt(-2 * Math.Log(square) / square);
        spareNormal = y * factor;
        return x * factor;
    }

    /// <summary>Marsaglia and Tsang's method, for at least 2 degrees of freedom.</summary>
    public double NextChiSquared(double degreesOfFreedom)
    {
        double d = (0.5 * degreesOfFreedom) - (1.0 / 3);
        double c = 1 / Math.Sqrt(9 * d);
        while (true)
        {
            double x = NextNormal();
            double root = 1 + (c * x);
            double cube = root * root * root;
            if (cube > 0 && Math.Log(NextUniform()) < (0.5 * x * x) + (d * (1 - cube + Math.Log(cube))))
            {
                return 2 * d * cube;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
