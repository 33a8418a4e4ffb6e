using Closeout.Stress;

namespace Closeout.Tests.Stress;

public class MixTests
{
    private static readonly ResolutionOptions AllIn = new() { RankBy = RankBy.AllIn };

    [Fact]
    public void BestLiquidationOverTwoExchanges_LeavesThemAtOnePrice()
    {
        Model model = Observed(50, -30, -20);
        Exchange other = new(
            "E",
            [new Participant("N1", new ObservedPosition([40])), new Participant("N2", new ObservedPosition([-40]))]
        )
        {
            Price = [99.8],
        };

        BestMix mix = MixOptimizer.Optimize(
            model with
            {
                Exchanges = [model.Exchanges[0], other],
                Strategies = [Liquidate, new Strategy("away", StrategyType.Liquidate) { On = "E" }],
            },
            AllIn
        );

        ImmutableArray<ExchangeEquilibrium> after = mix.Resolution.Strategies[0].After;
        Assert.Equal(2, mix.Strategy.Slices.Length);

        // Shares are found to a few millionths, and the whole book moves a price by about 4.
        Assert.Equal(after[0].Price[0], after[1].Price[0], 5e-5);
    }

    [Theory]
    [MemberData(nameof(Seeds), 8, MemberType = typeof(Support.Samples))]
    public void BestMix_IsNoDearerThanAnyPureOneOrAnyOnAGrid_AndCostsTheSameWhenPasted(int seed)
    {
        Model model = RandomMarket(seed);
        ImmutableArray<Strategy> grid =
        [
            .. Enumerable
                .Range(1, 9)
                .Select(k => new Strategy($"{k}", StrategyType.Mixed)
                {
                    Slices =
                    [
                        new Slice(StrategyType.Hedge, [k / 10.0]),
                        new Slice(StrategyType.Hedge, [1 - (k / 10.0)]) { On = "E" },
                    ],
                }),
        ];

        BestMix mix = MixOptimizer.Optimize(model, AllIn);

        double cost = mix.Resolution.Strategies[0].AllIn;
        Assert.True(cost <= Resolver.Resolve(model, AllIn).Strategies[0].AllIn + 1e-12);
        Assert.True(cost <= Resolver.Resolve(model with { Strategies = grid }, AllIn).Strategies[0].AllIn + 1e-9);
        Assert.Equal(cost, Resolver.Resolve(model with { Strategies = [mix.Strategy] }, AllIn).Strategies[0].AllIn);
    }

    [Fact]
    public void WithCredit_AuctioningAPartBeatsBothPureWays()
    {
        // Taker risk and market cost are both convex in the amount, so the best is inside.
        BestMix mix = MixOptimizer.Optimize(
            Observed(50, -30, -20) with
            {
                Strategies = [Liquidate, Auction],
                Credit = Support.Samples.Credit with { Precision = 0.02 },
            },
            AllIn
        );

        Assert.Equal([StrategyType.Liquidate, StrategyType.Auction], mix.Strategy.Slices.Select(slice => slice.Type));
        Assert.False(mix.Resolution.Strategies[1].TiedWithBest);
    }

    [Fact]
    public void AMix_GoesOnlyToTheBiddersThatTheModelInvites()
    {
        // M1 has by far the largest appetite, and is not invited.
        Model model = Observed(50, -90, 30, 10) with
        {
            Strategies = [Auction with { Bidders = ["M2", "M3"] }],
            Credit = Support.Samples.Credit with { Precision = 0.3 },
            RankBy = RankBy.Cash,
        };

        BestMix best = Desk.Prepare(model).Optimize();

        Assert.Equal(("auction", "M2"), best.Resolution.Strategies.Select(each => (each.Name, each.Taker)).Single());
    }

    [Fact]
    public void WhereNoMixHelps_TheModelsOwnStrategyIsReturned() =>
        Assert.Equal("liquidate", MixOptimizer.Optimize(Observed(50, -30, -20)).Strategy.Name);
}
