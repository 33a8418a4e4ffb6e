using BenchmarkDotNet.Attributes;
using Closeout.Credit;
using Closeout.Credit.Simulation;
using Closeout.Markets;
using Closeout.Models;
using Closeout.Numerics;
using Closeout.Strategies;

namespace Closeout.Benchmarks;

/// <summary>The inner loops, on a made-up book of 74 members and 90 Student assets. A block is 128 paths.</summary>
[MemoryDiagnoser]
public class Kernels
{
    private const int Members = 74;
    private const int Assets = 90;

    private readonly FittedMarket market;
    private readonly Network network;
    private readonly CreditFactor factor;
    private readonly LossProfile profile;
    private readonly Proposal proposal;
    private readonly PathStream stream;
    private readonly Mixture mixture;
    private readonly Workspace space;
    private readonly Book book;
    private readonly double[] losses = new double[PathBlock.Size];

    public Kernels()
    {
        Model model = MadeUpBook();
        market = new FittedMarket(model, Worker.Serial);
        network = new Network(market, model.Credit!);
        factor = new CreditFactor(network);
        profile = new LossProfile(network, CreditState.Before(market, network.Firm));
        proposal = new Proposal(network, factor, [profile], [Cva()], _ => true);
        stream = new PathStream(1);
        mixture = Mixture.Even(proposal);
        space = new Workspace(proposal);
        book = market.Exchanges[0].Positions[0];
        DrawBlock();
    }

    [Benchmark]
    public double[] EquilibriumPrice() =>
        market.Solver.Solve(market.Exchanges[0].Hedgers, market.Exchanges[0].Net, book, CancellationToken.None).Price.Values;

    [Benchmark]
    public double[] Cva() => CvaQuadrature.Of(network, factor, profile);

    [Benchmark]
    public void DrawBlock() => space.Drawer.Draw(mixture, stream, space.Block);

    [Benchmark]
    public void LossesOfBlock()
    {
        proposal.Kernels[0].Totals(space.Block, space.Totals);
        for (int bearer = 0; bearer < proposal.BearerCount; bearer++)
        {
            proposal.Kernels[0].Losses(bearer, space.Block, space.Totals, new StoredLosses(Lanes.Of(losses)));
        }
    }

    private static Model MadeUpBook()
    {
        var random = new RandomStream(1);
        ImmutableArray<double> Each(Func<int, double> value) => [.. Enumerable.Range(0, Assets).Select(value)];
        ImmutableArray<double>[] positions =
        [
            .. Enumerable.Range(1, Members - 1).Select(size => Each(_ => size * random.NextNormal())),
        ];
        Participant[] members =
        [
            .. positions
                .Append(Each(j => -positions.Sum(position => position[j])))
                .Select((position, i) => new Participant($"M{i}", new ObservedPosition(position))),
        ];
        var assets = new EllipticalMarket(
            [.. Enumerable.Range(0, Assets).Select(j => $"A{j}")],
            Each(_ => 100),
            [.. Enumerable.Range(0, Assets).Select(j => Each(k => j == k ? 4 : 2))]
        );
        return new Model(assets with { DegreesOfFreedom = 6 }, [new Exchange("D", [.. members])], new DefaultEvent("D", ["M0"]))
        {
            Credit = new()
            {
                DefaultProbability = 0.02,
                Correlation = 0.2,
                MarginLevel = 0.99,
                FundLevel = 0.999,
                FundingBlend = 0.25,
                CapitalLevel = 0.9975,
                HurdleRate = 0.1,
            },
        };
    }
}
