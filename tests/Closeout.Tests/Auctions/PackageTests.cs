using Closeout.Auctions;
using Closeout.Numerics;
using Closeout.Plans;
using Closeout.Pricing;
using Closeout.Steps;
using Closeout.Stress;
using Closeout.Tests.Plans;
using Closeout.Tests.Support;

namespace Closeout.Tests.Auctions;

/// <summary>Product groups that are sold apart. All tolerances are for rounding only.</summary>
public class PackageTests
{
    /// <summary>The normal quantile at 0.99.</summary>
    private const double Z = 2.3263478740408408;

    private static readonly Strategy InLots = new("lots", StrategyType.Auction) { Lots = 4 };

    public static TheoryData<int> Seeds => Samples.Seeds(8);

    /// <summary>
    /// Two bidders with v(x) = 0.01·x²·variance take two lots each, and the next would cost 0.01·(9 − 4)/16 of the variance. The
    /// packages' variances are 3,600 and 6,400, and the book's is 10,000 + 9,600 times their correlation.
    /// </summary>
    [Theory]
    [InlineData(-0.5, 11.25, 20, 5_200)]
    [InlineData(0, 11.25, 20, 10_000)]
    [InlineData(0.5, 11.25 * 1.48, 20 * 1.48, 14_800)]
    public void EachPackage_IsSoldAlone_ButNeverForLessThanTheWhole(double correlation, double a, double b, double variance)
    {
        StrategyResult result = Desk.Prepare(Two(correlation)).Resolve().Strategies[0];

        Assert.Equal(["A", "B"], result.Auction!.Packages.Select(each => each.Package));
        Near([a, b], result.Auction.Packages.Select(each => each.PricePerLot), 1e-9);
        Near([4 * (a + b), a + b, a + b - 31.25], [result.Premium, result.Auction.PricePerLot, result.Auction.RaisedBy], 1e-9);
        Assert.Equal([4, 4], result.Auction.Winners.Select(winner => winner.Lots));

        // Each winner holds half of both packages together.
        Assert.Equal(2 * 0.01 * variance / 4, result.TakerRisk, 1e-9);
    }

    [Theory]
    [InlineData(8, 1, 3, 2, 6)]
    [InlineData(3, 1, 3, 1, 3)]
    [InlineData(4, -2, 2, 0, 4)]
    [InlineData(-2, -1, -3, -0.5, -1.5)]
    [InlineData(4, 0, 0, 2, 2)]
    public void Prices_RiseToTheWhole_WhateverTheirSigns(double whole, double a, double b, double raisedA, double raisedB) =>
        Assert.Equal([raisedA, raisedB], LotAuction.RaisedTo(whole, [a, b]));

    [Theory]
    [MemberData(nameof(Seeds))]
    public void OnePackage_IsNoPackages_AndSeveralCostNoLess(int seed)
    {
        Model model = Samples.RandomMarket(seed) with
        {
            Strategies = [InLots, new("hedge", StrategyType.Hedge) { On = "E", Lots = 3 }],
            Credit = seed % 4 == 0 ? Samples.Credit with { Precision = 0.1 } : null,
        };
        model = model with
        {
            Market = model.Market with { Contracts = [.. model.Market.Assets.Select(_ => new Contract { Spread = 0.01 })] },
        };
        IEnumerable<StrategyResult> Run(Model each) => Desk.Prepare(each).Resolve().Strategies.OrderBy(result => result.Name);
        static double[] Costs(StrategyResult result) => [result.Premium, result.TakerRisk, result.Ftp, result.CashCost];
        StrategyResult[] whole = [.. Run(model)];

        Near(whole.SelectMany(Costs), Run(Packed(model, _ => "All")).SelectMany(Costs), 1e-9);
        Assert.All(
            whole.Zip(Run(Packed(model, j => $"G{j % 3}"))),
            pair => Assert.True(pair.Second.Premium >= pair.First.Premium - 1e-9)
        );
    }

    /// <summary>Past 2,000 contracts, books are sparse. A member that does not bid holds the rest.</summary>
    [Theory]
    [InlineData(6)]
    [InlineData(2100)]
    public void OnScenarios_APackageCostsWhatADefaulterThatHeldOnlyThatWould(int contracts)
    {
        var random = new Random(contracts);
        string[] names = [.. Enumerable.Range(0, contracts).Select(j => $"C{j}")];
        var market = new ScenarioMarket([.. names], [.. names.Select(_ => random.Normals(60))])
        {
            Contracts = [.. names.Select(_ => new Contract { Spread = 0.01 })],
        };
        ImmutableArray<double>[] held = [.. Enumerable.Range(0, 3).Select(_ => random.Normals(contracts, 10))];
        Model Holding(Func<int, bool> kept)
        {
            ImmutableArray<double> own = [.. held[0].Select((units, j) => kept(j) ? units : 0)];
            ImmutableArray<double>[] books = [own, held[1], held[2], [.. own.Select((x, j) => -x - held[1][j] - held[2][j])]];
            Exchange exchange = new("D", [.. books.Select((book, i) => new Participant($"M{i}", new ObservedPosition(book)))]);
            return new(market, [exchange], new("D", ["M0"])) { Strategies = [InLots with { Bidders = ["M1", "M2"] }] };
        }

        static AuctionOutcome Sale(Model model) => Desk.Prepare(model).Resolve().Strategies[0].Auction!;

        Near(
            Enumerable.Range(0, 3).Select(group => Sale(Holding(j => j % 3 == group)).PricePerLot),
            Sale(Packed(Holding(_ => true), j => $"G{j % 3}")).Packages.Select(each => each.PricePerLot - each.RaisedBy),
            1e-7
        );
    }

    [Fact]
    public void AHedgeOnAnotherVenue_IsSoldWithItsPackage()
    {
        Model model = Samples.RandomMarket(3) with { Strategies = [new("hedge", StrategyType.Hedge) { On = "E", Lots = 3 }] };
        model = model with { Market = model.Market with { Contracts = [.. model.Market.Assets.Select(_ => new Contract())] } };
        static (string, string, double) Terms(LotContract each) => (each.Asset, each.Exchange, Math.Round(each.Contracts, 9));

        AuctionResult apart = Desk.Prepare(Packed(model, j => model.Market.Assets[j])).Auction();

        Assert.True(apart.Packages.Length > 1);
        Assert.All(apart.Packages, each => Assert.Equal([(each.Name, "D"), (each.Name, "E")], each.Lot.Select(Place)));
        Assert.Equal(
            Desk.Prepare(model).Auction().Packages.Single().Lot.Select(Terms).Order(),
            apart.Packages.SelectMany(each => each.Lot).Select(Terms).Order()
        );
        static (string?, string) Place(LotContract each) => (each.Asset, each.Exchange);
    }

    [Fact]
    public void Winners_OfDifferentPackages_HoldDifferentBooks()
    {
        // Each package offsets the position of one bidder, which so saves the funding of its margin, and wins it all.
        Model model = Two(0).WithParticipants(p => p with { Risk = new Entropic(1e-9) }) with { Credit = Samples.Credit };
        var prepared = new PreparedModel(model, null, false, [], Worker.Serial);

        PricedStrategy priced = prepared.Price(prepared.Default(Worker.Serial), prepared.Strategies, Worker.Serial).Best;

        LotAuction auction = priced.Step<LotAuction>()!;
        Assert.Equal([4, 0, 0, 4], auction.Clearances.SelectMany(each => each.Won));
        Near([0, 0], auction.After.Credit!.State.Exchanges[0].Select(member => member.House.CentredLoss.Volatility), 1e-9);
    }

    [Fact]
    public void RealBids_ClearAndJuniorise_PackageByPackage()
    {
        Model model = Two(0.5);
        model = model with { Auction = model.Auction with { Reserve = 5, Reserves = [new("A", 1000)] } };
        Bid[] bids = [For("A", "M1", 4, 10), For("A", "M2", 3, 10 + (Z * 15)), For("B", "M2", 3, 4), For("B", "M2", 1, 6)];

        AuctionResult result = Desk.Prepare(model).Auction(bids: bids);

        // The lot margins are 15 Z and 20 Z. The unsold lot is charged the model's raised price.
        Assert.Equal([(4, 10, 1000), (3, 4, 5)], result.Packages.Select(each => (each.Sold, each.PricePerLot, each.Reserve)));
        Near([15 * Z, 20 * Z], result.Packages.Select(each => each.LotMargin), 1e-9);
        Near([40 + 12 + 29.6, 14, 3], [result.Premium, result.PricePerLot!.Value, result.Sold], 1e-9);
        Assert.Equal([(4, 40.0, 6), (3, 12, 6)], result.Members.Select(member => (member.Lots, member.Paid, member.Minimum)));

        // Of contributions of 700, 300 go with A. M1 stays away from B, and M2 bids one lot margin too much for A.
        Near([400, 0, 300, 0, 150, 550], result.Members.SelectMany(m => new[] { m.Absent, m.Junior, m.Senior }), 1e-9);
        Assert.Contains(result.Waterfall.Resolution.Warnings, text => text.Contains("1 of 4 lots of 'B' found no buyer"));
        Assert.Contains(result.Waterfall.Resolution.Warnings, text => text.Contains("lots of 'B' drew only one bidder"));
    }

    [Theory]
    [InlineData(4, 0)]
    [InlineData(1, 0.75 * 80 * Z)]
    public void UnderWay_OnlyTheUnsoldPartOfEachPackage_BearsTheStress(int lotsOfB, double stressLoss)
    {
        AuctionResult result = Desk.Prepare(UnderWay(Two(0.5))).Auction(bids: [For("A", "M1", 4, 1), For("B", "M2", lotsOfB, 1)]);

        Assert.Equal(lotsOfB == 4, result.Waterfall.IsFinal);
        Assert.Equal(stressLoss, result.Waterfall.StressLoss, 1e-9);
        Assert.Equal(
            [("X", "D", 30.0 / 2 / 4), ("Y", "D", 20.0 / 2 / 4)],
            result.Packages.SelectMany(each => each.Lot).Select(each => (each.Asset, each.Exchange, each.Contracts))
        );
    }

    [Theory]
    [InlineData(1000, true)]
    [InlineData(1, false)]
    public void ThePlansPackages_AreWhatItsTradesLeave_AndAreFinalOnlyWithoutTrades(double volume, bool trades)
    {
        Model model = UnderWay(Two(0.5));
        Contract[] contracts = [model.Market.Contracts[0] with { Volume = volume }, model.Market.Contracts[1]];
        var desk = Desk.Prepare(model with { Market = model.Market with { Contracts = [.. contracts], HorizonDays = 1 } });
        PlanResult plan = desk.Plan();

        AuctionResult result = desk.Auction("plan", [.. plan.Auction!.Packages.Select(each => For(each.Package, "M1", 10, 1))]);

        Assert.Equal((trades, !trades), (result.AwaitsTrades, result.Waterfall.IsFinal));
        Near(plan.Auction.Packages.Select(each => each.PricePerLot), result.Packages.Select(each => each.ModelPricePerLot), 0);
        Near(
            plan.Package.OrderBy(item => item.Asset).Select(item => item.Contracts),
            result.Packages.SelectMany(each => each.Lot).Select(each => 10 * each.Contracts),
            0.5 // the plan's list is in whole contracts
        );
    }

    [Fact]
    public void ASweep_SellsEachCaseInPackages()
    {
        Model model = Two(-0.5, [-10, 5]);

        SweepResult sweep = Desk.Prepare(model).Sweep(2);

        double Alone(IEnumerable<string> members) =>
            Desk.Prepare(model with { Default = new("D", [.. members]) }).Resolve().Strategies[0].CashCost;
        Near(sweep.Cases.Select(each => Alone(each.Members)), sweep.Cases.Select(each => each.Costs.CashCost), 1e-9);
    }

    [Theory]
    [InlineData(null, "M1", "bids[0].package", "names no package. Give one of 'A' or 'B'")]
    [InlineData("C", "M1", "bids[0].package", "no package named 'C'")]
    [InlineData("A", "M0", "bids[0].bidder", "has defaulted")]
    public void ABidForNoPackageOnSale_IsRefused(string? package, string bidder, string path, string text) =>
        Refused(() => Desk.Prepare(Two(0)).Auction(bids: [For(package, bidder, 1, 1)]), path, text);

    [Fact]
    public void APackageThatIsNotHeld_IsNotSold_AndTheOnlyOneNeedsNoName()
    {
        var desk = Desk.Prepare(Two(0, [-10, 5]) with { Default = new("D", ["M1"]) });

        Assert.Equal("A", desk.Auction(bids: [For(null, "M2", 4, 1)]).Bids.Single().Package);
        Refused(() => desk.Auction(bids: [For("B", "M2", 4, 1)]), "bids[0].package", "nothing of 'B' is left to sell");
    }

    [Fact]
    public void PackagesThatAreMissingOrUnknown_AreRefused()
    {
        Model model = Two(0);
        Model With(bool packages, params PackageReserve[] reserves) =>
            model with { Auction = new() { Packages = packages, Reserves = [.. reserves] } };

        Refused(() => Desk.Prepare(Packed(model, _ => null)), "auction.packages", "no contract names its package");
        Refused(() => Desk.Prepare(Packed(model, j => j == 0 ? "A" : " ")), "market.contracts[1].package", "'Y' has no package");
        Refused(() => Desk.Prepare(With(true, new PackageReserve("C", 1))), "auction.reserve.C", "no package named 'C'");
        Refused(() => Desk.Prepare(With(false, new PackageReserve("A", 1))), "auction.reserve", "the book is sold as one");
        Refused(() => Desk.Prepare(With(false)).Auction(bids: [For("A", "M1", 1, 1)]), "bids[0].package", "sold as one");
    }

    private static void Refused(Func<object> action, string path, string text)
    {
        ModelProblem problem = Assert.Single(Assert.Throws<InvalidModelException>(action).Problems);
        Assert.Equal(path, problem.Path);
        Assert.Contains(text, problem.Message);
    }

    private static Bid For(string? package, string bidder, int lots, double premium) =>
        new(bidder, lots, premium) { Package = package };

    /// <summary>M0 holds 30 of X, in package A, and 20 of Y, in B. Their standard deviations are 2 and 4.</summary>
    private static Model Two(double correlation, params ImmutableArray<double>[] others)
    {
        var market = new EllipticalMarket(["X", "Y"], [100, 50], [[4, 8 * correlation], [8 * correlation, 16]])
        {
            Contracts = [new() { Multiplier = 2 }, new() { Multiplier = 2 }],
        };
        Model model = PlanSamples
            .Book(market, new Entropic(0.02), 100, [[30, 20], [-30, 0], .. others])
            .WithParticipants(each => each with { PostedContribution = 700 });
        return Packed(model, j => j == 0 ? "A" : "B") with
        {
            Strategies = [InLots],
            Waterfall = new() { MarginLevel = 0.99, StressLevel = 0.99, FundLevel = 0.999 },
        };
    }

    private static Model UnderWay(Model model) =>
        model with
        {
            Market = model.Market with { AsOf = new(2026, 3, 2) },
            Default = model.Default with { Marks = [new(new(2026, 3, 3), "X", 99), new(new(2026, 3, 3), "Y", 51)] },
        };

    private static Model Packed(Model model, Func<int, string?> package) =>
        model with
        {
            Market = model.Market with
            {
                Contracts = [.. model.Market.Contracts.Select((each, j) => each with { Package = package(j) })],
            },
            Auction = new() { Packages = true },
        };
}
