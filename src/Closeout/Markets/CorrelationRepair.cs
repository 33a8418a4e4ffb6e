using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>How a repair ended. Whichever it is, the correlations returned are possible.</summary>
internal enum RepairStatus
{
    /// <summary>They are the nearest possible ones.</summary>
    Converged,

    /// <summary>No step made further progress, and nearer ones may exist.</summary>
    Stalled,

    /// <summary>It ran out of steps, and nearer ones may exist.</summary>
    IterationLimit,
}

/// <summary>A covariance with the same variances and repaired correlations, and the correlation that changed most.</summary>
internal sealed record RepairedCovariance(
    ImmutableArray<ImmutableArray<double>> Covariance,
    int Row,
    int Column,
    double From,
    double To
)
{
    public required RepairStatus Status { get; init; }

    /// <summary>The root of the summed squares of the changes in all correlations.</summary>
    public required double Distance { get; init; }
}

/// <summary>
/// The nearest correlation matrix X to a given G, by Qi and Sun's Newton method on the dual problem. With τ the least eigenvalue
/// allowed, X = τI + (G − τI + diag y)₊, where (·)₊ drops negative eigenvalues, and the shifts y make the diagonal 1.
/// They minimise the convex function θ(y) = ‖(G − τI + diag y)₊‖²/2 − (1 − τ)·Σy, whose gradient is the diagonal of X less 1.
/// </summary>
internal static class CorrelationRepair
{
    /// <summary>τ: a repaired matrix must be invertible.</summary>
    private const double LeastEigenvalue = 1e-6;

    /// <summary>A diagonal this close to 1 is converged. It allows for the rounding of 2,000 eigenvalues.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>Correlations from −1 to 1 take under ten steps.</summary>
    private const int MaxSteps = 60;

    /// <summary>A direction that is still no good at a thousandth of its length is rounding.</summary>
    private const int MaxHalvings = 10;

    /// <summary>A step must gain this share of what its slope promises.</summary>
    private const double SufficientGain = 1e-4;

    /// <summary>The rounding in θ, relative to its terms. The last steps gain less than this.</summary>
    private const double ValueRounding = 1e-13;

    /// <summary>Keeps the curvature, whose eigenvalues lie between 0 and 1, invertible.</summary>
    private const double Ridge = 1e-10;

    /// <summary>
    /// A direction solves its equation to this share, or to the gradient's length if less, which keeps Newton's pace.
    /// </summary>
    private const double DirectionAccuracy = 0.01;

    /// <summary>Conjugate gradients give a direction of descent wherever they stop, and usually stop within 20 steps.</summary>
    private const int MaxConjugateSteps = 200;

    public static RepairedCovariance Repair(ImmutableArray<ImmutableArray<double>> covariance, int maxSteps = MaxSteps)
    {
        double[] volatility = [.. covariance.Select((row, j) => Math.Sqrt(row[j]))];
        double[][] given = Matrices.Zero(volatility.Length, volatility.Length);
        for (int j = 0; j < given.Length; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                given[j][k] = covariance[j][k] / (volatility[j] * volatility[k]);
                given[k][j] = given[j][k];
            }
        }

        var point = new DualPoint(given, new double[given.Length]);
        for (int step = 0; !(Vectors.MaxAbs(point.Gradient) <= Tolerance); step++)
        {
            if (step == maxSteps)
            {
                return Describe(given, volatility, point, RepairStatus.IterationLimit);
            }

            if (LineSearch(given, point, Direction(point)) is not DualPoint next)
            {
                return Describe(given, volatility, point, RepairStatus.Stalled);
            }

            point = next;
        }

        return Describe(given, volatility, point, RepairStatus.Converged);
    }

    /// <summary>Solves curvature·direction = −gradient by conjugate gradients.</summary>
    private static double[] Direction(DualPoint point)
    {
        var direction = new double[point.Gradient.Length];
        double[] residual = Vectors.Scale(-1, point.Gradient);
        double[] search = [.. residual];
        double square = Vectors.Dot(residual, residual);
        double enough = Math.Max(Math.Min(DirectionAccuracy, Math.Sqrt(square)) * Math.Sqrt(square), Tolerance / 10);
        for (int step = 0; step < MaxConjugateSteps && Math.Sqrt(square) > enough; step++)
        {
            double[] image = Vectors.Combine(point.Part.DiagonalDerivative(search), Ridge, search);
            double length = square / Vectors.Dot(search, image);
            Vectors.AddScaled(direction, length, search);
            Vectors.AddScaled(residual, -length, image);
            double next = Vectors.Dot(residual, residual);
            search = Vectors.Combine(residual, next / square, search);
            square = next;
        }

        return direction;
    }

    /// <summary>The first of a step's halvings that lowers θ or, where θ is lost in rounding, halves its gradient.</summary>
    private static DualPoint? LineSearch(double[][] given, DualPoint point, double[] direction)
    {
        double slope = Vectors.Dot(point.Gradient, direction);
        double rounding = ValueRounding * point.Part.SquaredNorm;
        for (int halvings = 0; halvings <= MaxHalvings && double.IsFinite(slope); halvings++)
        {
            double fraction = Math.ScaleB(1, -halvings);
            var trial = new DualPoint(given, Vectors.Combine(point.Shifts, fraction, direction));
            double gain = point.Value - trial.Value;
            bool lowers = gain > rounding && gain >= -SufficientGain * fraction * slope;
            bool flattens = gain >= -rounding && Vectors.Norm(trial.Gradient) <= Vectors.Norm(point.Gradient) / 2;
            if (lowers || flattens)
            {
                return trial;
            }
        }

        return null;
    }

    private static RepairedCovariance Describe(double[][] given, double[] volatility, DualPoint point, RepairStatus status)
    {
        // Scaling the positive part to the right diagonal keeps it positive, however the steps ended.
        double[][] part = point.Part.Matrix();
        double[] scales = [.. part.Select((row, j) => row[j] > 0 ? Math.Sqrt((1 - LeastEigenvalue) / row[j]) : 0)];
        double Repaired(int j, int k) => j == k ? 1 : part[Math.Max(j, k)][Math.Min(j, k)] * (scales[j] * scales[k]);

        int row = 0;
        int column = 0;
        double largest = -1;
        double squares = 0;
        for (int k = 0; k < given.Length; k++)
        {
            for (int j = k + 1; j < given.Length; j++)
            {
                double change = Math.Abs(Repaired(j, k) - given[j][k]);
                squares += 2 * change * change;
                if (change > largest)
                {
                    largest = change;
                    row = j;
                    column = k;
                }
            }
        }

        ImmutableArray<ImmutableArray<double>> repaired =
        [
            .. volatility.Select((own, j) => volatility.Select((other, k) => own * other * Repaired(j, k)).ToImmutableArray()),
        ];
        return new(repaired, row, column, given[row][column], Repaired(row, column))
        {
            Status = status,
            Distance = Math.Sqrt(squares),
        };
    }

    /// <summary>θ and its gradient at some shifts y.</summary>
    private sealed class DualPoint
    {
        public DualPoint(double[][] given, double[] shifts)
        {
            Shifts = shifts;
            double[][] shifted = Array.ConvertAll(given, row => row.ToArray());
            for (int j = 0; j < shifts.Length; j++)
            {
                shifted[j][j] += shifts[j] - LeastEigenvalue;
            }

            Part = new PositivePart(shifted);
            Value = (Part.SquaredNorm / 2) - ((1 - LeastEigenvalue) * Vectors.Sum(shifts));
            Gradient = Array.ConvertAll(Part.Diagonal(), entry => entry - (1 - LeastEigenvalue));
        }

        public double[] Shifts { get; }

        public PositivePart Part { get; }

        public double Value { get; }

        public double[] Gradient { get; }
    }
}
