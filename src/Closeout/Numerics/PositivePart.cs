using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Closeout.Numerics;

/// <summary>
/// A₊: a symmetric matrix A with its negative eigenvalues set to 0, which is the nearest positive semi-definite one.
/// </summary>
internal sealed class PositivePart
{
    private readonly int size;

    /// <summary>The eigenvalues above 0, and the rest.</summary>
    private readonly double[] kept;
    private readonly double[] dropped;

    /// <summary>Their eigenvectors, one to a row.</summary>
    private readonly double[][] keptVectors;
    private readonly double[][] droppedVectors;

    /// <summary>The same, one to a column.</summary>
    private readonly double[][] keptColumns;
    private readonly double[][] droppedColumns;

    /// <summary>The squares of the entries of the projection on the kept eigenvectors.</summary>
    private double[][]? squaredProjection;

    public PositivePart(double[][] matrix)
    {
        size = matrix.Length;
        Evd<double> spectrum = Matrix<double>.Build.DenseOfRowArrays(matrix).Evd(Symmetricity.Symmetric);
        double[] values = [.. spectrum.EigenValues.Select(value => value.Real)];
        double[][] vectors = spectrum.EigenVectors.ToColumnArrays();
        kept = Array.FindAll(values, value => value > 0);
        dropped = Array.FindAll(values, value => value <= 0);
        keptVectors = [.. vectors.Where((_, k) => values[k] > 0)];
        droppedVectors = [.. vectors.Where((_, k) => values[k] <= 0)];
        keptColumns = Matrices.Transpose(keptVectors, size);
        droppedColumns = Matrices.Transpose(droppedVectors, size);
    }

    /// <summary>The sum of the squares of the entries of A₊.</summary>
    public double SquaredNorm => Vectors.Dot(kept, kept);

    /// <summary>The lower triangle of A₊.</summary>
    public double[][] Matrix()
    {
        double[][] lower = Matrices.LowerTriangle(size);
        Matrices.AddProducts(lower, Array.ConvertAll(keptColumns, row => Vectors.Multiply(row, kept)), keptColumns, kept.Length);
        return lower;
    }

    public double[] Diagonal() => Array.ConvertAll(keptColumns, row => Vectors.Dot(Vectors.Multiply(row, kept), row));

    /// <summary>
    /// How the diagonal of A₊ moves as that of A moves by h. In the eigenvectors' basis, a change in A passes to A₊ whole between
    /// two kept eigenvalues, not at all between two dropped ones, and by the share λ/(λ − λ′) between a kept λ and a dropped λ′.
    /// </summary>
    public double[] DiagonalDerivative(double[] h)
    {
        squaredProjection ??= Array.ConvertAll(Matrices.Products(keptColumns, keptColumns), row => Vectors.Multiply(row, row));
        double[][] across = Matrices.Products(Array.ConvertAll(droppedVectors, row => Vectors.Multiply(row, h)), keptVectors);
        for (int d = 0; d < dropped.Length; d++)
        {
            for (int k = 0; k < kept.Length; k++)
            {
                across[d][k] *= kept[k] / (kept[k] - dropped[d]);
            }
        }

        double[][] carried = Matrices.Products(keptColumns, across);
        var change = new double[size];
        for (int j = 0; j < size; j++)
        {
            change[j] = Vectors.Dot(squaredProjection[j], h) + (2 * Vectors.Dot(carried[j], droppedColumns[j]));
        }

        return change;
    }
}
