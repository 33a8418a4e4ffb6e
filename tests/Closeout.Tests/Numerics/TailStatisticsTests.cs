using Closeout.Numerics;

namespace Closeout.Tests.Numerics;

public class TailStatisticsTests
{
    public static TheoryData<double[], double, double> Shortfalls =>
        new()
        {
            { [.. Enumerable.Range(1, 10).Select(i => (double)i)], 0.9, 10 },
            { [.. Enumerable.Range(1, 50).Select(i => (double)i)], 0.99, 50 },
            { [0, 1, 2, 3, 4], 0.75, 3.8 },
            { [1, 1, 1, 1, 10], 0.7, 7 },
        };

    [Theory]
    [MemberData(nameof(Shortfalls))]
    public void Shortfall_ThinTailsPartsAndTies_IsExact(double[] losses, double level, double expected) =>
        Assert.Equal(expected, TailStatistics.Shortfall(losses, Equal(losses.Length), level), 1e-12);

    [Fact]
    public void Quantile_LevelOnAStep_IsTheLowerValue() =>
        Assert.Equal(9, TailStatistics.Quantile([3, 10, 1, 9, 2, 8, 4, 7, 5, 6], Equal(10), 0.9));

    [Fact]
    public void Entropic_LargeLosses_DoesNotOverflow() =>
        Assert.Equal(1002.0538953, TailStatistics.Entropic([1000, 1001, 1002, 1003], Equal(4), 1), 1e-7);

    [Theory]
    [MemberData(nameof(Seeds), 20, MemberType = typeof(Support.Samples))]
    public void Threshold_RandomWeightsAndTies_MatchesTheDefinition(int seed)
    {
        var random = new Random(seed);
        double[] values = [.. Enumerable.Range(0, random.Next(1, 200)).Select(_ => (double)random.Next(30))];
        double[] weights = Array.ConvertAll(values, _ => random.NextDouble());
        double tail = random.NextDouble() * weights.Sum();

        double expected = values.Where(x => weights.Where((_, i) => values[i] > x).Sum() <= tail).Min();

        Assert.Equal(expected, TailStatistics.Threshold(values, weights, tail));
    }

    private static double[] Equal(int count) => [.. Enumerable.Repeat(1.0 / count, count)];
}
