using Closeout.Models;
using Closeout.Plans;
using Closeout.Resolutions;

namespace Closeout.Reports.Wording;

/// <summary>The greeks in one underlying on one day. They are 0 on a day when nothing is held in it.</summary>
internal sealed record GreekRow(string Name, int Day, double Delta, double Gamma, double Vega, double Move)
{
    /// <summary>The first two terms of the gain from a rise of one standard deviation: Δ·m, and Γ·m²/2.</summary>
    public double FromDelta => Delta * Move;

    public double FromGamma => Gamma * Move * Move / 2;

    /// <summary>An amount of money, and so comparable across underlyings, as the greeks themselves are not.</summary>
    public double Size => Math.Abs(FromDelta) + Math.Abs(FromGamma) + Math.Abs(Vega);
}

/// <summary>A book's greeks for people: as it stands, and on each evening of any plan.</summary>
internal sealed class BookGreeks
{
    /// <summary>Each greek, with the amount of money by which it adds up across underlyings.</summary>
    public static readonly (string Name, Func<GreekRow, double> Amount)[] Kinds =
    [
        ("delta", row => row.FromDelta),
        ("gamma", row => row.FromGamma),
        ("vega", row => row.Vega),
    ];

    private BookGreeks(ImmutableArray<Greeks>[] days, string? currency)
    {
        Days = days.Length;
        Currency = currency;
        IEnumerable<GreekRow[]> underlyings =
            from held in days.SelectMany((all, day) => all.Select(greeks => (Day: day, Greeks: greeks)))
            group held by held.Greeks.Name into same
            select Rows(same.ToDictionary(each => each.Day, each => each.Greeks));
        Underlyings = [.. underlyings.OrderByDescending(rows => rows.Max(row => row.Size))];
    }

    /// <summary>Each underlying's row for every day, the largest underlying first. Empty without options.</summary>
    public GreekRow[][] Underlyings { get; }

    /// <summary>Day 0 counts.</summary>
    public int Days { get; }

    public string? Currency { get; }

    /// <summary>True if its days count from today, and not from the default.</summary>
    public bool UnderWay { get; private init; }

    public static BookGreeks Of(PlanResult plan) =>
        new([.. plan.Days.Select(day => day.Greeks)], plan.Waterfall.Currency) { UnderWay = plan.IsUnderWay() };

    public static BookGreeks Of(Resolution result) => result.Plan is { } plan ? Of(plan) : new([result.Greeks], result.Currency);

    public GreekRow[] On(int day) => Array.ConvertAll(Underlyings, rows => rows[day]);

    private GreekRow[] Rows(Dictionary<int, Greeks> byDay)
    {
        Greeks any = byDay.Values.First();
        return
        [
            .. from day in Enumerable.Range(0, Days)
            let held = byDay.GetValueOrDefault(day)
            select new GreekRow(any.Name, day, held?.Delta ?? 0, held?.Gamma ?? 0, held?.Vega ?? 0, any.StandardMove),
        ];
    }
}
