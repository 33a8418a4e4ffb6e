using Closeout.Numerics;

namespace Closeout.Tests.Numerics;

public class GaussianTests
{
    /// <summary>The expected values are mpmath's, in 30 digits.</summary>
    [Theory]
    [InlineData(-1, 0.15865525393145705)]
    [InlineData(-5, 2.866515718791939e-07)]
    [InlineData(-10, 7.619853024160525e-24)]
    [InlineData(-20, 2.7536241186062337e-89)]
    [InlineData(-36, 4.182624065797283e-284)]
    public void TheLowerTail_KeepsItsDigits(double x, double expected)
    {
        (double[] cdf, _) = CdfAndDensity([x]);

        Assert.Equal(1, cdf[0] / expected, 4e-12);
        Assert.Equal(1, Gaussian.Cdf(x) / expected, 1e-12);
    }

    [Fact]
    public void TheVectorForm_MatchesTheScalarOne()
    {
        double[] x = [.. Enumerable.Range(-36_900, 73_801).Select(k => k / 1000.0)];

        (double[] cdf, double[] density) = CdfAndDensity(x);

        Assert.All(
            x.Index(),
            each =>
            {
                (double below, double height) = (Gaussian.Cdf(each.Item), Gaussian.Density(each.Item));
                Assert.Equal(below, cdf[each.Index], Math.Min(1e-15, 4e-12 * below));
                Assert.Equal(height, density[each.Index], Math.Min(1e-15, 4e-12 * height));
            }
        );
    }

    [Fact]
    public void EveryLength_TakesInfinities()
    {
        double[] x = [double.NegativeInfinity, 0, double.PositiveInfinity, -1e300, 40];
        for (int length = 0; length < 20; length++)
        {
            double[] Repeat(double[] five) => [.. Enumerable.Range(0, length).Select(i => five[i % 5])];

            (double[] cdf, double[] density) = CdfAndDensity(Repeat(x));

            Assert.Equal(Repeat([0, 0.5, 1, 0, 1]), cdf);
            Assert.Equal(Repeat([0, Gaussian.Density(0), 0, 0, 0]), density);
        }
    }

    private static (double[] Cdf, double[] Density) CdfAndDensity(double[] x)
    {
        (double[] cdf, double[] density) = (new double[x.Length], new double[x.Length]);
        Gaussian.CdfAndDensity(x, cdf, density);
        return (cdf, density);
    }
}
