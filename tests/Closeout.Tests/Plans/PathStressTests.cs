using Closeout.Plans;
using Closeout.Stress;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Plans;

public class PathStressTests
{
    private static readonly StandardDeviation Risk = new(2.5);

    /// <summary>The formulas of docs/stress.md, on price moves and with no shortcut, for two defaulters.</summary>
    [Theory]
    [MemberData(nameof(Seeds), 12, MemberType = typeof(Support.Samples))]
    public void TwoDefaultersLosses_AreThoseOfThePathWrittenOutPlainly(int seed)
    {
        const double Level = 0.999;
        var random = new Random(seed);
        Model model = PlanSamples.Random(seed);
        var market = (EllipticalMarket)model.Market;
        int assets = market.Assets.Length;
        StressScenario[] named = seed % 2 == 0 ? [] : [new("a", random.Normals(assets)), new("b", random.Normals(assets))];
        model = model with
        {
            Default = new DefaultEvent("D", ["M0", "M1"]),
            Plan = model.Plan with { Auction = true },
            Waterfall = new() { StressLevel = seed % 2 == 0 ? Level : null, Scenarios = [.. named] },
        };
        Participant[] defaulters =
        [
            .. model.Home.Participants[..2].Select(each => each with { PostedMargin = 50, PostedContribution = 10 }),
        ];
        model = model with { Exchanges = [model.Home with { Participants = [.. defaulters, .. model.Home.Participants[2..]] }] };

        PlanResult plan = model.Plan();

        double[] Gamma(double[] h) => [.. h.Select((_, j) => h.Select((x, k) => x * PlanSamples.Covariance(market, j, k)).Sum())];
        double Inner(IEnumerable<double> a, IEnumerable<double> b) => a.Zip(b, (x, y) => x * y).Sum();
        double Volatility(double[] h) => Math.Sqrt(Math.Max(0, Inner(h, Gamma(h))));
        double[][] own = [.. defaulters.Select(each => ((ObservedPosition)each.Exposure).Position.ToArray())];
        double[] shares = [.. own.Select(book => own.Sum(Volatility) > 0 ? Volatility(book) / own.Sum(Volatility) : 0.5)];
        (double Days, double[][] Held)[] periods =
        [
            (model.Plan.Delay, own),
            .. plan.Holdings.Select(x => (1.0, shares.Select(w => x.Select(each => w * each).ToArray()).ToArray())),
        ];
        double horizon = market.HorizonDays!.Value;
        double[] Losses(double[][] moves, double[] theta) =>
            [
                .. shares.Select(
                    (w, a) =>
                        (w * Math.Max(0, plan.Outcome.CashCost))
                        - periods.Select((period, t) => theta[t] * Inner(period.Held[a], moves[t])).Sum()
                ),
            ];
        double[] AtQuantile(double[] h) =>
            [.. Gamma(h).Select(each => Volatility(h) > 0 ? -Normal.InvCDF(0, 1, Level) * each / Volatility(h) : 0)];

        var candidates = new List<double[]>();
        foreach (int[] set in new int[][] { [0], [1], [0, 1] })
        {
            double[][] joint =
            [
                .. periods.Select(period => own[0].Select((_, j) => set.Sum(a => period.Held[a][j])).ToArray()),
            ];
            foreach (StressScenario? stress in named.DefaultIfEmpty())
            {
                double[][] moves = [.. joint.Select(h => stress is null ? AtQuantile(h) : [.. stress.PriceMoves])];
                double[] lost = [.. joint.Select((h, t) => Math.Max(0, -Inner(h, moves[t])))];
                double total = Math.Sqrt(periods.Select((period, t) => period.Days * lost[t] * lost[t] / horizon).Sum());
                double[] theta = [.. lost.Select((l, t) => total > 0 ? periods[t].Days * l / (horizon * total) : 0)];
                candidates.Add(Losses(moves, theta));
                candidates.AddRange(
                    from t in Enumerable.Range(0, periods.Length)
                    where stress is not null && periods[t].Days > 0
                    select Losses(moves, [.. periods.Select((_, s) => s == t ? 1.0 : 0)])
                );
            }
        }

        double[] worst = candidates.MaxBy(losses => (losses.Sum(l => Math.Max(0, l - 60)), losses.Sum(l => Math.Max(0, l))))!;
        Assert.Equal(worst.Sum(loss => Math.Max(0, loss)), plan.Waterfall.Loss, 1e-7 * (1 + plan.Waterfall.Loss));
        Assert.Equal(
            worst.Sum(loss => Math.Max(0, loss - 60)),
            plan.Waterfall.Defaulters.Sum(each => each.Shortfall),
            1e-7 * (1 + plan.Waterfall.Loss)
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ASecondDefaulterWithNoPositions_ChangesNothing(bool named)
    {
        Model one = Hedgeable with { Waterfall = named ? new() { PriceMoves = [-3, -2] } : new() };

        Model two = one with { Default = new DefaultEvent("D", ["M0", "M1"]) };

        Assert.Equal(one.Plan().Outcome.Loss, two.Plan().Outcome.Loss, 1e-6);
    }

    [Fact]
    public void AHedge_EarnsItsGain_UnderANamedStress()
    {
        Model model = Hedgeable with { Waterfall = new() { PriceMoves = [-3, -2] }, Plan = Hedgeable.Plan with { Delay = 0 } };

        PlanResult plan = model.Plan();

        double[] daily = [.. plan.Holdings.Select(held => Math.Max(0, (3 * held[0]) + (2 * held[1])))];
        Assert.True(plan.Holdings[0][0] < 0);
        Assert.Equal(Math.Max(daily.Max(), Math.Sqrt(daily.Sum(loss => loss * loss) / 2)), plan.Waterfall.StressLoss, 1e-6);
    }

    /// <summary>With a price above the mean, the book is expected to lose, and that counts too.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void HoldingTheBookForTheHorizon_IsTheStressAtOnce(bool scenarios)
    {
        var random = new Random(1);
        Market market = scenarios
            ? new ScenarioMarket(Hedgeable.Market.Assets, [random.Normals(300), random.Normals(300)])
            {
                HorizonDays = 2,
                Contracts = Hedgeable.Market.Contracts,
            }
            : Hedgeable.Market;
        Model model = Hedgeable with
        {
            Market = market,
            Exchanges = [Hedgeable.Home with { Price = scenarios ? [] : [100.1, 40.1] }],
            Plan = Hedgeable.Plan with { Days = 1, Delay = 1 },
            Strategies = [Auction with { Lots = 10, Bidders = ["M2", "M3"] }],
            Waterfall = new() { StressLevel = 0.99 },
        };

        WaterfallResult atOnce = Desk.Prepare(model).Waterfall();

        Assert.Equal(atOnce.Loss, model.Plan().Alternatives.Single(each => each.Name == "auction unhedged").Loss, 1e-6);
    }

    /// <summary>M0 holds a thin stock, which a liquid future hedges. M1 holds nothing.</summary>
    private static Model Hedgeable =>
        PlanSamples.Book(
            new EllipticalMarket(
                ["Future", "Thin"],
                [100, 40],
                [
                    [4, 1.8],
                    [1.8, 1],
                ]
            )
            {
                HorizonDays = 2,
                Contracts = [new Contract { Volume = 1e6, Spread = 0.01 }, new Contract { Volume = 1e4, Spread = 0.1 }],
            },
            Risk,
            100_000,
            [0, 50_000],
            [0, 0],
            [-5000, -15_000]
        ) with
        {
            Plan = new PlanSettings { Bidders = ["M2", "M3"] },
        };
}
