using Closeout.Files.Output;
using Closeout.Reports.Wording;
using Closeout.Stress;
using OfLayer = Closeout.Files.Output.Columns<Closeout.Files.Output.LayerRow>;

namespace Closeout.Reports.Tables;

/// <summary>The tables of where a default under way stands.</summary>
internal static class StandingTables
{
    public static DataTable Layers(Standing standing, string title, string? currency, Outputs output) =>
        DataTable.Of(
            title,
            [
                .. StressColumns.Layers[..2],
                OfLayer.Money("", "Gone", layer => layer.Paid),
                OfLayer.Money("", "Left", layer => layer.Available - layer.Paid),
            ],
            [
                .. LayerRow.WithUncovered(standing.Layers, standing.Reach.Uncovered),
                new LayerRow("", "In all", null, StandingVerdict.Taken(standing)),
            ],
            output,
            StandingVerdict.Unit(standing, currency)
        );

    /// <summary>It is held against the payments that were made, so its amounts are in full.</summary>
    public static Money DatesUnit(Standing standing, string? currency) =>
        Money.InFull(standing.Dates.SelectMany(d => new[] { d.MarketLoss, d.FillLoss, d.Loss, d.LossSoFar }), currency);

    public static DataTable Dates(Standing standing, string? currency, Outputs output, int most)
    {
        Money money = DatesUnit(standing, currency);
        DateRow[] rows = Rows(standing, money, most);
        return DataTable.Of(
            "The loss by date",
            StandingDocument.Dates,
            rows.Length > 1 ? [.. rows, Sum("In all", rows) with { LossSoFar = null }] : rows,
            output,
            money
        ) with
        {
            Shown = int.MaxValue,
        };
    }

    /// <summary>
    /// The last dates, after one row for any before them. Each amount is the step between two running totals that are rounded,
    /// so every row and column adds up as it is shown, and no amount is off by more than its last digit.
    /// </summary>
    public static DateRow[] Rows(Standing standing, Money money, int most)
    {
        DateRow[] dates = [.. standing.Dates.Select(DateRow.Of)];
        if (dates.Length > most)
        {
            dates = [Sum($"To {dates[^most].Date}", dates[..^(most - 1)]), .. dates[^(most - 1)..]];
        }

        double total = 0;
        double Step(double amount)
        {
            double before = money.Round(total);
            total += amount;
            return money.Round(total) - before;
        }

        return Array.ConvertAll(
            dates,
            row =>
                row with
                {
                    MarketLoss = Step(row.MarketLoss),
                    FillLoss = Step(row.FillLoss),
                    Fees = Step(row.Fees),
                    LossSoFar = money.Round(total),
                }
        );
    }

    /// <summary>The same columns, with a plan's days named from today if the default is under way.</summary>
    public static Column<T>[] FromToday<T>(this Column<T>[] columns, bool underWay) =>
        Array.ConvertAll(
            columns,
            column =>
                underWay && column.Heading == "Day"
                    ? column with
                    {
                        Label = row => StandingVerdict.FromToday((int)(double)column.Cell(row)!),
                    }
                    : column
        );

    private static DateRow Sum(string name, DateRow[] rows) =>
        new(name, rows.Sum(r => r.Fills), rows.Sum(r => r.MarketLoss), rows.Sum(r => r.FillLoss), rows.Sum(r => r.Fees));
}
