using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Equilibria.Scenarios;

/// <summary>
/// Expected shortfall of the table itself, with ψ(z) = (z + √(z² + τ²))/2. Each scenario keeps its own estimate of
/// the sign of z, as the dual variable of a primal-dual method (Chan, Golub and Mulet), which keeps steps long as τ shrinks.
/// </summary>
internal sealed class DiscreteShortfallBlock(ScenarioHedger hedger, double[] exposure, double scale)
    : ShortfallBlock(hedger, exposure, scale)
{
    private readonly double[] signs = new double[hedger.Basis.Probabilities.Length];

    public override double ExactBelow => 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Advance(double fraction)
    {
        base.Advance(fraction);
        for (int s = 0; s < signs.Length; s += Vector<double>.Count)
        {
            Vector<double> z = Load(Excess, s);
            Vector<double> inverse = InverseRoot(z);
            Vector<double> sign = z * inverse;
            sign += (Vector<double>.One - (Load(signs, s) * sign)) * inverse * Load(Change, s) * fraction;
            Store(Vector.ClampNative(sign, -Vector<double>.One, Vector<double>.One), signs, s);
        }
    }

    /// <summary>The bound from the dual variables.</summary>
    public override (double Value, double[] Marginals) LowerBound()
    {
        for (int s = 0; s < signs.Length; s++)
        {
            Weights[s] = 0.5 * (1 + signs[s]) * Caps[s];
        }

        var losses = new double[signs.Length];
        Basis.Losses(Hedger.Unhedged, NetExposure, losses);
        return BoundFromWeights(losses, noiseRisk: 0);
    }

    /// <summary>The directions that keep the scenarios on the threshold tied with each other.</summary>
    public override IReadOnlyList<double[]> StraightDirections()
    {
        var basis = new OrthonormalBasis();
        int first = -1;
        for (int s = 0; s < Excess.Length && basis.Rank < Basis.Rank; s++)
        {
            if (Math.Abs(Excess[s]) < KinkWidths * Width)
            {
                first = first < 0 ? s : first;
                basis.Extend(Array.ConvertAll(Basis.Factors, factor => factor[s] - factor[first]), DirectionTolerance);
            }
        }

        int tied = basis.Rank;
        for (int k = 0; basis.Rank < Basis.Rank && k < Basis.Rank; k++)
        {
            basis.Extend([.. new double[k], 1, .. new double[Basis.Rank - k - 1]], DirectionTolerance);
        }

        return [.. basis.Members.Skip(tied)];
    }

    protected override double Restart(double current, double[] losses)
    {
        if (!double.IsNaN(current))
        {
            return current;
        }

        // This is the answer when every loss is the same, and near it while the width is large.
        double start =
            TailStatistics.Quantile(losses, Basis.Probabilities, Level)
            + (Width * (Level - 0.5) / Math.Sqrt(Level * (1 - Level)));
        for (int s = 0; s < signs.Length; s++)
        {
            signs[s] = (losses[s] - start) / double.Hypot(losses[s] - start, Width);
        }

        return start;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override void Differentiate()
    {
        for (int s = 0; s < signs.Length; s += Vector<double>.Count)
        {
            Vector<double> z = Load(Excess, s);
            Vector<double> inverse = InverseRoot(z);
            Vector<double> half = Load(Caps, s) * 0.5;
            Store(half * (Vector<double>.One + (z * inverse)), Weights, s);
            Store(
                half * Vector.MaxNative(Vector<double>.One - (Load(signs, s) * z * inverse), Vector<double>.Zero) * inverse,
                Curvatures,
                s
            );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double WeightedChange(double fraction)
    {
        Vector<double> sum = default;
        for (int s = 0; s < signs.Length; s += Vector<double>.Count)
        {
            Vector<double> change = Load(Change, s);
            Vector<double> z = Load(Excess, s) + (change * fraction);
            sum += Load(Caps, s) * (Vector<double>.One + (z * InverseRoot(z))) * change;
        }

        return 0.5 * Vector.Sum(sum);
    }

    /// <summary>Lanes past the end read as zero, so they carry no weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(double[] values, int start) =>
        start + Vector<double>.Count <= values.Length ? new(values, start) : LoadEnd(values, start);

    private static Vector<double> LoadEnd(double[] values, int start) =>
        new([.. values.AsSpan(start), .. new double[Vector<double>.Count]]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<double> lanes, double[] values, int start)
    {
        if (!lanes.TryCopyTo(values.AsSpan(start)))
        {
            for (int s = start; s < values.Length; s++)
            {
                values[s] = lanes[s - start];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> InverseRoot(Vector<double> z) =>
        Vector<double>.One / Vector.SquareRoot((z * z) + new Vector<double>(Width * Width));
}
