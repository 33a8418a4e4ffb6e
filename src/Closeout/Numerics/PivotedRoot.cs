namespace Closeout.Numerics;

/// <summary>
/// Γ = AAᵀ for a singular covariance, with as many columns as its rank. It is Cholesky's method, taking the least explained row
/// next, which keeps rounding from growing as the rank runs out.
/// </summary>
internal sealed class PivotedRoot : IMatrixRoot
{
    /// <summary>A row whose unexplained share of variance is below this is a combination of those taken.</summary>
    private const double RankTolerance = 1e-11;

    /// <summary>A correlation that the root misses by more than this is impossible, and not rounding.</summary>
    private const double FitTolerance = 1e-8;

    private readonly double[][] rows;

    private PivotedRoot(double[][] rows, int columns, int[] dependent)
    {
        this.rows = rows;
        Columns = columns;
        Dependent = dependent;
    }

    public int Rows => rows.Length;

    public int Columns { get; }

    /// <summary>The rows that are zero, or combinations of the others.</summary>
    public int[] Dependent { get; }

    /// <summary>Null if some combination would have a negative variance.</summary>
    public static PivotedRoot? TryFactor(ImmutableArray<ImmutableArray<double>> matrix)
    {
        int size = matrix.Length;
        double[][] rows = Matrices.Zero(size, size);
        double[] unexplained = [.. matrix.Select((row, i) => row[i])];
        List<int> left = [.. Enumerable.Range(0, size)];
        double Share(int i) => matrix[i][i] > 0 ? unexplained[i] / matrix[i][i] : 0;
        int rank = 0;
        for (; left.Count > 0 && Share(left.MaxBy(Share)) > RankTolerance; rank++)
        {
            int pivot = left.MaxBy(Share);
            left.Remove(pivot);
            rows[pivot][rank] = Math.Sqrt(unexplained[pivot]);
            foreach (int i in left)
            {
                rows[i][rank] =
                    (matrix[pivot][i] - Vectors.Dot(rows[i].AsSpan(0, rank), rows[pivot].AsSpan(0, rank))) / rows[pivot][rank];
                unexplained[i] -= rows[i][rank] * rows[i][rank];
            }
        }

        rows = Array.ConvertAll(rows, row => row[..rank]);
        bool Fits(int i, int k) =>
            Math.Abs(matrix[i][k] - Vectors.Dot(rows[i], rows[k])) <= FitTolerance * Math.Sqrt(matrix[i][i] * matrix[k][k]);
        bool possible = left.TrueForAll(i => left.TakeWhile(k => k <= i).All(k => Fits(i, k)));
        return possible ? new PivotedRoot(rows, rank, [.. left]) : null;
    }

    public void Times(ReadOnlySpan<double> z, Span<double> result)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            result[i] = Vectors.Dot(rows[i], z);
        }
    }

    public void AddTransposeTimes(ReadOnlySpan<double> x, Span<double> sum)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            if (x[i] != 0)
            {
                Vectors.AddScaled(sum, x[i], rows[i]);
            }
        }
    }
}
