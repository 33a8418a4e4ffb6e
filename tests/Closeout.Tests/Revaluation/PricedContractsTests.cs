using Closeout.Numerics;
using Closeout.Revaluation;
using static Closeout.Tests.Revaluation.MadeUpChain;

namespace Closeout.Tests.Revaluation;

public class PricedContractsTests
{
    /// <summary>That of <see cref="Call"/>: 100·(2Φ(s/2) − 1), where s = 0.25·√0.2.</summary>
    private const double Value = 4.457988300643639;

    [Fact]
    public void APrice_IsTheOneGiven_OrElseTheValueInTheMarketsCurrency()
    {
        PricedContracts priced = Price(
            On(null, underlying: "B") with { Delta = 3 },
            On(null, 101),
            On(Call with { FxRate = 2 }) with { Delta = 0.5 },
            On(Call, 4.5)
        );

        Near([150, 101, 2 * Value, 4.5], priced.Prices, 1e-12);
        Assert.Empty(priced.Warnings);
        Assert.True(priced.HasOptions);
        Assert.False(Price(On(null)).HasOptions);
    }

    [Fact]
    public void AVolatility_IsImpliedInTheOptionsOwnCurrency() =>
        Assert.Equal(0.25, Price(On(Call with { Volatility = null, FxRate = 2 }, 2 * Value)).Option(0).Volatility, 1e-12);

    /// <summary>With a weight of 1, 0.8 more on the index is a point more on 25%, and one unit more on 25 price units.</summary>
    [Fact]
    public void Greeks_AreTheSlopesOfTheBooksMoves()
    {
        OptionTerms call = Call with { VolatilityWeight = 1, Rate = 0.04 };
        PricedContracts priced = Price(
            On(call with { Model = OptionModel.Normal, Volatility = 25, Strike = 45 }, underlying: "B"),
            On(call with { FxRate = 1.3, Forward = 102 }),
            On(call with { Type = OptionType.Put, Strike = 90 }),
            On(null) with { Delta = 0.7 },
            On(null, underlying: "I")
        );
        double[] book = [5, -20, 30, 10, 0];
        const double Step = 0.001;
        double[] shifts = [Step, -Step, 0, 0];
        MoveReader reader = priced.Moves([shifts, shifts, [0, 0, 0.8 * Step, -0.8 * Step], new double[4]]).Open();

        ImmutableArray<Greeks> greeks = priced.Greeks(SparseVector.Of(book));

        Assert.Equal(["A", "B"], greeks.Select(each => each.Name));
        foreach ((Greeks each, int[] held) in greeks.Zip<Greeks, int[]>([[1, 2, 3], [0]]))
        {
            double Gain(int c) => held.Sum(j => book[j] * reader.Read(j)[c]);
            Assert.Equal((Gain(0) - Gain(1)) / (2 * Step), each.Delta, 1e-6);
            Assert.Equal((Gain(0) + Gain(1)) / (Step * Step), each.Gamma, 1e-5);
            Assert.Equal((Gain(2) - Gain(3)) / (2 * Step), each.Vega, 1e-6);
        }
    }

    [Fact]
    public void PricesWithNoTimeValue_GetOneWarning_WithTheWorstFirst()
    {
        OptionTerms deep = Call with { Volatility = null, Strike = 79.7 };
        Contract[] contracts = [.. Enumerable.Range(0, 9_000).Select(j => On(deep, j == 8_500 ? 15 : j == 7 ? 19 : 20.3))];

        var priced = new PricedContracts(MarketOf(contracts), Levels, new Worker(2, null, CancellationToken.None));

        Warning warning = Assert.Single(priced.Warnings);
        Assert.Equal(WarningCode.NoTimeValue, warning.Code);
        Assert.Contains("for 9,000 options: above all 'C8500', 'C7' and 'C0'.", warning.Text);
        Assert.Equal(0, priced.Option(8_999).Volatility);
    }

    [Fact]
    public void OptionsWithNoIndex_GetOneWarning()
    {
        OptionTerms still = Call with { VolatilityFactor = null };

        Warning warning = Assert.Single(Price(On(still with { Strike = 130 }), On(Call), On(null), On(still)).Warnings);

        Assert.Equal(WarningCode.NoVolatilityFactor, warning.Code);
        Assert.Contains("for 2 options: 'C3' and 'C0'.", warning.Text);
    }

    [Theory]
    [InlineData(100, 0.01, Value, 0, true)] // a placeholder
    [InlineData(100, 25, Value, 0, true)] // a percentage
    [InlineData(60, 0.01, 39.7, 0, true)] // below the intrinsic value
    [InlineData(60, 0.01, 39.7, 0.5, false)] // but within the spread
    [InlineData(60, 0.01, 40.05, 0, false)] // a tick away
    [InlineData(200, 0.25, 0.05, 0, false)] // the least tick, for something worthless
    [InlineData(100, 0.17, Value, 0, false)] // stale, and not far
    public void AVolatilityFarFromItsPrice_IsWarnedOf(double strike, double volatility, double price, double spread, bool warned)
    {
        Contract contract = On(Call with { Strike = strike, Volatility = volatility }, price) with { Spread = spread };

        Assert.Equal(warned ? [WarningCode.VolatilityMissesPrice] : [], Price(contract).Warnings.Select(each => each.Code));
    }
}
