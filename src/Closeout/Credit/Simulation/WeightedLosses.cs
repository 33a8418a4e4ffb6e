using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>What a pilot says of one bearer's loss L in one state.</summary>
/// <param name="Threshold">The value at risk v at the capital level.</param>
/// <param name="Control">κ: the multiple of L whose removal leaves (L − v)⁺ least variance.</param>
/// <param name="Shortfall">A rough expected shortfall.</param>
/// <param name="Mean">A rough mean.</param>
/// <param name="Bias">B: how much the error in v is expected to add to the expected shortfall.</param>
internal readonly record struct PilotEstimate(double Threshold, double Control, double Shortfall, double Mean, double Bias)
{
    /// <summary>e: the relative standard error of the weight above v.</summary>
    public double Error { get; init; }

    /// <summary>v over the mean loss. Null if v is 0.</summary>
    public double? Multiple => Threshold > 0 ? Threshold / Mean : null;

    /// <summary>The same for a multiple of the loss.</summary>
    public PilotEstimate Times(double factor) =>
        this with
        {
            Threshold = factor * Threshold,
            Shortfall = factor * Shortfall,
            Mean = factor * Mean,
            Bias = factor * Bias,
        };
}

/// <summary>
/// One bearer's loss and weight on the n paths of a pilot, which give v, κ and B: see docs/simulation.md, step 3.
/// </summary>
internal sealed class WeightedLosses(int paths)
{
    /// <summary>A threshold of 0 is certain if the chance of any loss is this many standard errors below 1 − α.</summary>
    private const double SureErrors = 3;

    /// <summary>
    /// The range that holds v is narrowed until it holds this few losses, or this often, since losses may be tied.
    /// </summary>
    private const int FewLosses = 24;
    private const int MaxProbes = 14;

    /// <summary>The first step away from a guess, as a factor. Each further one is the cube of the last.</summary>
    private const double FirstStride = 1.15;

    /// <summary>The tail's length is measured from this share of v below it, to this share of ES − v above it.</summary>
    private const double Window = 0.1;

    /// <summary>A bias below this share of ES − v is not worth measuring more closely.</summary>
    private const double NegligibleBias = 3e-4;

    /// <summary>A guess this many standard errors from v adds at most the square of that, a sixteenth, to the bias.</summary>
    private const double NearErrors = 0.25;

    private readonly double[] nearLosses = new double[paths];
    private readonly double[] nearWeights = new double[paths];

    public double[] Losses { get; } = new double[paths];

    public double[] Weights { get; set; } = new double[paths];

    /// <param name="tailProbability">1 − α.</param>
    /// <param name="multiple">A guess at v over the mean loss, or 0. It changes only the time taken.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PilotEstimate Describe(double tailProbability, double multiple)
    {
        // n·(1 − α): the weight that lies above the value at risk.
        double tail = paths * tailProbability;
        double lossSum = Vectors.Dot(Losses, Weights);
        double threshold = Threshold(tail, (multiple > 0 ? multiple : 1) * lossSum / paths);
        Vector<double> excesses = default;
        Vector<double> products = default;
        Vector<double> lossSquares = default;
        Vector<double> masses = default;
        Vector<double> massSquares = default;
        var level = new Vector<double>(threshold);
        ReadOnlySpan<Vector<double>> loss = Lanes.Read(Losses);
        ReadOnlySpan<Vector<double>> weight = Lanes.Read(Weights)[..loss.Length];
        for (int v = 0; v < loss.Length; v++)
        {
            Vector<double> mass = weight[v] & Vector.AsVectorDouble(Vector.GreaterThan(loss[v], level));
            Vector<double> excess = mass * (loss[v] - level);
            Vector<double> weightedLoss = weight[v] * loss[v];
            excesses += excess;
            products += excess * weightedLoss;
            lossSquares += weightedLoss * weightedLoss;
            masses += mass;
            massSquares += mass * mass;
        }

        // κ = Cov(w·(L − v)⁺, w·L)/Var(w·L), kept between 0 and 1.
        double excessSum = Vector.Sum(excesses);
        double covariance = Vector.Sum(products) - (excessSum * lossSum / paths);
        double variance = Vector.Sum(lossSquares) - (lossSum * lossSum / paths);
        double control = variance > 0 ? Math.Clamp(covariance / variance, 0, 1) : 1;

        // B = e²/2·θ, where e is the relative error of the weight above v. A threshold that is surely 0 has none.
        double massSum = Vector.Sum(masses);
        double massVariance = Math.Max(0, Vector.Sum(massSquares) - (massSum * massSum / paths));
        bool surelyZero = threshold == 0 && massSum + (SureErrors * Math.Sqrt(massVariance)) < tail;
        double biasShare = surelyZero ? 0 : 0.5 * massVariance / (tail * tail);
        double beyond = excessSum / tail;
        double bias = biasShare * (biasShare > NegligibleBias ? Math.Min(beyond, TailLength(threshold, beyond)) : beyond);
        return new PilotEstimate(threshold, control, threshold + beyond, lossSum / paths, bias)
        {
            Error = Math.Sqrt(massVariance) / tail,
        };
    }

    /// <summary>True if the weight above a guess at v is so near 1 − α that the pilot cannot improve on it.</summary>
    public bool Confirms(PilotEstimate guess, double tailProbability) =>
        guess.Threshold > 0
        && Math.Abs((Probe(guess.Threshold).Weight / (paths * tailProbability)) - 1) < NearErrors * guess.Error;

    /// <summary>
    /// θ: the rise in the loss, near v, over which the weight above it falls by a factor e. In an exponential tail that is ES
    /// − v. It is far less where many small losses lie beside a few large ones, as they do for a member with clients.
    /// </summary>
    private double TailLength(double threshold, double beyond)
    {
        Level low = Probe((1 - Window) * threshold);
        Level high = Probe(threshold + (Window * beyond));
        return high.Weight > 0 && low.Weight > high.Weight ? (high.Loss - low.Loss) / Math.Log(low.Weight / high.Weight) : beyond;
    }

    /// <summary>
    /// v: the least loss with at most some weight above it. Counting narrows it down from a guess, without a sort.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Threshold(double tail, double guess)
    {
        // v lies above low, and at or below high.
        Level low = Probe(0);
        var high = new Level(double.PositiveInfinity, 0, 0);
        if (low.Weight <= tail)
        {
            return 0;
        }

        double stride = FirstStride;
        for (int probes = 0; probes < MaxProbes && low.Count - high.Count > FewLosses; probes++)
        {
            Level level = Probe(guess);
            if (level.Weight > tail)
            {
                low = level;
                guess *= stride;
            }
            else
            {
                high = level;
                guess /= stride;
            }

            stride *= stride * stride;
            if (low.Loss > 0 && double.IsFinite(high.Loss))
            {
                guess = Math.Sqrt(low.Loss) * Math.Sqrt(high.Loss);
            }
        }

        int count = Collect(low.Loss, high.Loss);
        return count == 0
            ? low.Loss
            : TailStatistics.Threshold(nearLosses.AsSpan(0, count), nearWeights.AsSpan(0, count), tail - high.Weight);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Level Probe(double at)
    {
        ReadOnlySpan<Vector<double>> loss = Lanes.Read(Losses);
        ReadOnlySpan<Vector<double>> weight = Lanes.Read(Weights)[..loss.Length];
        var level = new Vector<double>(at);
        Vector<double> weights = default;
        Vector<long> counts = default;
        for (int v = 0; v < loss.Length; v++)
        {
            Vector<long> above = Vector.GreaterThan(loss[v], level);
            weights += weight[v] & Vector.AsVectorDouble(above);
            counts -= above;
        }

        return new Level(at, Vector.Sum(weights), Vector.Sum(counts));
    }

    /// <summary>Copies the paths whose loss is above one level and at or below another, and counts them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Collect(double low, double high)
    {
        ReadOnlySpan<Vector<double>> loss = Lanes.Read(Losses);
        var floor = new Vector<double>(low);
        var ceiling = new Vector<double>(high);
        int count = 0;
        for (int v = 0; v < loss.Length; v++)
        {
            if ((Vector.GreaterThan(loss[v], floor) & Vector.LessThanOrEqual(loss[v], ceiling)) == Vector<long>.Zero)
            {
                continue;
            }

            for (int path = v * Vector<double>.Count; path < (v + 1) * Vector<double>.Count; path++)
            {
                nearLosses[count] = Losses[path];
                nearWeights[count] = Weights[path];
                count += Unsafe.BitCast<bool, byte>((Losses[path] > low) & (Losses[path] <= high));
            }
        }

        return count;
    }

    /// <summary>A loss, with the weight and the number of the paths above it.</summary>
    private readonly record struct Level(double Loss, double Weight, long Count);
}
