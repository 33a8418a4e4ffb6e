namespace Closeout.Numerics;

/// <summary>Γ = LLᵀ. Unlike a library's factorisation, a failure names the rows that cause it.</summary>
internal sealed class Cholesky : IMatrixRoot
{
    /// <summary>A row whose unexplained share of variance is below this is a combination of the rows before it.</summary>
    private const double PivotTolerance = 1e-12;

    private readonly double[][] rows;

    private Cholesky(double[][] rows) => this.rows = rows;

    public int Rows => rows.Length;

    public int Columns => rows.Length;

    /// <summary>Factors a symmetric matrix with a positive diagonal, reading its lower triangle.</summary>
    public static Cholesky? TryFactor(ImmutableArray<ImmutableArray<double>> matrix, out Dependence? failure)
    {
        var rows = new double[matrix.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            double[] row = rows[i] = matrix[i].AsSpan()[..(i + 1)].ToArray();
            SolveLower(rows, row.AsSpan(0, i));
            double pivot = row[i] - Vectors.Dot(row.AsSpan(0, i), row.AsSpan(0, i));
            if (!(pivot > PivotTolerance * row[i]))
            {
                failure = Explain(matrix, rows, i, impossible: pivot < -1e-8 * row[i]);
                return null;
            }

            row[i] = Math.Sqrt(pivot);
        }

        failure = null;
        return new Cholesky(rows);
    }

    /// <summary>Factors a positive semi-definite lower triangle plus ridge·I. No pivot falls below the ridge.</summary>
    public static Cholesky FactorWithRidge(double[][] lower, double ridge)
    {
        var rows = new double[lower.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            double[] row = rows[i] = [.. lower[i]];
            SolveLower(rows, row.AsSpan(0, i));
            row[i] = Math.Sqrt(Math.Max(row[i] + ridge - Vectors.Dot(row.AsSpan(0, i), row.AsSpan(0, i)), ridge));
        }

        return new Cholesky(rows);
    }

    public void Times(ReadOnlySpan<double> z, Span<double> result)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            result[i] = Vectors.Dot(rows[i], z[..(i + 1)]);
        }
    }

    public void AddTransposeTimes(ReadOnlySpan<double> x, Span<double> sum)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            if (x[i] != 0)
            {
                Vectors.AddScaled(sum[..(i + 1)], x[i], rows[i]);
            }
        }
    }

    /// <summary>L⁻¹·x.</summary>
    public double[] Solve(ReadOnlySpan<double> x)
    {
        double[] result = x.ToArray();
        SolveLower(rows, result);
        return result;
    }

    /// <summary>L⁻ᵀ·x.</summary>
    public double[] TransposeSolve(ReadOnlySpan<double> x)
    {
        double[] result = x.ToArray();
        SolveUpper(rows, result);
        return result;
    }

    /// <summary>Γ⁻¹·x.</summary>
    public double[] SolveBoth(ReadOnlySpan<double> x) => TransposeSolve(Solve(x));

    /// <summary>Adds Γ⁻¹ to a lower triangle.</summary>
    public void AddInverseTo(double[][] lower)
    {
        // Γ⁻¹ is the sum of the outer products of the rows of L⁻¹.
        for (int k = 0; k < rows.Length; k++)
        {
            var row = new double[k + 1];
            row[k] = 1;
            SolveUpper(rows, row);
            for (int j = 0; j <= k; j++)
            {
                Vectors.AddScaled(lower[j], row[j], row.AsSpan(0, j + 1));
            }
        }
    }

    private static void SolveLower(double[][] rows, Span<double> x)
    {
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = (x[i] - Vectors.Dot(rows[i].AsSpan(0, i), x[..i])) / rows[i][i];
        }
    }

    private static void SolveUpper(double[][] rows, Span<double> x)
    {
        for (int i = x.Length - 1; i >= 0; i--)
        {
            x[i] /= rows[i][i];
            Vectors.AddScaled(x[..i], -x[i], rows[i].AsSpan(0, i));
        }
    }

    /// <summary>Regresses the failing row on those before it, and keeps the ones that carry weight.</summary>
    private static Dependence Explain(
        ImmutableArray<ImmutableArray<double>> matrix,
        double[][] rows,
        int failing,
        bool impossible
    )
    {
        double[] slopes = rows[failing][..failing];
        SolveUpper(rows, slopes);
        double[] weights = [.. slopes.Select((slope, i) => Math.Abs(slope) * Math.Sqrt(matrix[i][i]))];
        double floor = 1e-6 * Vectors.MaxAbs(weights);
        int[] others = [.. Enumerable.Range(0, failing).Where(i => weights[i] > floor).OrderByDescending(i => weights[i])];
        return new Dependence(failing, others, impossible);
    }
}

/// <summary>Why a matrix is not positive definite.</summary>
/// <param name="Row">The first row that fails.</param>
/// <param name="Others">The earlier rows that it depends on, the weightiest first.</param>
/// <param name="Impossible">True if some combination has negative variance, false if it merely has none.</param>
internal sealed record Dependence(int Row, int[] Others, bool Impossible);
