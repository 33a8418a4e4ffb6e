using System.Numerics;
using System.Runtime.CompilerServices;

namespace Closeout.Markets;

/// <summary>
/// A centred loss's range, cut into rising bands. Their edges are where 4 + value/volatility is a number of five binary digits,
/// so a value's band is read from its bits, with no search. They are a quarter of a volatility wide from 0 to 4 volatilities,
/// and then widen in proportion. The first and the last band are open.
/// </summary>
internal sealed class TailBands
{
    /// <summary>A continuous law is cut into bands down to this tail probability.</summary>
    public const double LeastTail = 1e-13;

    private const double Origin = 4;
    private const double Lowest = 2;

    /// <summary>Dropping this many bits of a positive double leaves its exponent and four more.</summary>
    private const int DroppedBits = 48;

    private readonly double volatility;
    private readonly double inverse;
    private readonly double highest;

    /// <param name="volatility">The loss's.</param>
    /// <param name="tail">The probability of each band and those above it, and a final 0.</param>
    public TailBands(double volatility, double[] tail)
    {
        this.volatility = volatility;
        inverse = Inverse(volatility);
        Tail = tail;
        highest = Edge(Count - 1);
    }

    public static TailBands Constant { get; } = new(0, [1, 0]);

    /// <summary>The probability of each band and those above it, and a final 0.</summary>
    public double[] Tail { get; }

    public int Count => Tail.Length - 1;

    /// <summary>The band of a value, if the bands had no end.</summary>
    public static int BandOf(double value, double volatility) => Number((value * Inverse(volatility)) + Origin);

    /// <summary>A band's least value, in volatilities.</summary>
    public static double Start(int band) => Edge(band) - Origin;

    public int BandOf(double value) => Number(double.MinNative((value * inverse) + Origin, highest));

    /// <summary>A band's greatest value, or a typical one for the last.</summary>
    public double Top(int band) => volatility * Start(band + 1);

    /// <summary>The top of each value's band.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Tops(Vector<double> values)
    {
        var origin = new Vector<double>(Origin);
        Vector<double> place = Vector.MinNative((values * inverse) + origin, new Vector<double>(highest));
        Vector<long> bits = Vector.AsVectorInt64(Vector.MaxNative(place, new Vector<double>(Lowest)));
        Vector<long> nextEdge = (bits | new Vector<long>((1L << DroppedBits) - 1)) + Vector<long>.One;
        return (Vector.AsVectorDouble(nextEdge) - origin) * volatility;
    }

    private static double Inverse(double volatility) => volatility > 0 ? 1 / volatility : 0;

    private static int Number(double place) =>
        (int)(
            (BitConverter.DoubleToInt64Bits(double.MaxNative(place, Lowest)) - BitConverter.DoubleToInt64Bits(Lowest))
            >> DroppedBits
        );

    private static double Edge(int band) =>
        BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(Lowest) + ((long)band << DroppedBits));
}
