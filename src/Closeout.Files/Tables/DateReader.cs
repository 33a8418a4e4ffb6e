using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>Reads a column of dates under the one order of day, month and year that fits all of it.</summary>
internal static class DateReader
{
    /// <summary>Taking years for days stretches a history this many times or more, which gives the mistake away.</summary>
    private const int StretchOfWrongYear = 4;

    /// <summary>Swapping day and month moves a date by at least 27 days, so two such readings are never both this near.</summary>
    private const int NearDays = 13;

    /// <summary>Each row's date; or none, if a fault has been logged.</summary>
    public static DateOnly[] Read(Table table, List<Row> rows, int column, DateOrder? usual = null)
    {
        DateOrder[] orders =
            (table.Source.DateOrder ?? usual) is { } given ? [given]
            : rows.TrueForAll(row =>
                row[column] is DateTime || row.Text(column) is [_, _, _, >= '0' and <= '9', '-', _, _, '-', ..]
            )
                ? [DateOrder.Ymd]
            : rows.TrueForAll(row => row.Text(column).Count('.') == 2) ? [DateOrder.Dmy, DateOrder.Ymd]
            : [DateOrder.Dmy, DateOrder.Mdy, DateOrder.Ymd];
        DateOnly?[][] readings = Array.ConvertAll(orders, order => Parse(rows, column, order));
        List<DateOnly[]> whole =
        [
            .. readings
                .Where(reading => !reading.Contains(null))
                .Select(reading => Array.ConvertAll(reading, date => date!.Value)),
        ];
        if (whole.Count == 0)
        {
            DateOnly?[] nearest = readings.MinBy(reading => reading.Count(date => date is null))!;
            foreach (Row row in rows.Where((_, i) => nearest[i] is null))
            {
                table.Log.Error(
                    table.At(row, column),
                    DateText.IsDate(row[column])
                        ? $"{Words.Quote(row.Text(column))} does not have its day and month in the order of the other dates, "
                            + "or of \"dateFormat\". Use one order throughout."
                        : "expected a date, but found "
                            + $"{(!row.Has(column) ? "an empty cell" : Words.Quote(row.Text(column)))}. "
                            + "Write one such as 2026-01-31, or remove the row.",
                    kind: DateText.IsDate(row[column]) ? "order of dates" : "no date"
                );
            }

            return [];
        }

        if (whole.Count > 1 && !readings[^1].Contains(null))
        {
            (int yearFirst, int yearLast) = (Span(whole[^1]), whole[..^1].Min(Span));
            whole =
                yearFirst > StretchOfWrongYear * yearLast ? whole[..^1]
                : yearLast > StretchOfWrongYear * yearFirst ? whole[^1..]
                : whole;
        }

        foreach (DateOnly[] other in whole.Skip(1))
        {
            if (Enumerable.Range(0, other.Length).FirstOrDefault(i => other[i] != whole[0][i], -1) is >= 0 and int at)
            {
                bool IsNear(DateOnly[] dates) => table.Source.Near is { } day && Span([day, dates.Max()]) <= NearDays;
                if (whole.FindAll(IsNear) is [var near, ..] all && all.TrueForAll(near.SequenceEqual))
                {
                    table.Log.WarnOnce(
                        WarningCode.ReadingAssumed,
                        "Dates were read in the order that puts them near the market's",
                        $", so that {Words.Quote(rows[at].Text(column))} in {table.Grid.Label} is {Words.Date(near[at])}. "
                            + "Settle it with this table's \"dateFormat\"."
                    );
                    return near;
                }

                throw table
                    .At(rows[at], column)
                    .Fail(
                        $"the date {Words.Quote(rows[at].Text(column))} is ambiguous: "
                            + $"it may be {Words.Date(whole[0][at])} or {Words.Date(other[at])}, "
                            + "and no other date settles the format. Set this table's \"dateFormat\" to \"dmy\" (day first), "
                            + "\"mdy\" (month first) or \"ymd\"."
                    );
            }
        }

        return whole[0];
    }

    /// <summary>A long table repeats each date for every asset, so each spelling is parsed once.</summary>
    private static DateOnly?[] Parse(List<Row> rows, int column, DateOrder order)
    {
        var known = new Dictionary<object, DateOnly?>();
        DateOnly? Date(object cell) =>
            known.TryGetValue(cell, out DateOnly? date) ? date : known[cell] = DateText.Parse(cell, order);
        return [.. rows.Select(row => Date(row[column] ?? ""))];
    }

    private static int Span(DateOnly[] dates) => dates.Max().DayNumber - dates.Min().DayNumber;
}
