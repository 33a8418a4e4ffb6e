using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Closeout.Numerics;

/// <summary>Arithmetic on dense vectors. No result depends on where an array lies in memory.</summary>
internal static class Vectors
{
    /// <summary>
    /// Written out so that it is optimised from its first call. The library's is as fast once warm, but runs unoptimised through
    /// most of a short command, which then takes up to a tenth longer.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        ReadOnlySpan<Vector<double>> a = Lanes.Read(x);
        ReadOnlySpan<Vector<double>> b = Lanes.Read(y);
        Vector<double> s0 = default;
        Vector<double> s1 = default;
        Vector<double> s2 = default;
        Vector<double> s3 = default;
        for (; a.Length >= 4 && b.Length >= 4; a = a[4..], b = b[4..])
        {
            s0 += a[0] * b[0];
            s1 += a[1] * b[1];
            s2 += a[2] * b[2];
            s3 += a[3] * b[3];
        }

        for (int v = 0; v < a.Length; v++)
        {
            s0 += a[v] * b[v];
        }

        double sum = Vector.Sum(s0 + s1 + (s2 + s3));
        for (int i = x.Length - (x.Length % Vector<double>.Count); i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>x·(a − b): a position's gain between two prices. The limit on assets keeps them small enough for the stack.</summary>
    public static double DotDifference(ReadOnlySpan<double> x, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Span<double> difference = stackalloc double[a.Length];
        TensorPrimitives.Subtract(a, b, difference);
        return Dot(x, difference);
    }

    public static double Sum(ReadOnlySpan<double> x) => TensorPrimitives.Sum(x);

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    public static double MaxAbs(ReadOnlySpan<double> x)
    {
        double largest = 0;
        foreach (double value in x)
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        return largest;
    }

    /// <summary>target += factor·x, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, target.Length);
        Span<Vector<double>> sums = Lanes.Of(target);
        ReadOnlySpan<Vector<double>> terms = Lanes.Read(x);
        for (int v = 0; v < sums.Length; v++)
        {
            sums[v] += terms[v] * factor;
        }

        for (int i = sums.Length * Vector<double>.Count; i < x.Length; i++)
        {
            target[i] += x[i] * factor;
        }
    }

    public static double[] Add(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Combine(x, 1, y);

    public static double[] Subtract(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => Combine(x, -1, y);

    public static double[] Scale(double factor, ReadOnlySpan<double> x)
    {
        var result = new double[x.Length];
        AddScaled(result, factor, x);
        return result;
    }

    /// <summary>x + factor·y.</summary>
    public static double[] Combine(ReadOnlySpan<double> x, double factor, ReadOnlySpan<double> y)
    {
        double[] result = x.ToArray();
        AddScaled(result, factor, y);
        return result;
    }

    /// <summary>The product, element by element.</summary>
    public static double[] Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var result = new double[x.Length];
        TensorPrimitives.Multiply(x, y[..x.Length], result);
        return result;
    }
}
