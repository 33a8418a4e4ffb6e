using Closeout.Files.Input;
using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>Finds which way the dates of a price table run, and where they start.</summary>
internal static class PriceLayout
{
    /// <summary>Numbers that are further apart than this, as days, are not neighbouring dates.</summary>
    private const int MaxDaysApart = 400;

    public static Role Date { get; } =
        Role.Date.Or(
            "trade date|trading date|trading day|trad dt|time|open time|unix|unix time|epoch|handelstag|séance|交易日期"
        );

    /// <summary>If the dates run across a row, the grid with rows and columns swapped; and otherwise null.</summary>
    public static Grid? Turned(TableSource source, Grid grid, Role[] roles, bool mayBeFew, ReadLog log)
    {
        // One or two dates may only be a title's, unless they have the prices under them.
        bool HeadsPrices(int i) =>
            !grid.Rows[i].Cells.Any(IsQuote)
            && grid.Rows[i].LastColumn(column => DateText.IsSpeltOut(grid.Rows[i][column])) is > 0 and int last
            && grid.Rows[(i + 1)..].Take(DateColumns.SampleRows).ToList() is var under
            && under.Exists(row => IsQuote(row[last]))
            && (IsQuote(under[0][last]) || NumberText.IsGap(under[0][last]))
            && !under.Exists(row => DateText.IsSpeltOut(row[0]) || PriceSheet.IsUsualHeading(row.Text(last)));
        bool IsAcross(int i) => DatesIn(grid.Rows[i]) >= 3 || (mayBeFew && !DateText.IsDate(grid.Rows[i][0]) && HeadsPrices(i));
        int at = Enumerable
            .Range(0, Math.Min(grid.Rows.Count, TableReader.HeaderRows))
            .FirstOrDefault(i => IsAcross(i) || IsDataUnderDates(grid.Rows[i]), -1);
        if (at < 0 || at + 1 == grid.Rows.Count || !IsAcross(at) || IsDataUnderDates(grid.Rows[at + 1]))
        {
            return null;
        }

        var table = new Table(source, grid, at, roles, log);
        Row dates = grid.Rows[at];
        int[] dated = [.. table.AllColumns.Where(column => DateText.IsDate(dates[column]))];
        List<Row> rows = table.Keep(table.Body.FindAll(row => row.Texts.Count() > 1), dated);
        List<Row> turned =
        [
            .. table
                .AllColumns.OrderBy(dated.Contains)
                .Select(column => new Row(column + 1, [dates[column], .. rows.Select(row => row[column])])),
        ];
        return new Grid(grid.Label, turned.FindAll(row => row.Texts.Any()), grid.Separator)
        {
            LinesAcross = [dates.Line, .. rows.Select(row => row.Line)],
        };
    }

    /// <summary>Under a given row, the first of the dated rows that lead to a figure; −1 if there is none.</summary>
    public static int FirstDated(Grid grid, int under)
    {
        bool StartsDates(int i, int column)
        {
            object? cell = grid.Rows[i][column];
            object? next = grid.Rows.ElementAtOrDefault(i + 1)?[column];
            return DateText.IsDate(cell)
                && (DateText.IsSpeltOut(cell) ? DateText.IsDate(next) || i == under + 1 : AreNear(cell, next));
        }

        for (int i = under + 1; i < grid.Rows.Count; i++)
        {
            Row row = grid.Rows[i];
            int figures = row.Cells.Count(IsQuote);
            int dates = Enumerable
                .Range(0, row.Width)
                .FirstOrDefault(column => figures > (IsQuote(row[column]) ? 1 : 0) && StartsDates(i, column), -1);
            if (dates >= 0)
            {
                // The first dates may have only gaps, or faults.
                bool IsData(Row above) =>
                    DateText.IsDate(above[dates]) && (dates == 0 || above.Width >= row.Width - 1);
                return i - grid.Rows[(under + 1)..i].AsEnumerable().Reverse().TakeWhile(IsData).Count();
            }
        }

        return -1;
    }

    /// <summary>False for a sheet of notes, positions or correlations.</summary>
    public static bool HasDates(Grid grid) =>
        FirstDated(grid, 0) >= 0 || grid.Rows.Take(TableReader.HeaderRows).Any(row => DatesIn(row) >= 3);

    public static bool IsQuote(object? cell) => NumberText.IsNumber(cell) || Fractions.IsFraction(cell);

    /// <summary>How many dates a row has, if they are most of it and could be a header; otherwise 0.</summary>
    private static int DatesIn(Row row)
    {
        object?[] dates = [.. row.Cells.Where(DateText.IsDate)];
        bool inSequence =
            dates.All(DateText.IsSpeltOut)
            || (dates.Length == row.Cells.Count(IsQuote) && dates.Zip(dates.Skip(1), AreNear).All(near => near));
        return inSequence && 2 * dates.Length > row.Texts.Count() && dates.Distinct().Count() > 2 ? dates.Length : 0;
    }

    /// <summary>True if a row starts with a date and has figures beside it, as where the dates run down.</summary>
    private static bool IsDataUnderDates(Row row) =>
        DateText.IsDate(row.Cells.FirstOrDefault(cell => cell is not null)) && row.Cells.Any(IsQuote);

    private static bool AreNear(object? one, object? other) =>
        DateText.Parse(one, DateOrder.Ymd) is { Year: >= 1950 } first
        && DateText.Parse(other, DateOrder.Ymd) is { } second
        && Math.Abs(first.DayNumber - second.DayNumber) <= MaxDaysApart;
}
