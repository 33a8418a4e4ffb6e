using Closeout.Markets;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Strategies;
using Closeout.Stress;
using Closeout.Waterfalls;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Stress;

/// <summary>Clients that are not ported, against the rules of docs/stress.md written out a second time.</summary>
public class ClientAccountTests
{
    private const double StressLevel = 0.9995;
    private const double MarginLevel = 0.9;

    [Theory]
    [MemberData(nameof(Seeds), 16, MemberType = typeof(Support.Samples))]
    public void TheWaterfall_RunsOverAccounts(int seed)
    {
        Model model = Book(seed, clients: 5);
        var market = (EllipticalMarket)model.Market;
        double[] Gamma(double[] held) => [.. market.Covariance.Select(row => Dot(row, held))];
        double Volatility(double[] held) => Math.Sqrt(Dot(held, Gamma(held)));
        var accounts = (
            from member in model.Default.Members
            from owner in model.Home.Participants
            let part = owner.Name == member ? 1 : Through(owner, member)
            where part > 0 && model.Default.Porting!.Names?.Contains(owner.Name) == false
            let held = ((ObservedPosition)owner.Exposure).Position.Select(units => part * units).ToArray()
            let margin = (part * owner.PostedMargin) ?? (Normal.InvCDF(0, 1, MarginLevel) * Volatility(held))
            select (owner.Name, Member: member, Held: held, Margin: margin, owner.PostedContribution)
        ).ToArray();
        double[] Sum(int bits) =>
            [.. market.Assets.Select((_, j) => accounts.Where((_, a) => ((bits >> a) & 1) == 1).Sum(each => each.Held[j]))];
        IEnumerable<double[]> moves = model.Waterfall.Scenarios.IsEmpty
            ? Enumerable
                .Range(1, (1 << accounts.Length) - 1)
                .Select(Sum)
                .Select(set => Gamma(set).Select(each => -Normal.InvCDF(0, 1, StressLevel) * each / Volatility(set)).ToArray())
            : model.Waterfall.Scenarios.Select(scenario => scenario.PriceMoves.ToArray());

        WaterfallResult waterfall = Desk.Prepare(model).Waterfall();

        double gross = accounts.Sum(each => Volatility(each.Held));
        var worst = (
            from move in moves
            let lost = accounts.Select(each => (Volatility(each.Held) / gross * waterfall.StrategyCost) - Dot(each.Held, move))
            let all = accounts.Zip(lost, (account, loss) => (Account: account, Loss: loss)).ToArray()
            let clients = all.Where(each => each.Account.Name != each.Account.Member).ToArray()
            let defaulters = (
                from house in all.Except(clients)
                let own = clients.Where(each => each.Account.Member == house.Account.Member)
                let loss = house.Loss + own.Sum(each => Math.Max(0, each.Loss - each.Account.Margin))
                select (Loss: loss, Shortfall: Math.Max(0, loss - house.Account.Margin - house.Account.PostedContribution!.Value))
            ).ToArray()
            let fromClients = clients.Sum(each => Math.Clamp(each.Loss, 0, each.Account.Margin))
            select (clients, defaulters, fromClients, Loss: fromClients + defaulters.Sum(each => Math.Max(0, each.Loss)))
        ).MaxBy(each => (each.defaulters.Sum(defaulter => defaulter.Shortfall), each.Loss));
        void Near(IEnumerable<double> expected, IEnumerable<double> actual) =>
            Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-8);

        Near([worst.Loss, worst.fromClients], [waterfall.Loss, waterfall.Layers[0].Paid]);
        Near(worst.defaulters.Select(each => each.Loss), waterfall.Defaulters.Select(each => each.Loss));
        Near(worst.defaulters.Select(each => each.Shortfall), waterfall.Defaulters.Select(each => each.Shortfall));
        Near(worst.clients.Select(each => each.Loss), waterfall.Accounts.Select(each => each.Loss));
        Near(worst.clients.Select(each => each.Account.Margin), waterfall.Accounts.Select(each => each.Margin));
        Near(Sum(-1), waterfall.Resolution.Book);
        Assert.Equal(WaterfallResource.ClientMargin, waterfall.Layers[0].Resource);
        Assert.Equal(waterfall.Loss, waterfall.Layers.Sum(layer => layer.Paid) + waterfall.Uncovered);
    }

    [Theory]
    [MemberData(nameof(Seeds), 16, MemberType = typeof(Support.Samples))]
    public void TheStatements_AddUp_AndAgreeWithTheLayers(int seed)
    {
        WaterfallResult waterfall = Desk.Prepare(Book(seed, clients: 5)).Waterfall();

        AccountStatement[] houses = [.. waterfall.Statements.Where(each => each.Client is null)];
        AccountStatement[] clients = [.. waterfall.Statements.Except(houses)];
        double Paid(WaterfallResource resource) => waterfall.Layers.Single(layer => layer.Resource == resource).Paid;
        static void Near(double expected, double actual) => Assert.Equal(expected, actual, 1e-8); // rounding only
        foreach (AccountStatement each in waterfall.Statements)
        {
            Near(each.Margin + each.Contribution - each.Loss - each.FromClients, each.Returned - each.Shortfall);
            Assert.Equal(0, Math.Min(each.Returned, each.Shortfall));
        }

        foreach ((NamedLoss defaulter, AccountStatement house) in waterfall.Defaulters.Zip(houses))
        {
            Near(defaulter.Loss, house.Loss + house.FromClients);
            Near(defaulter.Shortfall, house.Shortfall);
        }

        Assert.All(
            waterfall.Accounts,
            account => Near(account.Loss, clients.Single(c => (c.Client, c.Member) == (account.Name, account.Member)).Loss)
        );
        Near(waterfall.StrategyCost, waterfall.Statements.Sum(each => each.Cash));
        Near(waterfall.StressLoss, waterfall.Statements.Sum(each => each.StressLoss));
        Near(Paid(WaterfallResource.ClientMargin), clients.Sum(each => each.FromMargin));
        Near(Paid(WaterfallResource.DefaulterMargin), houses.Sum(each => each.FromMargin));
        Near(Paid(WaterfallResource.DefaulterFund), houses.Sum(each => each.FromContribution));
        Near(waterfall.Layers.Skip(3).Sum(layer => layer.Paid) + waterfall.Uncovered, houses.Sum(each => each.Shortfall));
    }

    /// <summary>A given move's multiple does so exactly. Under a quantile's, other accounts may add to the loss.</summary>
    [Theory]
    [MemberData(nameof(Seeds), 8, MemberType = typeof(Support.Samples))]
    public void TheLeastShock_ExhaustsThePrefundedResources(int seed)
    {
        Model model = Book(seed, clients: 4);
        model = model with { Waterfall = model.Waterfall with { SkinInTheGame = 500 } };
        LeastShock shock = Desk.Prepare(model).Reverse().Shock!;

        WaterfallSettings shocked = model.Waterfall with { StressLevel = null, Scenarios = [], PriceMoves = shock.PriceMoves };
        WaterfallResult waterfall = Desk.Prepare(model with { Waterfall = shocked }).Waterfall();

        double beyond = waterfall.Defaulters.Sum(each => each.Shortfall) - 500 - waterfall.Survivors.Sum(s => s.Contribution);
        Assert.InRange(beyond, -1e-6, model.Waterfall.Scenarios.IsEmpty ? double.MaxValue : 1e-6);
        Assert.Equal(-Dot(shock.Book, shock.PriceMoves), shock.BookLoss, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Seeds), 4, MemberType = typeof(Support.Samples))]
    public void ASweepsCases_AreTheirWaterfalls_AndCoverTwoWithoutPorting_IsThatSweepsOwn(int seed)
    {
        Model model = Book(seed, clients: 4);
        Model With(PortedClients? porting) => model with { Default = model.Default with { Porting = porting } };

        SweepResult assumed = Desk.Prepare(With(null)).Sweep(2);
        SweepResult unported = Desk.Prepare(With(PortedClients.None)).Sweep(2);

        Assert.Equal(unported.CoverTwo!.WithCloseOutCosts.Exposure, assumed.CoverTwo!.WithoutPorting!.Exposure);
        Assert.Contains(assumed.Warnings, warning => warning.Code == WarningCode.PortingAssumed);
        Assert.DoesNotContain(unported.Warnings, warning => warning.Code == WarningCode.PortingAssumed);
        foreach (SweepCase each in unported.Cases)
        {
            Model alone = model with { Default = new("D", each.Members) { Porting = PortedClients.None } };
            WaterfallResult waterfall = Desk.Prepare(alone).Waterfall();
            Model atMargin = alone with
            {
                Exchanges = [model.Home with { Participants = [.. model.Home.Participants.Select(WithoutContribution)] }],
                Waterfall = model.Waterfall with { StressLevel = MarginLevel, Scenarios = [] },
            };

            Assert.Equal(waterfall.Loss, each.Loss!.Value, 1e-9);
            Assert.Equal(waterfall.Defaulters.Sum(defaulter => defaulter.Shortfall), each.Shortfall!.Value, 1e-9);
            Assert.Equal(Desk.Prepare(atMargin).Waterfall().Defaulters.Sum(d => d.Shortfall), each.MarginGap!.Value, 1e-9);
        }

        (double, double)[] order = [.. unported.CasesByShortfall.Select(each => (each.Shortfall!.Value, each.Loss!.Value))];
        Assert.Equal(order.OrderDescending(), order);
        Assert.Equal(unported.Cases.Max(each => each.Reach!.Value.Uncovered), unported.Furthest!.Reach!.Value.Uncovered);
    }

    [Fact]
    public void CoverTwoWithoutPorting_SaysWhenItsSearchIsIncomplete()
    {
        Model model = Book(2, clients: 12) with { Default = new("D", []) { Porting = PortedClients.All } };
        bool Warns(int size) => Desk.Prepare(model).Sweep(size).Warnings.Any(each => each.Code == WarningCode.SearchIncomplete);

        Assert.Equal([false, true], [Warns(1), Warns(2)]);
    }

    [Fact]
    public void Porting_IsSaidToBeAssumed_OnlyWhereADefaulterHasClients_AndTheModelIsSilent()
    {
        bool Warns(string member, PortedClients? porting) =>
            Resolver
                .Resolve(Book(1, clients: 1) with { Default = new("D", [member]) { Porting = porting } })
                .CodedWarnings.Any(warning => warning.Code == WarningCode.PortingAssumed);

        Assert.Equal([true, false, false], [Warns("M0", null), Warns("M0", PortedClients.All), Warns("M3", null)]);
    }

    [Fact]
    public void AClientOfTheBestMember_IsClosedOutWithTheOneChosen()
    {
        Model model = Book(2, clients: 1);
        Participant client = model.Home.Participants[^1] with { ClearsThrough = new BestClearing() };
        model = model with
        {
            Exchanges = [model.Home with { Participants = model.Home.Participants.SetItem(5, client) }],
            Credit = Support.Samples.Credit with { Precision = 0.05, FundLevel = 0.95 },
        };
        string chosen = Resolver.Resolve(model).Clearing.Single().Member;

        WaterfallResult waterfall = Desk.Prepare(model with { Default = new("D", [chosen]) { Porting = PortedClients.None } })
            .Waterfall();

        Assert.Equal([("C0", chosen)], waterfall.Accounts.Select(each => (each.Name, each.Member)));
    }

    [Theory]
    [InlineData("C9", "there is no client of 'D' named 'C9'")]
    [InlineData("M2", "there is no client of 'D' named 'M2'")]
    public void AnUnknownClient_IsRefused(string name, string message)
    {
        Model model = Book(1, clients: 2);
        model = model with { Default = model.Default with { Porting = PortedClients.Only("C0", name) } };

        ModelProblem problem = Assert.Throws<InvalidModelException>(() => Desk.Prepare(model)).Problems.Single();

        Assert.Equal("default.porting[1]", problem.Path);
        Assert.Contains(message, problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void EachLayer_SaysWhetherItIsModelled()
    {
        Model model = Book(2, clients: 2) with { Default = new("D", ["M1"]) { Porting = PortedClients.None } };

        WaterfallResult waterfall = Desk.Prepare(model).Waterfall();

        // Of M1's clients, C0 has posted its margin and C1 has not. M1 has not, and every contribution is posted.
        Assert.Equal([false, true], waterfall.Accounts.Select(each => each.Modelled));
        Assert.Equal([true, true, false, false, false, false], waterfall.Layers.Select(layer => layer.Modelled));

        // The last layer that pays was posted, but where the loss stops still rests on the modelled ones before it.
        Assert.False(waterfall.Layers.Last(layer => layer.Paid > 0).Modelled);
        Assert.True(waterfall.Reach.Modelled);
    }

    [Theory]
    [MemberData(nameof(Seeds), 12, MemberType = typeof(Support.Samples))]
    public void AmongManyAccounts_RevisingSets_FindsAsBadAStressAsGrowingOne(int seed)
    {
        Model model = Book(2 * seed, clients: AccountSets.MaxGrown, assets: 1 + seed);
        var prepared = new PreparedModel(model, null, marketOnly: true, [], Worker.Serial);
        DefaultCase @default = prepared.Default(Worker.Serial);
        DefaultStress stress = prepared.Stress(@default, Worker.Serial);
        CentredLoss[] held = Array.ConvertAll(@default.Accounts, account => account.Loss);
        var quantiles = new QuantileMoves(MarketLaw.Of(model.Market, Worker.Serial), held, StressLevel);
        double cash = 10.0 * seed;

        double grown = new AccountSets(@default.Accounts, [])
            .Grown(set => new StressMove(quantiles.Losses(set)!, -1, set), move => stress.Under(move, cash).Severity)
            .Max(move => stress.Under(move, cash).Shortfall);

        Assert.True(@default.Accounts.Length > AccountSets.MaxGrown && grown > 0);
        Assert.InRange(stress.Worst(cash).Shortfall / grown, 0.9999, double.MaxValue);
    }

    private static double Through(Participant client, string member) =>
        (client.ClearsThrough as FixedClearing)?.Shares.Where(share => share.Member == member).Sum(share => share.Share) ?? 0;

    private static Participant WithoutContribution(Participant each) =>
        each.ClearsThrough is null ? each with { PostedContribution = 0 } : each;

    /// <summary>
    /// Five members, of which M0 and M1 default, with clients that clear through those two and M2. Every other margin is
    /// posted. Odd seeds have named stresses, and one in four ports a client.
    /// </summary>
    private static Model Book(int seed, int clients, int assets = 3)
    {
        var random = new Random(seed);
        EllipticalMarket market = Market(random, assets);
        ImmutableArray<double>[] held = [.. Enumerable.Range(0, 4 + clients).Select(_ => random.Normals(assets, 20))];
        ImmutableArray<double> rest = [.. market.Assets.Select((_, j) => -held.Sum(position => position[j]))];
        Participant Member(int i) =>
            new($"M{i}", new ObservedPosition(i == 4 ? rest : held[i]))
            {
                PostedMargin = i % 2 == 0 ? random.Between(5, 30) : null,
                PostedContribution = random.Between(1, 10),
            };
        Participant Client(int k) =>
            new($"C{k}", new ObservedPosition(held[4 + k]))
            {
                ClearsThrough = new FixedClearing(k % 3 == 0 ? [new("M0", 0.5), new("M1", 0.3), new("M2", 0.2)] : [new("M1", 1)]),
                PostedMargin = k % 2 == 0 ? random.Between(5, 30) : null,
            };
        Participant[] participants = [.. Enumerable.Range(0, 5).Select(Member), .. Enumerable.Range(0, clients).Select(Client)];
        PortedClients porting = seed % 4 == 3 ? PortedClients.Only("C1") : PortedClients.None;
        StressScenario Stress(string name) => new(name, random.Normals(assets, 2));
        return new Model(market, [new Exchange("D", [.. participants])], new("D", ["M0", "M1"]) { Porting = porting })
        {
            Strategies = [Liquidate],
            Waterfall = new()
            {
                MarginLevel = MarginLevel,
                StressLevel = seed % 2 == 0 ? StressLevel : null,
                Scenarios = seed % 2 == 0 ? [] : [Stress("a"), Stress("b"), Stress("c")],
            },
        };
    }
}
