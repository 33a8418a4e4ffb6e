using Closeout.Markets;
using Closeout.Numerics;
using MathNet.Numerics;

namespace Closeout.Tests.Numerics;

public class UnitLawTests
{
    [Fact]
    public void Quantile_StudentWithThreeDegrees_HasUnitVariance() => Assert.Equal(1.358715, UnitLaw.Of(3).Quantile(0.95), 1e-6);

    [Theory]
    [InlineData(null, 1e-6)]
    [InlineData(340.0, 1e-2)]
    [InlineData(1e6, 1e-5)]
    [InlineData(1e30, 1e-6)]
    public void Shortfall_ManyDegrees_NearsTheNormal(double? dof, double tolerance) =>
        Assert.Equal(2.337803, UnitLaw.Of(dof).Shortfall(0.975), tolerance);

    [Theory]
    [InlineData(2.001)]
    [InlineData(2.5)]
    [InlineData(6)]
    [InlineData(340)]
    [InlineData(9e6)]
    public void UpperQuantile_FromTheMedianToTheFarTail_InvertsTheTail(double dof)
    {
        var law = UnitLaw.Of(dof);
        foreach (double tail in new[] { 0.999, 0.500001, 0.4999999, 0.3, 1e-3, 1e-9, 1e-21 })
        {
            // The incomplete beta function keeps about seven digits at millions of degrees.
            Assert.Equal(1, law.Tail(law.UpperQuantile(tail)) / tail, 1e-6);
        }
    }

    [Fact]
    public void UpperQuantile_FourDegrees_MatchesTheClosedForm()
    {
        double root = Math.Sqrt(4 * 0.01 * 0.99);
        double raw = 2 * Math.Sqrt((Math.Cos(Math.Acos(root) / 3) / root) - 1);

        Assert.Equal(raw / Math.Sqrt(2), UnitLaw.Of(4).UpperQuantile(0.01), 1e-12);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(5.0)]
    public void Excess_IsTheIntegralOfTheTail(double? dof)
    {
        var law = UnitLaw.Of(dof);

        Assert.Equal(Integrate.GaussKronrod(law.Tail, 1.3, double.PositiveInfinity), law.Excess(1.3), 1e-8);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(2.5)]
    [InlineData(30.0)]
    public void FastTables_MatchTheirPlainFunctions(double? dof)
    {
        var law = new EllipticalLaw(OneAsset() with { DegreesOfFreedom = dof });
        foreach (double tail in new[] { 0.97, 0.51, 0.2, 1.3e-4, 7e-12 })
        {
            double x = law.Unit.UpperQuantile(tail);

            // Cubic interpolation, far below any simulation error.
            Assert.Equal(x, law.FastUpperQuantile(tail), 1e-6 * (1 + Math.Abs(x)));
            Assert.Equal(-Gaussian.Quantile(tail), law.FastScore(x), 1e-6);
        }
    }
}
