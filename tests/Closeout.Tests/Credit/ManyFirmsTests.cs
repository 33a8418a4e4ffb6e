using Closeout.Stress;
using MathNet.Numerics.Statistics;

namespace Closeout.Tests.Credit;

/// <summary>Books that are large enough for candidates to be ruled out, and for clients to get an emphasis.</summary>
public class ManyFirmsTests
{
    private static readonly CreditSettings Rare = Support.Samples.Credit with
    {
        DefaultProbability = 0.03,
        MarginLevel = 0.97,
        FundLevel = 0.99,
        CapitalLevel = 0.9975,
        Precision = 0.01,
    };

    [Fact]
    public void TakersRuledOutAtAGlance_HaveTheCostsThatTheyHaveAsLeaders()
    {
        Model model = Book(27, 0) with { Strategies = [Auction] };

        Resolution result = Resolver.Resolve(model);

        // Among so few bidders, none is ruled out.
        ImmutableArray<TakerResult> takers = result.Strategies[0].Takers;
        var plain = takers
            .Select(taker => taker.Name)
            .Chunk(13)
            .SelectMany(names =>
                Resolver.Resolve(model with { Strategies = [Auction with { Bidders = [.. names] }] }).Strategies[0].Takers
            )
            .ToDictionary(taker => taker.Name);
        Assert.Equal(plain.Values.MinBy(taker => taker.Cost)!.Name, takers[0].Name);
        Assert.Equal(26, takers.Count(taker => !taker.Screened));
        Assert.All(
            takers,
            taker =>
                Assert.Equal(
                    plain[taker.Name].Cost,
                    taker.Cost,
                    4.5 * double.Hypot(taker.Change.StandardError, plain[taker.Name].Change.StandardError)
                )
        );
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void ASweepsCase_IsExactlyTheRunOfThatDefault()
    {
        Model model = Book(27, 12) with { Credit = Rare with { Precision = 0.1 } };

        SweepResult sweep = Desk.Prepare(model).Sweep(1);

        foreach (string member in new[] { "M0", "M2", "M20" })
        {
            StrategyResult best = Resolver.Resolve(model with { Default = model.Default with { Members = [member] } }).Strategies[
                0
            ];
            SweepCase swept = sweep.Cases.Single(each => each.Members[0] == member);
            Assert.Equal((best.Name, best.Costs), (swept.Strategy, swept.Costs));
        }
    }

    [Fact]
    public void WithManyClients_ErrorsMatchTheScatterOverSeeds_AndThreadsChangeNothing()
    {
        Model model = Book(6, 60) with { Strategies = [Liquidate], Default = new DefaultEvent("D", ["M5"]) };
        Resolution Run(int seed, int threads) =>
            Resolver.Resolve(model with { Credit = Rare with { Seed = seed } }, new() { Threads = threads });

        Resolution[] runs = [.. Enumerable.Range(0, 40).Select(seed => Run(seed, 1))];

        // These are the members with clients. A scatter over 40 seeds is itself good to 11%.
        double[] ratios =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(k =>
                    runs.Select(run => run.XvaBefore[k].Xva.Kva).StandardDeviation()
                    / runs.Select(run => run.XvaBefore[k].KvaStandardError).RootMeanSquare()
                ),
        ];
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.6, 1.45));
        Assert.Equal(runs[0].Strategies[0].Costs, Run(0, 3).Strategies[0].Costs);
    }

    [Fact]
    public void OfThousandsOfMembers_TheLikeliestAreTried_WithAWarning()
    {
        double[] positions = [500, -480, .. Enumerable.Range(0, 2300).Select(i => i % 2 == 0 ? 1.0 : -1), -20];
        Model model = Observed(positions) with
        {
            Credit = Rare with { Precision = 0.5, MaxPaths = 4096 },
            Strategies = [Auction],
        };

        Resolution result = Resolver.Resolve(model);

        Assert.Equal("M1", result.Strategies[0].Taker);
        Assert.Contains(result.Warnings, warning => warning.Contains("of 2,302 members were tried", StringComparison.Ordinal));
    }

    /// <summary>Members of unequal size on four assets, the first three of which clear for the clients.</summary>
    private static Model Book(int members, int clients)
    {
        var random = new Random(members);
        List<ImmutableArray<double>> positions =
        [
            .. Enumerable.Range(1, members + clients - 1).Select(i => random.Normals(4, random.Between(1, i < members ? 30 : 6))),
        ];
        positions.Insert(0, [.. Enumerable.Range(0, 4).Select(j => -positions.Sum(position => position[j]))]);
        IEnumerable<Participant> participants = positions.Select(
            (position, i) =>
                new Participant($"M{i}", new ObservedPosition(position))
                {
                    ClearsThrough = i < members ? null : new FixedClearing([new($"M{i % 5 % 3}", 1)]),
                }
        );
        return new Model(Market(random, 4), [new Exchange("D", [.. participants])], new DefaultEvent("D", ["M4"]))
        {
            Strategies = [Liquidate, Auction],
            Credit = Rare,
        };
    }
}
