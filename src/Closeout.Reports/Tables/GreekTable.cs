using System.Globalization;
using Closeout.Files.Output;
using Closeout.Models;
using Closeout.Reports.Wording;
using OfRow = Closeout.Files.Output.Columns<Closeout.Reports.Wording.GreekRow>;

namespace Closeout.Reports.Tables;

internal static class GreekTable
{
    /// <summary>The largest few underlyings. Greeks differ by orders of magnitude, so each figure has its own scale.</summary>
    public static DataTable Table(this BookGreeks book, Outputs output, int most)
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
        string first = book.UnderWay ? "now" : "before any order (day 0)";
        string title = book.Days > 1 ? $"Greeks {first} and each evening" : "Greeks of the book";
        int count = book.Underlyings.Length;
        string part = count > most ? $" (the {most} largest of {Words.Count(count)} underlyings)" : "";
        IEnumerable<GreekRow> shown = book.Underlyings.Take(most).SelectMany(rows => rows);
        return DataTable.Of(title + part, columns.FromToday(book.UnderWay), shown, output);
    }

    private static string FourDigits(double value)
    {
        const double Least = 1e-4;
        double rounded = double.Parse(value.ToString("G4", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        string format = rounded != 0 && Math.Abs(rounded) < Least ? "0.###E+0" : "#,0.#######";
        return (rounded + 0.0).ToString(format, CultureInfo.InvariantCulture);
    }
}
