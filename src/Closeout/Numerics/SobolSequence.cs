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
    private readonly uint[] addends = new uint[Dimensions];
    private readonly uint[] factors = new uint[Dimensions];
    private uint index;

    public SobolSequence(RandomStream random)
    {
        for (int d = 0; d < Dimensions; d++)
        {
            (addends[d], factors[d]) = ((uint)random.NextBits(), (uint)random.NextBits() | 1);
        }
    }

    /// <summary>Writes the first coordinates of the next point, each strictly between 0 and 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Next(Span<double> point)
    {
        int changes = BitOperations.TrailingZeroCount(++index) * Dimensions;
        Span<uint> scrambled = stackalloc uint[Dimensions];
        for (int d = 0; d < point.Length; d += Vector<uint>.Count)
        {
            // Adding, and multiplying, let a bit affect only higher ones: on reversed bits that is a nested scramble.
            var x = new Vector<uint>(current, d);
            (x ^ new Vector<uint>(Directions, changes + d)).CopyTo(current, d);
            x ^= x * 0x3D20ADEA;
            x = (x + new Vector<uint>(addends, d)) * new Vector<uint>(factors, d);
            x ^= x * 0x05526C56;
            x ^= x * 0x53A22864;
            Reverse(x).CopyTo(scrambled[d..]);
        }

        for (int d = 0; d < point.Length; d++)
        {
            point[d] = (scrambled[d] + 0.5) * (1.0 / (1L << Bits));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<uint> Reverse(Vector<uint> x)
    {
        Vector<uint> ones = new(0x55555555),
            pairs = new(0x33333333),
            nibbles = new(0x0F0F0F0F),
            bytes = new(0x00FF00FF);
        x = ((x & ones) << 1) | ((x >>> 1) & ones);
        x = ((x & pairs) << 2) | ((x >>> 2) & pairs);
        x = ((x & nibbles) << 4) | ((x >>> 4) & nibbles);
        x = ((x & bytes) << 8) | ((x >>> 8) & bytes);
        return (x << 16) | (x >>> 16);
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

                directions[(bit * Dimensions) + d] = Reverse(new Vector<uint>(v[bit]))[0];
            }

            do
            {
                polynomial += 2;
            } while (!IsPrimitive(polynomial));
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
        } while (power != 1);

        return order == top - 1;
    }
}
