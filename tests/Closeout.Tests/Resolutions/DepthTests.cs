namespace Closeout.Tests.Resolutions;

/// <summary>What a result says of the depth that it rests on.</summary>
public class DepthTests
{
    [Fact]
    public void EveryGroundOfTheDepth_IsNamed()
    {
        Participant[] members =
        [
            new("M0", new ObservedPosition([50]) { HedgeCorrelation = 0.9 }),
            new("M1", new ObservedPosition([-40]) { HedgeCorrelation = 0.6 }),
            new("M2", new ObservedPosition([30]) { ResidualVolatility = 20 }),
            new("M3", new ObservedPosition([-40])) { Risk = new Entropic(0.1) },
        ];

        MarketDepth depth = Resolver
            .Resolve(Observed() with { Exchanges = [new Exchange("D", [.. members]) { Depth = 2 }] })
            .Depth[0];

        Assert.Equal((0.6, 0.9, 2), (depth.LowestHedgeCorrelation, depth.HighestHedgeCorrelation, depth.AppetiteScale));
        Assert.Equal(
            "Depth on D follows from the observed positions and assumed hedge correlations from 0.6 to 0.9 and the given "
                + "residual volatilities and the given risk aversions, times a depth of 2.",
            depth.Description
        );
    }

    [Fact]
    public void DepthFromReceivables_RestsOnNoAssumption()
    {
        MarketDepth depth = Resolver.Resolve(Support.Samples.Paper(new Entropic(1))).Depth[0];

        Assert.Equal(
            (false, "Depth on D follows from the given receivables and risk measures."),
            (depth.FromPositions, depth.Description)
        );
    }

    [Fact]
    public void AMatchedPriceImpact_IsGivenWithItsScale()
    {
        // Two hedgers with an aversion of 1 take 10 units for a fall of 4·10/2, which is four times too much.
        Model model = Observed(1, -1).WithParticipants(p => p with { Risk = new Entropic(1) });
        Exchange matched = model.Exchanges[0] with { PriceImpact = new PriceImpact("P", 10, 5), Depth = 2 };

        Assert.EndsWith(
            "with appetites scaled by 4 so that selling 10 of P moves its price by 5, times a depth of 2.",
            Resolver.Resolve(model with { Exchanges = [matched] }).Depth[0].Description,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void AtOtherDepths_CreditCostStillCounts()
    {
        // A guest deepens the market a little, but is all but sure to default.
        Model model = Observed(5, -400, 395) with
        {
            Outsiders = [new Participant("Guest", new MomentReceivable(1e6, [0])) { DefaultProbability = 0.9 }],
            Strategies = [Liquidate with { Name = "wider", Invite = ["Guest"] }, Liquidate],
            Credit = Support.Samples.Credit with { Precision = 0.1 },
        };

        Resolution result = Resolver.Resolve(model);

        Assert.True(result.Strategy("wider").MarketCost < result.Strategy("liquidate").MarketCost);
        Assert.Equal(["liquidate", "liquidate"], result.Recommendation.AtOtherDepths.Select(each => each.Best));
    }
}
