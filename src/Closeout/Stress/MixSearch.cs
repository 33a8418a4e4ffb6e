using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Resolutions;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Validation;

namespace Closeout.Stress;

/// <summary>
/// A pattern search over the shares of the book. Each round prices every transfer between two moves on one set of paths,
/// so it needs no derivative, and neither simulation noise nor the jump as a slice appears can mislead it.
/// </summary>
internal sealed class MixSearch
{
    /// <summary>Shares are whole millionths, so that they print exactly and add up to 1.</summary>
    private const int Whole = 1_000_000;

    /// <summary>Smaller transfers than this change a simulated cost by less than its error.</summary>
    private const int LeastSimulatedStep = 10_000;
    private const int MaxRounds = 2_000;

    /// <summary>While searching, auctions try only this many of each starting point's best takers.</summary>
    private const int Bidders = 2;

    private static readonly int[] Steps =
    [
        500_000,
        250_000,
        100_000,
        50_000,
        20_000,
        10_000,
        3_000,
        1_000,
        300,
        100,
        30,
        10,
        3,
        1,
    ];

    private readonly PreparedModel prepared;
    private readonly string name;
    private readonly Worker worker;
    private readonly Slice[] moves;

    private MixSearch(PreparedModel prepared, ImmutableArray<Strategy> ingredients, Worker worker)
    {
        this.prepared = prepared;
        this.worker = worker;
        name = Words.FreeName("best mix", ingredients.Select(strategy => strategy.Name));
        var distinct = new List<Slice>();
        foreach (Slice slice in ingredients.SelectMany(strategy => strategy.AsSlices()))
        {
            if (!distinct.Exists(known => SameMove(known, slice)))
            {
                distinct.Add(slice);
            }
        }

        moves = [.. distinct];
    }

    private bool Settled { get; set; } = true;

    private Model Model => prepared.Market.Model;

    /// <summary>The best mix of a model's strategies, priced beside them.</summary>
    public static BestMix Best(PreparedModel prepared, bool everyType, Worker worker)
    {
        ImmutableArray<Strategy> ingredients = [.. prepared.Strategies.Select(each => each.Strategy)];
        if (everyType)
        {
            ingredients =
            [
                .. ingredients.UnionBy(StrategyMenu.Standard(prepared.Model, prepared.Engine is not null), each => each.Name),
            ];
        }

        var search = new MixSearch(prepared, ingredients, worker);
        Strategy mix = search.Run();
        bool known =
            mix.Slices is [var only] && ingredients.Any(each => each.AsSlices() is [var slice] && search.SameMove(slice, only));
        PricedDefault priced = prepared.Price(
            prepared.Book,
            prepared.Compile(known ? ingredients : ingredients.Add(mix)),
            worker
        );
        Resolution resolution = ResolutionBuilder.Build(prepared, priced, worker);
        if (!search.Settled)
        {
            const string Text = "The search for the best mix stopped while it was still improving: a cheaper mix may exist.";
            resolution = resolution with
            {
                CodedWarnings = resolution.CodedWarnings.Add(new(WarningCode.SearchIncomplete, Text)),
            };
        }

        return new BestMix(priced.Best.Strategy, resolution);
    }

    private bool SameMove(Slice a, Slice b) =>
        a.Type == b.Type
        && (a.On ?? Model.Default.Exchange) == (b.On ?? Model.Default.Exchange)
        && a.Invite.Order().SequenceEqual(b.Invite.Order());

    private Strategy Run()
    {
        int[][] corners = [.. moves.Select((_, k) => moves.Select((_, other) => other == k ? Whole : 0).ToArray())];
        PricedStrategy[] pure = Price(corners, []);
        ImmutableArray<string> bidders = [.. pure.SelectMany(each => each.Takers.Take(Bidders)).Select(taker => taker.Name)];

        // Costs are not convex once credit counts, so the search starts from the best corner or midpoint of an edge.
        int[][] starts =
        [
            .. corners,
            .. corners
                .SelectMany((corner, k) => Enumerable.Range(0, k).Select(other => Transfer(corner, k, other, Whole / 2)))
                .Where(IsAllowed),
        ];
        int[] best = starts[Cheapest(Price(starts, bidders))];
        int[] steps = Array.FindAll(Steps, step => prepared.Engine is null || step >= LeastSimulatedStep);
        for (int level = 0, round = 0; level < steps.Length && moves.Length > 1; round++)
        {
            worker.Report?.Invoke("Searching mixes", (double)level / steps.Length);
            int[][] trials = [best, .. Neighbours(best, steps[level])];
            PricedStrategy[] priced = Price(trials, bidders);
            int cheapest = Cheapest(priced);
            bool improves = !priced[cheapest].IsTiedWith(priced[0]);
            if (round == MaxRounds)
            {
                Settled = false;
                break;
            }

            if (improves)
            {
                best = trials[cheapest];
            }
            else
            {
                level++;
            }
        }

        return Mix(best);
    }

    private static int[] Transfer(int[] shares, int from, int to, int step)
    {
        int[] moved = [.. shares];
        moved[from] -= Math.Min(step, shares[from]);
        moved[to] += Math.Min(step, shares[from]);
        return moved;
    }

    private IEnumerable<int[]> Neighbours(int[] shares, int step) =>
        from source in Enumerable.Range(0, moves.Length)
        from target in Enumerable.Range(0, moves.Length)
        where source != target && shares[source] > 0
        select Transfer(shares, source, target, step) into moved
        where IsAllowed(moved)
        select moved;

    private bool IsAllowed(int[] shares)
    {
        var problems = new ProblemList();
        new StrategyRules(Model with { Strategies = [Mix(shares)] }, problems).Check();
        return problems.All.IsEmpty;
    }

    private static int Cheapest(PricedStrategy[] priced) => Array.IndexOf(priced, PricedStrategy.Best(priced));

    private Strategy Mix(int[] shares) =>
        new(name, StrategyType.Mixed)
        {
            Slices =
            [
                .. moves
                    .Select((move, k) => move with { Fraction = [(double)shares[k] / Whole] })
                    .Where(slice => slice.Fraction[0] > 0),
            ],
        };

    private PricedStrategy[] Price(int[][] mixes, ImmutableArray<string> bidders) =>
        prepared
            .Price(
                prepared.Book,
                Array.ConvertAll(mixes, shares => new CompiledStrategy(Mix(shares), prepared.Market, bidders)),
                worker with
                {
                    Report = null,
                }
            )
            .Strategies;
}
