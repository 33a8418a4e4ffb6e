using Closeout.Models;
using Closeout.Numerics;
using Closeout.Resolutions;
using Closeout.Strategies;

namespace Closeout.Stress;

/// <summary>The smallest set that was found to exhaust the prefunded resources, or else the set that came nearest.</summary>
/// <param name="Members">The set; empty if no member can default.</param>
/// <param name="Loss">Its close-out loss.</param>
/// <param name="Prefunded">The resources that meet it.</param>
/// <param name="Proven">True if every smaller set was priced, or for a set that falls short, every set.</param>
internal sealed record FewestDefaulters(ImmutableArray<string> Members, double Loss, double Prefunded, bool Proven)
{
    public bool Exhausts => !Members.IsEmpty && Loss >= Prefunded;
}

/// <summary>
/// Tries sets size by size: all of them while they are few enough, and then extensions of the worst ones.
/// Where pricing is slow, sets are ordered by quick bounds, and only the worst are priced in full.
/// </summary>
internal sealed class DefaulterSearch(
    PreparedModel prepared,
    Resources resources,
    Func<DefaultedBook, double> closeOutLoss,
    Worker worker
)
{
    private const int MaxSetsOfOneSize = 100_000;
    private const int Beam = 16;
    private const int PricedInFull = 3;

    /// <summary>The search gives up after this many sizes in a row have come no nearer.</summary>
    private const int Patience = 4;

    private bool IsElliptical => prepared.Market.Model.Market is EllipticalMarket;

    public FewestDefaulters Run()
    {
        int[] places = Resources.PossibleDefaulters(prepared.Market.Model);
        var nearest = new FewestDefaulters([], 0, 0, Proven: true);
        bool proven = true;
        int[][] worst = [];
        int largest = Math.Min(places.Length, resources.Members.Length - 1);
        for (int size = 1; size <= largest; size++)
        {
            worker.Report?.Invoke($"Trying {Words.Count(size, "defaulter")}", (double)size / largest);
            bool all =
                Subsets.Choose(places.Length, size) <= (IsElliptical ? MaxSetsOfOneSize : MaxSetsOfOneSize / 20)
                && Subsets.Count(places.Length, size) < int.MaxValue;
            int[][] sets = all || size == 1 ? AllSets(places, size) : Extensions(worst, places);
            var bounds = new (double Stress, double WithMarketCost)[sets.Length];
            worker.For(sets.Length, k => bounds[k] = Bounds(new DefaultedBook(prepared.Market.Home, sets[k])));
            int[] byCost = [.. Enumerable.Range(0, sets.Length).OrderByDescending(k => bounds[k].WithMarketCost).Take(Beam)];
            bool exact = IsElliptical && prepared.Engine is null;
            int[] shortlist = exact
                ? byCost[..1]
                :
                [
                    .. byCost
                        .Take(PricedInFull)
                        .Union(Enumerable.Range(0, sets.Length).OrderByDescending(k => bounds[k].Stress).Take(PricedInFull)),
                ];
            FewestDefaulters found = shortlist
                .Select(k => new DefaultedBook(prepared.Market.Home, sets[k]))
                .Select(book => new FewestDefaulters([.. book.Names], closeOutLoss(book), resources.Prefunded(book), proven))
                .MaxBy(each => each.Loss - each.Prefunded)!;
            if (found.Exhausts)
            {
                return found;
            }

            nearest = size == 1 || found.Loss - found.Prefunded > nearest.Loss - nearest.Prefunded ? found : nearest;
            proven &= all && (exact || shortlist.Length == sets.Length);
            worst = Array.ConvertAll(byCost, k => sets[k]);
            if (!proven && size - nearest.Members.Length >= Patience)
            {
                break;
            }
        }

        return nearest with
        {
            Proven = proven,
        };
    }

    private static int[][] AllSets(int[] places, int size)
    {
        int first = (int)Subsets.Count(places.Length, size - 1);
        return
        [
            .. Enumerable
                .Range(first, (int)Subsets.Choose(places.Length, size))
                .Select(index => Array.ConvertAll(Subsets.At(places.Length, index), item => places[item])),
        ];
    }

    private static int[][] Extensions(int[][] sets, int[] places) =>
        [
            .. sets.SelectMany(set => places.Except(set).Select(place => set.Append(place).Order().ToArray()))
                .DistinctBy(set => string.Join(',', set)),
        ];

    /// <summary>The excess over the resources with no close-out cost, and with the least cost of trading where that is quick to find.</summary>
    private (double Stress, double WithMarketCost) Bounds(DefaultedBook book)
    {
        double excess = Resources.StressLoss(prepared.Market, book) - resources.Prefunded(book);
        double least = prepared
            .Plans.Where(plan => IsElliptical && plan.Venues.Count > 0)
            .Select(plan =>
                new PricedStrategy(new MarketOutcome(prepared.Market, plan, book, worker.Cancellation), CreditOutcome.None).Cost(
                    prepared.RankBy
                )
            )
            .DefaultIfEmpty()
            .Min();
        return (excess, excess + Math.Max(0, least));
    }
}
