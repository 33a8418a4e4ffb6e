using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Closeout.Numerics;

/// <summary>
/// Sobol points under a nested scramble. Each point is exactly uniform, so a mean over them is unbiased,
/// and sequences with different seeds are independent.
/// </summary>
internal sealed class SobolSequence
{
    public const int Dimensions = 32;
    private const int Bits = 32;

    /// <summary>For each bit of the index, each dimension's direction number, with its bits reversed.</summary>
    private static readonly uint[] Directions = BuildDirections();

    private readonly uint[] current = new uint[Dimensions];
    private readonly ulong[] scrambles = new ulong[Dimensions];
    private uint index;

    public SobolSequence(RandomStream random)
    {
        for (int d = 0; d < Dimensions; d++)
        {
            scrambles[d] = random.NextBits();
        }
    }

    /// <summary>Writes the first coordinates of the next point, each strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Next(Span<double> point)
    {
        ReadOnlySpan<uint> change = Directions.AsSpan(BitOperations.TrailingZeroCount(++index) * Dimensions, Dimensions);
        for (int d = 0; d < point.Length; d++)
        {
            // Adding, and multiplying, let a bit affect only higher ones: on reversed bits that is a nested scramble.
            uint x = current[d];
            x ^= x * 0x3D20ADEA;
            x += (uint)scrambles[d];
            x *= (uint)(scrambles[d] >> 32) | 1;
            x ^= x * 0x05526C56;
            x ^= x * 0x53A22864;
            point[d] = (Reverse(x) + 0.5) * (1.0 / (1L << Bits));
            current[d] ^= change[d];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Reverse(uint x)
    {
        x = ((x & 0x55555555) << 1) | ((x >> 1) & 0x55555555);
        x = ((x & 0x33333333) << 2) | ((x >> 2) & 0x33333333);
        x = ((x & 0x0F0F0F0F) << 4) | ((x >> 4) & 0x0F0F0F0F);
        return BinaryPrimitives.ReverseEndianness(x);
    }

    /// <summary>Sobol's recurrence on the primitive polynomials in order, from fixed pseudo-random odd starting values.</summary>
    private static uint[] BuildDirections()
    {
        var directions = new uint[Bits * Dimensions];
        var random = new RandomStream(0);
        uint polynomial = 1;
        Span<uint> v = stackalloc uint[Bits];
        for (int d = 0; d < Dimensions; d++)
        {
            int degree = BitOperations.Log2(polynomial);
            for (int bit = 0; bit < Bits; bit++)
            {
                if (bit < degree || d == 0)
                {
                    v[bit] = (d == 0 ? 1 : (uint)random.NextBits() | 1) << (Bits - 1 - bit);
                }
                else
                {
                    v[bit] = v[bit - degree] >> degree;
                    for (int back = 1; back <= degree; back++)
                    {
                        v[bit] ^= ((polynomial >> (degree - back)) & 1) * v[bit - back];
                    }
                }

                directions[(bit * Dimensions) + d] = Reverse(v[bit]);
            }

            do
            {
                polynomial += 2;
            }
            while (!IsPrimitive(polynomial));
        }

        return directions;
    }

    /// <summary>True if the powers of x run through every non-zero remainder.</summary>
    private static bool IsPrimitive(uint polynomial)
    {
        uint top = 1u << BitOperations.Log2(polynomial);
        uint power = 1;
        uint order = 0;
        do
        {
            power <<= 1;
            power ^= (power & top) == 0 ? 0 : polynomial;
            order++;
        }
        while (power != 1);

        return order == top - 1;
    }
}
