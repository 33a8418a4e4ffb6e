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
        Assert.All(plan.Alternatives, other => Assert.True(plan.Outcome.Objective < 0.9 * other.Objective));

        // Auctioning everything is the strategy of that name.
        Model auction = Desk3 with
        {
            Strategies = [new Strategy("lots", StrategyType.Auction) { Lots = 10 }],
        };
        Assert.Equal(Resolver.Resolve(auction).Strategies[0].CashCost, plan.Alternatives[1].CashCost, 1e-6);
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
