using Closeout.Markets;
using Closeout.Models;
using Closeout.Revaluation;
using Closeout.Validation;

namespace Closeout.Replays;

/// <summary>
/// Closeout's own (docs/replay.md): a history's windows, as they apply to today's levels. Each has a law from the dates up to its
/// start, and marks from those after it.
/// </summary>
internal sealed class PastWindows
{
    /// <summary>
    /// An index of volatility that would pass 0 stops at this share of today's level, from which it can rise again.
    /// </summary>
    private const double LeastIndex = 1e-9;

    private readonly Market market;
    private readonly History history;
    private readonly double[] levels;
    private readonly double[] floors;
    private readonly int? window;

    /// <param name="market">Today's, with a sound history.</param>
    /// <param name="levels">Its factors'.</param>
    /// <param name="settings">Sound ones.</param>
    /// <param name="days">The dates that a close-out takes.</param>
    public PastWindows(Market market, double[] levels, ReplaySettings settings, int days)
    {
        (this.market, this.levels, history, window, Days) = (market, levels, market.History!, settings.Window, days);
        HashSet<string?> indices = [.. market.Contracts.Select(contract => contract.Option?.VolatilityFactor)];
        floors = [.. market.Factors.Zip(levels, (name, level) => indices.Contains(name) ? LeastIndex * level : double.MinValue)];

        int[] possible = Possible();
        int[] holes = PriceHistory.Holes(Dates);
        int[] asked = Array.FindAll(possible, start => !(Dates[start] < settings.From) && !(Dates[start] > settings.To));
        Starts = Array.FindAll(asked, start => !Array.Exists(holes, hole => hole >= start - Before && hole < start + days));
        NearHoles = asked.Length - Starts.Length;
        if (asked.Length == 0)
        {
            throw new InvalidModelException(
                settings.From is null ? "replay.to" : "replay.from",
                $"no start date is in this range. {Needs}, so they run from {Words.Date(Dates[possible[0]])} to "
                    + $"{Words.Date(Dates[possible[^1]])}. Widen the range{OrShorten}."
            );
        }

        if (Starts.Length == 0)
        {
            throw new InvalidModelException(
                ReplayRules.HistoryPath,
                $"every start date has a long hole among its dates. {Needs}. Fill the holes{OrShorten}."
            );
        }

        int longest = Starts.Max(start => Dates[start + days].DayNumber - Dates[start].DayNumber);
        if (market.AsOf is DateOnly today && longest > DateOnly.MaxValue.DayNumber - today.DayNumber)
        {
            throw new InvalidModelException(
                ReplayRules.HistoryPath,
                $"a close-out from {Words.Date(today)} would pass the end of the calendar. Correct or remove that date."
            );
        }

        RequireRatios();
    }

    public ImmutableArray<DateOnly> Dates => history.Dates;

    /// <summary>The dates that a close-out takes.</summary>
    public int Days { get; }

    /// <summary>The place of each start date among the history's. There is at least one.</summary>
    public int[] Starts { get; }

    /// <summary>How many more there would be, but for long holes.</summary>
    public int NearHoles { get; }

    private int Before => window ?? 0;

    private string Needs =>
        $"A start needs {Words.Count(Before + 1L + Days, "date")}: "
        + $"{(window is null ? "" : $"{Words.Count(Before)} before it, ")}its own, and {Words.Count(Days)} after it";

    private string OrShorten => window is null ? "" : ", or give a smaller --window, or --window all";

    /// <summary>Today's market, with the law that was known at a start, or with its own if there is no window.</summary>
    public Market MarketAt(int start)
    {
        if (window is null)
        {
            return market;
        }

        double[][] series = [.. history.Series.Select(values => values.AsSpan(start - Before, Before + 1).ToArray())];
        var known = new PriceHistory(series, market.MovesAreRelative, [], history.Decay) { Levels = levels };
        double horizon = market.HorizonDays!.Value;
        return market is EllipticalMarket moments
            ? moments with
            {
                Covariance = known.Covariance(horizon, history.Shrinkage ?? known.BestShrinkage()),
            }
            : (ScenarioMarket)market with
            {
                Payoffs = known.Scenarios((int)horizon),
                Weights = [],
            };
    }

    /// <summary>The marks of some dates after a start: today's levels and today's date, moved as the real ones did.</summary>
    public DateMarks Marks(int start, int day)
    {
        double? Moved(ImmutableArray<double> series, int f)
        {
            (double first, double last) = (series[start], series[start + day]);
            return Math.Max(floors[f], market.MovesAreRelative ? levels[f] * (last / first) : levels[f] + (last - first));
        }

        DateOnly date = market.AsOf!.Value.AddDays(Dates[start + day].DayNumber - Dates[start].DayNumber);
        return new DateMarks(date, [.. history.Series.Select(Moved)], ImmutableDictionary<int, double>.Empty);
    }

    private int[] Possible()
    {
        long count = (long)Dates.Length - Before - Days;
        return count > 0
            ? [.. Enumerable.Range(Before, (int)count)]
            : throw new InvalidModelException(
                ReplayRules.HistoryPath,
                $"the history has only {Words.Count(Dates.Length, "date")}. {Needs}. Use a longer history{OrShorten}."
            );
    }

    /// <summary>Leaving such a date out in silence would leave out the very day that matters most.</summary>
    private void RequireRatios()
    {
        (int first, int end) = (Starts[0] - Before, Starts[^1] + Days + 1);
        for (int f = 0; f < levels.Length && market.MovesAreRelative; f++)
        {
            for (int t = first; t < end; t++)
            {
                if (history.Series[f][t] < Limits.Smallness)
                {
                    throw new InvalidModelException(
                        $"{ReplayRules.HistoryPath}.series[{f}]",
                        $"{Words.Quote(market.Factors[f])} is {Words.Number(history.Series[f][t])} on {Words.Date(Dates[t])}, "
                            + "and relative changes need values above 0. Set the history's \"changes\" to \"absolute\", "
                            + "or keep that date out of every window with --from or --to."
                    );
                }
            }
        }
    }
}
