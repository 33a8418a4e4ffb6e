using Closeout.Replays;
using Closeout.Tests.Plans;

namespace Closeout.Tests.Replays;

/// <summary>Made-up histories, and books to replay through them.</summary>
internal static class Pasts
{
    public static readonly ReplaySettings OwnLaw = new() { Window = null };

    public static ReplayResult Replay(this Model model, ReplaySettings settings) => Desk.Prepare(model).Replay(settings);

    public static ImmutableArray<DateOnly> Weekdays(int count) =>
        [
            .. Enumerable
                .Range(0, 2 * count + 7)
                .Select(new DateOnly(1980, 1, 1).AddDays)
                .Where(date => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))
                .Take(count),
        ];

    /// <summary>The model with random walks as its past. Each starts at 100, and moves by about 1% a day.</summary>
    public static Model WithPast(this Model model, int seed, int dates, bool relative = false)
    {
        var random = new Random(seed);
        Market market = model.Market with { AsOf = model.Market.AsOf ?? new(2026, 3, 6), MovesAreRelative = relative };
        if (market is EllipticalMarket { Underlyings.IsEmpty: false } moments)
        {
            market = moments with { Levels = [.. moments.Underlyings.Select(_ => 90.0)] };
        }

        return (model with { Market = market }).WithSeries([.. market.Factors.Select(_ => Walk(random.Normals(dates - 1)))]);
    }

    public static Model WithSeries(this Model model, ImmutableArray<ImmutableArray<double>> series) =>
        model.WithHistory(new History(Weekdays(series[0].Length), series));

    public static Model WithHistory(this Model model, History history) =>
        model with
        {
            Market = model.Market with { History = history },
        };

    /// <summary>The same history, with each value changed by its date's place.</summary>
    public static Model Changing(this Model model, Func<double, int, double> change) =>
        model.WithHistory(
            model.Market.History! with
            {
                Series = [.. model.Market.History.Series.Select(series => series.Select(change).ToImmutableArray())],
            }
        );

    public static ImmutableArray<double> Walk(IEnumerable<double> changes)
    {
        double level = 100;
        return [level, .. changes.Select(change => level += change)];
    }

    /// <summary>Two independent assets that move by 1 a day. M0 holds about a day's volume of each.</summary>
    public static Model TwoAssets(RiskMeasure risk)
    {
        var market = new EllipticalMarket(
            ["A", "B"],
            [100, 100],
            [
                [2, 0],
                [0, 2],
            ]
        )
        {
            HorizonDays = 2,
            AsOf = new(2026, 3, 6),
            Contracts = [new() { Volume = 12_000, Spread = 0.02 }, new() { Volume = 4_000, Spread = 0.05 }],
        };
        return PlanSamples.Book(market, risk, 20_000, [9_000, -5_000], [-4_000, 1_000], [2_000, 3_000]);
    }
}
