namespace Closeout.Numerics;

/// <summary>
/// A simulated value with its error as a vector: the scaled deviation of each independent replicate. Errors of estimates
/// from the same paths then add and cancel as they truly do, and the standard error is the vector's length.
/// </summary>
internal sealed class Estimate(double value, double[] error)
{
    public static Estimate Zero { get; } = Exact(0);

    public double Value => value;

    public double StandardError => Vectors.Norm(error);

    private double[] Error => error;

    public static Estimate Exact(double value) => new(value, []);

    /// <summary>The mean of independent replicates, with one more error that they all share.</summary>
    public static Estimate FromReplicates(ReadOnlySpan<double> replicates, double sharedError)
    {
        int count = replicates.Length;
        double offset = 0;
        foreach (double replicate in replicates)
        {
            offset += (replicate - replicates[0]) / count;
        }

        var error = new double[count + 1];
        for (int r = 0; r < count; r++)
        {
            error[r] = (replicates[r] - replicates[0] - offset) / Math.Sqrt(count * (count - 1.0));
        }

        error[count] = sharedError;
        return new(replicates[0] + offset, error);
    }

    public static Estimate operator +(Estimate a, Estimate b) => a.Plus(1, b);

    public static Estimate operator -(Estimate a, Estimate b) => a.Plus(-1, b);

    public static Estimate operator *(double factor, Estimate a) => Zero.Plus(factor, a);

    private Estimate Plus(double factor, Estimate other)
    {
        double[] sum = other.Error.Length == 0 ? error : new double[other.Error.Length];
        for (int r = 0; r < other.Error.Length; r++)
        {
            sum[r] = (error.Length == 0 ? 0 : error[r]) + (factor * other.Error[r]);
        }

        return new(value + (factor * other.Value), sum);
    }
}
