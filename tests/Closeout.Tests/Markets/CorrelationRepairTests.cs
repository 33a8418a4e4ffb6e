using Closeout.Markets;
using Closeout.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Closeout.Tests.Markets;

public class CorrelationRepairTests
{
    [Fact]
    public void EqualImpossibleCorrelations_RiseToTheLeastPossible()
    {
        RepairedCovariance repair = CorrelationRepair.Repair(Covariance(5, () => -0.6, volatility: 3));

        // Five equal correlations ρ have the eigenvalue 1 + 4ρ, which the repair brings to 10⁻⁶.
        double least = (1e-6 - 1) / 4;
        Assert.Equal(RepairStatus.Converged, repair.Status);
        Near(Covariance(5, () => least, volatility: 3).SelectMany(row => row), repair.Covariance.SelectMany(row => row), 1e-9);
        Near([-0.6, least, Math.Sqrt(20) * (0.6 + least)], [repair.From, repair.To, repair.Distance], 1e-9);
    }

    [Theory]
    [InlineData(2, 3)]
    [InlineData(7, 1)]
    [InlineData(30, 0.4)]
    [InlineData(30, 1)]
    [InlineData(12, 5)]
    public void RandomCorrelations_MatchAlternatingProjections(int size, double range)
    {
        var random = new Random(size);
        ImmutableArray<ImmutableArray<double>> given = Covariance(size, () => random.Between(-range, range));

        RepairedCovariance repair = CorrelationRepair.Repair(given);

        Matrix<double> nearest = AlternatingProjections(given);
        Matrix<double> changes = nearest - Dense(given);
        Assert.Equal(RepairStatus.Converged, repair.Status);
        Near(nearest.Enumerate(), repair.Covariance.SelectMany(row => row), 1e-8);
        Assert.Equal(changes.FrobeniusNorm(), repair.Distance, 1e-8);
        Assert.Equal(changes.Enumerate().Max(Math.Abs), Math.Abs(repair.To - repair.From), 1e-8);
        Assert.Equal((given[repair.Row][repair.Column], repair.Covariance[repair.Row][repair.Column]), (repair.From, repair.To));
    }

    [Fact]
    public void PerfectCorrelations_BecomeInvertibleAndBarelyMove()
    {
        RepairedCovariance repair = CorrelationRepair.Repair(Covariance(40, () => 1));

        Assert.Equal(RepairStatus.Converged, repair.Status);
        Assert.Equal(1 - 1e-6, repair.To, 1e-9);
        Assert.NotNull(Cholesky.TryFactor(repair.Covariance, out _));
    }

    [Fact]
    public void TooFewSteps_SaySoAndStillGivePossibleCorrelations()
    {
        var random = new Random(1);
        ImmutableArray<ImmutableArray<double>> given = Covariance(120, () => random.Between(-1, 1));

        RepairedCovariance cut = CorrelationRepair.Repair(given, maxSteps: 1);
        RepairedCovariance whole = CorrelationRepair.Repair(given, maxSteps: 9);

        Assert.Equal((RepairStatus.IterationLimit, RepairStatus.Converged), (cut.Status, whole.Status));
        Assert.True(cut.Distance > whole.Distance);
        Assert.NotNull(Cholesky.TryFactor(cut.Covariance, out _));
    }

    [Fact]
    public void CorrelationsSoLargeThatRoundingHidesTheDiagonal_StallAndStillGivePossibleOnes()
    {
        var random = new Random(1);

        RepairedCovariance repair = CorrelationRepair.Repair(Covariance(6, () => random.Between(-1e20, 1e20)));

        Assert.Equal(RepairStatus.Stalled, repair.Status);
        Assert.NotNull(Cholesky.TryFactor(repair.Covariance, out _));
    }

    private static ImmutableArray<ImmutableArray<double>> Covariance(int size, Func<double> correlation, double volatility = 1)
    {
        double[][] lower = [.. Enumerable.Range(0, size).Select(j => new double[j].Select(_ => correlation()).ToArray())];
        double Entry(int j, int k) => volatility * volatility * (j == k ? 1 : lower[Math.Max(j, k)][Math.Min(j, k)]);
        return [.. lower.Select((_, j) => lower.Select((_, k) => Entry(j, k)).ToImmutableArray())];
    }

    private static Matrix<double> Dense(ImmutableArray<ImmutableArray<double>> rows) =>
        Matrix<double>.Build.Dense(rows.Length, rows.Length, (j, k) => rows[j][k]);

    /// <summary>Higham's method, which shares no step with Newton's, run until it stops moving.</summary>
    private static Matrix<double> AlternatingProjections(ImmutableArray<ImmutableArray<double>> given)
    {
        Matrix<double> unitDiagonal = Dense(given);
        Matrix<double> correction = 0 * unitDiagonal;
        for (double gap = 1; gap > 1e-11;)
        {
            Matrix<double> target = unitDiagonal - correction;
            Evd<double> spectrum = target.Evd(Symmetricity.Symmetric);
            Matrix<double> clipped = Matrix<double>.Build.DiagonalOfDiagonalVector(spectrum.D.Diagonal().PointwiseMaximum(1e-6));
            Matrix<double> definite = (spectrum.EigenVectors * clipped).TransposeAndMultiply(spectrum.EigenVectors);
            correction = definite - target;
            unitDiagonal = definite.MapIndexed((j, k, value) => j == k ? 1 : value, Zeros.Include);
            gap = (unitDiagonal - definite).FrobeniusNorm();
        }

        return unitDiagonal;
    }
}
