namespace Closeout.Tests.Strategies;

public class ObservedPositionTests
{
    /// <summary>The normal law's expected shortfall at 0.975.</summary>
    private const double K = 2.3378027922014;

    [Theory]
    [InlineData(0.8)]
    [InlineData(0.95)]
    public void Liquidation_MatchesTheClosedFormOfOneRiskMeasure(double correlation)
    {
        Model model = Observed(30, -10, -40, 20)
            .WithParticipants(p => p with { Exposure = (ObservedPosition)p.Exposure with { HedgeCorrelation = correlation } });

        StrategyResult strategy = Resolver.Resolve(model).Strategy("liquidate");

        // Survivors act as one hedger whose residual volatility is the sum of theirs.
        double residual = 2 * 70 * Math.Sqrt(1 - (correlation * correlation)) / correlation;
        Assert.Equal(K * (double.Hypot(residual, 60) - residual), strategy.MarketCost, 1e-9);
        Assert.Equal(100 - (2 * K * 60 / double.Hypot(residual, 60)), strategy.After[0].Price[0], 1e-10);
    }

    [Fact]
    public void AnObservedPrice_IsTheEquilibrium()
    {
        Model model = Observed(30, -10, -20, 0).WithParticipants(p => p.Name == "M1" ? p with { Risk = new Entropic(0.1) } : p);
        model = model with
        {
            Exchanges = [model.Exchanges[0] with { Price = [99] }],
            Default = new DefaultEvent("D", ["M3"]),
            Strategies = [Liquidate],
        };

        Resolution result = Resolver.Resolve(model);

        // The defaulter holds nothing, so solving afresh must find the observed market again.
        Near(
            [99, 30, -10, -20],
            [
                result.Strategies[0].After[0].Price[0],
                .. result.Strategies[0].After[0].Positions.Select(holding => holding.Position[0]),
            ],
            1e-9
        );
        Assert.True(result.Before[0].OptimalityResidual < 1e-12);
    }

    [Fact]
    public void APriceThatNoHedgerWouldAccept_IsRefused()
    {
        Model model = Observed(30, -30);

        var failure = Assert.Throws<InvalidModelException>(() =>
            Resolver.Resolve(model with { Exchanges = [model.Exchanges[0] with { Price = [90] }] })
        );

        Assert.Equal("exchanges[0].price", failure.Problems.Single().Path);
    }

    [Fact]
    public void PerfectHedgers_ShareEquallyAtTheCap_AndTheResultSaysSo()
    {
        Model model = Observed(30, -10, -20)
            .WithParticipants(p => p with { Exposure = (ObservedPosition)p.Exposure with { HedgeCorrelation = 1 } });

        Resolution result = Resolver.Resolve(model with { Strategies = [Liquidate] });

        ExchangeEquilibrium after = result.Strategies[0].After[0];
        Near([100 - (2 * K), 5, -5], [after.Price[0], .. after.Positions.Select(holding => holding.Position[0])], 1e-10);
        Assert.False(after.Unique);
        Assert.Contains("may not be unique", result.Warnings.Single(), StringComparison.Ordinal);
    }

    [Fact]
    public void AlmostNoDepth_StillClears()
    {
        Model model = Observed(1e12, -1e12, 0)
            .WithParticipants(p =>
                p with
                {
                    Exposure = (ObservedPosition)p.Exposure with { ResidualVolatility = p.Name == "M1" ? 1e-6 : 3e-6 },
                }
            );

        ExchangeEquilibrium after = Resolver.Resolve(model).Strategy("liquidate").After[0];

        Assert.True(after.Converged);
        Assert.Equal(0.75, after.Position("M2")[0] / 1e12, 1e-12);
    }

    [Fact]
    public void PriceImpact_ScalesAppetitesToMatch()
    {
        Model model = Observed(30, -10, -20);

        Resolution result = Resolver.Resolve(
            model with
            {
                Exchanges = [model.Exchanges[0] with { PriceImpact = new PriceImpact("P", 10, 0.5) }],
            }
        );

        // θ = 0.5/σ must satisfy depth·Σs·θ/√(k² − θ²) = 10σ, where Σs = 0.75·60σ.
        Assert.Equal(20 * Math.Sqrt((K * K) - 0.0625) / (0.25 * 90), result.Depth[0].AppetiteScale, 1e-8);
    }

    [Fact]
    public void PriceImpact_BeyondTheCapOnThePriceOfRisk_IsRefused()
    {
        Model model = Observed(30, -30);

        var failure = Assert.Throws<InvalidModelException>(() =>
            Resolver.Resolve(model with { Exchanges = [model.Exchanges[0] with { PriceImpact = new PriceImpact("P", 10, 5) }] })
        );

        Assert.Contains("the most that it moves at any depth is about 4.67561", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void VolatilityScale_IsTheSameAsAWiderCovariance()
    {
        Model model = Observed(30, -10, -20);

        Assert.Equal(
            Resolver.Resolve(model with { Market = OneAsset(100, 36) }).Strategies[0].Ftp,
            Resolver.Resolve(model with { Market = model.Market with { VolatilityScale = 3 } }).Strategies[0].Ftp,
            1e-10
        );
    }
}
