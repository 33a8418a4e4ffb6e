using Closeout.Numerics;
using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Equilibria;

public class ScenarioTests
{
    public static TheoryData<int> Cases => Seeds(60);

    [Theory]
    [MemberData(nameof(Cases))]
    public void RandomMarkets_ConvergeAndNobodyGainsByDeviating(int seed)
    {
        var random = new Random(seed);
        Model model = RandomTable(random, weighted: seed % 2 == 0, tied: seed % 5 == 0);
        var market = (ScenarioMarket)model.Market;

        Resolution result = Resolver.Resolve(model);

        Assert.All(
            result.Equilibria,
            each => Assert.True(each.At.Converged, $"{each.Strategy}: {each.At.DualityGap}, {each.At.OptimalityResidual}")
        );
        Assert.Equal(result.Strategy("liquidate").MarketCost, result.Strategy("replicate").MarketCost, 1e-6);
        ExchangeEquilibrium after = result.Strategy("partial").After[0];
        Near(
            result.Book.Select(units => -0.5 * units),
            result.Book.Select((_, j) => after.Positions.Sum(holding => holding.Position[j])),
            1e-8
        );
        foreach (Participant participant in model.Exchanges[0].Participants.Skip(1))
        {
            ImmutableArray<double> held = after.Position(participant.Name);
            double risk = RiskOf(market, participant, held, after.Price);

            // The solver's smoothing leaves about nine digits.
            Assert.All(
                new[] { 1e-3, 0.1, 3 },
                size =>
                    Assert.True(
                        RiskOf(
                            market,
                            participant,
                            [.. held.Zip(random.Normals(held.Length, size), (q, d) => q + d)],
                            after.Price
                        )
                            >= risk - 1e-7
                    )
            );
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void TwoShortfallHedgers_MatchASearchOverEveryKink(int seed)
    {
        var random = new Random(seed);
        ImmutableArray<double> payoff = random.Normals(23);
        Participant Hedger(string name, double level) =>
            new(name, new ScenarioReceivable(random.Normals(23, 2))) { Risk = new ExpectedShortfall(level) };
        (Participant a, Participant b, ScenarioMarket market) = (
            Hedger("A", 0.8),
            Hedger("B", 0.65),
            new ScenarioMarket(["P"], [payoff])
        );

        ExchangeEquilibrium after = Resolver
            .Resolve(new Model(market, [new Exchange("D", [Hedger("Gone", 0.9), a, b])], new DefaultEvent("D", ["Gone"])))
            .Strategy("liquidate")
            .After[0];

        // Total risk is piecewise linear in A's position, with kinks only where two scenarios' losses cross.
        double Total(double q) => RiskOf(market, a, [q], [0]) + RiskOf(market, b, [-q], [0]);
        IEnumerable<double> Kinks(Participant hedger, double sign) =>
            from s in Enumerable.Range(0, 23)
            from t in Enumerable.Range(0, s)
            let values = ((ScenarioReceivable)hedger.Exposure).Values
            select sign * (values[t] - values[s]) / (payoff[s] - payoff[t]);
        Assert.Equal(Kinks(a, 1).Concat(Kinks(b, -1)).MinBy(Total), after.Position("A")[0], 1e-7);
        Assert.True(after.Unique);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LargeNormalSamples_ConvergeToTheClosedForm(bool entropic)
    {
        double[] loadings = [3, -1, -4, 1];
        RiskMeasure risk = entropic ? new Entropic(0.1) : new ExpectedShortfall(0.9);
        Model Build(Market market, Func<double, Receivable> receivable) =>
            new(
                market,
                [
                    new Exchange(
                        "D",
                        [.. loadings.Select((beta, i) => new Participant($"M{i}", receivable(beta)) { Risk = risk })]
                    ),
                ],
                new DefaultEvent("D", ["M0"])
            )
            {
                Strategies = [Liquidate],
            };
        double exact = Resolver
            .Resolve(Build(OneAsset(0, 1), beta => new MomentReceivable((beta * beta) + 4, [beta])))
            .Strategies[0]
            .MarketCost;
        double Error(int rows) =>
            Enumerable
                .Range(0, 4)
                .Average(seed =>
                {
                    var random = new Random(seed);
                    ImmutableArray<double> payoff = random.Normals(rows);
                    Model model = Build(
                        new ScenarioMarket(["P"], [payoff]),
                        beta => new ScenarioReceivable([.. payoff.Select(x => (beta * x) + Normal.Sample(random, 0, 2))])
                    );
                    return Math.Abs((Resolver.Resolve(model).Strategies[0].MarketCost / exact) - 1);
                });

        // Sampling error falls as the root of the size: 200 times the rows should leave a fourteenth of it.
        (double small, double large) = (Error(250), Error(50_000));
        Assert.InRange(large, 0, Math.Min(0.02, small / 4));
    }

    [Fact]
    public void Weights_AreTheSameAsRepeatedRows()
    {
        var random = new Random(8);
        Model model = RandomTable(random, weighted: false, tied: false);
        var market = (ScenarioMarket)model.Market;
        int[] counts = [.. market.Payoffs[0].Select(_ => random.Next(4))];
        ImmutableArray<double> Repeat(ImmutableArray<double> column) =>
            [.. column.SelectMany((value, s) => Enumerable.Repeat(value, counts[s]))];
        Model repeated = model.WithParticipants(p =>
            p with
            {
                Exposure = new ScenarioReceivable(Repeat(((ScenarioReceivable)p.Exposure).Values)),
            }
        ) with
        {
            Market = market with { Payoffs = [.. market.Payoffs.Select(Repeat)] },
        };

        Near(
            Costs(repeated),
            Costs(model with { Market = market with { Weights = [.. counts.Select(count => (double)count)] } }),
            1e-6
        );
    }

    [Fact]
    public void RedundantAssets_AreNamedAndChangeNoCost()
    {
        Model model = RandomTable(new Random(4), weighted: false, tied: false);
        var market = (ScenarioMarket)model.Market;
        Model wider = model with
        {
            Market = new ScenarioMarket(
                [.. market.Assets, "Twice", "Cash"],
                [.. market.Payoffs, [.. market.Payoffs[0].Select(x => (2 * x) + 1)], [.. market.Payoffs[0].Select(_ => 0.1)]]
            ),
        };

        Resolution result = Resolver.Resolve(wider);

        Near(Costs(model), Costs(wider), 1e-6);
        Near([(2 * result.Before[0].Price[0]) + 1, 0.1], result.Before[0].Price[^2..], 1e-9);
        Assert.StartsWith("Redundant assets: 'Twice' and 'Cash'.", result.Warnings[0], StringComparison.Ordinal);
        Assert.All(
            result.Equilibria,
            each => Assert.True(each.At is { Converged: true, Unique: false, ClearingResidual: < 1e-9 })
        );
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e3)]
    public void OneExtremeScenario_KeepsEntropicRiskStable(double aversion)
    {
        var random = new Random(2);
        ImmutableArray<double> payoff = [-3, .. random.Normals(199)];
        Participant Hedger(int i) =>
            new($"M{i}", new ScenarioReceivable([i == 1 ? -5000 : 0, .. random.Normals(199)])) { Risk = new Entropic(aversion) };

        Resolution result = Resolver.Resolve(
            new Model(
                new ScenarioMarket(["P"], [payoff]),
                [new Exchange("D", [.. Enumerable.Range(0, 4).Select(Hedger)])],
                new DefaultEvent("D", ["M0"])
            )
        );

        Assert.All(
            result.Equilibria,
            each =>
                Assert.True(
                    each.At.Converged && each.At.Price[0] >= payoff.Min() - 1e-6,
                    $"{each.Strategy}: {each.At.DualityGap}, {each.At.OptimalityResidual}"
                )
        );
    }

    [Fact]
    public void AFlatOptimum_IsReportedAsNotUnique()
    {
        // Each hedger's worst loss is 10 in a scenario where the asset pays its mean, so small trades change nothing.
        Participant Hedger(string name) => new(name, new ScenarioReceivable([0, -10, 0])) { Risk = new ExpectedShortfall(0.9) };

        Resolution result = Resolver.Resolve(
            new Model(
                new ScenarioMarket(
                    ["P"],
                    [
                        [1, 2, 3],
                    ]
                ),
                [new Exchange("D", [Hedger("A"), Hedger("B")])],
                new DefaultEvent("D", ["A"])
            )
        );

        Assert.False(result.Before[0].Unique);
        Assert.Contains(
            result.Warnings,
            warning => warning.Contains("before the default has positions that may not be unique", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-0.4)]
    public void ObservedPositions_AreAnEquilibriumAtTheirPrice(double premium)
    {
        var random = new Random(6);
        ImmutableArray<double> payoff = [.. random.Normals(300).Select(x => 100 + (2 * Math.Sinh(x)))];
        double price = payoff.Average() + premium;
        Model model = Observed(0, 30, -10, -20)
            .WithParticipants(p =>
                p with
                {
                    Risk =
                        p.Name == "M1" ? new Entropic(0.01)
                        : p.Name == "M2" ? new StandardDeviation(2)
                        : p.Risk,
                }
            );

        Resolution result = Resolver.Resolve(
            model with
            {
                Market = new ScenarioMarket(["P"], [payoff]),
                Exchanges = [model.Exchanges[0] with { Price = [price] }],
            }
        );

        // The defaulter holds nothing, so solving afresh must find the observed market again.
        ExchangeEquilibrium after = result.Strategy("liquidate").After[0];
        Near([price, 30, -10, -20], [after.Price[0], .. after.Positions.Select(holding => holding.Position[0])], 1e-6);
        Assert.True(result.Before[0].Converged);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.8)]
    [InlineData(0.99)]
    public void DepthOfObservedPositions_FollowsTheHedgeCorrelationAsOnANormalMarket(double correlation)
    {
        Model model = Observed(30, -10, -40, 20)
            .WithParticipants(p => p with { Exposure = (ObservedPosition)p.Exposure with { HedgeCorrelation = correlation } });
        ImmutableArray<double> quantiles = [.. Enumerable.Range(0, 2000).Select(s => Normal.InvCDF(100, 2, (s + 0.5) / 2000))];

        double cost = Resolver
            .Resolve(model with { Market = new ScenarioMarket(["P"], [quantiles]) })
            .Strategy("liquidate")
            .MarketCost;

        // The grid of quantiles lacks a little of the normal law's tail.
        Assert.Equal(1, cost / Resolver.Resolve(model).Strategy("liquidate").MarketCost, 3e-3);
    }

    [Fact]
    public void AnObservedPriceOutsideEveryScenario_IsRefused()
    {
        Model model = Observed(30, -30);
        model = model with
        {
            Market = new ScenarioMarket(
                ["P"],
                [
                    [99, 100, 102],
                ]
            ),
            Exchanges = [model.Exchanges[0] with { Price = [98] }],
        };

        Assert.Equal(
            "exchanges[0].price",
            Assert.Throws<InvalidModelException>(() => Resolver.Resolve(model)).Problems.Single().Path
        );
    }

    private static IEnumerable<double> Costs(Model model) =>
        Resolver.Resolve(model).Strategies.OrderBy(s => s.Name, StringComparer.Ordinal).Select(s => s.MarketCost);

    /// <summary>Fat tails and an option, with hedgers of every kind and of very different sizes.</summary>
    private static Model RandomTable(Random random, bool weighted, bool tied)
    {
        int rows = random.Next(12, 300);
        ImmutableArray<double> Column(double scale) =>
            [.. random.Normals(rows).Select(x => scale * (tied ? Math.Round(2 * x) : Math.Sinh(x)))];
        ImmutableArray<double>[] stocks = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Column(1))];
        ImmutableArray<ImmutableArray<double>> payoffs = [.. stocks, [.. stocks[0].Select(x => Math.Max(x - 0.2, 0))]];
        Participant Hedger(int i)
        {
            double size = Math.Exp(random.Between(-3, 3));
            ImmutableArray<double> beta = random.Normals(payoffs.Length, size);
            return new(
                $"M{i}",
                new ScenarioReceivable(
                    [.. Column(size).Select((noise, s) => noise + Dot(beta, [.. payoffs.Select(column => column[s])]))]
                )
            )
            {
                Risk = random.Next(2) == 0 ? new ExpectedShortfall(random.Next(2) == 0 ? 0.9 : 0.975) : Risk(random),
            };
        }

        var market = new ScenarioMarket([.. payoffs.Select((_, j) => $"A{j}")], payoffs)
        {
            Weights = weighted ? [.. stocks[0].Select(_ => random.Between(0.01, 1))] : [],
        };
        return new Model(
            market,
            [new Exchange("D", [.. Enumerable.Range(0, random.Next(3, 9)).Select(Hedger)])],
            new DefaultEvent("D", ["M0"])
        )
        {
            CcpRisk = Risk(random),
        };
    }

    private static double RiskOf(
        ScenarioMarket market,
        Participant participant,
        ImmutableArray<double> position,
        ImmutableArray<double> price
    )
    {
        double[] losses =
        [
            .. ((ScenarioReceivable)participant.Exposure).Values.Select(
                (value, s) => Dot(position, price) - value - Dot(position, [.. market.Payoffs.Select(column => column[s])])
            ),
        ];
        double[] weights =
        [
            .. losses.Select((_, s) => market.Weights.IsEmpty ? 1.0 / losses.Length : market.Weights[s] / market.Weights.Sum()),
        ];
        double mean = Dot(losses, weights);
        return participant.Risk switch
        {
            ExpectedShortfall es => losses.Min(v =>
                v + (losses.Select((loss, s) => weights[s] * Math.Max(0, loss - v)).Sum() / (1 - es.Level))
            ),
            StandardDeviation deviation => mean
                + (
                    deviation.Multiplier * Math.Sqrt(losses.Select((loss, s) => weights[s] * (loss - mean) * (loss - mean)).Sum())
                ),
            _ => TailStatistics.Entropic(losses, weights, ((Entropic)participant.Risk).Aversion),
        };
    }
}
