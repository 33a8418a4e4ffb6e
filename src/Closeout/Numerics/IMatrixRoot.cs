namespace Closeout.Numerics;

/// <summary>A matrix A with Γ = AAᵀ.</summary>
internal interface IMatrixRoot
{
    /// <summary>The columns of A: the uncorrelated factors.</summary>
    int Columns { get; }

    /// <summary>A·z.</summary>
    double[] Times(ReadOnlySpan<double> z);

    /// <summary>Aᵀ·x, whose length is √(xᵀΓx).</summary>
    double[] TransposeTimes(ReadOnlySpan<double> x);
}
