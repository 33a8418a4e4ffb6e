using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Closeout.Numerics;

/// <summary>SplitMix64. Unlike <see cref="Random"/>, it splits into independent streams that no runtime update changes.</summary>
internal sealed class RandomStream(ulong seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = Mix(seed);

    /// <summary>The seed of an independent stream, for each pair of a seed and a label.</summary>
    public static ulong Split(ulong seed, int label) => Mix(Mix(seed + Increment) + (ulong)label);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits() => Mix(state += Increment);

    /// <summary>Strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextUniform() => ((long)(NextBits() >> 12) + 0.5) * (1.0 / (1L << 52));

    /// <summary>
    /// Fills a multiple of eight places with 32 random bits each, by hashing a counter that starts at a random place. The hash is
    /// one to one, so each number is exactly uniform, and independent of those of any other call.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Span<uint> numbers)
    {
        const uint Step = (uint)(Increment >> 32);
        Vector256<uint> counter = Vector256.CreateSequence((uint)NextBits(), Step);
        foreach (ref Vector256<uint> eight in MemoryMarshal.Cast<uint, Vector256<uint>>(numbers))
        {
            // The last step of MurmurHash3.
            Vector256<uint> x = (counter ^ (counter >>> 16)) * 0x85EBCA6B;
            x = (x ^ (x >>> 13)) * 0xC2B2AE35;
            eight = x ^ (x >>> 16);
            counter += Vector256.Create(unchecked(8 * Step));
        }
    }

    public double NextNormal()
    {
        double normal = 0;
        Ziggurat.Fill(this, 1, new Span<double>(ref normal));
        return normal;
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
