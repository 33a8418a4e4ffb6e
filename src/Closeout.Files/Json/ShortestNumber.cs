using System.Buffers.Text;

namespace Closeout.Files.Json;

/// <summary>
/// Writes the fewest digits that read back as a number, exactly as the runtime does. A result is mostly numbers of ordinary
/// size, for which 128-bit integers find those digits in half the time. The runtime writes the rest.
/// </summary>
internal static class ShortestNumber
{
    /// <summary>The most bytes that a number takes.</summary>
    public const int MaxLength = 25;

    /// <summary>The sizes that are written without an exponent.</summary>
    private const double Least = 1e-4;
    private const double Greatest = 1e15;

    private const int FractionBits = 52;

    /// <summary>Among numbers of 17 digits, at least one is nearer to any double than to its neighbours.</summary>
    private const int DigitsAfterFirst = 16;
    private const double DigitsPerBit = 0.3010299956639812;

    private static readonly ulong[] PowersOfFive = Powers(5, 22);

    /// <summary>Returns the number of bytes written.</summary>
    public static int Write(double value, Span<byte> text)
    {
        if (Digits(Math.Abs(value)) is not (ulong digits, int decimals))
        {
            Utf8Formatter.TryFormat(value, text, out int written);
            return written;
        }

        int sign = double.IsNegative(value) ? 1 : 0;
        text[0] = (byte)'-';
        Span<byte> figure = text[sign..];
        Utf8Formatter.TryFormat(digits, figure, out int count);
        if (decimals == 0)
        {
            return sign + count;
        }

        // The decimals move right, to make room for the point and for any zeros before them.
        int whole = Math.Max(1, count - decimals);
        int length = whole + 1 + decimals;
        int moved = Math.Min(count, decimals);
        figure.Slice(count - moved, moved).CopyTo(figure[(length - moved)..]);
        figure[(count - moved)..(length - moved)].Fill((byte)'0');
        figure[whole] = (byte)'.';
        return sign + length;
    }

    /// <summary>
    /// A size as digits/10^decimals. Null outside the ordinary sizes, at a power of two, whose neighbours are not equally far
    /// away, and where two choices are equally near. The method is that of Adams (2018), with exact products.
    /// </summary>
    private static (ulong Digits, int Decimals)? Digits(double size)
    {
        if (size == 0)
        {
            return (0, 0);
        }

        ulong fraction = BitConverter.DoubleToUInt64Bits(size) & ((1UL << FractionBits) - 1);
        if (size is not (>= Least and < Greatest) || fraction == 0)
        {
            return null;
        }

        // size·10^decimals = scaled/2^shift. Whatever lies within 5^decimals of scaled reads back as the size.
        int exponent = Math.ILogB(size);
        int decimals = DigitsAfterFirst - (int)Math.Floor(exponent * DigitsPerBit);
        int shift = FractionBits + 1 - exponent - decimals;
        UInt128 scaled = Math.BigMul(2 * (fraction | (1UL << FractionBits)), PowersOfFive[decimals]);
        ulong below = (ulong)((scaled - PowersOfFive[decimals]) >> shift);
        ulong highest = (ulong)((scaled + PowersOfFive[decimals]) >> shift);
        ulong unit = 1;
        while (decimals > 0 && below / 10 < highest / 10)
        {
            below /= 10;
            highest /= 10;
            unit *= 10;
            decimals--;
        }

        // Of the choices that are this short, the nearest.
        UInt128 raised = scaled + ((UInt128)unit << (shift - 1));
        ulong digits = (ulong)(raised >> shift) / unit;
        return raised == (UInt128)(digits * unit) << shift ? null : (digits, decimals);
    }

    private static ulong[] Powers(ulong factor, int count)
    {
        var powers = new ulong[count];
        powers[0] = 1;
        for (int k = 1; k < count; k++)
        {
            powers[k] = factor * powers[k - 1];
        }

        return powers;
    }
}
