using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Closeout.Markets;

/// <summary>The nearest possible correlation matrix, by Higham's alternating projections.</summary>
internal static class CorrelationRepair
{
    /// <summary>The least eigenvalue of a repaired matrix, which must be invertible.</summary>
    private const double Floor = 1e-6;

    /// <summary>Large matrices get fewer rounds. The result is always possible, if not always the very nearest.</summary>
    private const double Work = 2e9;

    /// <summary>A covariance with the same variances and repaired correlations, and the correlation that changed most.</summary>
    public static (ImmutableArray<ImmutableArray<double>> Covariance, int Row, int Column, double From, double To) Repair(
        ImmutableArray<ImmutableArray<double>> covariance
    )
    {
        int size = covariance.Length;
        double[] volatility = [.. covariance.Select((row, j) => Math.Sqrt(row[j]))];
        Matrix<double> given = Matrix<double>.Build.Dense(
            size,
            size,
            (j, k) => covariance[Math.Max(j, k)][Math.Min(j, k)] / (volatility[j] * volatility[k])
        );
        Matrix<double> unitDiagonal = given,
            definite = given,
            correction = Matrix<double>.Build.Dense(size, size);
        for (int round = 0; round < Math.Clamp(Work / Math.Pow(size, 3), 1, 500); round++)
        {
            Matrix<double> target = unitDiagonal - correction;
            Evd<double> spectrum = target.Evd(Symmetricity.Symmetric);
            Matrix<double> clipped = Matrix<double>.Build.DiagonalOfDiagonalVector(spectrum.D.Diagonal().PointwiseMaximum(Floor));
            definite = (spectrum.EigenVectors * clipped).TransposeAndMultiply(spectrum.EigenVectors);
            correction = definite - target;
            unitDiagonal = definite.MapIndexed((j, k, value) => j == k ? 1 : value, Zeros.Include);
            if ((unitDiagonal - definite).FrobeniusNorm() < 1e-10)
            {
                break;
            }
        }

        double Repaired(int j, int k) =>
            j == k ? 1 : definite[Math.Max(j, k), Math.Min(j, k)] / Math.Sqrt(definite[j, j] * definite[k, k]);
        (int row, int column, double from) = given
            .EnumerateIndexed()
            .MaxBy(entry => Math.Abs(Repaired(entry.Item1, entry.Item2) - entry.Item3));
        ImmutableArray<ImmutableArray<double>> repaired =
        [
            .. volatility.Select((own, j) => volatility.Select((other, k) => own * other * Repaired(j, k)).ToImmutableArray()),
        ];
        return (repaired, row, column, from, Repaired(row, column));
    }
}
