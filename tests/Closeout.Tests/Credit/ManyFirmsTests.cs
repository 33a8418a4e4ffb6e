using Closeout.Credit;
using Closeout.Numerics;
using Closeout.Strategies;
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
    public void TakersOffTheShortlist_HaveTheCostsThatTheyHaveAsLeaders()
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

    /// <summary>Every taker is reported in full, so the report shows whether the shortlist lost the cheapest.</summary>
    [Theory]
    [InlineData(RankBy.Ftp, "M4")]
    [InlineData(RankBy.Ftp, "M20")]
    [InlineData(RankBy.AllIn, "M4")]
    [InlineData(RankBy.AllIn, "M20")]
    [InlineData(RankBy.Cash, "M4")]
    public void TheTakerAmongTheLeaders_IsTheCheapestOfAll(RankBy rankBy, string defaulter)
    {
        Model model = Book(30, 0) with { Strategies = [Auction], Default = new DefaultEvent("D", [defaulter]) };
        double Cost(TakerResult taker) =>
            rankBy == RankBy.Cash ? taker.Premium : taker.Cost + (rankBy == RankBy.AllIn ? taker.TakerRisk : 0);

        ImmutableArray<TakerResult> takers = Resolver.Resolve(model, new() { RankBy = rankBy }).Strategies[0].Takers;

        TakerResult cheapest = takers.MinBy(Cost)!;
        double error = rankBy == RankBy.Cash ? 0 : double.Hypot(cheapest.Change.StandardError, takers[0].Change.StandardError);
        Assert.InRange(Cost(takers[0]) - Cost(cheapest), 0, 3 * error);
    }

    /// <summary>
    /// The plain way tries every member for each client in one full simulation, with the others where they chose.
    /// </summary>
    [Fact]
    public void ClientsWhoChooseAmongManyMembers_EndWhereAPlainSearchWouldLeaveThem()
    {
        Model book = Book(27, 8) with { Strategies = [Liquidate] };
        Model Cleared(Func<Participant, Clearing?> clearing) =>
            book with
            {
                Exchanges =
                [
                    book.Exchanges[0] with
                    {
                        Participants =
                        [
                            .. book.Exchanges[0].Participants.Select(each => each with { ClearsThrough = clearing(each) }),
                        ],
                    },
                ],
            };
        string[] choosers = ["M27", "M29", "M30", "M33"];

        Resolution result = Resolver.Resolve(
            Cleared(each => choosers.Contains(each.Name) ? new BestClearing() : each.ClearsThrough)
        );

        Assert.Equal(choosers, result.Clearing.Select(choice => choice.Client));
        var chosen = result.Clearing.ToDictionary(choice => choice.Client, choice => choice.Candidates[0].Name);
        foreach (ClearingChoice choice in result.Clearing)
        {
            CreditState State(Network network, Clearing clearing) =>
                CreditState.Before(
                    new FittedMarket(
                        Cleared(each =>
                            each.Name == choice.Client ? clearing
                            : chosen.TryGetValue(each.Name, out string? member) ? Through(member)
                            : each.ClearsThrough
                        ),
                        Worker.Serial
                    ),
                    network.Firm
                );
            var network = new Network(new FittedMarket(book, Worker.Serial), Rare);
            var engine = new XvaEngine(network);
            CreditState[] states =
            [
                State(network, new BestClearing()),
                .. choice.Candidates.Select(each => State(network, Through(each.Name))),
            ];
            XvaSheet[] sheets = engine.Evaluate(states, engine.Budget(-9), Worker.Serial).Sheets;
            Estimate[] plain = [.. sheets.Skip(1).Select(sheet => sheet.Since(sheets[0], [.. network.Firms]).Total)];

            Assert.Equal(27, plain.Length);
            foreach ((Candidate candidate, Estimate cost) in choice.Candidates.Zip(plain))
            {
                Assert.Equal(cost.Value, candidate.Cost, 5 * double.Hypot(cost.StandardError, candidate.StandardError));
                Assert.InRange(candidate.StandardError, 0, 0.1 * Math.Abs(candidate.Cost));
                Assert.True(plain[0].Value - cost.Value <= 5 * (plain[0] - cost).StandardError, $"{candidate.Name} is cheaper.");
            }
        }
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

    private static FixedClearing Through(string member) => new([new(member, 1)]);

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
                    ClearsThrough = i < members ? null : Through($"M{i % 5 % 3}"),
                }
        );
        return new Model(Market(random, 4), [new Exchange("D", [.. participants])], new DefaultEvent("D", ["M4"]))
        {
            Strategies = [Liquidate, Auction],
            Credit = Rare,
        };
    }
}
