using Closeout.Plans;
using Closeout.Stress;
using Closeout.Tests.Replays;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Stress;

/// <summary>One default at several clearing houses.</summary>
public class GroupTests
{
    private const double Tolerance = 1e-6;

    public static TheoryData<int> Markets => Seeds(9);

    /// <summary>C is no member of the studied clearing house.</summary>
    [Theory]
    [MemberData(nameof(Markets))]
    public void EachClearingHouse_PaysWhatItWouldAlone_IfEachSellsAtHome(int seed)
    {
        Model model = Groups.Random(seed).Defaulting("G", "C");
        Desk desk = Desk.Prepare(model);

        (Resolution result, WaterfallResult waterfall) = (desk.Resolve(), desk.Waterfall());

        Assert.Equal(["G", "C"], result.Defaulters.AsEnumerable());
        Assert.Equal(["V", "W"], result.Elsewhere.Select(other => other.Name));
        foreach (OtherCloseOut other in result.Elsewhere)
        {
            StrategyResult alone = Resolver.Resolve(model.Only(other.Name)).Strategies[0];
            Near(
                [alone.MarketCost, alone.CashCost, .. alone.After[0].Price],
                [other.MarketCost, other.CashCost, .. other.After.Price],
                Tolerance
            );
        }

        Desk home = Desk.Prepare(model.Only("D"));
        Assert.Equal(home.Resolve().Strategies[0].Costs, result.Strategies[0].Costs);
        Assert.Equal(home.Waterfall().Layers.ToArray(), waterfall.OwnWorst!.Layers.ToArray());
        Assert.Equal(home.Waterfall().Reach, result.Recommendation.Reach);
        Assert.Equal(home.Plan().Waterfall.Loss, desk.Plan().Waterfall.OwnWorst!.Loss);
        Assert.Equal(home.Reverse().Shock!.BookLoss, desk.Reverse().Shock!.BookLoss);
    }

    /// <summary>n entropic hedgers take q for a fall in price of ϱσ²q/n, and at a market cost of half that times q.</summary>
    [Theory]
    [InlineData(30)]
    [InlineData(-30)]
    public void SellingWhereAnotherHasJustSold_StartsFromItsPrice(double theirs)
    {
        const double Own = 20;
        const double Slope = 0.5 * 0.04 / 2;
        Exchange House(string name, double book, params string[] others) =>
            new(
                name,
                [
                    new Participant("G", new ObservedPosition([book])) { Risk = new Entropic(0.5) },
                    .. others.Select(other => new Participant(other, new ObservedPosition([-book / 2]))
                    {
                        Risk = new Entropic(0.5),
                    }),
                ]
            );
        var model = new Model(OneAsset(), [House("D", Own, "A", "B"), House("V", theirs, "A", "C")], new("D", ["G"]))
        {
            Strategies = [Liquidate with { On = "V" }],
        };

        Resolution result = Resolver.Resolve(model);

        (OtherCloseOut other, StrategyResult away) = (result.Elsewhere[0], result.Strategies[0]);
        Near(
            [Slope * theirs * theirs / 2, Slope * theirs * theirs, Math.Sign(theirs)],
            [other.MarketCost, other.CashCost, other.Correlation!.Value],
            1e-9
        );
        Near(
            [Slope * Own * Own / 2, Slope * theirs * Own, Slope * (theirs + Own) * Own],
            [away.MarketCost, away.BasisFromOthers, away.CashCost],
            1e-9
        );
        Assert.Equal(away.Basis, away.BasisFromOthers, 1e-9);
        Assert.Equal(["A", "C"], away.Participants.Select(each => each.Name));
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(4, true)]
    [InlineData(5, true)]
    public void ADefaulterWithNothingOnTheOtherExchange_GivesExactlyTheFiguresOfOneThatIsNotThere(int seed, bool credit)
    {
        Model absent = Groups.Random(seed).Defaulting("B") with
        {
            Strategies = [Liquidate, Hedge with { On = "V" }, Auction with { Lots = 4 }],
            Credit = credit ? Support.Samples.Credit with { Precision = 0.05 } : null,
        };
        Model listed = absent.Changing(
            1,
            away => away with { Participants = [.. away.Participants, new("B", new ObservedPosition([0, 0]))] }
        );

        (Desk expected, Desk actual) = (Desk.Prepare(absent), Desk.Prepare(listed));

        Assert.Empty(actual.Resolve().Elsewhere);
        Assert.Null(actual.Waterfall().OwnWorst);
        Assert.Equal(
            expected.Resolve().Strategies.Select(each => each.Costs),
            actual.Resolve().Strategies.Select(each => each.Costs)
        );
        Assert.Equal(expected.Waterfall().Survivors.ToArray(), actual.Waterfall().Survivors.ToArray());
    }

    /// <summary>
    /// On moments, no move on the quantile's ellipse is worse. On scenarios and named moves, each one is tried.
    /// </summary>
    [Theory]
    [MemberData(nameof(Seeds), 18, MemberType = typeof(Support.Samples))]
    public void TheOneMove_HasTheGreatestSumOfShortfalls_OfAllMovesInPrices(int seed)
    {
        var random = new Random(seed);
        Model model = Groups.Random(seed).Defaulting("G", "H");
        StressScenario[] named = seed > 9 ? [.. "abcd".Select(name => new StressScenario($"{name}", random.Normals(2)))] : [];
        model = named.Length > 0 ? model with { Waterfall = new() { Scenarios = [.. named] } } : model;
        double[] cash = [.. model.Exchanges.Select(each => Resolver.Resolve(model.Only(each.Name)).Strategies[0].CashCost)];
        double[] Shortfalls(IReadOnlyList<double> move) =>
            [
                .. from each in model.Exchanges.Index()
                let failed = each.Item.Participants[..2]
                let risks = failed.Select(firm => Volatility(model.Market, firm.Book())).ToArray()
                select failed
                    .Zip(
                        risks,
                        (firm, risk) =>
                            (cash[each.Index] * risk / risks.Sum())
                            - Dot(firm.Book(), move)
                            - firm.PostedMargin
                            - firm.PostedContribution
                    )
                    .Sum(beyond => Math.Max(0, beyond!.Value)),
            ];
        IEnumerable<IReadOnlyList<double>> moves = named.Length > 0 ? [.. named.Select(each => each.PriceMoves)] : Moves(model);

        WaterfallResult result = Desk.Prepare(model).Waterfall();

        double[] worst = moves.Select(Shortfalls).MaxBy(each => each.Sum())!;
        Assert.InRange(worst.Sum(), 1, double.MaxValue);
        Near(worst, result.All().Select(each => each.Shortfall()), 1e-3 * worst.Sum());
        Assert.InRange(result.All().Sum(each => each.Shortfall()) / worst.Sum(), 1 - 1e-9, 1 + 1e-6);
    }

    [Fact]
    public void BooksThatOffset_SpareOneClearingHouse_AndEachHasItsOwnResources()
    {
        Participant Member(string name, double position) =>
            new(name, new ObservedPosition([position]) { ResidualVolatility = 1e9 })
            {
                PostedMargin = 10,
                PostedContribution = name == "C" ? 30 : 10,
            };
        var model = new Model(
            OneAsset(),
            [
                new Exchange("D", [Member("G", 100), Member("A", -60), Member("B", -40)]),
                new Exchange("V", [Member("G", -200), Member("A", 150), Member("C", 50)])
                {
                    Waterfall = new()
                    {
                        SkinInTheGame = 5,
                        SecondSkinInTheGame = 7,
                        AssessmentCap = 3,
                    },
                },
            ],
            new("D", ["G"])
        )
        {
            Strategies = [Liquidate],
            Waterfall = new() { SkinInTheGame = 20, Scenarios = [new("fall", [-0.5]), new("rise", [0.5])] },
        };

        WaterfallResult result = Desk.Prepare(model).Waterfall();

        // V loses 100: 10 and 10 of G's, 5 of its own, 40 of the fund, 7 more of its own, and 28 in assessments.
        WaterfallResult other = Assert.Single(result.Elsewhere);
        Assert.Equal(
            ("rise", "rise", "fall", -1.0),
            (result.Scenario, other.Scenario, result.OwnWorst!.Scenario, other.Correlation!.Value)
        );
        Near([0, 0, 0, 0, 0], result.Layers.Select(layer => layer.Paid), 1e-4);
        Near([10, 10, 20, 10, 0], result.OwnWorst.Layers.Select(layer => layer.Paid), 1e-4);
        Near([10, 10, 5, 40, 7, 28], other.Layers.Select(layer => layer.Paid), 1e-4);
        Assert.Equal(120, other.Layers[^1].Available);
        Assert.Equal(["C", "A", "B"], result.Firms.Select(firm => firm.Name));
        Near([30 + 21, 10 + 7, 0], result.Firms.Select(firm => firm.Total), 1e-4);
    }

    /// <summary>
    /// With one account each and no own resources, the sum of losses is z times the root of the days' variances.
    /// </summary>
    [Theory]
    [InlineData(3, 1, 3, 2)]
    [InlineData(6, 0.5, 2, 5)]
    [InlineData(9, 3, 1, 2)]
    public void AlongAPlan_TheOthersHoldTheirBooksForTheHorizon(int seed, double delay, int days, double horizon)
    {
        Model model = Groups.Random(seed).WithParticipants(each => each with { PostedMargin = 0, PostedContribution = 0 });
        Participant Doubled(Participant each) =>
            each with
            {
                Exposure = new ObservedPosition([.. each.Book().Select(units => 2 * units)]),
            };
        model = model with
        {
            Market = model.Market with { HorizonDays = horizon },
            Exchanges = [model.Home, new Exchange("V", [.. model.Home.Participants.Select(Doubled)])],
            Plan = new()
            {
                Delay = delay,
                Days = days,
                Participation = 0.1,
            },
        };
        ImmutableArray<double> book = model.Home.Participants[0].Book();

        PlanResult plan = Desk.Prepare(model).Plan();

        const double Step = 0.5;
        double variance = 0;
        for (double time = 0; time < Math.Max(horizon, delay + days); time += Step)
        {
            double[] held =
                time < delay ? [.. book]
                : time < delay + days ? [.. plan.Holdings[(int)(time - delay)]]
                : [0, 0];
            double[] both = [.. held.Zip(book, (own, first) => own + (time < horizon ? 2 * first : 0))];
            variance += Step / horizon * Math.Pow(Volatility(model.Market, both), 2);
        }

        double expected = Normal.InvCDF(0, 1, 0.99) * Math.Sqrt(variance);
        Assert.Equal(expected, plan.Waterfall.All().Sum(each => each.StressLoss), 1e-9 * expected);
        Assert.Contains(plan.Warnings, each => each.Code == WarningCode.TradesElsewhere);
    }

    [Fact]
    public void ThePlansWarning_NamesOnlyWhatBothTradeOnTheSameSide()
    {
        Exchange House(string name, double second) =>
            new(
                name,
                [
                    .. new[] { 1, -0.5, -0.5 }.Select(
                        (sign, i) => new Participant($"M{i}", new ObservedPosition([900 * sign, second * sign]))
                    ),
                ]
            );
        Model model = Pasts.TwoAssets(RiskMeasure.Default) with { Exchanges = [House("D", 500), House("V", -500)] };

        Warning warning = Assert.Single(Desk.Prepare(model).Plan().Warnings, each => each.Code == WarningCode.TradesElsewhere);

        Assert.Contains("on 'V' trades 'A' on the same side", warning.Text, StringComparison.Ordinal);
        Assert.Contains(Desk.Prepare(model).SweepPlans(1).Warnings, each => each.Code == WarningCode.TradesElsewhere);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void UnderWay_TheFillsAreTheStudiedHousesAlone_AndTheOthersBearTheMarks(int seed)
    {
        Model model = Groups.Random(seed);
        DateOnly next = Groups.Today.AddDays(3);
        ImmutableArray<double> prices = Resolver.Resolve(model).Before[0].Price;
        ImmutableArray<string> assets = model.Market.Assets;
        Mark[] marks = [new(next, assets[0], prices[0] - 0.3), new(next, assets[1], prices[1] + 0.1)];
        model = model with { Default = model.Default with { Marks = [.. marks], Fills = [new(next, assets[0], 50, prices[0])] } };

        WaterfallResult result = Desk.Prepare(model).Waterfall();

        double[] lost = [.. model.Exchanges.Select(each => Dot(each.Participants[0].Book(), [0.3, -0.1]))];
        Near([lost[0] + 15, lost[1], lost[2]], result.All().Select(each => each.RealisedLoss), Tolerance);
        Assert.Equal(Desk.Prepare(model.Only("D")).Waterfall().Loss, result.OwnWorst!.Loss, Tolerance);
        Assert.Contains(
            result.Resolution.CodedWarnings,
            each => each.Text.StartsWith("The fills are those on 'D'", StringComparison.Ordinal)
        );
    }

    /// <summary>On V, L is G's client. On W, N clears through C, and on D it is a member.</summary>
    [Fact]
    public void ClientsElsewhere_AreClosedOutThere_AndAFailedClientBuysNothing()
    {
        static Func<Exchange, Exchange> Client(string name, string member) =>
            exchange =>
                exchange with
                {
                    Participants =
                    [
                        .. exchange.Participants.Select(each =>
                            each.Name == name
                                ? each with
                                {
                                    ClearsThrough = new FixedClearing([new(member, 1)]),
                                    PostedContribution = null,
                                }
                                : each
                        ),
                    ],
                };
        Model model = Groups.Random(3).Changing(1, Client("L", "G")).Changing(1, Client("A", "C")).Defaulting("G", "A");
        Model unported = model with { Default = model.Default with { Porting = PortedClients.None } };
        Model listed = model with { Default = model.Default with { Porting = PortedClients.Only("L") } };

        WaterfallResult result = Desk.Prepare(unported).Waterfall();

        Assert.Equal("L", Assert.Single(result.Elsewhere[0].Accounts).Name);
        Assert.Equal(["H", "C"], result.Resolution.Elsewhere[0].After.Positions.Select(each => each.Name));
        Assert.Equal(["H", "C", "L"], Resolver.Resolve(listed).Elsewhere[0].After.Positions.Select(each => each.Name));
        Assert.Contains(result.Resolution.CodedWarnings, each => each.Code == WarningCode.FailedClient);
        Assert.Contains(Resolver.Resolve(model).CodedWarnings, each => each.Code == WarningCode.PortingAssumed);
    }

    /// <summary>
    /// Each pair is run by itself, studied at a clearing house that it belongs to. Every one of those liquidates.
    /// </summary>
    [Theory]
    [MemberData(nameof(Markets))]
    public void CoverTwoForTheSystem_IsTheWorstOfEveryPairOfFirms_AndTheCasesAreTheStudiedHousesOwn(int seed)
    {
        // Half the seeds give the firms that are not at home the largest shortfalls.
        Participant Thin(Participant each) =>
            each with
            {
                PostedMargin = seed % 2 == 0 && each.Name is not ("C" or "N" or "L") ? 5_000 : each.PostedMargin,
            };
        Model model = Groups.Random(seed).WithParticipants(Thin);
        string[] firms = [.. model.Exchanges.SelectMany(each => each.Participants).Select(each => each.Name).Distinct()];
        WaterfallResult Run(string[] pair)
        {
            Exchange studied = model.Exchanges.First(each => each.Participants.Any(member => pair.Contains(member.Name)));
            return Desk.Prepare(model with { Default = new(studied.Name, [.. pair]) }).Waterfall();
        }

        WaterfallResult worst = firms
            .SelectMany((one, i) => firms[i..].Select(other => Run([.. new[] { one, other }.Distinct()])))
            .MaxBy(each => each.All().Sum(house => house.Shortfall()))!;

        SweepResult sweep = Desk.Prepare(model).Sweep(2);

        SystemCoverTwo system = sweep.SystemCoverTwo!;
        Assert.Equal(worst.All().Sum(each => each.Shortfall()), system.Shortfall, 1e-4);
        Assert.All(
            Run([.. system.Members]).All(),
            house => Assert.Equal(house.Shortfall(), system.Exchanges.Single(each => each.Name == house.Exchange).Shortfall, 1e-4)
        );
        SweepResult alone = Desk.Prepare(model.Only("D")).Sweep(2);
        Assert.Equal(
            alone.Cases.Select(each => (each.Costs, each.Shortfall)),
            sweep.Cases.Select(each => (each.Costs, each.Shortfall))
        );
        Assert.Equal(alone.CoverTwo!.WithCloseOutCosts.Exposure, sweep.CoverTwo!.WithCloseOutCosts.Exposure);
        Assert.Null(alone.SystemCoverTwo);

        // It does not matter which clearing house is studied, or what that would do.
        SystemCoverTwo fromAway = Desk.Prepare(model with { Default = new("W", []), Strategies = [Hedge] })
            .Sweep(2)
            .SystemCoverTwo!;
        Assert.Equal(system.Shortfall, fromAway.Shortfall, 1e-4);
    }

    [Fact]
    public void ADefault_NeedsAMemberAtHome_AndASurvivorOnEachExchange()
    {
        Model model = Groups.Random(3);

        ModelProblem away = Assert.Single(Resolver.Validate(model.Defaulting("N")));
        ModelProblem emptied = Assert.Single(Resolver.Validate(model.Defaulting("G", "H", "C", "N")));

        Assert.Equal(("default.exchange", true), (away.Path, away.Message.Contains("such as 'W'", StringComparison.Ordinal)));
        Assert.StartsWith("no clearing member of 'W' survives", emptied.Message, StringComparison.Ordinal);
    }

    /// <summary>V's only members are G and H, and the resources are beyond any default.</summary>
    [Fact]
    public void Searches_NeverEmptyAnotherExchange()
    {
        Participant Member(string name, double position) => new(name, new ObservedPosition([position, 0]));
        Model model = Groups.Random(3) with
        {
            Waterfall = new() { SkinInTheGame = 1e9 },
            Strategies = [Liquidate with { On = "V" }],
        };
        Desk desk = Desk.Prepare(model.Changing(1, _ => new Exchange("V", [Member("G", 90), Member("H", -90)])));

        Assert.Equal(5, desk.Sweep(1).Count);
        Assert.Equal(["A", "B", "K"], desk.Sweep(2).Members.AsEnumerable());
        Assert.False(desk.Reverse().Defaulters.Exhausts);
    }

    [Fact]
    public void AReplay_IsOfTheStudiedHouse_AndItsWorstWindowsShowWhoPaysEverywhere()
    {
        Model model = Groups.Random(3).WithPast(seed: 1, dates: 5);
        ImmutableArray<ImmutableArray<double>> series = model.Market.History!.Series;

        Closeout.Replays.WorstWindow worst = model.Replay(Pasts.OwnLaw).Worst[0];

        Assert.Equal(model.Only("D").Replay(Pasts.OwnLaw).Windows[0].Loss, worst.Window.Loss);
        double[] fall = [.. series.Select(levels => levels[0] - levels[^1])];
        Near(
            model.Exchanges[1..].Select(each => Dot(each.Participants[0].Book(), fall)),
            worst.Waterfall.Elsewhere.Select(each => each.RealisedLoss),
            Tolerance
        );
    }

    private static double[][] Centred(ScenarioMarket table) =>
        [.. table.Payoffs[0].Select((_, s) => table.Payoffs.Select(payoffs => payoffs[s] - payoffs.Average()).ToArray())];

    private static double Volatility(Market market, IReadOnlyList<double> book) =>
        Math.Sqrt(
            market is ScenarioMarket table
                ? Centred(table).Average(move => Math.Pow(Dot(book, move), 2))
                : Dot(book, [.. ((EllipticalMarket)market).Covariance.Select(row => Dot(row, book))])
        );

    /// <summary>The quantile's ellipse, finely; or for each set of the six accounts, the row at its value at risk.</summary>
    private static IEnumerable<double[]> Moves(Model model)
    {
        if (model.Market is ScenarioMarket table)
        {
            ImmutableArray<double>[] books = [.. model.Exchanges.SelectMany(each => each.Participants[..2]).Select(Groups.Book)];
            double Loss(int set, double[] move) => -books.Where((_, a) => ((set >> a) & 1) == 1).Sum(book => Dot(book, move));

            // 99% of 80 rows is the last.
            double[][] rows = Centred(table);
            return Enumerable.Range(1, 63).Select(set => rows.MaxBy(move => Loss(set, move))!);
        }

        const int Points = 20_000;
        var market = (EllipticalMarket)model.Market;
        double z = market.DegreesOfFreedom is double dof
            ? StudentT.InvCDF(0, Math.Sqrt((dof - 2) / dof), dof, 0.99)
            : Normal.InvCDF(0, 1, 0.99);
        double first = Math.Sqrt(market.Covariance[0][0]);
        double shared = market.Covariance[0][1] / first;
        double own = Math.Sqrt(market.Covariance[1][1] - (shared * shared));
        return Enumerable
            .Range(0, Points)
            .Select(k => Math.SinCos(Math.Tau * k / Points))
            .Select(at => new[] { z * first * at.Cos, z * ((shared * at.Cos) + (own * at.Sin)) });
    }
}
