using Closeout.Auctions;
using Closeout.Stress;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Auctions;

/// <summary>Auctions on real bids. M0's book of 50 has a volatility of 100, and is sold in ten lots.</summary>
public class FireDrillTests
{
    /// <summary>The margin on one lot, at 0.99.</summary>
    private static readonly double LotMargin = 10 * Normal.InvCDF(0, 1, 0.99);

    /// <summary>
    /// Contributions of 40, 30, 20 and 10 make minimums of 6, 5, 3 and 2. M0 has nothing, and the stress is no move.
    /// </summary>
    private static readonly Model Drill = Observed(50, -40, 30, -25, -15)
        .WithParticipants(p =>
            p with
            {
                PostedMargin = 0,
                PostedContribution = p.Name == "M0" ? 0 : 50 - (10 * (p.Name[1] - '0')),
            }
        ) with
    {
        Outsiders = [new Participant("Guest", new MomentReceivable(1e4, [0]))],
        Strategies = [Liquidate, Auction with { Lots = 10 }],
        Waterfall = new() { PriceMoves = [0] },
    };

    [Theory]
    [InlineData(AuctionPricing.Uniform, 30, 20)]
    [InlineData(AuctionPricing.PayAsBid, 6, 20)]
    public void Bids_AreAcceptedFromTheLowestUp(AuctionPricing pricing, double first, double second)
    {
        AuctionResult result = Clear(
            new() { Pricing = pricing },
            new("M2", 5, 5),
            new("M1", 4, 2),
            new("M3", 3, 9),
            new("M1", 2, -1)
        );

        Assert.Equal([6, 4, 0, 0], result.Members.Select(member => member.Lots));
        Assert.Equal([first, second, 0, 0], result.Members.Select(member => member.Paid));
        Assert.Equal((10, 5, first + second, first + second), (result.Sold, result.PricePerLot, result.Premium, result.CashCost));
        Assert.Empty(result.Waterfall.Resolution.Warnings);
    }

    [Fact]
    public void EqualBids_ShareTheLastLots_ByLargestRemainderAndThenInOrder()
    {
        // Five lots are left for bids of 3, 3, 4 and 3: 1.15, 1.15, 1.54 and 1.15. Six leave a remainder for the first.
        int[] Won(int earlier) =>
            [
                .. Clear(new(), new("M4", 3, 7), new("M2", 3, 7), new("M3", 4, 7), new("M1", 3, 7), new("M1", earlier, 1))
                    .Bids.Skip(1)
                    .Select(bid => bid.Accepted),
            ];

        Assert.Equal([1, 1, 2, 1], Won(5));
        Assert.Equal([2, 1, 2, 1], Won(4));
    }

    [Theory]
    [InlineData(100, 150, 150.0)]
    [InlineData(100, 5, 100.0)]
    [InlineData(1, 3, null)]
    public void UnsoldLots_AreChargedTheGreatestOfThreePrices(double first, double second, double? charge)
    {
        AuctionResult result = Clear(new() { Reserve = first }, new("M1", 4, first), new("M2", 3, second));

        double expected = charge ?? result.ModelPricePerLot;
        Assert.Equal((first, expected), (result.PricePerLot, result.UnsoldPricePerLot));
        Assert.Equal((result.Sold * first) + ((10 - result.Sold) * expected), result.Premium, 1e-9);
        Assert.Equal(WarningCode.AuctionFailed, result.Waterfall.Resolution.CodedWarnings.Single().Code);
    }

    [Fact]
    public void NoBidAtAll_LeavesEveryMemberAbsent_AndChargesTheModelsPrice()
    {
        AuctionResult result = Clear(new());

        Assert.Equal((0, null), (result.Sold, result.PricePerLot));
        Assert.Equal(result.Waterfall.Resolution.Strategy("auction").CashCost, result.CashCost, 1e-9);
        Assert.Equal([40, 30, 20, 10], result.Members.Select(member => member.Absent));
    }

    [Fact]
    public void Contributions_AreCutByTheBids_AndPayTierByTier()
    {
        // M2 bids for 4 of its 5 lots. M3's gap of one lot margin is half junior; its dearer lots are past its minimum.
        AuctionResult result = Clear(
            new(),
            new("M1", 6, 2),
            new("M2", 4, 2.5),
            new("M3", 3, 2.5 + LotMargin),
            new("M3", 9, 900),
            new("M4", 2, 2.5 + (2 * LotMargin))
        );

        Assert.Equal([6, 5, 3, 2], result.Members.Select(member => member.Minimum));
        Near(
            [0, 0, 40, 6, 0, 24, 0, 10, 10, 0, 10, 0],
            result.Members.SelectMany(m => new[] { m.Absent, m.Junior, m.Senior }),
            1e-9
        );

        // The loss of 25 takes the absent 6, and then 19 of the junior 20.
        Near([0, 6, 9.5, 9.5], result.Waterfall.Survivors.Select(survivor => survivor.FromFund), 1e-9);
    }

    [Fact]
    public void OnlyInvitedMembers_HaveAMinimum()
    {
        Model model = Drill with
        {
            Strategies = [Auction with { Lots = 10, Bidders = ["Guest", "M2"] }],
            Auction = new() { Coverage = 9 },
        };

        AuctionResult result = Desk.Prepare(model).Auction(bids: [new("Guest", 10, 1)]);

        Assert.Equal(
            [("M1", 0, 40), ("M2", 10, 0), ("M3", 0, 20), ("M4", 0, 10), ("Guest", 0, 0)],
            result.Members.Select(m => (m.Name, m.Minimum, m.Senior))
        );
        Assert.Equal(WarningCode.FewBidders, result.Waterfall.Resolution.CodedWarnings.Single().Code);
    }

    [Fact]
    public void WithoutBids_ItIsTheAuctionOfARun_BesideLiquidation()
    {
        Desk desk = Desk.Prepare(Drill);
        Resolution run = desk.Resolve();

        AuctionResult result = desk.Auction();

        AuctionOutcome modelled = run.Strategy("auction").Auction!;
        Assert.Equal(modelled.Winners.Select(w => (w.Name, w.Lots)), result.Members.Select(m => (m.Name, m.Lots)));
        Near(
            [modelled.PricePerLot, run.Strategy("auction").CashCost, run.Strategy("liquidate").CashCost / 10, LotMargin],
            [result.PricePerLot!.Value, result.CashCost, result.BreakEvenPricePerLot, result.LotMargin],
            1e-9
        );
        Near(
            desk.Waterfall("auction").Survivors.Select(s => s.FromFund),
            result.Waterfall.Survivors.Select(s => s.FromFund),
            1e-9
        );
    }

    [Fact]
    public void AStrategyThatSellsSomeFirst_AddsThatCash()
    {
        var half = new Strategy("half", StrategyType.Mixed)
        {
            Slices = [new(StrategyType.Liquidate, [0.5]), new(StrategyType.Auction, [0.5])],
            Lots = 10,
        };

        AuctionResult result = Desk.Prepare(Drill with { Strategies = [half] }).Auction(bids: [new("M1", 5, 3), new("M2", 5, 3)]);

        double trading = 50 * (100 - result.Waterfall.Resolution.Strategies[0].After[0].Price[0]);
        double liquidation = Resolver.Resolve(Drill).Strategy("liquidate").CashCost;
        Near(
            [trading + 30, (liquidation - trading) / 10, LotMargin / 2],
            [result.CashCost, result.BreakEvenPricePerLot, result.LotMargin],
            1e-9
        );
    }

    [Theory]
    [MemberData(nameof(Seeds), 30, MemberType = typeof(Support.Samples))]
    public void Payments_AddUp(int seed)
    {
        var random = new Random(seed);
        var rules = new AuctionSettings { Pricing = (AuctionPricing)random.Next(2), Reserve = random.Next(5, 40) };
        Bid[] bids =
        [
            .. Enumerable
                .Range(0, random.Next(9))
                .Select(_ => new Bid($"M{random.Next(1, 5)}", random.Next(1, 6), 5 * random.Next(-1, 9))),
        ];

        AuctionResult result = Clear(rules, bids);

        WaterfallResult waterfall = result.Waterfall;
        Assert.Equal(
            Math.Min(10, bids.Where(bid => bid.Premium <= rules.Reserve).Sum(bid => bid.Lots)),
            result.Members.Sum(member => member.Lots)
        );
        Assert.Equal(
            result.Premium,
            result.Members.Sum(member => member.Paid) + ((10 - result.Sold) * (result.UnsoldPricePerLot ?? 0)),
            1e-9
        );
        Near([40, 30, 20, 10], result.Members.Select(member => member.Absent + member.Junior + member.Senior), 1e-12);
        Assert.Equal(Math.Max(0, result.CashCost), waterfall.Loss);
        Assert.Equal(waterfall.Loss, waterfall.Survivors.Sum(each => each.FromFund + each.Assessed) + waterfall.Uncovered);
        Assert.All(waterfall.Survivors, each => Assert.InRange(each.FromFund, 0, each.Contribution + 1e-9));
    }

    [Theory]
    [InlineData("bids[1].bidder", "no member of 'D' or outsider named 'M9'", "M9", 1, 1)]
    [InlineData("bids[1].bidder", "'M0' has defaulted", "M0", 1, 1)]
    [InlineData("bids[1].bidder", "'Guest' is not invited to bid in 'auction'", "Guest", 1, 1)]
    [InlineData("bids[1].lots", "1 or more", "M2", 0, 1)]
    [InlineData("bids[1].premium", "no finite number", "M2", 1, double.NaN)]
    public void ABadBid_IsNamed(string path, string message, string bidder, int lots, double premium)
    {
        ModelProblem problem = Assert
            .Throws<InvalidModelException>(() => Clear(new(), new("M1", 1, 1), new(bidder, lots, premium)))
            .Problems.Single();

        Assert.Equal(path, problem.Path);
        Assert.Contains(message, problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AStrategyWithNoLotsOrNothingLeft_IsRefused()
    {
        string Message(Model model, string? name) =>
            Assert.Throws<InvalidModelException>(() => Desk.Prepare(model).Auction(name)).Message;

        Assert.Contains("'liquidate' has no 'lots'", Message(Drill, "liquidate"), StringComparison.Ordinal);
        Assert.Contains(
            "leaves nothing to auction",
            Message(Drill with { Strategies = [Liquidate with { Lots = 3 }] }, null),
            StringComparison.Ordinal
        );
    }

    private static AuctionResult Clear(AuctionSettings rules, params Bid[] bids) =>
        Desk.Prepare(Drill with { Auction = rules }).Auction(null, bids);
}
