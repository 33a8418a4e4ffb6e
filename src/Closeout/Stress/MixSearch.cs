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

    /// <summary>No slice is under 1%. A sliver would only serve to let a newcomer in, for its gains from trade.</summary>
    private const int LeastSlice = Whole / 100;

    /// <summary>Smaller transfers than this change a simulated cost by less than its error.</summary>
    private const int LeastSimulatedStep = 10_000;
    private const int MaxRounds = 2_000;

    /// <summary>While searching, auctions try only this many of each starting point's best takers.</summary>
    private const int TakersKept = 2;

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
    private readonly Worker worker;
    private readonly List<Slice> moves = [];

    /// <summary>A mix auctions as the first strategy with lots does, or else the first with bidders, if any.</summary>
    private readonly Strategy? auctionTerms;
    private bool settled = true;

    private MixSearch(PreparedModel prepared, ImmutableArray<Strategy> ingredients, Worker worker)
    {
        this.prepared = prepared;
        this.worker = worker;
        auctionTerms =
            ingredients.FirstOrDefault(strategy => strategy.Lots is not null)
            ?? ingredients.FirstOrDefault(strategy => !strategy.Bidders.IsDefaultOrEmpty);
        foreach (Slice slice in ingredients.SelectMany(strategy => strategy.AsSlices()))
        {
            if (!moves.Exists(known => SameMove(known, slice)))
            {
                moves.Add(slice);
            }
        }
    }

    private Model Model => prepared.Model;

    /// <summary>
    /// The best mix of a model's strategies, priced beside them. If no ranking is named, there is one for each of the two.
    /// </summary>
    public static BestMix Best(PreparedModel prepared, bool everyType, Worker worker)
    {
        ImmutableArray<Strategy> strategies = [.. prepared.Strategies.Select(each => each.Strategy)];
        if (everyType)
        {
            strategies =
            [
                .. strategies.UnionBy(StrategyMenu.Standard(prepared.Model, prepared.Engine is not null), each => each.Name),
            ];
        }

        var search = new MixSearch(prepared, strategies, worker);
        foreach (RankBy rankBy in search.Rankings())
        {
            string name = rankBy == prepared.RankBy ? "best mix" : "best all-in mix";
            Strategy mix = search.Run(rankBy) with { Name = Words.FreeName(name, strategies.Select(each => each.Name)) };
            if (!strategies.Any(each => search.Same(each, mix)))
            {
                strategies = strategies.Add(mix);
            }
        }

        CompiledStrategy[] compiled = prepared.Compile(strategies);
        PricedDefault priced = prepared.Price(prepared.Default(worker), compiled, worker, CreditDetail.Candidates);
        Resolution resolution = ResolutionBuilder.Build(prepared, priced, worker);
        if (!search.settled)
        {
            const string Text = "The search for the best mix stopped while it was still improving: a cheaper mix may exist.";
            resolution = resolution.Warning(WarningCode.SearchIncomplete, Text);
        }

        return new BestMix(priced.Best.Strategy, priced.Under(prepared.RecommendBy).Best.Strategy, resolution);
    }

    /// <summary>Moves a step from one share to another, or more if that would leave either a sliver.</summary>
    private static int[] Transfer(int[] shares, int from, int to, int step)
    {
        int amount = Math.Max(step, LeastSlice - shares[to]);
        if (shares[from] - amount < LeastSlice)
        {
            amount = shares[from];
        }

        int[] moved = [.. shares];
        moved[from] -= amount;
        moved[to] += amount;
        return moved;
    }

    private static int Cheapest(PricedStrategy[] priced) => Array.IndexOf(priced, PricedStrategy.Best(priced));

    /// <summary>The all-in cost is the FTP unless there is a taker, an auction in lots, or a sale away from home.</summary>
    private RankBy[] Rankings()
    {
        bool alike =
            prepared.Engine is null
            && auctionTerms?.Lots is null
            && moves.TrueForAll(move => Venue(move) == Model.Default.Exchange);
        return alike || prepared.RankBy == prepared.RecommendBy ? [prepared.RankBy] : [prepared.RankBy, prepared.RecommendBy];
    }

    private string Venue(Slice slice) => slice.On ?? Model.Default.Exchange;

    private bool SameMove(Slice a, Slice b) =>
        a.Type == b.Type && Venue(a) == Venue(b) && a.Invite.Order().SequenceEqual(b.Invite.Order());

    private bool Same(Strategy a, Strategy b)
    {
        (ImmutableArray<Slice> own, ImmutableArray<Slice> other) = (a.AsSlices(), b.AsSlices());
        return a.Lots == b.Lots
            && a.Bidders.SequenceEqual(b.Bidders)
            && own.Length == other.Length
            && own.Zip(other)
                .All(pair => SameMove(pair.First, pair.Second) && pair.First.Fraction.SequenceEqual(pair.Second.Fraction));
    }

    private Strategy Run(RankBy rankBy)
    {
        int[][] corners = [.. moves.Select((_, k) => moves.Select((_, other) => other == k ? Whole : 0).ToArray())];
        ImmutableArray<string> takers =
        [
            .. Price(corners, rankBy, []).SelectMany(each => each.Takers.Take(TakersKept)).Select(taker => taker.Name),
        ];

        // Costs are not convex in the shares, so the search starts from the best corner or midpoint of an edge.
        int[][] starts =
        [
            .. corners,
            .. corners
                .SelectMany((corner, k) => Enumerable.Range(0, k).Select(other => Transfer(corner, k, other, Whole / 2)))
                .Where(IsAllowed),
        ];
        int[] best = starts[Cheapest(Price(starts, rankBy, takers))];
        int[] steps = Array.FindAll(Steps, step => prepared.Engine is null || step >= LeastSimulatedStep);

        // Each round draws other paths, so two mixes can each seem to beat the other. The search never goes back.
        List<int[]> visited = [best];
        for (int level = 0, round = 0; level < steps.Length && moves.Count > 1; round++)
        {
            if (round == MaxRounds)
            {
                settled = false;
                break;
            }

            worker.Report?.Invoke("Searching mixes", (double)level / steps.Length);
            int[][] trials =
            [
                best,
                .. Neighbours(best, steps[level]).Where(mix => !visited.Exists(left => left.SequenceEqual(mix))),
            ];
            PricedStrategy[] priced = Price(trials, rankBy, takers);
            int cheapest = Cheapest(priced);
            if (priced[cheapest].IsTiedWith(priced[0]))
            {
                level++;
            }
            else
            {
                best = trials[cheapest];
                visited.Add(best);
            }
        }

        return Mix(best);
    }

    private IEnumerable<int[]> Neighbours(int[] shares, int step) =>
        from source in Enumerable.Range(0, moves.Count)
        from target in Enumerable.Range(0, moves.Count)
        where source != target && shares[source] > 0
        select Transfer(shares, source, target, step) into moved
        where IsAllowed(moved)
        select moved;

    private bool IsAllowed(int[] shares)
    {
        var problems = new ProblemList();
        new StrategyRules(Model with { Strategies = [Mix(shares)] }, problems).Check();
        return problems.Count == 0;
    }

    private Strategy Mix(int[] shares)
    {
        ImmutableArray<Slice> slices =
        [
            .. moves
                .Select((move, k) => move with { Fraction = [(double)shares[k] / Whole] })
                .Where(slice => slice.Fraction[0] > 0),
        ];
        Strategy? terms = slices.All(slice => slice.Type == StrategyType.Liquidate) ? null : auctionTerms;
        return new Strategy("mix", StrategyType.Mixed)
        {
            Slices = slices,
            Lots = terms?.Lots,
            Bidders = terms?.Bidders ?? [],
        };
    }

    private PricedStrategy[] Price(int[][] mixes, RankBy rankBy, ImmutableArray<string> takers)
    {
        CompiledStrategy[] strategies = Array.ConvertAll(mixes, shares => CompiledStrategy.Of(Mix(shares), Model, takers));
        return prepared.Price(prepared.Default(worker), strategies, worker with { Report = null }).Under(rankBy).Strategies;
    }
}
