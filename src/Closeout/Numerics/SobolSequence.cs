using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Closeout.Numerics;

/// <summary>
/// Sobol points under a nested scramble, a block at a time. Each point is exactly uniform, so a mean over them is unbiased,
/// and sequences with different seeds are independent.
/// </summary>
internal sealed class SobolSequence
{
    public const int Dimensions = 32;
    public const int BlockSize = 1 << BlockBits;

    private const int BlockBits = 7;
    private const int Bits = 32;

    /// <summary>
    /// For each dimension after the first, a primitive polynomial, with a bit for each power, and then the starting values
    /// that Joe and Kuo (2008) chose for even two-dimensional projections.
    /// </summary>
    private static readonly uint[][] JoeKuo =
    [
        [3, 1],
        [7, 1, 3],
        [11, 1, 3, 1],
        [13, 1, 1, 1],
        [19, 1, 1, 3, 3],
        [25, 1, 3, 5, 13],
        [37, 1, 1, 5, 5, 17],
        [41, 1, 1, 5, 5, 5],
        [47, 1, 1, 7, 11, 19],
        [55, 1, 1, 5, 1, 1],
        [59, 1, 1, 1, 3, 11],
        [61, 1, 3, 5, 5, 31],
        [67, 1, 3, 3, 9, 7, 49],
        [91, 1, 1, 1, 15, 21, 21],
        [97, 1, 3, 1, 13, 27, 49],
        [103, 1, 1, 1, 15, 7, 5],
        [109, 1, 3, 1, 15, 13, 25],
        [115, 1, 1, 5, 5, 19, 61],
        [131, 1, 3, 7, 11, 23, 15, 103],
        [137, 1, 3, 7, 13, 13, 15, 69],
        [143, 1, 1, 3, 13, 7, 35, 63],
        [145, 1, 3, 5, 9, 1, 25, 53],
        [157, 1, 3, 1, 13, 9, 35, 107],
        [167, 1, 3, 1, 5, 27, 61, 31],
        [171, 1, 1, 5, 11, 19, 41, 61],
        [185, 1, 3, 5, 3, 3, 13, 69],
        [191, 1, 1, 7, 13, 1, 19, 1],
        [193, 1, 3, 7, 5, 13, 19, 59],
        [203, 1, 1, 3, 9, 25, 29, 41],
        [211, 1, 3, 5, 13, 23, 1, 55],
        [213, 1, 3, 7, 3, 13, 59, 17],
    ];

    /// <summary>For each dimension, the direction number of each bit of the index, with its bits reversed.</summary>
    private static readonly uint[][] Directions = BuildDirections();

    /// <summary>
    /// For each dimension, the first block, with its bits reversed. Any other differs from it by one exclusive or.
    /// </summary>
    private static readonly uint[][] FirstBlock = Array.ConvertAll(Directions, BuildFirstBlock);

    private readonly uint[] addends = new uint[Dimensions];
    private readonly uint[] factors = new uint[Dimensions];

    public SobolSequence(RandomStream random)
    {
        for (int d = 0; d < Dimensions; d++)
        {
            addends[d] = (uint)random.NextBits();
            factors[d] = (uint)random.NextBits() | 1;
        }
    }

    /// <summary>A coordinate before the scramble, in units of 2⁻³².</summary>
    public static uint Unscrambled(uint index, int dimension) => Reverse(Combine(Directions[dimension], index));

    /// <summary>A coordinate as a number strictly between 0 and 1.</summary>
    public static double ToUniform(uint coordinate) => (coordinate + 0.5) * (1.0 / (1L << Bits));

    /// <summary>Writes one coordinate of each point of a block, in units of 2⁻³².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(uint block, int dimension, Span<uint> coordinates)
    {
        ReadOnlySpan<Vector256<uint>> first = MemoryMarshal.Cast<uint, Vector256<uint>>(FirstBlock[dimension]);
        Span<Vector256<uint>> row = MemoryMarshal.Cast<uint, Vector256<uint>>(coordinates);
        var start = Vector256.Create(Combine(Directions[dimension], block << BlockBits));
        var addend = Vector256.Create(addends[dimension]);
        var factor = Vector256.Create(factors[dimension]);
        for (int v = 0; v < first.Length; v++)
        {
            // Adding, and multiplying, let a bit affect only higher ones: on reversed bits that is a nested scramble.
            Vector256<uint> x = first[v] ^ start;
            x ^= x * 0x3D20ADEA;
            x = (x + addend) * factor;
            x ^= x * 0x05526C56;
            x ^= x * 0x53A22864;
            row[v] = Reverse(x);
        }
    }

    /// <summary>The exclusive or of the direction numbers that the index's bits select.</summary>
    private static uint Combine(uint[] directions, uint index)
    {
        uint x = 0;
        for (uint rest = index; rest != 0; rest &= rest - 1)
        {
            x ^= directions[BitOperations.TrailingZeroCount(rest)];
        }

        return x;
    }

    private static uint Reverse(uint x) => Reverse(Vector256.Create(x))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining | MethodImplOptions.AggressiveOptimization)]
    private static Vector256<uint> Reverse(Vector256<uint> x)
    {
        var ones = Vector256.Create(0x55555555u);
        var pairs = Vector256.Create(0x33333333u);
        var nibbles = Vector256.Create(0x0F0F0F0Fu);
        var bytes = Vector256.Create(0x00FF00FFu);
        x = ((x & ones) << 1) | ((x >>> 1) & ones);
        x = ((x & pairs) << 2) | ((x >>> 2) & pairs);
        x = ((x & nibbles) << 4) | ((x >>> 4) & nibbles);
        x = ((x & bytes) << 8) | ((x >>> 8) & bytes);
        return (x << 16) | (x >>> 16);
    }

    private static uint[] BuildFirstBlock(uint[] directions)
    {
        var block = new uint[BlockSize];
        for (uint index = 0; index < BlockSize; index++)
        {
            block[index] = Combine(directions, index);
        }

        return block;
    }

    /// <summary>Sobol's recurrence. The first dimension is van der Corput's sequence.</summary>
    private static uint[][] BuildDirections()
    {
        var directions = new uint[Dimensions][];
        for (int d = 0; d < Dimensions; d++)
        {
            var v = new uint[Bits];
            int degree = d == 0 ? Bits : JoeKuo[d - 1].Length - 1;
            for (int bit = 0; bit < degree; bit++)
            {
                v[bit] = (d == 0 ? 1 : JoeKuo[d - 1][bit + 1]) << (Bits - 1 - bit);
            }

            for (int bit = degree; bit < Bits; bit++)
            {
                v[bit] = v[bit - degree] >> degree;
                for (int back = 1; back <= degree; back++)
                {
                    v[bit] ^= ((JoeKuo[d - 1][0] >> (degree - back)) & 1) * v[bit - back];
                }
            }

            directions[d] = Array.ConvertAll(v, Reverse);
        }

        return directions;
    }
}
