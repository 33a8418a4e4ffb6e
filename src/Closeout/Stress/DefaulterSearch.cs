using Closeout.Models;
using Closeout.Numerics;
using Closeout.Pricing;
using Closeout.Steps;
using Closeout.Strategies;
using Closeout.Waterfalls;

namespace Closeout.Stress;

/// <summary>
/// Tries sets size by size: all of them while they are few enough, and then extensions of the worst ones.
/// Where pricing is slow, sets are ordered by quick estimates, and only the worst are priced in full.
/// </summary>
/// <param name="prepared">The model.</param>
/// <param name="priceInFull">Some defaults' losses, each with the cash of its best strategy.</param>
/// <param name="worker">The threads.</param>
internal sealed class DefaulterSearch(PreparedModel prepared, Func<DefaultCase[], StressedLosses[]> priceInFull, Worker worker)
{
    private const int MaxSetsOfOneSize = 100_000;
    private const int MaxSetsOnScenarios = 5_000;
    private const int Beam = 16;
    private const int PricedInFull = 3;

    /// <summary>The search gives up after this many sizes in a row have come no nearer.</summary>
    private const int Patience = 4;

    private readonly DefaulterSets defaulters = prepared.Defaults(safeUpTo: 0, worker);
    private readonly Resources resources = prepared.Resources(prepared.Home, worker);

    /// <summary>
    /// The strategies whose cash is quick to find: on a normal or Student market, those that need no simulation.
    /// </summary>
    private readonly CompiledStrategy[] quick = Array.FindAll(
        prepared.Strategies,
        each => prepared.Model.Market is EllipticalMarket && !each.Strategy.NeedsCredit
    );

    private int Members => defaulters.Members.Length;

    private bool IsElliptical => prepared.Model.Market is EllipticalMarket;

    /// <summary>True if the quick estimate is the full price.</summary>
    private bool IsExact => IsElliptical && prepared.Engine is null;

    public FewestDefaulters Run()
    {
        Attempt? nearest = null;
        bool proven = true;
        int[][] worst = [];
        for (int size = 1; size <= defaulters.Largest; size++)
        {
            bool all = size == 1 || CanTryAll(size);
            int[][] sets = Array.FindAll(all ? AllSets(size) : Extensions(worst), defaulters.LeavesSurvivors);
            if (sets.Length == 0)
            {
                break;
            }

            var estimates = new Estimated[sets.Length];
            worker.For(sets.Length, k => estimates[k] = Estimate(sets[k]));
            worst = [.. estimates.OrderByDescending(each => each.WithCash).Take(Beam).Select(each => each.Set)];
            int[][] shortlist = IsExact
                ? worst[..1]
                :
                [
                    .. worst
                        .Take(PricedInFull)
                        .Union(estimates.OrderByDescending(each => each.Without).Take(PricedInFull).Select(each => each.Set)),
                ];
            Attempt found = Try(shortlist).MaxBy(each => each.Overrun)!;
            if (found.Overrun >= 0)
            {
                return found.Describe(proven);
            }

            if (nearest is null || found.Overrun > nearest.Overrun)
            {
                nearest = found;
            }

            proven &= all && Array.TrueForAll(estimates, each => each.EveryMove) && (IsExact || shortlist.Length == sets.Length);
            if (!proven && size - nearest.Default.Names.Length >= Patience)
            {
                break;
            }
        }

        return nearest?.Describe(proven) ?? new FewestDefaulters([], 0, 0, exhausts: false, proven);
    }

    private bool CanTryAll(int size) =>
        Subsets.Choose(Members, size) <= (IsElliptical ? MaxSetsOfOneSize : MaxSetsOnScenarios)
        && Subsets.Count(Members, size) < int.MaxValue;

    private int[][] AllSets(int size)
    {
        int first = (int)Subsets.Count(Members, size - 1);
        return
        [
            .. Enumerable
                .Range(first, (int)Subsets.Choose(Members, size))
                .Select(index => Subsets.At(Members, index)),
        ];
    }

    private int[][] Extensions(int[][] sets) =>
        [
            .. sets.SelectMany(set =>
                    Enumerable.Range(0, Members).Except(set).Select(index => set.Append(index).Order().ToArray())
                )
                .DistinctBy(set => string.Join(',', set)),
        ];

    private Estimated Estimate(int[] set)
    {
        DefaultCase each = defaulters.Of(set);
        DefaultStress stress = prepared.Stress(each, worker);
        double cash = quick.Length == 0 ? 0 : prepared.Price(each, quick, worker.Nested, CreditDetail.None).Best.Costs.CashCost;
        double mutualised = resources.Mutualised(each);
        double withCash = stress.Worst(cash).Excess - mutualised;
        double without = IsExact ? withCash : stress.Worst(0).Excess - mutualised;
        return new Estimated(set, without, withCash, stress.Moves.Exhaustive);
    }

    private IEnumerable<Attempt> Try(int[][] sets)
    {
        DefaultCase[] cases = Array.ConvertAll(sets, defaulters.Of);
        return cases.Zip(
            priceInFull(cases),
            (each, losses) => new Attempt(each, losses.Loss, losses.Excess - resources.Mutualised(each))
        );
    }

    /// <summary>
    /// How far a set's loss runs past the resources, without its close-out cash and with a quick figure for it, and whether
    /// every set of its accounts was stressed.
    /// </summary>
    private sealed record Estimated(int[] Set, double Without, double WithCash, bool EveryMove);

    /// <summary>A set that was priced in full. Its overrun is negative if the resources hold.</summary>
    private sealed record Attempt(DefaultCase Default, double Loss, double Overrun)
    {
        public FewestDefaulters Describe(bool proven) => new(Default.Names, Loss, Loss - Overrun, Overrun >= 0, proven);
    }
}
