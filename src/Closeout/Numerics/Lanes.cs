using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Closeout.Numerics;

/// <summary>Views of arrays as vectors of whatever width the processor has.</summary>
internal static class Lanes
{
    /// <summary>A multiple of every vector width. Kernels pad their arrays to it, so they have no scalar tail.</summary>
    public const int Padding = 8;

    public static int Pad(int length) => (length + Padding - 1) / Padding * Padding;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Of(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<double>> Read(ReadOnlySpan<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);
}
