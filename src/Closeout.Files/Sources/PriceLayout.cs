using Closeout.Files.Input;
using Closeout.Files.Tables;

namespace Closeout.Files.Sources;

/// <summary>Finds which way the dates of a price table run, where they start, and which columns hold them.</summary>
internal static class PriceLayout
{
    /// <summary>How many rows are looked at to tell what a column holds.</summary>
    public const int SampleRows = 100;

    /// <summary>Numbers that are further apart than this, as days, are not neighbouring dates.</summary>
    private const int MaxDaysApart = 400;

    public static Role Date { get; } =
        Role.Date.Or(
            "trade date|trading date|trading day|trad dt|time|open time|unix|unix time|epoch|handelstag|séance|交易日期"
        );

    /// <summary>If the dates run across a row, the grid with rows and columns swapped; and otherwise null.</summary>
    public static Grid? Turned(TableSource source, Grid grid, Role[] roles, ReadLog log)
    {
        int at = grid.Rows.Take(TableReader.HeaderRows).ToList().FindIndex(row => DatesIn(row) >= 3 || IsDataUnderDates(row));
        if (at < 0 || at + 1 == grid.Rows.Count || DatesIn(grid.Rows[at]) < 3 || IsDataUnderDates(grid.Rows[at + 1]))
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

    /// <summary>The first row under a given one that has a date and a figure; −1 if there is none.</summary>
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
            if (
                Enumerable
                    .Range(0, row.Cells.Length)
                    .Any(column => figures > (IsQuote(row[column]) ? 1 : 0) && StartsDates(i, column))
            )
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>False for a sheet of notes, positions or correlations.</summary>
    public static bool HasDates(Grid grid) =>
        FirstDated(grid, 0) >= 0 || grid.Rows.Take(TableReader.HeaderRows).Any(row => DatesIn(row) >= 3);

    public static bool IsQuote(object? cell) => NumberText.IsNumber(cell) || Fractions.IsFraction(cell);

    /// <summary>
    /// The table's columns of dates: one, or one for each block of prices. Bare numbers count only under a header that says
    /// so, or where nothing else is a date.
    /// </summary>
    public static int[] DateColumns(Table table, Heading[] headings, ICollection<int> prices)
    {
        Heading At(int column) => headings.ElementAtOrDefault(column) ?? new("");
        int[] free =
        [
            .. Enumerable
                .Range(0, table.Headers.Length + 1)
                .Where(column => !prices.Contains(column) && !table.IsIgnored(column)),
        ];
        if (table.Source.Gives(Role.Date))
        {
            string given = Names.Fold(table.Source.Spelling(Role.Date.Name));
            int[] named = Array.FindAll(free, column =>
                given == Names.Fold(At(column).Name) || given == Names.Fold(At(column).Field)
            );
            return named.Length > 0 ? named : [table.Require(Role.Date)];
        }

        Row[] sample = [.. table.Body.Take(SampleRows)];
        int Rank(int column)
        {
            int rank = Math.Max(Date.Rank(At(column).Name), Date.Rank(At(column).Field));
            bool saysDate = Vocabulary.WordsOf(At(column).Text).Any(Date.Matches);
            return rank >= 0 ? rank : Date.Headers.Length + (saysDate ? 0 : 1);
        }

        bool IsNamed(int column) => Rank(column) <= Date.Headers.Length;
        int Count(int column, Func<object?, bool> test) => sample.Count(row => test(row[column]));
        int[] dated = Array.FindAll(free, column => Count(column, IsNamed(column) ? DateText.IsDate : DateText.IsSpeltOut) > 0);
        if (dated.Length == 0)
        {
            int most = free.MaxBy(column => Count(column, DateText.IsDate));
            return Count(most, DateText.IsDate) > 0
                ? [most]
                : throw table.HeaderPlace.Fail("no column holds dates. Give each row a date, such as 2026-01-31.");
        }

        // A column of expiries, or of remarks with a date in them, has few different dates.
        int Distinct(int column) => sample.Where(row => DateText.IsDate(row[column])).DistinctBy(row => row.Text(column)).Count();
        int best = dated.MinBy(column => (Math.Min(Rank(column), Date.Headers.Length), -Distinct(column)));
        bool IsAxis(int column) =>
            column == best
            || (2 * Distinct(column) > Count(column, cell => cell is not null) && Distinct(column) > 2 && IsLike(column));
        bool IsLike(int column) => Rank(column) == Rank(best) || !IsNamed(column) || Rank(column) == Date.Headers.Length;
        int[] axes = Array.FindAll(dated, IsAxis);
        bool Adjoins(int column, int other) => !prices.Any(price => (price - column) * (price - other) < 0);
        return Array.FindAll(axes, column => column == best || (!Adjoins(column, best) && !IsAside(column)));

        // One more column of dates, with no price of its own, such as "Last update" at the end of the row.
        bool IsAside(int column) => column > best && best < prices.Min() && column > prices.Max();
    }

    /// <summary>A price's column of dates: the nearest before it, or after it where every block ends with its dates.</summary>
    public static int DatesOf(int column, int[] dateColumns, int firstPrice) =>
        firstPrice < dateColumns[0]
            ? dateColumns.FirstOrDefault(each => each > column, dateColumns[^1])
            : dateColumns.Last(each => each < column);

    /// <summary>How many dates a row has, if they are most of it and could be a header; otherwise 0.</summary>
    private static int DatesIn(Row row)
    {
        object?[] dates = Array.FindAll(row.Cells, DateText.IsDate);
        bool inSequence =
            dates.All(DateText.IsSpeltOut)
            || (dates.Length == row.Cells.Count(IsQuote) && dates.Zip(dates.Skip(1), AreNear).All(near => near));
        return inSequence && 2 * dates.Length > row.Texts.Count() && dates.Distinct().Count() > 2 ? dates.Length : 0;
    }

    /// <summary>True if a row starts with a date and has figures beside it, as where the dates run down.</summary>
    private static bool IsDataUnderDates(Row row) =>
        DateText.IsDate(Array.Find(row.Cells, cell => cell is not null)) && row.Cells.Any(IsQuote);

    private static bool AreNear(object? one, object? other) =>
        DateText.Parse(one, DateOrder.Ymd) is { Year: >= 1950 } first
        && DateText.Parse(other, DateOrder.Ymd) is { } second
        && Math.Abs(first.DayNumber - second.DayNumber) <= MaxDaysApart;
}
