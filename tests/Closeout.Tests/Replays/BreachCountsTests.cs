using Closeout.Replays;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Replays;

public class BreachCountsTests
{
    /// <summary>
    /// Clopper and Pearson's ends are the rates at which the count lies at the edge of a binomial tail of 2.5%.
    /// </summary>
    [Theory]
    [InlineData(250, 3)]
    [InlineData(40, 17)]
    public void WithNoOverlap_TheIntervalIsTheExactBinomialOne(int windows, int breaches)
    {
        BreachRate rate = new BreachCounts(
            [.. Enumerable.Range(0, windows)],
            [.. Enumerable.Range(0, breaches)],
            days: 1
        ).Overall;

        Assert.Equal(0.025, Binomial.CDF(rate.High, windows, breaches), 1e-8);
        Assert.Equal(0.975, Binomial.CDF(rate.Low, windows, breaches - 1), 1e-8);
    }

    [Fact]
    public void WithNoBreach_OnlyWindowsThatShareNoDayCount()
    {
        var counts = new BreachCounts([.. Enumerable.Range(0, 400)], [], days: 4);

        Near(
            [0, 100, 1 - Math.Pow(0.025, 0.01)],
            [counts.Overall.Low, counts.Overall.EffectiveWindows, counts.Overall.High],
            1e-9
        );
        Assert.Equal((null, false, 0), (counts.AfterBreach, counts.Clusters, counts.Episodes));
    }

    /// <summary>
    /// The windows at 10 and 12 end at 14 and 16, so those from 14 to 35 follow a breach, and then those to 57.
    /// </summary>
    [Fact]
    public void AWindowFollowsABreach_OnlyOnceThatHasEnded()
    {
        var counts = new BreachCounts([.. Enumerable.Range(0, 100)], [10, 12, 34, 98], days: 4);

        Assert.Equal((22 + 20, 1, 3), (counts.AfterBreach!.Windows, counts.AfterBreach.Breaches, counts.Episodes));
    }

    /// <summary>Days at equal weights overlap the most. An interval that ignored that would cover 64 to 85%.</summary>
    [Theory]
    [InlineData(4, 0.01)]
    [InlineData(4, 0.05)]
    [InlineData(11, 0.01)]
    public void OnOverlappingSums_TheIntervalCoversTheTrueRate_AndClustersAreSeldomFound(int days, double rate)
    {
        const int Trials = 400;
        var random = new Random(days);
        int[] starts = [.. Enumerable.Range(0, 2_000)];
        double limit = Math.Sqrt(days) * Normal.InvCDF(0, 1, 1 - rate);
        BreachCounts Trial(int _)
        {
            ImmutableArray<double> walk = Pasts.Walk(random.Normals(starts.Length + days));
            return new(starts, Array.FindAll(starts, t => walk[t + days] - walk[t] > limit), days);
        }

        BreachCounts[] trials = [.. Enumerable.Range(0, Trials).Select(Trial)];

        // 95%, less two standard errors of these trials.
        Assert.InRange(trials.Count(each => each.Overall.Low <= rate && rate <= each.Overall.High), 0.93 * Trials, Trials);
        Assert.InRange(trials.Count(each => each.Clusters), 0, 0.05 * Trials);
    }
}
