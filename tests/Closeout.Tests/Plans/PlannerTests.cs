using Closeout.Plans;
using Closeout.Tests.Support;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Plans;

public class PlannerTests
{
    private static readonly StandardDeviation Risk = new(2.5);

    /// <summary>A liquid future, a thin stock that moves with it, and a stock that does not trade.</summary>
    private static readonly Model Desk3 = PlanSamples.Book(
        new EllipticalMarket(
            ["Future", "Thin", "Dead"],
            [100, 40, 10],
            [
                [4, 1.8, 0.5],
                [1.8, 1, 0.25],
                [0.5, 0.25, 0.25],
            ]
        )
        {
            HorizonDays = 2,
            Contracts =
            [
                new Contract
                {
                    Volume = 1e5,
                    Spread = 0.01,
                    Multiplier = 10,
                },
                new Contract
                {
                    Volume = 1001,
                    Spread = 0.1,
                    Multiplier = 100,
                },
                new Contract { Spread = 0.4 },
            ],
        },
        Risk,
        100_000,
        [0, 500_000, 30_000],
        [20_000, -100_000, 0],
        [-5000, -150_000, -10_000]
    );

    public static TheoryData<int> Seeds => Samples.Seeds(12);

    [Fact]
    public void AThinBook_IsHedgedFirst_AndSoldAtItsCap()
    {
        PlanResult plan = Desk3.Plan();

        Order hedge = plan.Orders.First(order => order.Asset == "Future");
        Assert.Equal((1, true, false), (hedge.Day, hedge.OpensPosition, hedge.AtCap));
        Assert.Equal(
            [(-250, true, false), (-250, true, false), (-250, true, false)],
            plan.Orders.Where(order => order.Asset == "Thin")
                .Select(order => ((int)order.Contracts, order.AtCap, order.OpensPosition))
        );
        Assert.Equal(
            (30_000, null),
            plan.Package.Where(item => item.Asset == "Dead").Select(item => (item.Contracts, item.DaysToSell)).Single()
        );
        Assert.Equal(Math.Ceiling(5000 / 250.25), plan.Package.Single(item => item.Asset == "Thin").DaysToSell);
        Assert.Equal([1, 2, 3, 4, 5], plan.Horizons.Select(horizon => horizon.Days));
    }

    [Fact]
    public void TheAlternatives_AreWhatTheirNamesSay()
    {
        PlanResult plan = Desk3.Plan();

        double[] atCap = [0, -25_025, 0];
        double[] nothing = [0, 0, 0];
        Assert.Equal(PlanSamples.Objective(Desk3, [atCap, atCap, atCap]), plan.Alternatives[0].Objective, 1e-6);
        Assert.Equal(PlanSamples.Objective(Desk3, [nothing, nothing, nothing]), plan.Alternatives[1].Objective, 1e-6);
        Assert.All(plan.Alternatives[..2], other => Assert.True(plan.Outcome.Objective < 0.9 * other.Objective));

        // Auctioning everything is the strategy of that name.
        Model auction = Desk3 with
        {
            Strategies = [new Strategy("lots", StrategyType.Auction) { Lots = 10 }],
        };
        Assert.Equal(Resolver.Resolve(auction).Strategies[0].CashCost, plan.Alternatives[1].CashCost, 1e-6);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.5, 0.5)]
    [InlineData(3, 3)]
    public void AuctioningAtOnce_BearsTheDelayOrOneDay(double delay, double atRisk)
    {
        Model model = Desk3 with { Plan = new() { Delay = delay }, Waterfall = new() { StressLevel = 0.999 } };

        PlanResult plan = model.Plan();

        PlanOutcome atOnce = plan.Alternatives[^1];
        double volatility = Math.Sqrt((500_000.0 * 500_000) + (2 * 0.25 * 500_000 * 30_000) + (0.25 * 30_000 * 30_000));
        Assert.Equal("auction at once", atOnce.Name);
        Assert.Equal(PlanSamples.Objective(model with { Plan = new() { Delay = atRisk } }, []), atOnce.Objective, 1e-6);
        Assert.Equal(plan.Alternatives[1].CashCost, atOnce.CashCost);
        Assert.Equal(atOnce.CashCost + (Normal.InvCDF(0, 1, 0.999) * volatility * Math.Sqrt(atRisk / 2)), atOnce.Loss, 1e-4);
    }

    [Fact]
    public void EachDaysStressLoss_IsThatOfItsBookAtOnce()
    {
        StressScenario[] stresses = [new("fall", [-10, -5, -1]), new("squeeze", [10, 0, 0])];

        PlanResult named = (Desk3 with { Waterfall = new() { Scenarios = [.. stresses] } }).Plan();
        PlanResult atQuantile = (Desk3 with { Waterfall = new() { StressLevel = 0.99 } }).Plan();

        // The book loses in the fall, and its hedge loses in the squeeze.
        Assert.Equal((5 * 500_000) + 30_000, named.Days[0].StressLoss);
        Assert.Equal(-10 * 10 * named.Package.Single(item => item.Asset == "Future").Contracts, named.Days[^1].StressLoss);
        Assert.All(
            atQuantile.Days,
            day => Assert.Equal(Normal.InvCDF(0, 1, 0.99) * Math.Sqrt(2) * day.Volatility, day.StressLoss, 1e-4)
        );
    }

    [Theory]
    [InlineData(10, new[] { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 })]
    [InlineData(40, new[] { 1, 5, 10, 40 })]
    public void ALongPlan_HasOnlyAFewHorizons(int days, int[] expected)
    {
        PlanResult plan = (Desk3 with { Plan = new() { Days = days } }).Plan();

        Assert.Equal(expected, plan.Horizons.Select(horizon => horizon.Days));
        Assert.Equal(
            (Desk3 with { Plan = new() { Days = 5 } }).Plan().BestObjective,
            plan.Horizons.Single(horizon => horizon.Days == 5).Objective
        );
    }

    /// <summary>
    /// Both outsiders would pay to be long the second asset. Whatever they hold, entropic bidders' cost beyond its value and
    /// slope at 0 is ϱ·xᵀΓx/2 over their number.
    /// </summary>
    [Fact]
    public void OutsidersWhoWantAnAsset_DoNotMakeThePlanBuyIt()
    {
        const double Aversion = 1e-4;
        var market = new EllipticalMarket(
            ["Held", "Wanted"],
            [100, 50],
            [
                [16, 0],
                [0, 4],
            ]
        )
        {
            HorizonDays = 2,
            Contracts = [new Contract { Volume = 1000 }, new Contract { Volume = 1e5 }],
        };
        Participant Outsider(string name, double covariance) =>
            new(name, new MomentReceivable(5e9, [0, covariance])) { Risk = new Entropic(Aversion) };
        Model model = PlanSamples.Book(market, new Entropic(Aversion), 1, [2000, 0], [-600, 500]) with
        {
            Outsiders = [Outsider("O1", -40_000), Outsider("O2", -10_000)],
            Plan = new() { Bidders = ["O1", "O2"] },
        };

        PlanResult plan = model.Plan();

        double left = plan.Holdings[^1][0];
        Assert.DoesNotContain(plan.Orders, order => order.Asset == "Wanted");
        Assert.Equal(Aversion * 16 * left * left / 2 / 2, plan.Outcome.BiddersCost, 1e-4);
    }

    [Fact]
    public void OneDefaultersStressLoss_IsTheQuantileOfThePlansOwnRisk()
    {
        PlanResult plan = (Desk3 with { Waterfall = new() { StressLevel = 0.999 } }).Plan();

        Assert.Equal(Normal.InvCDF(0, 1, 0.999) * plan.Outcome.Risk / Risk.Multiplier, plan.Waterfall.StressLoss, 1e-4);
        Assert.Equal(plan.Outcome.TradingCost + (10 * plan.Auction!.PricePerLot), plan.Outcome.CashCost, 1e-6);
        Assert.Equal(plan.Waterfall.StressLoss + plan.Outcome.CashCost, plan.Waterfall.Loss, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Orders_AreWhole_WithinTheCaps_AndFollowThePlan(int seed)
    {
        Model model = PlanSamples.Random(seed);

        PlanResult plan = model.Plan();

        Assert.All(plan.Orders, order => Assert.Equal(Math.Round(order.Contracts), order.Contracts));
        Assert.All(plan.Orders, order => Assert.InRange(order.ShareOfVolume, 0, model.Plan.Participation));
        foreach ((int j, string asset) in plan.Assets.Index())
        {
            double left = plan.Package.SingleOrDefault(item => item.Asset == asset)?.Contracts ?? 0;
            Assert.Equal(plan.Book[j] + plan.Orders.Where(order => order.Asset == asset).Sum(order => order.Contracts), left);
            Assert.Equal(plan.Holdings[^1][j], left, (double)model.Plan.Days);
        }
    }

    [Fact]
    public void Scenarios_ArePlannedAsANormalLawWithTheirCovariance_AndAWarningSaysSo()
    {
        ImmutableArray<Contract> contracts = [new Contract { Volume = 2000, Spread = 0.02 }];
        EllipticalMarket normal = Samples.OneAsset(100, 2.5) with { HorizonDays = 2, Contracts = contracts };
        Model model = PlanSamples.Book(normal, Risk, 1, [900], [-500]) with { Plan = new() { Auction = false } };
        Participant Member(string name, double position) => new(name, new ObservedPosition([position]));
        Model onScenarios = model with
        {
            Market = new ScenarioMarket(
                normal.Assets,
                [
                    [98, 99, 101, 102],
                ]
            )
            {
                HorizonDays = 2,
                Contracts = contracts,
            },
            Exchanges = [new Exchange("D", [Member("M0", 900), Member("M1", -500), Member("M2", -400)])],
            CcpRisk = new Entropic(0.001),
        };

        PlanResult plan = onScenarios.Plan();

        double expected = (model with { CcpRisk = new Entropic(0.001) }).Plan().Outcome.Objective;
        Assert.Equal(expected, plan.Outcome.Objective, 1e-7 * expected);
        Assert.Contains(plan.Warnings, warning => warning.Code == WarningCode.NormalApproximation);
    }

    [Fact]
    public void ASingularCovariance_GetsTheWarningThatRunGives()
    {
        Model model = Desk3 with
        {
            Market = (EllipticalMarket)Desk3.Market with
            {
                Covariance =
                [
                    [4, 2, 0],
                    [2, 1, 0],
                    [0, 0, 1],
                ],
            },
        };

        Warning singular = Resolver.Resolve(model).CodedWarnings.Single(warning => warning.Code == WarningCode.RedundantAssets);

        Assert.Contains(model.Plan().Warnings, warning => warning.Text == singular.Text);
    }

    [Fact]
    public void ABookThatCannotBeFlat_IsRefusedWithItsContractsAndDays()
    {
        var failure = Assert.Throws<InvalidModelException>(() => (Desk3 with { Plan = new() { Auction = false } }).Plan());

        Assert.Contains("'Dead' has no volume, 'Thin' needs 20 days", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void APlan_NeedsVolumesAndAHorizon()
    {
        var failure = Assert.Throws<InvalidModelException>(() => Samples.Observed(5, -2, -3).Plan());

        Assert.Equal(["market.contracts", "market.horizonDays"], failure.Problems.Select(problem => problem.Path));
    }

    [Fact]
    public void OrdersThatCannotCloseAFraction_SaySo()
    {
        EllipticalMarket market = Samples.OneAsset() with { HorizonDays = 1, Contracts = [new Contract { Volume = 100 }] };

        PlanResult plan = (PlanSamples.Book(market, Risk, 1, [10.4], [-5]) with { Plan = new() { Auction = false } }).Plan();

        Assert.Equal(0.4, plan.Package.Single().Contracts, 1e-12);
        Assert.Contains(plan.Warnings, warning => warning.Code == WarningCode.NotFlat);
    }

    [Fact]
    public void ASweep_GivesEachMemberItsOwnPlan()
    {
        PlanSweep sweep = Desk.Prepare(Desk3).SweepPlans(1);

        Assert.Equal(4, sweep.Cases.Length);
        Assert.Equal(sweep.Cases.Select(each => each.AddOn).OrderDescending(), sweep.Cases.Select(each => each.AddOn));
        Assert.All(
            sweep.Cases,
            each => Assert.Equal((Desk3 with { Default = new("D", each.Members) }).Plan().Outcome.CashCost, each.AddOn, 1e-6)
        );
        Assert.Equal(
            (20, 1),
            sweep.Cases.Where(each => each.Members[0] == "M0").Select(each => (each.DaysNeeded, each.WithoutVolume)).Single()
        );
    }

    [Fact]
    public void AtTheAgreeingDepth_LiquidationCostsWhatTheSquareRootLawSays()
    {
        EllipticalMarket market = Samples.OneAsset(100, 8) with
        {
            HorizonDays = 2,
            Contracts = [new Contract { Volume = 40_000, Spread = 0.1 }],
        };
        Model model = PlanSamples.Book(market, Risk, 9000, [10_000], [-4000]) with { Strategies = [Samples.Liquidate] };

        Resolution result = Resolver.Resolve(model);

        DepthCheck check = result.DepthCheck!;
        Model deeper = model with { Exchanges = [model.Exchanges[0] with { Depth = check.AgreeingDepth!.Value }] };
        Assert.Equal(10_000 * (0.05 + (0.7 * 2 * 0.5)), check.SquareRootCost, 1e-6);
        Assert.Equal(result.Strategies[0].CashCost, check.CashCost, 1e-6);
        Assert.Equal(check.SquareRootCost, Resolver.Resolve(deeper).Strategies[0].CashCost, 0.1);
    }

    /// <summary>Two expiries with no basis are one asset, whose spread is paid on each.</summary>
    [Theory]
    [InlineData(StrategyType.Liquidate)]
    [InlineData(StrategyType.Hedge)]
    [InlineData(StrategyType.Auction)]
    public void TwoExpiriesOnOneUnderlying_CostWhatTheirSumDoes_PlusTheirSpreads(StrategyType type)
    {
        Strategy strategy = new("it", type) { Lots = type == StrategyType.Auction ? 5 : null };
        EllipticalMarket one = Samples.OneAsset(100, 4);
        Contract expiry = new() { Underlying = one.Assets[0] };
        EllipticalMarket two = one with
        {
            Underlyings = one.Assets,
            Assets = ["Mar", "Jun"],
            Mean = [100, 50],
            Contracts = [expiry, expiry with { Delta = 0.5 }],
        };
        Resolution Resolve(EllipticalMarket market, params ImmutableArray<double>[] positions) =>
            Resolver.Resolve(PlanSamples.Book(market, Risk, 300, positions) with { Strategies = [strategy] });

        StrategyResult summed = Resolve(one, [800], [-250]).Strategies[0];
        Resolution apart = Resolve(two, [1000, -400], [-100, -300]);

        Assert.Equal(summed.MarketCost, apart.Strategies[0].MarketCost, 1e-6);
        Assert.Equal(summed.CashCost, apart.Strategies[0].CashCost, 1e-6);
        Assert.Contains(apart.CodedWarnings, warning => warning.Code == WarningCode.RedundantAssets);
        if (type != StrategyType.Hedge)
        {
            EllipticalMarket wide = two with
            {
                Contracts = [.. two.Contracts.Select(contract => contract with { Spread = 0.2 })],
            };
            Assert.Equal(summed.CashCost + (0.1 * 1400), Resolve(wide, [1000, -400], [-100, -300]).Strategies[0].CashCost, 1e-6);
        }
    }
}
