using Closeout.Auctions;
using Closeout.Plans;
using Closeout.Stress;

namespace Closeout.Tests.Plans;

/// <summary>The plan in the other analyses.</summary>
public class FollowingThePlanTests
{
    /// <summary>M0 holds ten days' worth of one contract, and M1 a little the other way.</summary>
    private static readonly Model Thin = PlanSamples.Book(
        OneAsset(100, 4) with
        {
            HorizonDays = 2,
            Contracts = [new Contract { Volume = 400, Spread = 0.1 }],
        },
        new StandardDeviation(2.5),
        2000,
        [1000],
        [-100],
        [-300]
    ) with
    {
        Strategies = [Liquidate, Auction with { Lots = 4 }],
        Plan = new PlanSettings { Lots = 4, Bidders = ["M2", "M3"] },
    };

    [Fact]
    public void AResolutionAndAWaterfall_GiveThePlansFigures()
    {
        PlanOutcome plan = Thin.Plan().Outcome;

        WaterfallResult waterfall = Desk.Prepare(Thin).Waterfall("plan");

        Assert.Equal(("plan", plan.CashCost), (waterfall.Strategy, waterfall.StrategyCost));
        Assert.Equal(plan.Loss, waterfall.Loss, 1e-9);
        Assert.Equal(plan.CashCost, Resolver.Resolve(Thin).Plan!.Outcome.CashCost);
    }

    [Fact]
    public void AStrategyNamedPlan_ComesFirst()
    {
        Model model = Thin with { Strategies = [Liquidate with { Name = "plan" }] };

        Assert.Equal(Resolver.Resolve(model).Strategies[0].CashCost, Desk.Prepare(model).Waterfall("plan").StrategyCost);
    }

    [Fact]
    public void RealBidsOnThePlan_ReplaceOnlyItsPremium()
    {
        PlanResult plan = Thin.Plan();

        AuctionResult auction = Desk.Prepare(Thin).Auction("plan", [new("M2", 3, 50), new("M3", 2, 70)]);

        Assert.Equal(plan.Outcome.TradingCost + (4 * 70), auction.CashCost, 1e-9);
        Assert.Equal(plan.Auction!.PricePerLot, auction.ModelPricePerLot, 1e-9);
        Assert.Equal(plan.Waterfall.StressLoss, auction.Waterfall.StressLoss, 1e-9);

        // 700 are left, at a volatility of 2 each, and margin is at 99%.
        Assert.Equal(2.3263478740 * 2 * 700 / 4, auction.LotMargin, 1e-4);
        Assert.DoesNotContain(auction.Waterfall.Resolution.CodedWarnings, each => each.Code == WarningCode.PlanNotFollowed);
        Assert.Throws<InvalidModelException>(() => Desk.Prepare(Thin).Auction("plan", [new("M1", 1, 50)]));
    }

    [Fact]
    public void BidsWithNoStrategyNamed_SayWhichPackageTheyAreFor()
    {
        string[] Warnings(string? strategy) =>
            [
                .. Desk.Prepare(Thin)
                    .Auction(strategy, [new("M2", 3, 50), new("M3", 2, 70)])
                    .Waterfall.Resolution.CodedWarnings.Where(each => each.Code == WarningCode.PlanNotFollowed)
                    .Select(each => each.Text),
            ];

        Assert.Contains("the package of 'auction': the whole book, unhedged", Warnings(null).Single(), StringComparison.Ordinal);
        Assert.Empty(Warnings("auction"));
    }

    [Fact]
    public void APlanThatIsNotFeasible_IsLeftOutWithAWarning_AndIsAnErrorWhereItIsNamed()
    {
        Desk desk = Desk.Prepare(Thin with { Plan = new PlanSettings { Auction = false } });

        Assert.Null(desk.Resolve().Plan);
        Assert.Contains("needs 10 days", desk.Resolve().Warnings.Single(), StringComparison.Ordinal);
        Assert.Equal("plan.auction", Assert.Throws<InvalidModelException>(() => desk.Waterfall("plan")).Problems[0].Path);
    }

    [Theory]
    [InlineData(0, 2, true)]
    [InlineData(0, 1, false)]
    [InlineData(1, 2, false)]
    public void AccountsPooledFromTheStart_AreWarnedOf(double delay, int defaulters, bool warned)
    {
        Model model = Thin with
        {
            Default = new DefaultEvent("D", [.. new[] { "M0", "M1" }[..defaulters]]),
            Plan = Thin.Plan with { Delay = delay },
        };

        Assert.Equal(warned, model.Plan().Warnings.Any(warning => warning.Code == WarningCode.AccountsPooled));
    }

    /// <summary>Held for four days, the book can lose √2 times its margin, which is for two.</summary>
    [Fact]
    public void TheMarginGap_RisesAsVolumeVanishes()
    {
        PlanCase At(double volume) =>
            Desk.Prepare(Thin with { Market = Thin.Market with { Contracts = [new Contract { Volume = volume }] } })
                .SweepPlans(1)
                .Cases.Single(each => each.Members[0] == "M0");

        PlanCase frozen = At(1e-6);

        Assert.Equal(((Math.Sqrt(2) - 1) * frozen.Margin) + frozen.Outcome.CashCost, frozen.MarginGap, 1e-3);
        Assert.True(At(400).MarginGap < frozen.MarginGap);
    }
}
