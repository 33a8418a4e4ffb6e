using MathNet.Numerics.Distributions;

namespace Closeout.Tests.Strategies;

/// <summary>What must hold on every market. Risks are worked out here from their definitions. Tolerances are rounding.</summary>
public class MarketPropertyTests
{
    public static TheoryData<int> Cases => Seeds(25);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Positions_Clear(int seed)
    {
        Resolution result = Resolver.Resolve(RandomMarket(seed));
        IEnumerable<double> Sum(ExchangeEquilibrium at) =>
            result.Assets.Select((_, j) => at.Positions.Sum(holding => holding.Position[j]));

        foreach (
            (string name, double multiple) in new[]
            {
                ("liquidate", 0),
                ("hedge", -1),
                ("partial", -0.5),
                ("liquidate on E", 1),
                ("replicate on E", 0),
                ("partial on E", 0.5),
            }
        )
        {
            Near(result.Book.Select(units => multiple * units), Sum(result.Strategy(name).After[0]), 1e-9);
        }

        Assert.All(result.Before, at => Near(result.Book.Select(_ => 0.0), Sum(at), 1e-9));
        Assert.All(
            result.Equilibria,
            each => Assert.True(each.At is { Converged: true, ClearingResidual: < 1e-9, OptimalityResidual: < 1e-9 })
        );
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void NoParticipant_GainsByDeviating(int seed)
    {
        Model model = RandomMarket(seed);
        var random = new Random(seed);

        foreach ((_, ExchangeEquilibrium at) in Resolver.Resolve(model).Equilibria)
        {
            foreach (Holding holding in at.Positions.Where(holding => holding.Name != Model.CcpName))
            {
                double risk = RiskOf(model, holding.Name, holding.Position, at.Price);
                Assert.All(
                    new[] { 1e-3, -1e-3, 1 },
                    size =>
                        Assert.True(
                            RiskOf(
                                model,
                                holding.Name,
                                [.. holding.Position.Zip(random.Normals(at.Price.Length), (q, d) => q + (size * d))],
                                at.Price
                            )
                                >= risk - 1e-11
                        )
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Costs_MatchTheirDefinitionsAndAddUp(int seed)
    {
        Model model = RandomMarket(seed);
        Resolution result = Resolver.Resolve(model);

        foreach (StrategyResult strategy in result.Strategies)
        {
            ExchangeEquilibrium after = strategy.After[0],
                before = result.Before.Single(each => each.Exchange == after.Exchange);
            Assert.All(
                strategy.Participants.Where(part => part.Name != Model.CcpName),
                part =>
                    Assert.Equal(
                        RiskOf(model, part.Name, after.Position(part.Name), after.Price)
                            - RiskOf(model, part.Name, before.Position(part.Name), before.Price),
                        part.RiskChange,
                        1e-9
                    )
            );
            Assert.Equal(
                after.Positions.Sum(holding => Dot(holding.Position, before.Price) - Dot(holding.Position, after.Price)),
                strategy.LiquidityCost,
                1e-9
            );
            Assert.Equal(strategy.LiquidityCost + strategy.RiskChange, strategy.MarketCost, 1e-9);
            Assert.Equal(strategy.Ftp, strategy.Payers.Sum(payer => payer.Total), 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Replication_CostsWhatLiquidationDoes(int seed)
    {
        Resolution result = Resolver.Resolve(RandomMarket(seed));

        Assert.Equal(result.Strategy("liquidate").MarketCost, result.Strategy("replicate").MarketCost, 1e-10);
        Assert.Equal(result.Strategy("liquidate on E").AllIn, result.Strategy("replicate on E").AllIn, 1e-10);
        Assert.True(result.Strategy("hedge").MarketCost <= result.Strategy("replicate").MarketCost + 1e-10);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void OrderOfTheInput_DoesNotMatter(int seed)
    {
        Model model = RandomMarket(seed);
        var market = (EllipticalMarket)model.Market;
        Model reversed = model.WithParticipants(p =>
            p with
            {
                Exposure = (MomentReceivable)p.Exposure with
                {
                    Covariance = [.. ((MomentReceivable)p.Exposure).Covariance.Reverse()],
                },
            }
        );
        reversed = reversed with
        {
            Market = new EllipticalMarket(
                [.. market.Assets.Reverse()],
                [.. market.Mean.Reverse()],
                [.. market.Covariance.Reverse().Select(row => row.Reverse().ToImmutableArray())]
            ),
            Exchanges =
            [
                .. reversed
                    .Exchanges.Reverse()
                    .Select(exchange => exchange with { Participants = [.. exchange.Participants.Reverse()] }),
            ],
            Default = model.Default with { Members = [.. model.Default.Members.Reverse()] },
        };

        (Resolution one, Resolution other) = (Resolver.Resolve(model), Resolver.Resolve(reversed));

        Assert.Equal(one.Strategies.Select(s => s.Name), other.Strategies.Select(s => s.Name));
        Near(Figures(one), Figures(other), 1e-8);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void UnitsOfTheInput_DoNotMatter(int seed)
    {
        const double Money = 1e9,
            Lot = 1e-4;
        Model model = RandomMarket(seed, entropic: false);
        var market = (EllipticalMarket)model.Market;
        Model scaled = model.WithParticipants(p =>
            p with
            {
                Exposure = new MomentReceivable(
                    ((MomentReceivable)p.Exposure).Variance * Money * Money,
                    [.. ((MomentReceivable)p.Exposure).Covariance.Select(c => c * Money * Lot)]
                ),
            }
        ) with
        {
            Market = new EllipticalMarket(
                market.Assets,
                [.. market.Mean.Select(m => m * Lot)],
                [.. market.Covariance.Select(row => row.Select(c => c * Lot * Lot).ToImmutableArray())]
            ),
        };

        (Resolution one, Resolution other) = (Resolver.Resolve(model), Resolver.Resolve(scaled));

        Near(Figures(one), Figures(other).Select(figure => figure / Money), 1e-8);
        Near(one.Before[0].Price, other.Before[0].Price.Select(price => price / Lot), 1e-10);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void MixedStrategy_OverTwoVenues_CostsTheSumOfItsVenues(int seed)
    {
        Strategy Mix(string name, params Slice[] slices) => new(name, StrategyType.Mixed) { Slices = [.. slices] };
        Model model = RandomMarket(seed) with
        {
            Strategies =
            [
                new Strategy("partial", StrategyType.Partial) { Liquidated = [0.3] },
                Mix(
                    "same",
                    new Slice(StrategyType.Hedge, [0.5]),
                    new Slice(StrategyType.Liquidate, [0.3]),
                    new Slice(StrategyType.Replicate, [0.2])
                ),
                Mix(
                    "split",
                    new Slice(StrategyType.Liquidate, [0.6]),
                    new Slice(StrategyType.Hedge, [0.4]) { On = "E", Invite = ["Guest"] }
                ),
            ],
        };

        Resolution result = Resolver.Resolve(model);

        Near(result.Strategy("partial").Payers.Select(p => p.Total), result.Strategy("same").Payers.Select(p => p.Total), 1e-9);
        Assert.Equal(result.Strategy("split").MarketCost, result.Strategy("split").Payers.Sum(payer => payer.Total), 1e-9);
        Assert.Equal(["D", "E"], result.Strategy("split").After.Select(each => each.Exchange));
    }

    private static IEnumerable<double> Figures(Resolution result) =>
        result
            .Strategies.OrderBy(s => s.Name, StringComparer.Ordinal)
            .SelectMany(s =>
                s.Participants.OrderBy(p => p.Name, StringComparer.Ordinal)
                    .SelectMany(p => new[] { p.LiquidityCost, p.RiskChange })
                    .Append(s.AllIn)
            );

    /// <summary>ρ(−R + qᵀ(p − P)) on a normal market.</summary>
    private static double RiskOf(Model model, string name, ImmutableArray<double> q, ImmutableArray<double> price)
    {
        var market = (EllipticalMarket)model.Market;
        Participant participant = model.Exchanges.SelectMany(exchange => exchange.Participants).Single(each => each.Name == name);
        var receivable = (MomentReceivable)participant.Exposure;
        double variance =
            receivable.Variance + (2 * Dot(q, receivable.Covariance)) + Dot(q, [.. market.Covariance.Select(row => Dot(row, q))]);
        return Dot(q, price)
            - Dot(q, market.Mean)
            + participant.Risk switch
            {
                Entropic entropic => 0.5 * entropic.Aversion * variance,
                StandardDeviation deviation => deviation.Multiplier * Math.Sqrt(variance),
                ExpectedShortfall es => Normal.PDF(0, 1, Normal.InvCDF(0, 1, es.Level)) / (1 - es.Level) * Math.Sqrt(variance),
                _ => throw new InvalidOperationException(),
            };
    }
}
