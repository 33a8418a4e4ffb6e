using Closeout.Stress;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Stress;

/// <summary>On one asset of volatility 2 with observed positions, where costs, margins and funds have closed forms.</summary>
public class StressTests
{
    private const double K = 2.3378027922014;

    private static readonly double Z99 = Normal.InvCDF(0, 1, 0.99);
    private static readonly double Z999 = Normal.InvCDF(0, 1, 0.999);
    private static readonly double[] Positions = [50, -40, 30, -25, -15];

    [Fact]
    public void Waterfall_PaysLayerByLayerWhatWasPosted()
    {
        Model model = Observed(Positions)
            .WithParticipants(p => p with { PostedMargin = 100, PostedContribution = p.Name == "M1" ? 30 : 10 });

        WaterfallResult result = Waterfall.Run(
            model with
            {
                Waterfall = new()
                {
                    PriceMoves = [-4],
                    SkinInTheGame = 5,
                    AssessmentCap = 0.5,
                },
            }
        );

        Assert.Equal(200 + Cash(0), result.Loss, 1e-9);
        Near([100, 10, 5, 60, 30], result.Layers.Select(layer => layer.Paid), 1e-9);
        Near([30, 15, 10, 5], result.Survivors[..2].SelectMany(each => new[] { each.FromFund, each.Assessed }), 1e-9);
        Assert.Equal(Cash(0) - 5, result.Uncovered, 1e-9);
    }

    [Fact]
    public void Waterfall_AtAQuantile_UsesTheModelsMarginAndFund()
    {
        WaterfallResult result = Waterfall.Run(Observed(Positions));

        double fund = 2 * 90 * (Z999 - Z99);
        Assert.Equal(100 * Z999, result.StressLoss, 1e-9);
        Near(
            [100 * Z99, fund * 50 / 160, 0, fund * 110 / 160, fund * 110 / 160],
            result.Layers.Select(layer => layer.Available),
            1e-9
        );
    }

    [Fact]
    public void Waterfall_ABookThatGains_NeedsNothing()
    {
        WaterfallResult result = Waterfall.Run(Observed(Positions) with { Waterfall = new() { PriceMoves = [9] } });

        Assert.Equal(
            (0, 0, 0),
            (result.Loss, result.Layers.Sum(layer => layer.Paid), result.Survivors.Sum(each => each.FromFund))
        );
    }

    [Theory]
    [MemberData(nameof(Seeds), 30, MemberType = typeof(Support.Samples))]
    public void Waterfall_LayersAndSurvivors_AddUpExactly(int seed)
    {
        var random = new Random(seed);
        Model model = RandomMarket(seed) with
        {
            Waterfall = new()
            {
                StressLevel = 1 - Math.Pow(10, random.Between(-9, -2)),
                MarginLevel = 0.6,
                FundLevel = 0.8,
                SkinInTheGame = random.NextDouble() / 3,
            },
        };

        WaterfallResult result = Waterfall.Run(model, "liquidate");

        Assert.Equal(result.Loss, result.Layers.Sum(layer => layer.Paid) + result.Uncovered);
        Assert.Equal(result.Loss, result.Layers.Reverse().Aggregate(result.Uncovered, (sum, layer) => sum + layer.Paid));
        Assert.Equal(
            (result.Layers[3].Paid, result.Layers[4].Paid),
            (result.Survivors.Sum(each => each.FromFund), result.Survivors.Sum(each => each.Assessed))
        );
    }

    [Fact]
    public void Sweep_PricesEverySetAndNamesCoverTwo()
    {
        SweepResult result = Desk.Prepare(Observed(Positions)).Sweep(2);

        Assert.Equal(15, result.Cases.Select(each => string.Concat(each.Members)).Distinct().Count());
        Assert.Equal(result.Cases.Select(each => each.Costs.Ftp).OrderDescending(), result.Cases.Select(each => each.Costs.Ftp));
        foreach (SweepCase each in result.Cases)
        {
            int[] set = [.. each.Members.Select(name => name[1] - '0')];
            Near(
                [Cost(set), Cash(set), 2 * Z99 * set.Sum(i => Math.Abs(Positions[i]))],
                [each.Costs.Ftp, each.AddOn, each.Margin],
                1e-9
            );
        }

        Assert.Equal(["M0", "M2"], result.CoverTwo!.WithoutCloseOutCosts.Members.AsEnumerable());
        Near(
            [160 * (Z999 - Z99), (160 * (Z999 - Z99)) + Cash(0, 2), 180 * (Z999 - Z99)],
            [
                result.CoverTwo.WithoutCloseOutCosts.Exposure,
                result.CoverTwo.WithCloseOutCosts.Exposure,
                result.CoverTwo.Fund!.Value,
            ],
            1e-9
        );
    }

    [Fact]
    public void Sweep_WithCredit_GivesEachCaseWhatARunGives()
    {
        Model model = Credit.Networks.Random(4) with { Credit = Support.Samples.Credit with { Precision = 0.05 } };

        SweepResult sweep = Desk.Prepare(model).Sweep(1);

        Assert.Equal(["M0", "M1", "M2", "M3"], sweep.Members.AsEnumerable());
        Assert.All(
            sweep.Cases,
            each =>
                Assert.Equal(
                    Resolver.Resolve(model with { Default = new DefaultEvent("D", each.Members) }).Strategies[0].Ftp,
                    each.Costs.Ftp
                )
        );
    }

    [Fact]
    public void Sensitivity_FindsWhereTwoCostsCross()
    {
        // Selling at home costs q²σ²/2d, or 2/d. Selling away costs 1/d, plus the 3 by which that exchange's price is lower.
        Participant Hedger(string name, double position, double aversion) =>
            new(name, new ObservedPosition([position])) { Risk = new Entropic(aversion) };
        Model model = Observed() with
        {
            Exchanges =
            [
                new Exchange("D", [Hedger("M0", 1, 1), Hedger("M1", -1, 1)]),
                new Exchange("E", [Hedger("N", 0, 0.5)]) { Price = [97] },
            ],
            Strategies = [Liquidate, new Strategy("away", StrategyType.Liquidate) { On = "E" }],
        };

        SensitivityResult result = Desk.Prepare(model, new() { RankBy = RankBy.AllIn })
            .Sensitivity(Assumption.Depth, [0.1, 0.5, 1]);

        StrategySwitch found = result.Switches.Single();
        Assert.Equal(("away", "liquidate"), (found.From, found.To));
        Near([1.0 / 3, 1.0 / 3], [found.Low, found.High], 1e-6);
        Near([20, 13], result.Points[0].Costs.Select(cost => cost.AllIn), 1e-9);
    }

    [Fact]
    public void Sensitivity_ToCreditSettings_RunsTheChangedModel()
    {
        Model Build(double common, double own, double correlation) =>
            Observed(Positions).WithParticipants(p => p.Name == "M1" ? p with { DefaultProbability = own } : p) with
            {
                Strategies = [Liquidate],
                Credit = Support.Samples.Credit with { DefaultProbability = common, Correlation = correlation, Precision = 0.05 },
            };
        static double At(Model model, Assumption assumption, double value) =>
            Desk.Prepare(model).Sensitivity(assumption, [value]).Points[0].Costs[0].Ftp;

        Assert.Equal(
            Resolver.Resolve(Build(0.2, 0.5, 0.3)).Strategies[0].Ftp,
            At(Build(0.1, 0.25, 0.3), Assumption.DefaultProbability, 0.2)
        );
        Assert.Equal(
            Resolver.Resolve(Build(0.1, 0.25, 0.6)).Strategies[0].Ftp,
            At(Build(0.1, 0.25, 0.3), Assumption.Correlation, 0.6)
        );
    }

    [Fact]
    public void ReverseStress_MatchesTheClosedForms()
    {
        ReverseStressResult result = Desk.Prepare(Observed(Positions) with { Waterfall = new() { SkinInTheGame = 100 } })
            .Reverse();

        double prefunded = (100 * Z99) + (180 * (Z999 - Z99)) + 100;
        double needed = prefunded - Cash(0);
        Near(
            [needed / (100 * Z999), needed / 100, Normal.CDF(0, 1, -needed / 100), -needed / 50],
            [
                result.Shock!.Multiple!.Value,
                result.Shock.StandardDeviations,
                result.Shock.Probability,
                result.Shock.PriceMoves[0],
            ],
            1e-9
        );

        // k·b²/√(s² + b²) = room has the solution s = √((b²/x)² − b²), with x = room/k.
        double x = (prefunded - (100 * Z999)) / K;
        Assert.Equal(Math.Sqrt(Math.Pow(100 * 100 / x, 2) - (100 * 100)) / (0.75 * 220), result.DepthFactor!.Value, 1e-7);
        Assert.Equal(["M0", "M2"], result.Defaulters.Members.AsEnumerable());
        Assert.True(result.Defaulters is { Exhausts: true, Proven: true });
    }

    [Fact]
    public void ReverseStress_WithAmpleCapital_FindsNoDepthAndNoSet()
    {
        ReverseStressResult result = Desk.Prepare(Observed(Positions) with { Waterfall = new() { SkinInTheGame = 1e4 } })
            .Reverse();

        Assert.Equal((null, false, true), (result.DepthFactor, result.Defaulters.Exhausts, result.Defaulters.Proven));
    }

    /// <summary>The book times the fall in its price, which is the marginal cost: k·b²/√(s² + b²).</summary>
    private static double Cash(params int[] defaulters)
    {
        double residual = 0.75 * 2 * Positions.Where((_, i) => !defaulters.Contains(i)).Sum(Math.Abs);
        double book = 2 * defaulters.Sum(i => Positions[i]);
        return K * book * book / double.Hypot(residual, book);
    }

    /// <summary>Survivors act as one hedger whose residual volatility is 0.75 of their gross risk.</summary>
    private static double Cost(params int[] defaulters)
    {
        double residual = 0.75 * 2 * Positions.Where((_, i) => !defaulters.Contains(i)).Sum(Math.Abs);
        return K * (double.Hypot(residual, 2 * defaulters.Sum(i => Positions[i])) - residual);
    }
}
