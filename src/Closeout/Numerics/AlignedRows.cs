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

    private readonly double[] store;
    private readonly int width;
    private int start;

    /// <summary>Rows of zeros. The width is a multiple of <see cref="Lanes.Padding"/>.</summary>
    public AlignedRows(int count, int width)
    {
        this.width = width;
        store = new double[(count * width) + Lanes.Padding];
        Realign();
    }

    public Span<double> All => store.AsSpan(start, store.Length - Lanes.Padding);

    public Span<double> this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => store.AsSpan(start + (row * width), width);
    }

    /// <summary>The collector may move an array off its lines. This finds them again, and so scrambles the rows.</summary>
    public void Realign()
    {
        nint address = Unsafe.ByteOffset(ref Unsafe.NullRef<double>(), ref store[0]);
        start = (int)(-address & (LineBytes - 1)) / sizeof(double);
    }

    /// <summary>Realigns the rows, and fills them with one value.</summary>
    public void Reset(double value)
    {
        Realign();
        All.Fill(value);
    }

    /// <summary>The first numbers of a row. Where their count is a constant, loops over them need no bounds checks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<double>> Vectors(int row, int count) => Lanes.Of(store.AsSpan(start + (row * width), count));
}
