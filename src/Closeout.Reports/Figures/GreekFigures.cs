using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Charts;
using Closeout.Reports.Tables;
using Closeout.Reports.Wording;

namespace Closeout.Reports.Figures;

/// <summary>The figure of a book's greeks.</summary>
internal static class GreekFigures
{
    /// <summary>The chart has the book, these first evenings, and the last.</summary>
    private const int EveningsDrawn = 3;

    /// <summary>With a plan, the table folds away the underlyings after these.</summary>
    private const int UnderlyingsOpen = 4;

    /// <summary>Nothing without options.</summary>
    public static IEnumerable<Figure> Of(BookGreeks book)
    {
        if (book.Underlyings.Length == 0)
        {
            yield break;
        }

        (string Label, int Day, double Long, double Short)[] sums =
        [
            .. from kind in BookGreeks.Kinds
            from day in Enumerable.Range(0, book.Days)
            where day <= EveningsDrawn || day == book.Days - 1
            let amounts = Array.ConvertAll(book.On(day), row => kind.Amount(row))
            select (
                day == 0 ? Words.Capitalise(kind.Name) : "",
                day,
                amounts.Sum(amount => Math.Max(amount, 0)),
                amounts.Sum(amount => Math.Min(amount, 0))
            ),
        ];
        var money = new Money(sums.SelectMany(sum => new[] { sum.Long, sum.Short }), book.Currency);
        IEnumerable<Bar> bars =
            from sum in sums
            let net = sum.Long + sum.Short
            select new Bar(sum.Label, [money.Scale(sum.Long), money.Scale(sum.Short)], money.Format(net))
            {
                Measure = book.Days == 1 ? null : book.UnderWay ? StandingVerdict.FromToday(sum.Day) : $"day {sum.Day}",
                Net = book.Underlyings.Length > 1 ? money.Scale(net) : null,
            };
        yield return new Figure(
            "greeks",
            book.Days > 1 ? "Greeks, before and after each day's orders" : "The book's greeks",
            string.Join(' ', [.. GreeksVerdict.Of(book), .. GreeksVerdict.Key(book, DataTable.Largest)]),
            new BarChart(
                money.Axis("Gain on a rise of 1 s.d., or of a point of volatility"),
                [new("Long", Palette.Blue), new("Short", Palette.Orange)],
                [.. bars]
            ),
            book.Table(Outputs.Report, DataTable.Largest) with
            {
                Shown = Math.Max(DataTable.Largest, UnderlyingsOpen * book.Days),
            }
        );
    }
}
