namespace Closeout.Numerics;

/// <summary>A matrix A with Γ = AAᵀ.</summary>
internal interface IMatrixRoot
{
    /// <summary>The rows of A: the assets.</summary>
    int Rows { get; }

    /// <summary>The columns of A: the uncorrelated factors.</summary>
    int Columns { get; }

    /// <summary>Writes A·z.</summary>
    void Times(ReadOnlySpan<double> z, Span<double> result);

    /// <summary>Adds Aᵀ·x, whose length is √(xᵀΓx), to a sum.</summary>
    void AddTransposeTimes(ReadOnlySpan<double> x, Span<double> sum);
}

/// <summary>The products that need no room from the caller.</summary>
internal static class MatrixRoots
{
    private const int LongestOnStack = 4_096;

    /// <summary>A·z.</summary>
    public static double[] Times(this IMatrixRoot root, ReadOnlySpan<double> z)
    {
        var result = new double[root.Rows];
        root.Times(z, result);
        return result;
    }

    /// <summary>Aᵀ·x.</summary>
    public static double[] TransposeTimes(this IMatrixRoot root, ReadOnlySpan<double> x)
    {
        var result = new double[root.Columns];
        root.AddTransposeTimes(x, result);
        return result;
    }

    /// <summary>|x| = √(xᵀΓx).</summary>
    public static double Volatility(this IMatrixRoot root, ReadOnlySpan<double> x)
    {
        Span<double> loadings = root.Columns <= LongestOnStack ? stackalloc double[root.Columns] : new double[root.Columns];
        root.AddTransposeTimes(x, loadings);
        return Vectors.Norm(loadings);
    }
}
