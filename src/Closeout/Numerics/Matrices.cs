using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Closeout.Numerics;

/// <summary>Products of dense matrices, each held as an array of rows.</summary>
internal static class Matrices
{
    /// <summary>Four left rows meet two right rows at a time, which makes eight sums: as many as stay in registers.</summary>
    private const int LeftRows = 4;
    private const int RightRows = 2;

    /// <summary>The right rows that every left row meets before the next ones are read. They stay in the cache.</summary>
    private const int TileRows = 32;

    public static double[][] Zero(int rows, int columns) => [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];

    public static void Fill(double[][] rows, double value)
    {
        foreach (double[] row in rows)
        {
            row.AsSpan().Fill(value);
        }
    }

    /// <summary>The lower triangle of a square matrix of zeros.</summary>
    public static double[][] LowerTriangle(int size) => [.. Enumerable.Range(1, size).Select(length => new double[length])];

    /// <summary>The rows become columns. A row shorter than the width is taken to end in zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[][] Transpose(double[][] rows, int width)
    {
        double[][] result = Zero(width, rows.Length);
        for (int first = 0; first < rows.Length; first += TileRows)
        {
            for (int j = 0; j < width; j++)
            {
                for (int i = first; i < Math.Min(first + TileRows, rows.Length); i++)
                {
                    result[j][i] = j < rows[i].Length ? rows[i][j] : 0;
                }
            }
        }

        return result;
    }

    /// <summary>left·rightᵀ: the dot product of each left row with each right row.</summary>
    public static double[][] Products(double[][] left, double[][] right)
    {
        double[][] result = Zero(left.Length, right.Length);
        AddProducts(result, left, right, left.Length == 0 ? 0 : left[0].Length);
        return result;
    }

    /// <summary>
    /// target += left·rightᵀ, over the first <paramref name="length"/> columns. The target may be a lower triangle.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProducts(double[][] target, double[][] left, double[][] right, int length)
    {
        Span<double> sums = stackalloc double[LeftRows * RightRows];
        for (int tile = 0; tile < right.Length; tile += TileRows)
        {
            for (int i = 0; i < left.Length; i += LeftRows)
            {
                int rows = Math.Min(LeftRows, left.Length - i);
                int end = Math.Min(tile + TileRows, target[i + rows - 1].Length);
                for (int k = tile; k < end; k += RightRows)
                {
                    Block(left, i, right, k, length, sums);
                    for (int a = 0; a < rows; a++)
                    {
                        for (int b = 0; b < Math.Min(RightRows, target[i + a].Length - k); b++)
                        {
                            target[i + a][k + b] += sums[(a * RightRows) + b];
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Block(double[][] left, int i, double[][] right, int k, int length, Span<double> sums)
    {
        ref double a0 = ref Row(left, i, length);
        ref double a1 = ref Row(left, i + 1, length);
        ref double a2 = ref Row(left, i + 2, length);
        ref double a3 = ref Row(left, i + 3, length);
        ref double b0 = ref Row(right, k, length);
        ref double b1 = ref Row(right, k + 1, length);
        Vector<double> s00 = default;
        Vector<double> s01 = default;
        Vector<double> s10 = default;
        Vector<double> s11 = default;
        Vector<double> s20 = default;
        Vector<double> s21 = default;
        Vector<double> s30 = default;
        Vector<double> s31 = default;
        int whole = length - (length % Vector<double>.Count);
        for (nuint j = 0; j < (nuint)whole; j += (nuint)Vector<double>.Count)
        {
            Vector<double> y0 = Vector.LoadUnsafe(ref b0, j);
            Vector<double> y1 = Vector.LoadUnsafe(ref b1, j);
            Vector<double> x = Vector.LoadUnsafe(ref a0, j);
            s00 = Vector.MultiplyAddEstimate(x, y0, s00);
            s01 = Vector.MultiplyAddEstimate(x, y1, s01);
            x = Vector.LoadUnsafe(ref a1, j);
            s10 = Vector.MultiplyAddEstimate(x, y0, s10);
            s11 = Vector.MultiplyAddEstimate(x, y1, s11);
            x = Vector.LoadUnsafe(ref a2, j);
            s20 = Vector.MultiplyAddEstimate(x, y0, s20);
            s21 = Vector.MultiplyAddEstimate(x, y1, s21);
            x = Vector.LoadUnsafe(ref a3, j);
            s30 = Vector.MultiplyAddEstimate(x, y0, s30);
            s31 = Vector.MultiplyAddEstimate(x, y1, s31);
        }

        sums[0] = Finish(s00, ref a0, ref b0, whole, length);
        sums[1] = Finish(s01, ref a0, ref b1, whole, length);
        sums[2] = Finish(s10, ref a1, ref b0, whole, length);
        sums[3] = Finish(s11, ref a1, ref b1, whole, length);
        sums[4] = Finish(s20, ref a2, ref b0, whole, length);
        sums[5] = Finish(s21, ref a2, ref b1, whole, length);
        sums[6] = Finish(s30, ref a3, ref b0, whole, length);
        sums[7] = Finish(s31, ref a3, ref b1, whole, length);
    }

    /// <summary>The start of a row, whose length is checked here once. Past the last row it is the last row again.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Row(double[][] rows, int index, int length) =>
        ref MemoryMarshal.GetReference(rows[Math.Min(index, rows.Length - 1)].AsSpan(0, length));

    /// <summary>Adds up the lanes, and the columns that did not fill a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Finish(Vector<double> lanes, ref double x, ref double y, int start, int length)
    {
        double sum = Vector.Sum(lanes);
        for (int j = start; j < length; j++)
        {
            sum += Unsafe.Add(ref x, j) * Unsafe.Add(ref y, j);
        }

        return sum;
    }
}
