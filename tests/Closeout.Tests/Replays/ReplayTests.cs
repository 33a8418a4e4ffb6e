using Closeout.Plans;
using Closeout.Replays;
using Closeout.Stress;
using Closeout.Tests.Plans;
using Closeout.Tests.Revaluation;
using static Closeout.Tests.Replays.Pasts;

namespace Closeout.Tests.Replays;

public class ReplayTests
{
    private static readonly StandardDeviation Risk = new(2.5);

    private static Model Plain => TwoAssets(Risk).WithPast(seed: 1, dates: 40);

    /// <summary>
    /// A desk that adds each day's marks and its plan's fills to the model, and asks again, ends with the same loss.
    /// </summary>
    [Theory]
    [MemberData(nameof(Seeds), 16, MemberType = typeof(Support.Samples))]
    public void AWindow_CostsWhatADeskWouldPayDayByDay(int seed)
    {
        Model model = seed % 4 == 0 ? OptionBooks.Random(seed, options: 6) : PlanSamples.Random(seed);
        model = model.FinelyDivided().WithPast(seed, dates: 12, relative: seed % 3 == 0) with
        {
            Default = new DefaultEvent("D", seed % 2 == 0 ? ["M0"] : ["M0", "M1"]),
            Strategies = [new("lots", StrategyType.Auction) { Lots = 10 }],
            Plan = model.Plan with { Auction = true, Delay = seed % 5 * 0.4 },
            Credit = seed % 7 == 0 ? Support.Samples.Credit with { Precision = 0.5 } : null,
        };
        const int Start = 2;
        (Market market, History past) = (model.Market, model.Market.History!);
        int delay = (int)Math.Ceiling(model.Plan.Delay);
        double[] levels = Levels(market);
        Model today = model;
        for (int day = 1; day <= delay + model.Plan.Days; day++)
        {
            DateOnly date = market.AsOf!.Value.AddDays(past.Dates[Start + day].DayNumber - past.Dates[Start].DayNumber);
            Mark Marked(ImmutableArray<double> series, int f)
            {
                (double first, double last) = (series[Start], series[Start + day]);
                return new(
                    date,
                    market.Factors[f],
                    market.MovesAreRelative ? levels[f] * last / first : levels[f] + last - first
                );
            }

            Fill[] fills = day <= delay ? [] : FirstFills(today, delay + model.Plan.Days - day + 1, date);
            DefaultEvent before = today.Default;
            today = today with
            {
                Default = before with
                {
                    Marks = [.. before.Marks, .. past.Series.Select(Marked)],
                    Fills = [.. before.Fills, .. fills],
                },
            };
        }

        Resolution end = Desk.Prepare(today).Resolve();
        ReplayResult replay = model.Replay(OwnLaw with { From = past.Dates[Start], To = past.Dates[Start] });

        ReplayWindow window = Assert.Single(replay.Windows);
        double scale = Math.Abs(window.Loss) + window.Predicted;
        Assert.Equal(end.Standing!.RealisedLoss + end.Strategies[0].CashCost, window.Loss, 1e-5 * scale);
        Near(
            end.Standing.Dates.Select(each => each.LossSoFar),
            replay.Worst[0].Days.Select(each => each.LossSoFar),
            1e-5 * scale
        );
        Assert.Equal(past.Dates[(Start + 1)..(Start + 1 + replay.Days)], replay.Worst[0].Days.Select(each => each.Date));
    }

    /// <summary>With equal entropic bidders, the lots that are left at the clearing price have a closed form.</summary>
    [Fact]
    public void TheAlternatives_HaveClosedForms()
    {
        const double Aversion = 1e-5;
        Model model = TwoAssets(new Entropic(Aversion)).WithPast(seed: 2, dates: 5);
        ImmutableArray<ImmutableArray<double>> series = model.Market.History!.Series;
        double[] book = [9_000, -5_000];
        double Lost(double[] held, int from, int to) =>
            held.Select((units, f) => units * (series[f][from] - series[f][to])).Sum();

        // Three bidders win 4, 3 and 3 of ten lots, and the price is the bid for a fourth: ϱ·(0.4² − 0.3²)·xᵀΓx/2, with spread.
        double Premium(double[] x) => (10 * Aversion * 0.07 * Dot(x, x)) + (Math.Abs(x[0]) * 0.01) + (Math.Abs(x[1]) * 0.025);

        // A is sold in thirds, and B at its cap of 1,000 a day.
        double daily = (3_000 * (0.01 + (0.7 * Math.Sqrt(0.25)))) + (1_000 * (0.025 + (0.7 * Math.Sqrt(0.25))));
        double sold = Lost(book, 0, 1) + Lost([6_000, -4_000], 1, 2) + Lost([3_000, -3_000], 2, 3) + Lost([0, -2_000], 3, 4);

        ReplayResult result = model.Replay(OwnLaw);

        Assert.Equal(["plan", "sell in proportion", "auction unhedged"], result.Alternatives.Select(each => each.Name));
        Assert.Equal(sold + (3 * daily) + Premium([0, -2_000]), result.Alternatives[1].MeanLoss, 1e-6);
        Assert.Equal((3 * daily) + Premium([0, -2_000]), result.Alternatives[1].MeanCashCost, 1e-6);
        Assert.Equal(Lost(book, 0, 4) + Premium(book), result.Alternatives[2].WorstLoss, 1e-6);
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void ChangingTheHistoryOutsideAWindow_ChangesNothingInIt(bool relative, bool options)
    {
        const int Window = 20;
        const int Start = 25;
        Model model = (options ? OptionBooks.Random(3, options: 6) : TwoAssets(Risk)).WithPast(seed: 3, dates: 40, relative);
        model = model.WithHistory(model.Market.History! with { Decay = 0.9, Shrinkage = null });
        DateOnly date = model.Market.History!.Dates[Start];
        WorstWindow After(Func<int, bool> isChanged) =>
            model
                .Changing((value, t) => isChanged(t) ? 1.1 * value : value)
                .Replay(
                    new()
                    {
                        Window = Window,
                        From = date,
                        To = date,
                    }
                )
                .Worst[0];

        WorstWindow first = After(_ => false);
        WorstWindow outside = After(t => t < Start - Window || t > Start + 4);
        WorstWindow lastDay = After(t => t == Start + 4);

        Assert.Equal(first.Window.Predicted, outside.Window.Predicted);
        Assert.Equal(first.Window.Losses.ToArray(), outside.Window.Losses.ToArray());
        Assert.Equal(first.Waterfall.Layers.ToArray(), outside.Waterfall.Layers.ToArray());
        Assert.NotEqual(first.Window.Predicted, After(t => t == Start - Window).Window.Predicted);

        // Nor does a day's trade see that day's marks.
        Assert.Equal(first.Window.Predicted, After(t => t > Start).Window.Predicted);
        Assert.Equal(first.Days.Select(day => day.TradingCost), lastDay.Days.Select(day => day.TradingCost));
        Assert.NotEqual(first.Days[^1].MarketLoss, lastDay.Days[^1].MarketLoss);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ThePrediction_IsThePlansLossUnderTheWindowsOwnCovariance(bool relative)
    {
        Model model = TwoAssets(Risk).WithPast(seed: 4, dates: 35, relative);
        double[][] changes =
        [
            .. model.Market.History!.Series.Select(series =>
                Enumerable.Range(0, 30).Select(t => (series[t + 1] - series[t]) * (relative ? 100 / series[t] : 1)).ToArray()
            ),
        ];
        double Covariance(int j, int k) => 2 * MathNet.Numerics.Statistics.Statistics.Covariance(changes[j], changes[k]);
        Market known = (EllipticalMarket)model.Market with
        {
            Covariance =
            [
                [Covariance(0, 0), Covariance(0, 1)],
                [Covariance(0, 1), Covariance(1, 1)],
            ],
        };
        double expected = (model with { Market = known }).Plan().Waterfall.Loss;

        Assert.Equal(expected, Assert.Single(model.Replay(new() { Window = 30 }).Windows).Predicted, 1e-6 * expected);
    }

    /// <summary>Of 12,000 overlapping windows, 5% is 600, with a standard deviation of about 40.</summary>
    [Theory]
    [InlineData(false, null)]
    [InlineData(true, null)]
    [InlineData(false, 500)]
    public void OnAHistoryFromTheModelsOwnLaw_TheBreachesAreAsManyAsExpected(bool entropic, int? window)
    {
        Model model = TwoAssets(entropic ? new Entropic(1e-4) : RiskMeasure.Default) with
        {
            Waterfall = new() { StressLevel = 0.95 },
        };

        ReplayResult result = model.WithPast(seed: 5, dates: 12_004 + (window ?? 0)).Replay(new() { Window = window });

        Assert.Equal(600, result.ExpectedBreaches!.Value, 1e-6);
        Assert.InRange(result.Breaches, 500, 700);
        Assert.InRange(0.05, result.Overall.Low, result.Overall.High);
        Assert.False(result.Clusters);
    }

    [Fact]
    public void OnAHistoryWithStorms_BreachesCluster_AndDecayMendsSomeOfThat()
    {
        var random = new Random(6);
        ImmutableArray<double> Stormy() => Walk(random.Normals(3_000).Select((z, t) => t % 500 >= 440 ? 4 * z : z));
        Model model = TwoAssets(Risk).WithSeries([Stormy(), Stormy()]) with { Waterfall = new() { StressLevel = 0.99 } };

        ReplayResult plain = model.Replay(new());
        ReplayResult decayed = model.WithHistory(model.Market.History! with { Decay = 0.9 }).Replay(new());

        Assert.True(plain.Clusters);
        Assert.InRange(decayed.AfterBreach!.Rate, 0, plain.AfterBreach!.Rate / 2);
    }

    [Fact]
    public void WithClientAccounts_TheLossIsTheWholeBooks_AndTheWaterfallKeepsThemApart()
    {
        Model apart = Plain;
        Participant[] members = [.. apart.Home.Participants];
        members[1] = members[1] with { ClearsThrough = new FixedClearing([new("M0", 1)]), PostedMargin = 0 };
        members[0] = members[0] with { PostedMargin = 100, PostedContribution = 50 };
        apart = apart with
        {
            Exchanges = [new Exchange("D", [.. members])],
            Default = apart.Default with { Porting = PortedClients.None },
        };
        Participant both = members[0] with { Exposure = new ObservedPosition([5_000, -4_000]) { ResidualVolatility = 20_000 } };
        Model joined = apart with { Exchanges = [new Exchange("D", [both, .. members[2..]])] };

        (ReplayResult result, ReplayResult one) = (apart.Replay(OwnLaw), joined.Replay(OwnLaw));

        Near(one.Windows.Select(each => each.Loss), result.Windows.Select(each => each.Loss), 1e-6);
        Near(one.Windows.Select(each => each.Predicted), result.Windows.Select(each => each.Predicted), 1e-6);
        foreach (WorstWindow worst in result.Worst)
        {
            // A client's gain is its own, so the defaulter then loses more than the book does.
            WaterfallResult paid = worst.Waterfall;
            double loss = worst.Window.Loss - Math.Min(0, Assert.Single(paid.Accounts).Loss);
            Assert.Equal(loss, paid.Defaulters[0].Loss, 1e-6);
            Assert.Equal(Math.Max(0, loss - 150), worst.Window.Shortfall, 1e-6);
            Assert.Equal(worst.Window.Loss, worst.Days[^1].LossSoFar + worst.Premium, 1e-6);
            Assert.True(paid.IsFinal);
        }

        Assert.Contains(result.Worst, worst => worst.Waterfall.Accounts[0].Loss < 0);
    }

    [Fact]
    public void TheWorstWindows_ShareNoDay_AndNameTheLargestMove()
    {
        Model model = TwoAssets(Risk).WithPast(seed: 7, dates: 100);
        ImmutableArray<ImmutableArray<double>> series = model.Market.History!.Series;
        model = model.WithSeries([
            [.. series[0].Select((level, t) => t > 50 ? level - 30 : level)],
            series[1],
        ]);

        ReplayResult result = model.Replay(OwnLaw);

        ReplayWindow[] worst = [.. result.Worst.Select(each => each.Window)];
        Assert.Equal(10, worst.Length);
        Assert.Equal(result.Windows.Max(each => each.Loss), worst[0].Loss);
        Assert.Equal(worst.OrderByDescending(each => each.Loss), worst);
        Assert.All(worst, one => Assert.Single(worst, other => other.Start < one.End && one.Start < other.End));
        ReplayDay crash = result.Worst[0].Days[0];
        Assert.Equal((model.Market.History!.Dates[51], "A"), (crash.Date, crash.Factor));
        Assert.Equal(series[0][51] - 30 - series[0][50], crash.Deviations, 1e-9);
        Assert.Equal(1, crash.ShareOfRisk, 1e-12);
    }

    [Fact]
    public void TheModelsOwnMarksAndFills_AreLeftOut_WithAWarning()
    {
        var date = new DateOnly(2026, 3, 9);
        DefaultEvent underWay = Plain.Default with
        {
            Marks = [new(date, "A", 90), new(date, "B", 99)],
            Fills = [new(date, "A", -900, 95)],
        };

        ReplayResult result = (Plain with { Default = underWay }).Replay(OwnLaw);

        Assert.Equal(Plain.Replay(OwnLaw).Windows.Select(each => each.Loss), result.Windows.Select(each => each.Loss));
        Assert.Contains(result.Warnings, each => each.Text.Contains("leaves out the model's marks", StringComparison.Ordinal));
    }

    [Fact]
    public void NamedStresses_HaveNoExpectedBreaches()
    {
        Model model = Plain with { Waterfall = new() { Scenarios = [new("fall", [-3, 2]), new("rise", [3, -2])] } };

        ReplayResult result = model.Replay(OwnLaw);

        Assert.Null(result.ExpectedBreaches);
        Assert.Equal(model.Plan().Waterfall.Loss, result.Windows[0].Predicted, 1e-6);
    }

    [Fact]
    public void APlanThatMayNotAuction_EndsFlatInEveryWindow()
    {
        Model model = Plain with
        {
            Plan = new() { Days = 5, Auction = false },
        };

        Assert.All(model.Replay(new() { Window = 20 }).Worst, worst => Assert.Equal(0, worst.Days[^1].ShareOfRisk, 1e-9));
        Assert.Equal("plan.auction", Fault(model with { Plan = new() { Auction = false } }, OwnLaw).Path);
    }

    /// <summary>The one option that trades expires on the second day, and the index falls by more than its level.</summary>
    [Fact]
    public void OptionsThatExpire_AndAnIndexThatWouldPassZero_SettleAtTheirIntrinsicValues()
    {
        Model model = OptionBooks.Random(8, options: 2).Holding(new() { [2] = -1_000, [3] = 500 });
        var market = (ScenarioMarket)model.Market;
        Contract Short(Contract each) =>
            each.Option is null
                ? each with
                {
                    Volume = 0,
                }
                : each with
                {
                    Volume = 1,
                    Option = each.Option with { Expiry = market.AsOf!.Value.AddDays(2) },
                };
        market = market with { Contracts = [.. market.Contracts.Select(Short)] };
        model = (model with { Market = market }).WithSeries([
            [50, 40, 20, 60, 70],
            [50, 55, 80, 0, 0],
            [80, 30, 40, 90, 20],
            [80, 30, 40, 90, 20],
        ]);
        double[] levels = Levels(market);
        double Lost(int j, double units, double move)
        {
            OptionTerms terms = market.Contracts[j].Option!;
            double paid = Math.Max(0, (terms.Type == OptionType.Call ? 1 : -1) * (levels[j - 2] + move - terms.Strike));
            return units * (OptionBooks.Value(market, j, new double[4]) - paid);
        }

        ReplayWindow window = Assert.Single(model.Replay(OwnLaw).Windows);

        Assert.All(window.Losses, loss => Assert.Equal(Lost(2, -1_000, -30) + Lost(3, 500, 30), loss, 1e-6));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AWindowInWhichNothingMoved_PredictsOnlyTheSpreads(bool scenarios)
    {
        Model model = Plain.WithParticipants(each =>
            each with
            {
                Exposure = new ObservedPosition(((ObservedPosition)each.Exposure).Position),
            }
        );
        Market table = new ScenarioMarket(
            model.Market.Assets,
            [
                [99, 101, 100],
                [98, 100, 102],
            ]
        )
        {
            HorizonDays = 2,
            AsOf = model.Market.AsOf,
            Contracts = model.Market.Contracts,
        };
        model = (scenarios ? model with { Market = table } : model).WithSeries([Walk(new double[14]), Walk(new double[14])]);

        ReplayWindow window = Assert.Single(model.Replay(new() { Window = 10 }).Windows);

        const double HalfSpreads = (9_000 * 0.01) + (5_000 * 0.025);
        Near([HalfSpreads, HalfSpreads], [window.Predicted, window.Loss], 1e-6);
    }

    [Fact]
    public void StartsNearALongHole_AreLeftOut_WithAWarning()
    {
        History past = Plain.Market.History!;
        Model model = Plain.WithHistory(
            past with
            {
                Dates = [.. past.Dates.Select((date, t) => t < 20 ? date : date.AddDays(60))],
            }
        );

        ReplayResult result = model.Replay(new() { Window = 10 });

        int[] starts = [.. Enumerable.Range(10, 6), .. Enumerable.Range(30, 6)];
        Assert.Equal(starts.Select(t => model.Market.History!.Dates[t]), result.Windows.Select(each => each.Start));
        Assert.Contains(result.Warnings, each => each.Text.Contains("14 start dates", StringComparison.Ordinal));
        Assert.Contains("long hole", Fault(model, new() { Window = 18 }).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void WhatCannotBeReplayed_SaysWhatItNeeds()
    {
        static void Says(string path, string text, Model model, ReplaySettings settings)
        {
            ModelProblem problem = Fault(model, settings);
            Assert.Equal(path, problem.Path);
            Assert.Contains(text, problem.Message, StringComparison.Ordinal);
        }

        History past = Plain.Market.History!;
        Says("market", "'history'", TwoAssets(Risk), new());
        Says("market.history", "only 40 dates. A start needs 255 dates", Plain, new());
        Says("market.history", "needs 2,147,483,652 dates", Plain, new() { Window = int.MaxValue });
        Says("replay.window", "at least 2", Plain, new() { Window = 1 });
        Says("replay.to", "Swap", Plain, OwnLaw with { From = past.Dates[5], To = past.Dates[4] });
        Says("replay.from", "from 1980-01-01 to 1980-02-19", Plain, OwnLaw with { From = past.Dates[36] });
        Says("market.history.dates", "Sort", Plain.WithHistory(past with { Dates = [.. past.Dates.Reverse()] }), OwnLaw);
        Says("market.history.series", "each factor", Plain.WithHistory(past with { Series = past.Series[..1] }), OwnLaw);
        Says("market.history.series[0]", "each date", Plain.WithHistory(past with { Dates = past.Dates[1..] }), OwnLaw);

        Model negative = TwoAssets(Risk).WithPast(1, 40, relative: true).Changing((value, t) => t == 30 ? -5 : value);
        Says("market.history.series[0]", "is -5 on 1980-02-12", negative, OwnLaw);
        Assert.Equal(26, negative.Replay(OwnLaw with { To = past.Dates[25] }).Windows.Length);
    }

    [Fact]
    public void TheThreads_ChangeNoFigure_AndCancellationStopsTheWork()
    {
        Model model = TwoAssets(Risk).WithPast(seed: 9, dates: 200);
        IEnumerable<double> On(int threads) =>
            Desk.Prepare(model, new() { Threads = threads })
                .Replay(new() { Window = 30 })
                .Windows.SelectMany(window => window.Losses.Add(window.Predicted));

        Assert.Equal(On(1), On(4));
        Assert.Throws<OperationCanceledException>(() => Desk.Prepare(model).Replay(OwnLaw, new CancellationToken(true)));
    }

    private static ModelProblem Fault(Model model, ReplaySettings settings) =>
        Assert.Throws<InvalidModelException>(() => model.Replay(settings)).Problems[0];

    private static double[] Levels(Market market) =>
        market is ScenarioMarket table
            ? [.. table.Payoffs.Select(payoffs => Dot(payoffs, table.Weights) / table.Weights.Sum())]
            : [.. ((EllipticalMarket)market).Levels];

    /// <summary>Today's orders in a model's plan, at its last marks, with their cost as the fee.</summary>
    private static Fill[] FirstFills(Model model, int days, DateOnly date)
    {
        Desk desk = Desk.Prepare(model with { Plan = model.Plan with { DaysLeft = days } });
        Fill Filled(Order order)
        {
            int j = model.Market.Assets.IndexOf(order.Asset);
            double price = desk.Resolve().Before[0].Price[j];
            return new(date, order.Asset, order.Contracts * model.Market.Contracts[j].Multiplier, price) { Fee = order.Cost };
        }

        return [.. desk.Plan().Orders.Where(order => order.Day == 1).Select(Filled)];
    }
}
