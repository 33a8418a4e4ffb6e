using Closeout.Stress;

namespace Closeout.Tests.Resolutions;

public class RecommendationTests
{
    /// <summary>By FTP the auction is free. By the all-in cost and by cash, liquidation is cheaper.</summary>
    private static readonly Model Book = Observed(50, -40, 30, -25, -15) with
    {
        Strategies = [Auction with { Lots = 1 }, Liquidate],
    };

    [Fact]
    public void WithNoRanking_TheOrderIsByFtp_AndTheRecommendationByTheAllInCost()
    {
        Resolution result = Resolver.Resolve(Book);

        Recommendation advice = result.Recommendation;
        Assert.Equal((RankBy.Ftp, "auction"), (result.RankBy, result.Strategies[0].Name));
        Assert.Equal((RankBy.AllIn, "liquidate", "auction"), (advice.Choice.By, advice.Choice.Strategy, advice.Next!.Strategy));
        Assert.Equal((RankBy.Ftp, "auction"), advice.Otherwise.Select(other => (other.By, other.Strategy)).Single());
        Assert.Equal(result.Strategy("liquidate").Costs, advice.Choice.Costs);
        Assert.Equal(Waterfall.Run(Book, "liquidate").Reach, advice.Reach);
    }

    [Theory]
    [InlineData(RankBy.Ftp, null, RankBy.Ftp, "auction")]
    [InlineData(RankBy.Cash, null, RankBy.Cash, "liquidate")]
    [InlineData(RankBy.AllIn, RankBy.Ftp, RankBy.Ftp, "auction")]
    [InlineData(null, RankBy.AllIn, RankBy.AllIn, "liquidate")]
    public void ANamedRanking_OrdersAndRecommends_AndTheUsersWins(RankBy? model, RankBy? user, RankBy followed, string best)
    {
        WaterfallResult result = Waterfall.Run(
            Book with
            {
                RankBy = model,
            },
            null,
            user is { } named ? new() { RankBy = named } : null
        );

        StrategyChoice choice = result.Resolution.Recommendation.Choice;
        Assert.Equal((followed, followed, best, best), (result.Resolution.RankBy, choice.By, choice.Strategy, result.Strategy));
        Assert.Empty(result.Resolution.Warnings);
    }

    [Fact]
    public void EveryStressTest_SaysSo_WhenTheFtpPicksAnotherStrategy()
    {
        Desk desk = Desk.Prepare(Book);

        ImmutableArray<Warning>[] warnings =
        [
            desk.Waterfall().Resolution.CodedWarnings,
            desk.Sweep(1).Warnings,
            desk.Sensitivity(Assumption.Depth, [1, 2]).Warnings,
            desk.Reverse().Warnings,
        ];

        Assert.All(warnings, each => Assert.Contains(each, warning => warning.Code == WarningCode.RankedByFtp));
        Assert.Empty(desk.Waterfall("auction").Resolution.Warnings);
        Assert.Equal("liquidate", desk.RecommendedWaterfall().Strategy);
    }

    [Fact]
    public void ASweep_RecommendsForItsDearestDefault()
    {
        Recommendation alone = Resolver.Resolve(Book).Recommendation;

        SweepRecommendation advice = Desk.Prepare(Book).Sweep(1).Recommendation!;

        Assert.Equal(("M0", RankBy.AllIn, "liquidate"), (advice.Members.Single(), advice.By, advice.Strategy));
        Assert.Equal((alone.Choice.Costs.CashCost, alone.Reach), (advice.CashCost, advice.Reach));
    }

    [Fact]
    public void TheRecommendedTaker_IsTheOneThatItsRankingWouldChoose()
    {
        Model model = PaperWithCredit(collateral: false, Conventions.Standard) with { Strategies = [Auction] };
        model = model with { Credit = model.Credit! with { Precision = 0.05 } };

        Resolution unnamed = Resolver.Resolve(model);

        StrategyResult allIn = Resolver.Resolve(model with { RankBy = RankBy.AllIn }).Strategies[0];
        Assert.Equal((allIn.Taker, allIn.Costs), (unnamed.Recommendation.Choice.Taker, unnamed.Recommendation.Choice.Costs));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheCashAtOtherDepths_IsThatOfARunAtEach(bool credit)
    {
        Model model = Book with
        {
            Strategies = [Auction with { Lots = 6 }],
            Credit = credit ? Support.Samples.Credit with { Precision = 0.05 } : null,
        };
        double CashAt(double correlation) =>
            Resolver
                .Resolve(
                    model.WithParticipants(p =>
                        p with
                        {
                            Exposure = (ObservedPosition)p.Exposure with { HedgeCorrelation = correlation },
                        }
                    )
                )
                .Strategies[0]
                .CashCost;

        ImmutableArray<DepthCase> cases = Resolver.Resolve(model).Recommendation.AtOtherDepths;

        Near(
            [0.5, CashAt(0.5), 0.95, CashAt(0.95)],
            cases.SelectMany(each => new[] { each.HedgeCorrelation, each.CashCost }),
            1e-9
        );
    }

    [Fact]
    public void AChoiceThatRestsOnDepth_IsSeenToChange()
    {
        // Selling away costs ϱ·100²/2 = 100 at any hedge correlation. At home it costs 30, 65 and 119 at 0.5, 0.8 and 0.95.
        var away = new Exchange("E", [new Participant("N", new ObservedPosition([0])) { Risk = new Entropic(0.02) }]);
        Model model = Book with
        {
            Exchanges = Book.Exchanges.Add(away),
            Strategies = [Liquidate, Liquidate with { Name = "away", On = "E" }],
        };

        Recommendation advice = Resolver.Resolve(model).Recommendation;

        Assert.Equal(
            ["liquidate", "liquidate", "away"],
            advice.AtOtherDepths.Select(each => each.Best).Prepend(advice.Choice.Strategy)
        );
    }

    [Fact]
    public void DepthThatIsGivenOrMatched_HasNoOtherCases()
    {
        Model matched = Book with { Exchanges = [Book.Exchanges[0] with { PriceImpact = new("P", 10, 0.1) }] };

        Assert.Empty(Resolver.Resolve(matched).Recommendation.AtOtherDepths);
        Assert.Empty(Resolver.Resolve(Support.Samples.Paper(new Entropic(1))).Recommendation.AtOtherDepths);
    }

    [Theory]
    [MemberData(nameof(Seeds), 10, MemberType = typeof(Support.Samples))]
    public void ASliceOfNothing_IsNoSlice(int seed)
    {
        Slice all = new(StrategyType.Liquidate, [1]);
        Strategy With(string name, Slice nothing) => new(name, StrategyType.Mixed) { Slices = [all, nothing] };
        Model model = RandomMarket(seed) with
        {
            Strategies =
            [
                Liquidate,
                new Strategy("all", StrategyType.Partial) { Liquidated = [1] },
                With("hedge", new(StrategyType.Hedge, [0])),
                With("guest", new(StrategyType.Liquidate, [0]) { On = "E", Invite = ["Guest"] }),
                With("auction", new(StrategyType.Auction, [0])),
            ],
        };

        Resolution result = Resolver.Resolve(model, new() { MarketOnly = true });

        Assert.Equal(5, result.Strategies.Length);
        Assert.Single(result.Strategies.Select(each => (each.Costs, each.Participants.Length)).Distinct());
    }

    [Fact]
    public void NewcomersGains_AreWhatTheyWouldMakeWithNoDefault()
    {
        // Among entropic hedgers, total risk is (Σβ)²σ²/2 over the total tolerance. The guest's β is 10, and its tolerance 1.
        Model model = Observed(3, -1, -2).WithParticipants(p => p with { Risk = new Entropic(1) }) with
        {
            Outsiders = [new Participant("Guest", new MomentReceivable(400, [40])) { Risk = new Entropic(1) }],
            Strategies = [Liquidate, Liquidate with { Name = "guest", Invite = ["Guest"] }],
        };

        Resolution result = Resolver.Resolve(model);

        Near([0, 200 - (200 / 4.0)], [result.Strategy("liquidate").NewcomerGain, result.Strategy("guest").NewcomerGain], 1e-9);
    }

    [Fact]
    public void AHedgingClearingHouse_IsANewcomerToo()
    {
        // The paper's 15 members have Σβ = 9.6, and the clearing house raises their tolerance from 15 to 16.
        Resolution result = Resolver.Resolve(Support.Samples.Paper(new Entropic(1)));

        Assert.Equal(0.5 * 0.04 * 9.6 * 9.6 * ((1 / 15.0) - (1 / 16.0)), result.Strategy("hedge").NewcomerGain, 1e-12);
    }

    [Fact]
    public void TheBestMix_HasNoSliceUnderOnePercent()
    {
        // The far exchange is thin, so any slice there is dear, but it lets in a guest with much to gain.
        var thin = new Exchange("E", [new Participant("N", new MomentReceivable(4e4, [0])) { Risk = new Entropic(0.05) }]);
        Model model = Book with
        {
            Exchanges = Book.Exchanges.Add(thin),
            Outsiders = [new Participant("Guest", new MomentReceivable(1e5, [600])) { Risk = new Entropic(0.05) }],
            Strategies = [Liquidate, new Strategy("away", StrategyType.Liquidate) { On = "E", Invite = ["Guest"] }],
            RankBy = RankBy.AllIn,
        };

        BestMix mix = MixOptimizer.Optimize(model);

        Assert.Equal([0.99, 0.01], mix.Strategy.Slices.Select(slice => slice.Fraction[0]));
        Assert.True(mix.Resolution.Strategies[0].NewcomerGain > 1000);
    }
}
