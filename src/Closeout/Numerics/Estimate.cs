namespace Closeout.Numerics;

/// <summary>
/// A simulated value with its error as a vector: the scaled deviation of each independent replicate. Errors of estimates
/// from the same paths then add and cancel as they truly do, and the standard error is the vector's length.
/// </summary>
internal sealed class Estimate
{
    /// <summary>The error vector is this times the deviations, which the multiples of one estimate share.</summary>
    private readonly double scale;
    private readonly double[] deviations;

    private Estimate(double value, double scale, double[] deviations)
    {
        Value = value;
        this.scale = scale;
        this.deviations = deviations;
    }

    public static Estimate Zero { get; } = Exact(0);

    public double Value { get; }

    public double StandardError => Math.Abs(scale) * Vectors.Norm(deviations);

    public static Estimate Exact(double value) => new(value, 0, []);

    /// <summary>The mean of independent replicates, with one more error that they all share.</summary>
    public static Estimate FromReplicates(ReadOnlySpan<double> replicates, double sharedError)
    {
        int count = replicates.Length;
        double offset = 0;
        foreach (double replicate in replicates)
        {
            offset += replicate - replicates[0];
        }

        offset /= count;
        double share = 1 / Math.Sqrt(count * (count - 1.0));
        var error = new double[count + 1];
        error[0] = sharedError;
        for (int r = 0; r < count; r++)
        {
            error[r + 1] = (replicates[r] - replicates[0] - offset) * share;
        }

        return new(replicates[0] + offset, 1, error);
    }

    /// <summary>Σ (a − b) over some pairs.</summary>
    public static Estimate SumOfDifferences(List<(Estimate A, Estimate B)> pairs)
    {
        int length = 0;
        foreach ((Estimate a, Estimate b) in pairs)
        {
            length = Math.Max(length, Math.Max(a.deviations.Length, b.deviations.Length));
        }

        double value = 0;
        var error = new double[length];
        foreach ((Estimate a, Estimate b) in pairs)
        {
            value += a.Value - b.Value;
            a.AddErrorTo(error, 1);
            b.AddErrorTo(error, -1);
        }

        return new(value, 1, error);
    }

    public static Estimate operator +(Estimate a, Estimate b) => a.Plus(1, b);

    public static Estimate operator -(Estimate a, Estimate b) => a.Plus(-1, b);

    public static Estimate operator *(double factor, Estimate a) => Zero.Plus(factor, a);

    private Estimate Plus(double factor, Estimate other)
    {
        double sum = Value + (factor * other.Value);
        if (other.scale == 0)
        {
            return new(sum, scale, deviations);
        }

        if (scale == 0 || deviations == other.deviations)
        {
            return new(sum, scale + (factor * other.scale), other.deviations);
        }

        var error = new double[Math.Max(deviations.Length, other.deviations.Length)];
        AddErrorTo(error, 1);
        other.AddErrorTo(error, factor);
        return new(sum, 1, error);
    }

    private void AddErrorTo(double[] error, double factor) =>
        Vectors.AddScaled(error.AsSpan(0, deviations.Length), factor * scale, deviations);
}
