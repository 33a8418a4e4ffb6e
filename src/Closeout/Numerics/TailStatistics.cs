using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace Closeout.Numerics;

/// <summary>Risk measures of a finite weighted sample of losses.</summary>
internal static class TailStatistics
{
    /// <summary>A tail of 1 − 0.9 must hold exactly one of ten equal scenarios, whatever the rounding.</summary>
    public const double RoundingAllowance = 1 + 1e-11;

    /// <summary>The least x with P(L ≤ x) ≥ level.</summary>
    public static double Quantile(ReadOnlySpan<double> losses, ReadOnlySpan<double> probabilities, double level) =>
        Threshold(losses.ToArray(), probabilities.ToArray(), (1 - level) * RoundingAllowance);

    /// <summary>
    /// Paper, equation (2.13): the mean of the quantiles above the level, which is VaR + E[(L − VaR)⁺]/(1 − α).
    /// It is exact for ties, and for a part of a scenario in the tail.
    /// </summary>
    public static double Shortfall(ReadOnlySpan<double> losses, ReadOnlySpan<double> probabilities, double level)
    {
        double quantile = Quantile(losses, probabilities, level);
        return quantile + (Excess(losses, probabilities, quantile) / (1 - level));
    }

    /// <summary>The standard deviation. It is summed about the first value, so that a constant has exactly none.</summary>
    public static double Volatility(ReadOnlySpan<double> values, ReadOnlySpan<double> probabilities)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(values.Length);
        Span<double> moves = rented.AsSpan(0, values.Length);
        TensorPrimitives.Subtract(values, values[0], moves);
        TensorPrimitives.Subtract(moves, Vectors.Dot(probabilities, moves), moves);
        TensorPrimitives.Multiply(moves, moves, moves);
        double variance = Vectors.Dot(probabilities, moves);
        ArrayPool<double>.Shared.Return(rented);
        return Math.Sqrt(variance);
    }

    /// <summary>E[(L − threshold)⁺].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Excess(ReadOnlySpan<double> losses, ReadOnlySpan<double> probabilities, double threshold)
    {
        double sum = 0;
        for (int s = 0; s < losses.Length; s++)
        {
            sum += probabilities[s] * double.MaxNative(losses[s] - threshold, 0);
        }

        return sum;
    }

    /// <summary>Paper, equation (2.9): ln E[exp(aversion·L)] / aversion, without overflow.</summary>
    public static double Entropic(ReadOnlySpan<double> losses, ReadOnlySpan<double> probabilities, double aversion)
    {
        double worst = double.NegativeInfinity;
        foreach (double loss in losses)
        {
            worst = Math.Max(worst, loss);
        }

        double sum = 0;
        for (int s = 0; s < losses.Length; s++)
        {
            sum += probabilities[s] * Math.Exp(aversion * (losses[s] - worst));
        }

        return worst + (Math.Log(sum) / aversion);
    }

    /// <summary>
    /// The least value that has at most <paramref name="tail"/> of weight strictly above it, by quickselect.
    /// It reorders both spans.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Threshold(Span<double> values, Span<double> weights, double tail)
    {
        while (true)
        {
            double pivot = Math.Max(
                Math.Min(values[0], values[^1]),
                Math.Min(Math.Max(values[0], values[^1]), values[values.Length / 2])
            );
            int above = 0;
            int below = values.Length;
            double aboveWeight = 0;
            double pivotWeight = 0;
            for (int i = 0; i < below;)
            {
                (double value, double weight) = (values[i], weights[i]);
                int to =
                    value > pivot ? above++
                    : value < pivot ? --below
                    : i;
                aboveWeight += value > pivot ? weight : 0;
                pivotWeight += value == pivot ? weight : 0;
                (values[i], weights[i]) = (values[to], weights[to]);
                (values[to], weights[to]) = (value, weight);
                i += value < pivot ? 0 : 1;
            }

            if (aboveWeight > tail && above > 0)
            {
                values = values[..above];
                weights = weights[..above];
            }
            else if (aboveWeight + pivotWeight > tail || below == values.Length)
            {
                return pivot;
            }
            else
            {
                tail -= aboveWeight + pivotWeight;
                values = values[below..];
                weights = weights[below..];
            }
        }
    }
}
