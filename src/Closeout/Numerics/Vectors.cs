using System.Numerics.Tensors;

namespace Closeout.Numerics;

/// <summary>Arithmetic on dense vectors. No result depends on where an array lies in memory.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => TensorPrimitives.Dot(x, y);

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
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> x) =>
        TensorPrimitives.MultiplyAdd(x, factor, target, target);

    /// <summary>Writes factor·(x − centre).</summary>
    public static void Rescale(ReadOnlySpan<double> x, double centre, double factor, Span<double> result)
    {
        TensorPrimitives.Subtract(x, centre, result);
        TensorPrimitives.Multiply(result, factor, result);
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
