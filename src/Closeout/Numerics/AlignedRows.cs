using System.Numerics;
using System.Runtime.CompilerServices;

namespace Closeout.Numerics;

/// <summary>
/// Rows of numbers that start on the processor's cache lines, so that no vector lies across two. Kernels that only stream
/// through rows are up to a third faster for it. Their results are the same.
/// </summary>
internal sealed class AlignedRows
{
    private const int LineBytes = Lanes.Padding * sizeof(double);

    /// <summary>
    /// Rows lie in arrays of at most this many numbers. Larger arrays count as old from birth, and each few megabytes of those
    /// cost a full collection.
    /// </summary>
    private const int MostInPart = 8192;

    private readonly (double[] Store, int Start)[] parts;
    private readonly int width;

    /// <summary>A part holds 2 to this power of rows.</summary>
    private readonly int bits;

    /// <summary>Rows of zeros. The width is a multiple of <see cref="Lanes.Padding"/>.</summary>
    public AlignedRows(int count, int width)
    {
        this.width = width;
        bits = BitOperations.Log2((uint)(MostInPart / Math.Max(1, width)));
        int each = 1 << bits;
        parts = new (double[], int)[(count + each - 1) / each];
        for (int k = 0; k < parts.Length; k++)
        {
            parts[k].Store = new double[(Math.Min(each, count - (k * each)) * width) + Lanes.Padding];
        }

        Realign();
    }

    public Span<double> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => First(row, width);
    }

    /// <summary>The collector may move an array off its lines. This finds them again, and so scrambles the rows.</summary>
    public void Realign()
    {
        foreach (ref (double[] Store, int Start) part in parts.AsSpan())
        {
            nint address = Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref part.Store[0]);
            part.Start = (int)(-address & (LineBytes - 1)) / sizeof(double);
        }
    }

    /// <summary>Realigns the rows, and fills them with one value.</summary>
    public void Reset(double value)
    {
        Realign();
        foreach ((double[] store, int start) in parts)
        {
            store.AsSpan(start, store.Length - Lanes.Padding).Fill(value);
        }
    }

    /// <summary>The first numbers of a row. Where their count is a constant, loops over them need no bounds checks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> First(int row, int count)
    {
        ref readonly (double[] Store, int Start) part = ref parts[row >> bits];
        return part.Store.AsSpan(part.Start + ((row & ((1 << bits) - 1)) * width), count);
    }
}
