namespace Closeout.Numerics;

/// <summary>A root that is given row by row. The rows are shared, and to be read only.</summary>
internal sealed class DenseRoot(double[][] rows) : IMatrixRoot
{
    public int Rows => rows.Length;

    public int Columns => rows[0].Length;

    public double[] this[int row] => rows[row];

    public void Times(ReadOnlySpan<double> z, Span<double> result)
    {
        for (int j = 0; j < rows.Length; j++)
        {
            result[j] = Vectors.Dot(rows[j], z);
        }
    }

    public void AddTransposeTimes(ReadOnlySpan<double> x, Span<double> sum)
    {
        for (int j = 0; j < rows.Length; j++)
        {
            if (x[j] != 0)
            {
                Vectors.AddScaled(sum, x[j], rows[j]);
            }
        }
    }
}
