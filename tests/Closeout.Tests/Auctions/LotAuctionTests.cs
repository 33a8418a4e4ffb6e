using Closeout.Tests.Credit;
using Closeout.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Auctions;

/// <summary>Cash, and auctions on the model's own bids.</summary>
public class LotAuctionTests
{
    /// <summary>The expected shortfall of a standard normal at 0.975.</summary>
    private const double K = 2.3378027922014;

    public static TheoryData<int, Law> Books => Laws.InTurn(12);

    [Fact]
    public void OneLot_IsASecondPriceAuction()
    {
        // M0's book has a volatility of 100. A bidder whose position is q has a residual volatility of 1.5·|q|.
        static double Ask(double position) => K * (double.Hypot(1.5 * position, 100) - (1.5 * Math.Abs(position)));

        StrategyResult result = Only(Observed(50, -40, 30, -25, -15), Auction with { Lots = 1 });

        Assert.Equal(("M1", 1), result.Auction!.Winners.Select(winner => (winner.Name, winner.Lots)).Single());
        Near([Ask(30), Ask(30), Ask(40), 0], [result.Premium, result.CashCost, result.TakerRisk, result.Ftp], 1e-9);
        Near([Ask(40), Ask(30), Ask(25), Ask(15)], result.Auction.Bids.Select(bid => bid.Premium), 1e-9);
    }

    [Fact]
    public void EntropicBidders_AskForEachLotWhatItAddsToTheirVariance()
    {
        // v(x) = ϱ·(x·100)²/2, so the k-th of 5 lots costs 200·ϱ·(2k − 1): 2, 6, 10, 14 for M1, and 4, 12, 20 for M2.
        Model model = Observed(50, -30, -20).WithParticipants(p => p with { Risk = new Entropic(p.Name == "M1" ? 0.01 : 0.02) });

        StrategyResult result = Only(model, Auction with { Lots = 5 });

        Assert.Equal(["M1", "M2", "M1", "M1", "M2", "M1", "M2"], result.Auction!.Bids.Select(bid => bid.Bidder));
        Near([2, 4, 6, 10, 12, 14, 20], result.Auction.Bids.Select(bid => bid.Premium), 1e-9);
        Near([14, 70, 34], [result.Auction.PricePerLot, result.Premium, result.TakerRisk], 1e-9);
    }

    [Fact]
    public void EqualBids_GoToTheFirstBidderListed()
    {
        Model twins = Observed(40, -20, -20);

        string Winner(params string[] bidders) =>
            Only(twins, Auction with { Lots = 1, Bidders = [.. bidders] }).Auction!.Winners.Single().Name;

        Assert.Equal(("M1", "M2"), (Winner("M1", "M2"), Winner("M2", "M1")));
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(1)]
    [InlineData(1000)]
    public void BidsOnEitherSideOfAPowerOfTen_AreEqualToo(double bid)
    {
        // The book has a variance of 4, so an entropic bidder asks twice its aversion.
        Model model = Observed(1, -0.5, -0.5)
            .WithParticipants(p => p with { Risk = new Entropic(bid / 2 * (p.Name == "M1" ? 1 + 1e-12 : 1 - 1e-12)) });

        string Winner(params string[] bidders) =>
            Only(model, Auction with { Lots = 1, Bidders = [.. bidders] }).Auction!.Winners.Single().Name;

        Assert.Equal(("M1", "M2"), (Winner("M1", "M2"), Winner("M2", "M1")));
    }

    [Theory]
    [MemberData(nameof(Books))]
    public void ManyLots_TendToLiquidation(int seed, Law law)
    {
        Resolution result = Resolver.Resolve(
            RandomBook(seed, law) with
            {
                Strategies = [Liquidate, InLots("few", 10), InLots("many", 400)],
            }
        );

        StrategyResult sale = result.Strategy("liquidate");
        double Gap(string name) => Math.Abs((result.Strategy(name).Premium / sale.CashCost) - 1);

        // A lot is a step of 1/400 in a marginal cost, and the total cost is flat to first order at the best sharing.
        Assert.InRange(Gap("many"), 0, 0.02);
        Assert.True(result.Strategy("many").TakerRisk < result.Strategy("few").TakerRisk);
        Assert.InRange(result.Strategy("many").TakerRisk / sale.MarketCost, 1 - 1e-6, 1.002);
    }

    [Theory]
    [MemberData(nameof(Books))]
    public void AddingARival_NeverRaisesThePremium(int seed, Law law)
    {
        int lots = 1 + (seed * seed % 17);
        ImmutableArray<string> rivals = ["M3", "M1", "M5", "M2", "M4"];
        Model model = RandomBook(seed, law) with
        {
            Strategies = [.. Enumerable.Range(2, 4).Select(count => InLots($"{count}", lots) with { Bidders = rivals[..count] })],
        };

        Resolution result = Resolver.Resolve(model);

        double[] premiums = [.. model.Strategies.Select(strategy => result.Strategy(strategy.Name).Premium)];
        Assert.Equal(premiums.OrderDescending(), premiums);
        Assert.True(premiums[0] > premiums[^1]);
    }

    [Theory]
    [MemberData(nameof(Seeds), 10, MemberType = typeof(Support.Samples))]
    public void Cash_IsTheLossOnTheTradesPlusThePremium(int seed)
    {
        var sellAndHedgeAway = new Strategy("away", StrategyType.Partial)
        {
            On = "E",
            Liquidated = [0.3],
            Lots = 4,
        };

        Resolution result = Resolver.Resolve(RandomMarket(seed) with { Strategies = [Liquidate, Hedge, sellAndHedgeAway] });

        double Fall(string name) =>
            Dot(result.Book, result.Before[0].Price) - Dot(result.Book, result.Strategy(name).After[0].Price);
        StrategyResult away = result.Strategy("away");
        Near(
            [
                Fall("liquidate"),
                Fall("hedge") + result.Strategy("hedge").Premium,
                (0.3 * Fall("away")) + (4 * away.Auction!.PricePerLot),
            ],
            [result.Strategy("liquidate").CashCost, result.Strategy("hedge").CashCost, away.CashCost],
            1e-10
        );
        Assert.Equal((0, 4), (result.Strategy("liquidate").Premium, away.Auction.Winners.Sum(winner => winner.Lots)));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ABid_IncludesTheFundingOfItsMargin_IfMarginIsCalled(bool collateral)
    {
        Model model = Observed(50, -40, 30, -40) with
        {
            Credit = Support.Samples.Credit with { Collateral = collateral, Precision = 0.05 },
        };
        double Funding(double position) =>
            collateral ? 0.25 * 0.15 * 2 * Normal.InvCDF(0, 1, 0.7) * (Math.Abs(position + 50) - Math.Abs(position)) : 0;

        Dictionary<string, TakerResult> takers = Only(model, Auction).Takers.ToDictionary(taker => taker.Name);

        Near(
            [Funding(-40), Funding(30)],
            [takers["M1"].Premium - takers["M1"].TakerRisk, takers["M2"].Premium - takers["M2"].TakerRisk],
            1e-10
        );
    }

    [Theory]
    [MemberData(nameof(Seeds), 3, MemberType = typeof(Support.Samples))]
    public void OneLot_HasTheCreditCostOfItsWinnerAsTheTaker(int seed)
    {
        Strategy hedge = Hedge with { On = "E" };
        Model model = Networks.Random(seed) with { Strategies = [hedge, hedge with { Name = "lot", Lots = 1 }] };

        Resolution result = Resolver.Resolve(model with { Credit = model.Credit! with { Precision = 0.05 } });

        StrategyResult lot = result.Strategy("lot");
        TakerResult taker = result.Strategy("hedge").Takers.Single(each => each.Name == lot.Auction!.Winners.Single().Name);
        Near([taker.Cost + result.Porting!.Cost, taker.TakerRisk], [lot.AuctionCost, lot.TakerRisk], 1e-9);
        Assert.Equal(lot.Ftp, lot.Payers.Sum(payer => payer.Total), 1e-9);
    }

    [Fact]
    public void RankingByCash_ChoosesTheTakerThatAsksLeast()
    {
        Model model = PaperWithCredit(collateral: true, Conventions.Standard);

        Resolution result = Resolver.Resolve(
            model with
            {
                RankBy = RankBy.Cash,
                Credit = model.Credit! with { Precision = 0.05 },
            }
        );

        StrategyResult auction = result.Strategy("auction");
        Assert.Equal(auction.Takers.Min(taker => taker.Premium), auction.CashCost);
        Assert.Equal(result.Strategies.Min(each => each.CashCost), result.Strategies[0].CashCost, 1e-9);
    }

    [Theory]
    [InlineData("strategies[0].lots", "from 1 to 10,000 lots", 0)]
    [InlineData("strategies[0].lots", "from 1 to 10,000 lots", 10_001)]
    [InlineData("strategies[0].bidders", "a single bidder", 2, "M1")]
    [InlineData("strategies[0].bidders[1]", "no member of 'D' or outsider named 'X'", 2, "M1", "X")]
    [InlineData("strategies[0].bidders[1]", "'M0' has defaulted", 2, "M1", "M0")]
    [InlineData("strategies[0].bidders[1]", "appears twice", 2, "M1", "M1")]
    [InlineData("strategies[0].bidders[0]", "'M3' is a client", 2, "M3", "M1")]
    public void BadTerms_AreNamed(string path, string message, int lots, params string[] bidders)
    {
        Model model = Observed(50, -40, 30, -40)
            .WithParticipants(p => p.Name == "M3" ? p with { ClearsThrough = new FixedClearing([new("M1", 1)]) } : p);

        ModelProblem problem = Resolver
            .Validate(model with { Strategies = [Auction with { Lots = lots, Bidders = [.. bidders] }] })
            .Single();

        Assert.Equal(path, problem.Path);
        Assert.Contains(message, problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ALoneSurvivor_IsRefusedInARun_AndFlaggedInASweep()
    {
        Model model = Observed(50, -40, -10) with { Strategies = [Auction with { Lots = 2 }] };

        ModelProblem problem = Resolver.Validate(model with { Default = new DefaultEvent("D", ["M0", "M1"]) }).Single();
        Warning warning = Desk.Prepare(model).Sweep(2).Warnings.Single();

        Assert.Equal(("strategies[0].lots", WarningCode.FewBidders), (problem.Path, warning.Code));
        Assert.StartsWith("In 3 cases", warning.Text, StringComparison.Ordinal);
    }

    private static Strategy InLots(string name, int lots) => new(name, StrategyType.Auction) { Lots = lots };

    private static StrategyResult Only(Model model, Strategy strategy) =>
        Resolver.Resolve(model with { Strategies = [strategy] }).Strategies[0];

    /// <summary>Six members with observed positions at the mean price, under one risk measure.</summary>
    private static Model RandomBook(int seed, Law law)
    {
        var random = new Random(seed);
        EllipticalMarket moments = Market(random, law == Law.Scenarios ? 1 : 3);
        Market market = law switch
        {
            Law.Normal => moments,
            Law.Student => moments with { DegreesOfFreedom = 5 },
            _ => new ScenarioMarket(
                moments.Assets,
                [
                    [.. random.Normals(60).Select(Math.Exp)],
                ]
            ),
        };
        ImmutableArray<double>[] positions = [.. Enumerable.Range(0, 5).Select(_ => random.Normals(market.Assets.Length, 10))];
        positions = [.. positions, [.. market.Assets.Select((_, j) => -positions.Sum(position => position[j]))]];
        return new Model(
            market,
            [new Exchange("D", [.. positions.Select((position, i) => new Participant($"M{i}", new ObservedPosition(position)))])],
            new DefaultEvent("D", ["M0"])
        );
    }
}
