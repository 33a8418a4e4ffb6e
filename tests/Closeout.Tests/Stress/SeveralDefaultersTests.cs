using Closeout.Stress;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Stress;

/// <summary>The waterfall, sweeps and reverse stress, defaulter by defaulter.</summary>
public class SeveralDefaultersTests
{
    private static readonly double Z99 = Normal.InvCDF(0, 1, 0.99);
    private static readonly double Z999 = Normal.InvCDF(0, 1, 0.999);

    /// <summary>
    /// M0 is long 100 and M1 short 40 of an asset of volatility 2. Each has posted 100 of margin and 10 of fund.
    /// </summary>
    private static readonly Model Pair = Observed(100, -40, -35, -25)
        .WithParticipants(p => p with { PostedMargin = 100, PostedContribution = 10 }) with
    {
        Default = new DefaultEvent("D", ["M0", "M1"]),
        Strategies = [Liquidate],
    };

    [Fact]
    public void OneDefaultersGainAndMargin_NeverMeetAnothersLoss()
    {
        WaterfallResult result = Waterfall.Run(
            Pair with
            {
                Waterfall = new() { SkinInTheGame = 7, SecondSkinInTheGame = 3 },
            }
        );

        double cash = result.Resolution.Strategies[0].CashCost;
        double loss = (200 * Z999) + (cash * 100 / 140);
        Near(
            [loss, loss - 110, (-80 * Z999) + (cash * 40 / 140), 0],
            result.Defaulters.SelectMany(each => new[] { each.Loss, each.Shortfall }),
            1e-9
        );
        Near([loss, 120 * Z999, loss - 160], [result.Loss, result.StressLoss, result.Uncovered], 1e-9);
        Near([100, 10, 7, 20, 3, 20], result.Layers.Select(layer => layer.Paid), 1e-9);
        Assert.Equal(WaterfallResource.CcpSecondCapital, result.Layers[4].Resource);
    }

    [Fact]
    public void NamedStresses_TakeTheGreatestShortfall_AndListThemAll()
    {
        // The rally loses more than the dip, but M1's margin is made large enough for it.
        Model model = Pair.WithParticipants(p => p.Name == "M1" ? p with { PostedMargin = 1e4 } : p) with
        {
            Waterfall = new()
            {
                Scenarios = [new("rally", [50]), new("dip", [-1]) { RelativeMoves = [-0.02] }, new("calm", [0])],
            },
        };

        WaterfallResult result = Waterfall.Run(model);

        double cash = result.StrategyCost;
        Assert.Equal(("dip", null), (result.Scenario, result.StressLevel));
        Near([2000 + (cash * 4 / 14), 300 + (cash * 10 / 14), cash], result.Scenarios.Select(each => each.Loss), 1e-9);
        Near(
            [0, 190 + (cash * 10 / 14), 180],
            [result.Scenarios[0].Shortfall, result.Scenarios[1].Shortfall, result.StressLoss],
            1e-9
        );
        Assert.Equal("dip", Desk.Prepare(model).Sweep(2).Cases.Single(each => each.Members is ["M0", "M1"]).Scenario);
    }

    [Theory]
    [MemberData(nameof(Seeds), 10, MemberType = typeof(Support.Samples))]
    public void TheStress_IsTheWorstMoveOfItsSize(int seed)
    {
        // In two assets, every move of z standard deviations lies on an ellipse, which a fine scan covers.
        var random = new Random(seed);
        EllipticalMarket market = Market(random, 2);
        ImmutableArray<double>[] books = [.. Enumerable.Range(0, 4).Select(_ => random.Normals(2, 30))];
        books = [.. books, [-books.Sum(book => book[0]), -books.Sum(book => book[1])]];
        IEnumerable<Participant> members = books.Select(
            (book, i) => new Participant($"M{i}", new ObservedPosition(book)) { PostedMargin = 5, PostedContribution = 1 }
        );

        WaterfallResult result = Waterfall.Run(
            new Model(market, [new Exchange("D", [.. members])], new DefaultEvent("D", ["M0", "M1", "M2"])),
            "liquidate"
        );

        double a = Math.Sqrt(market.Covariance[0][0]);
        double b = market.Covariance[0][1] / a;
        double c = Math.Sqrt(market.Covariance[1][1] - (b * b));
        double[] volatilities = [.. books[..3].Select(book => double.Hypot((a * book[0]) + (b * book[1]), c * book[1]))];
        double Shortfall(double angle)
        {
            double[] move = [Z999 * a * Math.Cos(angle), Z999 * ((b * Math.Cos(angle)) + (c * Math.Sin(angle)))];
            return books[..3]
                .Select(
                    (book, d) => Math.Max(0, (result.StrategyCost * volatilities[d] / volatilities.Sum()) - Dot(book, move) - 6)
                )
                .Sum();
        }

        double scanned = Enumerable.Range(0, 20_000).Max(k => Shortfall(2 * Math.PI * k / 20_000));
        Assert.Equal(scanned, result.Defaulters.Sum(each => each.Shortfall), 1e-6 * scanned);
        Assert.Equal(result.Loss, result.Layers.Sum(layer => layer.Paid) + result.Uncovered);
    }

    [Fact]
    public void OnScenarios_TheStressIsTheRowAtASetsValueAtRisk()
    {
        // At 0.9, two of the 20 rows lie beyond the value at risk: a long book loses 7.5 a unit there, and a short one as much.
        var market = new ScenarioMarket(
            ["P"],
            [
                [.. Enumerable.Range(1, 20).Select(row => (double)row)],
            ]
        );

        WaterfallResult result = Waterfall.Run(
            Pair with
            {
                Market = market,
                Waterfall = new() { StressLevel = 0.9 },
            }
        );

        Near([750 + (result.StrategyCost * 10 / 14), 450], [result.Defaulters[0].Loss, result.StressLoss], 1e-9);
    }

    [Fact]
    public void BooksWithNoRisk_HaveTheExpectedMoveAsTheirStress()
    {
        WaterfallResult result = Waterfall.Run(Observed(0, 0, 5, -5) with { Default = new DefaultEvent("D", ["M0", "M1"]) });

        Assert.Equal((0, 0, null), (result.Loss, result.StressLoss, result.Reach.Layer));
    }

    [Theory]
    [InlineData(12, false)]
    [InlineData(13, true)]
    public void PastTwelveDefaulters_TheSetIsGrown_WithAWarning(int count, bool warns)
    {
        // In one asset the worst set is all those on one side, which growing finds too.
        double[] books = [.. Enumerable.Range(1, count).Select(i => i % 3 == 0 ? -10.0 * i : 10 * i)];
        Model model = Observed([.. books, -books.Sum()])
            .WithParticipants(p => p with { PostedMargin = 0, PostedContribution = 0 });

        WaterfallResult result = Waterfall.Run(
            model with
            {
                Default = new DefaultEvent("D", [.. books.Select((_, i) => $"M{i}")]),
            },
            "liquidate"
        );

        double longs = books.Where(book => book > 0).Sum();
        Assert.Equal((2 * Z999 * longs) + (result.StrategyCost * longs / books.Sum(Math.Abs)), result.Loss, 1e-8);
        Assert.Equal(warns, result.Resolution.CodedWarnings.Any(warning => warning.Code == WarningCode.SearchIncomplete));
    }

    [Fact]
    public void CoverTwo_MayBeOneMember_AndCountsNoContribution()
    {
        // Every other member is on the opposite side of M0, and gains in its stress.
        CoverTwo cover = Desk.Prepare(Observed(100, -40, -35, -25) with { Strategies = [Liquidate] }).Sweep(2).CoverTwo!;

        Assert.Equal(["M0"], cover.WithoutCloseOutCosts.Members.AsEnumerable());
        Near([200 * (Z999 - Z99), 280 * (Z999 - Z99)], [cover.WithoutCloseOutCosts.Exposure, cover.Fund!.Value], 1e-9);
    }

    [Fact]
    public void WithoutCollateral_NothingIsPosted_ButSurvivorsCanBeAssessed()
    {
        Model model = Observed(100, -40, -35, -25) with
        {
            Strategies = [Liquidate],
            Credit = Support.Samples.Credit with { Collateral = false, MarginLevel = 0.99, FundLevel = 0.999 },
        };

        WaterfallResult result = Waterfall.Run(model, options: new() { MarketOnly = true });

        Near([0, 0, 0, 0, 140 * (Z999 - Z99)], result.Layers.Select(layer => layer.Available), 1e-9);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TheLeastShock_JustExhaustsTheResources(bool named)
    {
        var settings = new WaterfallSettings
        {
            SkinInTheGame = 900,
            Scenarios = named ? [new("up", [1]), new("down", [-2])] : [],
        };

        LeastShock shock = Desk.Prepare(Pair with { Waterfall = settings }).Reverse().Shock!;

        WaterfallResult at = Waterfall.Run(
            Pair with
            {
                Waterfall = settings with { Scenarios = [], PriceMoves = shock.PriceMoves },
            }
        );
        Assert.Equal(("M0", named ? "down" : null), (shock.Members.Single(), shock.Scenario));
        Near([900, 20, 0], at.Layers[2..].Select(layer => layer.Paid), 1e-7);
        Near(
            [-100 * shock.PriceMoves[0], shock.PriceMoves[0] / (named ? -2 : -2 * Z999)],
            [shock.BookLoss, shock.Multiple!.Value],
            1e-9
        );
    }

    [Fact]
    public void ThinningTheMarket_LeavesThePriceAndPositionsAsTheyWere()
    {
        // Entropic survivors with a tolerance of 14·f take a book b at a price lower by 0.04·b/(14·f), wherever they start.
        Model model = Support.Samples.Paper(new Entropic(1)) with
        {
            Strategies = [Liquidate],
            Waterfall = new() { SkinInTheGame = 3 },
        };

        ReverseStressResult result = Desk.Prepare(model).Reverse();

        double book = result.Waterfall.Resolution.Book[0];
        Assert.Equal(0.04 * book * book / 14 / (result.Prefunded - result.Waterfall.StressLoss), result.DepthFactor!.Value, 1e-8);
    }

    [Fact]
    public void ThinningAScenarioMarket_IsTheDepthOfObservedPositions()
    {
        Model model = Observed(50, -40, 30, -40) with
        {
            Market = new ScenarioMarket(["P"], [new Random(3).Normals(40)]),
            Strategies = [Liquidate],
            Waterfall = new()
            {
                MarginLevel = 0.8,
                FundLevel = 0.9,
                SkinInTheGame = 60,
            },
        };

        double depth = Desk.Prepare(model).Reverse().DepthFactor!.Value;

        WaterfallResult thin = Waterfall.Run(model.With(Assumption.Depth, depth));
        Assert.InRange(depth, 0.01, 0.99);
        Assert.Equal(thin.Layers[..4].Sum(layer => layer.Available), thin.Loss, 1e-4);
    }
}
