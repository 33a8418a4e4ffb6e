using Closeout.Auctions;
using Closeout.Steps;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Auctions;

/// <summary>The rules of docs/auctions.md that an ordinary auction does not reach.</summary>
public class AuctionEdgeTests
{
    private static readonly Model Five = Observed(50, -40, 30, -25, -15);

    [Fact]
    public void TheLastLot_GoesToTheLargestRemainder_AndNotTheLargestBid() =>
        Assert.Equal([4, 1], Clearance.Clear([new("A", 5, 7), new("B", 1, 7)], 5, null).Select(bid => bid.Accepted));

    [Theory]
    [InlineData(10, 130, 0.5)]
    [InlineData(10, 115, 0.125)]
    [InlineData(0, 100.5, 1)]
    [InlineData(0, 100, 0)]
    [InlineData(0, 99, 0)]
    public void TheJuniorShare_RisesFromOneLotMarginToFive_OrAtOnceIfThereIsNone(double lotMargin, double bid, double junior)
    {
        var rules = new Juniorisation(new() { SeniorWithin = 1, JuniorBeyond = 5 }, lots: 4, price: 100, lotMargin);

        Assert.Equal((0, junior), rules.Shares(2, [new ClearedBid(new("A", 2, bid), accepted: 0)]));
    }

    [Fact]
    public void AmongManyEqualBidders_TheFirstListedWin()
    {
        Resolution result = Resolver.Resolve(
            Observed(60, -10, -10, -10, -10, -10, -10) with
            {
                Strategies = [Auction with { Lots = 3 }],
            }
        );

        Assert.Equal(["M1", "M2", "M3"], result.Strategies[0].Auction!.Winners.Select(winner => winner.Name));
    }

    [Fact]
    public void WinnersWhoseSharesCloseTheirPositions_AreLeftWithNoXva()
    {
        Resolution result = Resolver.Resolve(
            Observed(40, -20, -20) with
            {
                Strategies = [Auction with { Lots = 2 }],
                Credit = Support.Samples.Credit with { Precision = 0.3 },
            }
        );

        Assert.Equal(-result.XvaBefore[1..].Sum(firm => firm.Xva.Total), result.Strategies[0].CreditCost, 1e-9);
        Assert.True(result.Strategies[0].CreditCost < -1);
    }

    [Fact]
    public void ALoneBidder_IsPaidItsHighestBid()
    {
        // v(x) = ϱ·(20x)²/2 = 2x², so the last of four lots costs 2·(1 − 9/16).
        Model model = Observed(10, -10).WithParticipants(p => p with { Risk = new Entropic(0.01) }) with
        {
            Default = new DefaultEvent("D", []),
            Strategies = [Auction with { Lots = 4 }],
        };

        Near([3.5, 3.5], Desk.Prepare(model).Sweep(1).Cases.Select(each => each.Costs.CashCost), 1e-12);
    }

    [Fact]
    public void WithNoLotsAndNoCredit_ThePremiumIsTheLeastThatAnyBidderAsks()
    {
        Strategy away = Hedge with { On = "E" };

        Resolution result = Resolver.Resolve(
            RandomMarket(3) with
            {
                CcpRisk = new Entropic(1),
                Strategies = [away, away with { Name = "bids", Lots = 1 }],
            }
        );

        double[] asks = [.. result.Strategy("bids").Auction!.Bids.Select(bid => bid.Premium)];
        Assert.Equal(asks.Min(), result.Strategy("hedge").Premium, 1e-12);
        Assert.True(asks.Min() != 0 && asks.Min() < asks.Max() - 1e-6);
    }

    [Fact]
    public void AnOutsider_AsksForTheFundingOfTheWholeMargin_AndJoinsOnlyIfItWins()
    {
        Model model = Five with
        {
            Outsiders = [new Participant("Guest", new MomentReceivable(1, [0]))],
            Strategies = [Auction with { Lots = 1, Bidders = ["M1", "Guest"] }],
            Credit = Support.Samples.Credit with { Precision = 0.3 },
        };
        static double Ask(StrategyResult result) => result.Auction!.Bids.Single(bid => bid.Bidder == "Guest").Premium;

        StrategyResult funded = Resolver.Resolve(model).Strategies[0];

        Assert.Equal(
            0.25 * 0.15 * 100 * Normal.InvCDF(0, 1, 0.7),
            Ask(funded) - Ask(Resolver.Resolve(model with { Credit = null }).Strategies[0]),
            1e-9
        );
        Assert.Equal(["M1", "M2", "M3", "M4"], funded.Payers.Select(payer => payer.Name));
    }

    [Fact]
    public void TheGuideToTheReserve_IsTheLeastCashWithNoAuction_AndAFailureCountsTheUnsoldLots()
    {
        Model model = Five with
        {
            Outsiders = [new Participant("Guest", new MomentReceivable(1e4, [0]))],
            Strategies = [Auction with { Lots = 10 }, Liquidate, Liquidate with { Name = "wider", Invite = ["Guest"] }],
        };

        AuctionResult result = Desk.Prepare(model).Auction(bids: [new("M1", 2, 5), new("M2", 1, 6)]);

        Resolution priced = result.Waterfall.Resolution;
        Assert.Equal(("wider", priced.Strategy("wider").CashCost / 10), (result.Alternative, result.BreakEvenPricePerLot));
        Assert.StartsWith("The auction failed: 7 of 10 lots", priced.Warnings.Single(), StringComparison.Ordinal);
    }
}
