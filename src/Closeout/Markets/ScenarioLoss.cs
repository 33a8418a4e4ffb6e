using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>An amount in each scenario.</summary>
internal sealed class ScenarioLoss : CentredLoss
{
    private readonly double[] probabilities;

    /// <summary>The scenarios from the largest value down, and their cumulative probabilities.</summary>
    private readonly Lazy<(int[] Order, DiscreteLaw Tail)> ranking;

    /// <summary>Most losses are asked for a quantile or two, and some again and again. Neither needs the whole ranking.</summary>
    private (double Level, double Value)[] quantiles = [];

    public ScenarioLoss(double[] probabilities, double[] values)
    {
        this.probabilities = probabilities;
        Values = values;
        Volatility = Math.Sqrt(Covariance(this));
        ranking = new(() =>
        {
            int[] order = [.. Enumerable.Range(0, values.Length)];
            Array.Sort(Vectors.Scale(-1, values), order);
            return (order, new DiscreteLaw(Array.ConvertAll(order, s => probabilities[s])));
        });
    }

    public double[] Values { get; }

    public override double Volatility { get; }

    /// <summary>The scenario that stands at a tail probability, counting from the largest value.</summary>
    public int ScenarioAt(double tail) => ranking.Value.Order[ranking.Value.Tail.Draw(tail)];

    public override CentredLoss Plus(CentredLoss other, double factor = 1)
    {
        var sum = new ScenarioLoss(probabilities, Vectors.Combine(Values, factor, ((ScenarioLoss)other).Values));
        return sum.Volatility > CancellationTolerance * Volatility ? sum : Times(0);
    }

    public override CentredLoss Times(double factor) =>
        factor == 1 ? this : new ScenarioLoss(probabilities, Vectors.Scale(factor, Values));

    public override double Covariance(CentredLoss other) =>
        Vectors.Dot(probabilities, Vectors.Multiply(Values, ((ScenarioLoss)other).Values));

    public override bool SameAs(CentredLoss other) =>
        this == other || Values.AsSpan().SequenceEqual(((ScenarioLoss)other).Values);

    public override double Tail(double x) => probabilities.Where((_, s) => Values[s] > x).Sum();

    public override double Quantile(double level)
    {
        foreach ((double known, double value) in quantiles)
        {
            if (known == level)
            {
                return value;
            }
        }

        double quantile = TailStatistics.Quantile(Values, probabilities, level);
        quantiles = [.. quantiles, (level, quantile)];
        return quantile;
    }

    public override double ExpectedLoss(double offset) => TailStatistics.Excess(Values, probabilities, -offset);

    public override double ExpectedLoss(double offset, CentredLoss other, double otherOffset, double buffer)
    {
        double[] others = ((ScenarioLoss)other).Values;
        double sum = 0;
        for (int s = 0; s < Values.Length; s++)
        {
            sum +=
                probabilities[s] * Math.Max(0, Math.Max(0, Values[s] + offset) + Math.Max(0, others[s] + otherOffset) - buffer);
        }

        return sum;
    }

    public override TailBands Bands()
    {
        (int[] order, DiscreteLaw ranks) = ranking.Value;
        var tail = new double[TailBands.BandOf(Values[order[0]], Volatility) + 2];
        int reached = 0;
        for (int band = tail.Length - 2; band >= 0; band--)
        {
            while (reached < order.Length && TailBands.BandOf(Values[order[reached]], Volatility) >= band)
            {
                reached++;
            }

            tail[band] = ranks.Before(reached) / ranks.Total;
        }

        return new TailBands(Volatility, tail);
    }

    /// <summary>Tied scenarios share the score of their middle rank.</summary>
    public override NormalScore Score()
    {
        (int[] order, DiscreteLaw tail) = ranking.Value;
        var scores = new double[Values.Length];
        foreach ((int start, int end) in Ties())
        {
            double middle = 0.5 * (tail.Before(start) + tail.Before(end)) / tail.Total;
            double score = -Gaussian.Quantile(Math.Clamp(middle, 1e-15, 1 - 1e-15));
            for (int rank = start; rank < end; rank++)
            {
                scores[order[rank]] = score;
            }
        }

        return new RankScore(probabilities, scores);
    }

    /// <summary>The runs of equal values, as ranges of ranks.</summary>
    private IEnumerable<(int Start, int End)> Ties()
    {
        int[] order = ranking.Value.Order;
        for (int start = 0, end = 1; end <= order.Length; end++)
        {
            if (end == order.Length || Values[order[end]] != Values[order[start]])
            {
                yield return (start, end);
                start = end;
            }
        }
    }

    /// <summary>Scores of a finite table are not exactly normal, so the threshold is solved for.</summary>
    private sealed class RankScore(double[] probabilities, double[] scores) : NormalScore
    {
        public override double At(double value, int scenario) => scores[scenario];

        public override double Threshold(double probability, double omega) =>
            Bisection.Boundary(
                -50,
                50,
                1e-10,
                threshold =>
                {
                    double sum = 0;
                    for (int s = 0; s < scores.Length; s++)
                    {
                        sum +=
                            probabilities[s] * Gaussian.Cdf((threshold + (Math.Sqrt(omega) * scores[s])) / Math.Sqrt(1 - omega));
                    }

                    return sum >= probability;
                }
            );
    }
}
