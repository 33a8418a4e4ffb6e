using Closeout.Stress;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Stress;

/// <summary>The rules of docs/stress.md that an ordinary stress test does not reach.</summary>
public class StressEdgeTests
{
    private static readonly double Z99 = Normal.InvCDF(0, 1, 0.99);
    private static readonly double Z999 = Normal.InvCDF(0, 1, 0.999);
    private static readonly Model Five = Observed(50, -40, 30, -25, -15) with { Strategies = [Liquidate] };

    [Fact]
    public void TheCreditSettings_GiveTheCapitalAndTheCover()
    {
        CreditSettings credit = Support.Samples.Credit with
        {
            MarginLevel = 0.99,
            FundLevel = 0.999,
            Cover = 1,
            SkinInTheGame = 7,
        };

        WaterfallResult result = Waterfall.Run(Five with { Credit = credit }, options: new() { MarketOnly = true });

        Near([7, 100 * (Z999 - Z99) * 110 / 160], result.Layers[2..4].Select(layer => layer.Available), 1e-9);
    }

    [Fact]
    public void PastTwelveDefaulters_TheSetGrowsByTheWorstAddition()
    {
        // Each defaulter holds its own independent asset. Only those with 2, 3 and 6 units lack margin: 2² + 3² + 6² = 7².
        int[] assets = [.. Enumerable.Range(0, 13)];
        ImmutableArray<double> Only(int asset, double amount) => [.. assets.Select(j => j == asset ? amount : 0)];
        Participant[] defaulters =
        [
            .. assets.Select(j => new Participant($"M{j}", new ObservedPosition(Only(j, j + 1)))
            {
                PostedMargin = j + 1 is 2 or 3 or 6 ? 0 : 1e4,
                PostedContribution = 0,
            }),
        ];
        var market = new EllipticalMarket([.. assets.Select(j => $"A{j}")], Only(0, 1), [.. assets.Select(j => Only(j, 1))]);
        var survivor = new Participant("S", new ObservedPosition([.. assets.Select(j => -1.0 - j)]));
        var model = new Model(
            market,
            [new Exchange("D", [.. defaulters, survivor])],
            new DefaultEvent("D", [.. defaulters.Select(each => each.Name)])
        )
        {
            Strategies = [Liquidate],
        };

        Assert.Equal(7 * Z999, Waterfall.Run(model).StressLoss, 1e-9);
    }

    [Fact]
    public void WithNothingMutualised_TheFirstDefaulterToUseUpItsMargin_ExhaustsTheResources()
    {
        Model model = Five.WithParticipants(p => p with { PostedMargin = 1000, PostedContribution = 0 }) with
        {
            Default = new DefaultEvent("D", ["M0", "M2"]),
            Waterfall = new() { PriceMoves = [-4] },
        };

        ReverseStressResult result = Desk.Prepare(model).Reverse();

        // M0 loses 200 in the move, and bears 50/80 of the cash.
        Assert.Equal((1000 - (result.Waterfall.StrategyCost * 50 / 80)) / 200, result.Shock!.Multiple!.Value, 1e-9);
        Assert.Equal(["M0"], result.Shock.Members.AsEnumerable());
        Assert.Equal((null, false), (result.DepthFactor, result.Defaulters.Exhausts));

        // Of all sets, that pair brings one of its members nearest to the end of its margin.
        Assert.Equal(["M0", "M2"], result.Defaulters.Members.AsEnumerable());
        Assert.Equal(1000 - result.Waterfall.Defaulters[0].Loss, result.Defaulters.Prefunded - result.Defaulters.Loss, 1e-9);
    }

    [Fact]
    public void TheFewestDefaulters_AreMeasuredAgainstTheFundThatEachLeaves()
    {
        // M2 loses more beyond its own resources than M0 does, but then M0's contribution meets it.
        Model model = Five.WithParticipants(p => p with { PostedMargin = 0, PostedContribution = p.Name == "M0" ? 250 : 0 });

        FewestDefaulters fewest = Desk.Prepare(model with { Waterfall = new() { PriceMoves = [-4] } }).Reverse().Defaulters;

        Assert.Equal(("M0", true), (fewest.Members.Single(), fewest.Exhausts));
        Assert.Equal(250, fewest.Prefunded, 1e-9);
    }

    [Fact]
    public void WithNoResourcesAtAll_NoLayerIsReached_AndAllIsUncovered()
    {
        Model model = Five.WithParticipants(p => p with { PostedMargin = 0, PostedContribution = 0 });

        WaterfallResult result = Waterfall.Run(model with { Waterfall = new() { PriceMoves = [-4] } });

        Assert.Null(result.Reach.Layer);
        Assert.Equal(200 + result.StrategyCost, result.Reach.Uncovered, 1e-9);
    }

    [Fact]
    public void WhereTheCashTipsTheStressOverTheResources_NoDepthNeedBeLost()
    {
        Model model = Five.WithParticipants(p => p with { PostedMargin = 201, PostedContribution = 0 });

        Assert.Equal(
            1,
            Desk.Prepare(
                    model with
                    {
                        Waterfall = new() { PriceMoves = [-4], SkinInTheGame = 1 },
                    }
                )
                .Reverse()
                .DepthFactor
        );
    }

    [Fact]
    public void ASweepOfManyCases_ResolvesEachOnce_AndRecommendsForTheDearest()
    {
        // An entropic survivor's appetite is 1/ϱ, so n of them buy a book b for a cash cost of 4b²/n.
        double[] positions = [.. Enumerable.Range(1, 11).Select(i => (double)i), -66];
        Model model = Observed(positions).WithParticipants(p => p with { Risk = new Entropic(1) }) with
        {
            Strategies = [Liquidate],
        };
        var progress = new Fractions();

        SweepResult sweep = Desk.Prepare(model, new() { Progress = progress, Threads = 1 }).Sweep(2);

        double Cash(SweepCase each) =>
            4 * Math.Pow(each.Members.Sum(name => positions[sweep.Members.IndexOf(name)]), 2) / (12 - each.Members.Length);
        Assert.Equal(78, sweep.Cases.Select(each => string.Concat(each.Members)).Distinct().Count());
        Near(sweep.Cases.Select(Cash), sweep.Cases.Select(each => each.Costs.CashCost), 1e-8);
        Assert.Equal(["M0", "M11"], sweep.Recommendation!.Members.AsEnumerable());
        Assert.Equal(progress.Order(), progress);
        Assert.Equal(1, progress[^1]);
    }

    [Fact]
    public void StrategiesThatAreTied_MakeNoSwitch()
    {
        SensitivityResult result = Desk.Prepare(Five with { Strategies = [Liquidate, Hedge] })
            .Sensitivity(Assumption.Depth, [1, 2, 3]);

        Assert.Equal(["liquidate", "liquidate", "liquidate"], result.Points.Select(point => point.Best));
        Assert.Empty(result.Switches);
    }

    [Fact]
    public void ACounterpartysDefaultProbability_MovesInProportion()
    {
        var book = new OtcBook([new OtcCounterparty("C", new MomentReceivable(1, [0])) { DefaultProbability = 0.2 }]);
        Model model = Five with { Outsiders = [new Participant("Guest", book)], Credit = Support.Samples.Credit };

        Model doubled = model.With(Assumption.DefaultProbability, 0.3);

        Assert.Equal(0.4, ((OtcBook)doubled.Outsiders[0].Exposure).Counterparties[0].DefaultProbability, 1e-15);
    }

    [Fact]
    public void WithNoRankingNamed_ThereIsAMixForTheFtp_AndOneForTheAllInCost()
    {
        // A share x sold at home costs 2x², and the rest (1 − x)² away, plus a basis of 3(1 − x).
        static Participant Hedger(string name, double position, double aversion) =>
            new(name, new ObservedPosition([position])) { Risk = new Entropic(aversion) };
        Model model = Observed() with
        {
            Exchanges =
            [
                new Exchange("D", [Hedger("M0", 1, 1), Hedger("M1", -1, 1)]),
                new Exchange("E", [Hedger("N", 0, 0.5)]) { Price = [97] },
            ],
            Strategies = [Liquidate, Liquidate with { Name = "away", On = "E" }],
        };

        BestMix best = Desk.Prepare(model).Optimize();

        Near([1.0 / 3, 5.0 / 6], [best.Strategy.Slices[0].Fraction[0], best.Recommended.Slices[0].Fraction[0]], 1e-4);
    }

    private sealed class Fractions : List<double>, IProgress<WorkProgress>
    {
        public void Report(WorkProgress value) => Add(value.Fraction);
    }
}
