using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Support;

/// <summary>Models for tests. All are made up, or are the paper's.</summary>
internal static class Samples
{
    public static readonly Strategy Liquidate = new("liquidate", StrategyType.Liquidate);
    public static readonly Strategy Hedge = new("hedge", StrategyType.Hedge);
    public static readonly Strategy Auction = new("auction", StrategyType.Auction);

    /// <summary>Frequent defaults, thin collateral and a low capital level, so that a plain simulation sees the tail.</summary>
    public static CreditSettings Credit =>
        new()
        {
            DefaultProbability = 0.15,
            Correlation = 0.3,
            MarginLevel = 0.7,
            FundLevel = 0.8,
            FundingBlend = 0.25,
            CapitalLevel = 0.97,
            HurdleRate = 0.1,
        };

    public static TheoryData<int> Seeds(int count) => [.. Enumerable.Range(1, count)];

    public static EllipticalMarket OneAsset(double mean = 2, double variance = 0.04) =>
        new(
            ["P"],
            [mean],
            [
                [variance],
            ]
        );

    public static Model Paper(RiskMeasure risk) =>
        new(
            OneAsset(),
            [
                new Exchange(
                    "D",
                    [
                        .. Enumerable
                            .Range(1, 15)
                            .Select(i => new Participant(
                                $"CM{i}",
                                new MomentReceivable(0.09 * i * i, [0.048 * i * (i % 2 == 1 ? 1 : -1)])
                            )
                            {
                                Risk = risk,
                            }),
                    ]
                ),
            ],
            new DefaultEvent("D", ["CM15"])
        )
        {
            CcpRisk = risk,
            Strategies = [Liquidate, Hedge],
        };

    public static Model PaperWithCredit(bool collateral, Conventions conventions) =>
        Paper(new ExpectedShortfall(0.975)) with
        {
            Conventions = conventions,
            Strategies = [Liquidate, Hedge, Auction],
            Credit = Credit with
            {
                DefaultProbability = 1 - Math.Exp(-0.5),
                Correlation = 0.2,
                MarginLevel = 0.75,
                CapitalLevel = 0.9975,
                Collateral = collateral,
            },
        };

    /// <summary>Members M0, M1 and so on with observed positions in one asset. M0 defaults.</summary>
    public static Model Observed(params double[] positions) =>
        new(
            OneAsset(100, 4),
            [
                new Exchange(
                    "D",
                    [.. positions.Select((position, i) => new Participant($"M{i}", new ObservedPosition([position])))]
                ),
            ],
            new DefaultEvent("D", ["M0"])
        );

    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    public static ImmutableArray<double> Normals(this Random random, int count, double scale = 1) =>
        [.. Enumerable.Range(0, count).Select(_ => Normal.Sample(random, 0, scale))];

    public static EllipticalMarket Market(Random random, int assets)
    {
        ImmutableArray<double>[] loadings = [.. Enumerable.Range(0, assets).Select(_ => random.Normals(assets + 2, 0.2))];
        return new EllipticalMarket(
            [.. loadings.Select((_, j) => $"A{j}")],
            [.. loadings.Select(_ => random.Between(2, 9))],
            [.. loadings.Select(own => loadings.Select(other => Dot(own, other)).ToImmutableArray())]
        );
    }

    public static MomentReceivable Receivable(Random random, EllipticalMarket market)
    {
        ImmutableArray<double> beta = random.Normals(market.Assets.Length, 4);
        ImmutableArray<double> covariance = [.. market.Covariance.Select(row => Dot(row, beta))];
        return new MomentReceivable(Dot(beta, covariance) + random.Between(0.3, 2), covariance);
    }

    public static RiskMeasure Risk(Random random, bool entropic = true) =>
        random.Next(entropic ? 3 : 2) switch
        {
            0 => new ExpectedShortfall(random.Between(0.9, 0.99)),
            1 => new StandardDeviation(random.Between(1.5, 3)),
            _ => new Entropic(random.Between(0.3, 2)),
        };

    /// <summary>Two exchanges with every kind of hedger, an outsider, two defaulters, and the standard strategies.</summary>
    public static Model RandomMarket(int seed, bool entropic = true)
    {
        var random = new Random(seed);
        EllipticalMarket market = Market(random, random.Next(1, 5));
        Participant Hedger(string name) => new(name, Receivable(random, market)) { Risk = Risk(random, entropic) };
        ImmutableArray<Participant> Many(string prefix, int count) =>
            [.. Enumerable.Range(0, count).Select(i => Hedger($"{prefix}{i}"))];
        return new Model(
            market,
            [new Exchange("D", Many("M", random.Next(4, 9))), new Exchange("E", Many("N", 3))],
            new DefaultEvent("D", ["M0", "M2"])
        )
        {
            Outsiders = [Hedger("Guest")],
            CcpRisk = Risk(random, entropic),
        };
    }

    public static Model WithParticipants(this Model model, Func<Participant, Participant> change) =>
        model with
        {
            Exchanges =
            [
                .. model.Exchanges.Select(exchange => exchange with { Participants = [.. exchange.Participants.Select(change)] }),
            ],
            Outsiders = [.. model.Outsiders.Select(change)],
        };

    public static StrategyResult Strategy(this Resolution result, string name) =>
        result.Strategies.Single(strategy => strategy.Name == name);

    extension(Resolution result)
    {
        /// <summary>Every equilibrium, with the strategy that it follows, or null before the default.</summary>
        public IEnumerable<(string? Strategy, ExchangeEquilibrium At)> Equilibria =>
            result
                .Before.Select(each => ((string?)null, each))
                .Concat(result.Strategies.SelectMany(strategy => strategy.After.Select(each => ((string?)strategy.Name, each))));
    }

    public static ImmutableArray<double> Position(this ExchangeEquilibrium equilibrium, string name) =>
        equilibrium.Positions.Single(holding => holding.Name == name).Position;

    public static double Dot(IReadOnlyList<double> x, IReadOnlyList<double> y) => x.Zip(y, (a, b) => a * b).Sum();

    public static void Near(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);
}
