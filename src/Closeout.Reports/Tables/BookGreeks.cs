using System.Globalization;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Resolutions;
using OfRow = Closeout.Files.Output.Columns<Closeout.Reports.Tables.GreekRow>;

namespace Closeout.Reports.Tables;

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

    public static BookGreeks Of(PlanResult plan) => new([.. plan.Days.Select(day => day.Greeks)], plan.Waterfall.Currency);

    public static BookGreeks Of(Resolution result) => result.Plan is { } plan ? Of(plan) : new([result.Greeks], result.Currency);

    public GreekRow[] On(int day) => Array.ConvertAll(Underlyings, rows => rows[day]);

    /// <summary>The largest few underlyings. Greeks differ by orders of magnitude, so each figure has its own scale.</summary>
    public DataTable Table(Outputs output, int most)
    {
        static Column<GreekRow> Figure(string heading, Func<GreekRow, double> cell) =>
            OfRow.Number("", heading, CellKind.Figure, row => cell(row)) with
            {
                Label = row => FourDigits(cell(row)),
            };
        Column<GreekRow>[] columns =
        [
            OfRow.Text("", "Underlying", row => row.Name),
            OfRow.Number("", "Day", CellKind.Count, row => row.Day) with { Optional = true },
            Figure("Delta", row => row.Delta),
            Figure("Gamma", row => row.Gamma),
            Figure("Vega", row => row.Vega),
            Figure("Rise of 1 s.d.", row => row.Move),
            Figure("Gain from delta", row => row.FromDelta),
            Figure("Gain from gamma", row => row.FromGamma),
        ];
        string title = Days > 1 ? "Greeks before any order (day 0) and each evening" : "Greeks of the book";
        string part = Underlyings.Length > most ? $" (the {most} largest of {Words.Count(Underlyings.Length)} underlyings)" : "";
        return DataTable.Of(title + part, columns, Underlyings.Take(most).SelectMany(rows => rows), output);
    }

    private static string FourDigits(double value)
    {
        const double Least = 1e-4;
        double rounded = double.Parse(value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        string format = rounded != 0 && Math.Abs(rounded) < Least ? "0.###E+0" : "#,0.#######";
        return (rounded + 0.0).ToString(format, CultureInfo.InvariantCulture);
    }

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
