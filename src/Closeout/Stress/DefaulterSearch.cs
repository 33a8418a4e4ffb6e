using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Steps;
using Closeout.Strategies;

namespace Closeout.Stress;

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

    /// <summary>A set is a rising list of indices into these.</summary>
    private readonly FittedParticipant[] members = prepared.Market.PossibleDefaulters;

    private bool IsElliptical => prepared.Market.Model.Market is EllipticalMarket;

    public FewestDefaulters Run()
    {
        var nearest = new FewestDefaulters([], 0, 0, proven: true);
        bool proven = true;
        int[][] worst = [];
        int largest = Math.Min(members.Length, prepared.Market.Home.Members.Length - 1);
        for (int size = 1; size <= largest; size++)
        {
            worker.Report?.Invoke($"Trying {Words.Count(size, "defaulter")}", (double)size / largest);
            bool all =
                Subsets.Choose(members.Length, size) <= (IsElliptical ? MaxSetsOfOneSize : MaxSetsOfOneSize / 20)
                && Subsets.Count(members.Length, size) < int.MaxValue;
            int[][] sets = all || size == 1 ? AllSets(size) : Extensions(worst);
            var bounds = new (double Stress, double WithMarketCost)[sets.Length];
            worker.For(sets.Length, k => bounds[k] = Bounds(BookOf(sets[k])));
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
                .Select(k => BookOf(sets[k]))
                .Select(book => new FewestDefaulters(book.Names, closeOutLoss(book), resources.Prefunded(book), proven))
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

        return new FewestDefaulters(nearest.Members, nearest.Loss, nearest.Prefunded, proven);
    }

    private DefaultedBook BookOf(int[] set) => new(prepared.Market.Home, Array.ConvertAll(set, index => members[index]));

    private int[][] AllSets(int size)
    {
        int first = (int)Subsets.Count(members.Length, size - 1);
        return
        [
            .. Enumerable
                .Range(first, (int)Subsets.Choose(members.Length, size))
                .Select(index => Subsets.At(members.Length, index)),
        ];
    }

    private int[][] Extensions(int[][] sets) =>
        [
            .. sets.SelectMany(set =>
                    Enumerable.Range(0, members.Length).Except(set).Select(index => set.Append(index).Order().ToArray())
                )
                .DistinctBy(set => string.Join(',', set)),
        ];

    /// <summary>The excess over the resources with no close-out cost, and with the least cost of trading where that is quick to find.</summary>
    private (double Stress, double WithMarketCost) Bounds(DefaultedBook book)
    {
        double excess = Resources.StressLoss(prepared.Market, book) - resources.Prefunded(book);
        CompiledStrategy[] trading = Array.FindAll(prepared.Strategies, strategy => IsElliptical && strategy.Venues.Length > 0);
        double least = trading.Length == 0 ? 0 : prepared.PriceMarket(book, trading, worker.Nested).Best.Cost;
        return (excess, excess + Math.Max(0, least));
    }
}
