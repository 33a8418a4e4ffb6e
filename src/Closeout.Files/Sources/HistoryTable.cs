using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>The dates of a history on which every asset has a value, oldest first.</summary>
/// <param name="Dates">The dates that are kept.</param>
/// <param name="Series">For each asset, its value on each of them.</param>
/// <param name="Dropped">How many dates in the range lack a value.</param>
/// <param name="Place">Where a date's value for an asset is written.</param>
internal sealed record HistoryTable(DateOnly[] Dates, double[][] Series, int Dropped, Func<int, int, Place> Place)
{
    public static HistoryTable? Read(TableSource source, IReadOnlyList<string> assets, DateOnly? from, DateOnly? to, ReadLog log)
    {
        Table table = TableReader.Open(source, [.. assets], [], log);
        int[] columns = table.Require(assets);
        int column = DateColumn(table, columns);
        List<Row> rows = table.Keep(DatedRows(table, column, columns), [column, .. columns]);
        DateOnly[] dates = DateReader.Read(table, rows, column);
        if (dates.Length == 0)
        {
            return null;
        }

        int[] inRange =
        [
            .. Enumerable.Range(0, rows.Count).Where(i => !(dates[i] < from) && !(dates[i] > to)).OrderBy(i => dates[i]),
        ];
        var numbers = new NumberReader(table, rows, columns);
        var kept = new List<(int Row, double[] Values)>();
        (int dropped, int repeated) = (0, 0);
        foreach (int i in inRange)
        {
            double[] values = Array.ConvertAll(
                columns,
                each => NumberText.IsGap(rows[i][each]) ? double.NaN : numbers.Number(rows[i], each)
            );
            if (values.Any(double.IsNaN))
            {
                dropped++;
            }
            else if (kept.Count == 0 || dates[kept[^1].Row] != dates[i])
            {
                kept.Add((i, values));
            }
            else if (values.SequenceEqual(kept[^1].Values))
            {
                repeated++;
            }
            else
            {
                log.Error(
                    table.At(rows[i], column),
                    $"{DateText.Iso(dates[i])} is also on line {rows[kept[^1].Row].Line}, with other values. Keep one row for each date."
                );
            }
        }

        string counts =
            $"dropped {Words.Count(dropped)} with a gap"
            + (inRange.Length < rows.Count ? $", {Words.Count(rows.Count - inRange.Length)} outside 'from' and 'to'" : "")
            + (repeated > 0 ? $", {Words.Count(repeated)} repeated" : "");
        if (kept.Count < 3)
        {
            string[] empty =
            [
                .. assets.Where((_, j) => inRange.Length > 0 && inRange.All(i => NumberText.IsGap(rows[i][columns[j]]))),
            ];
            throw table.HeaderPlace.Fail(
                $"at least 3 dates need a value for every asset, but {kept.Count} have ({counts}). "
                    + (
                        empty.Length > 0
                            ? $"{Words.List(empty)} never has one: leave it out, or change the range."
                            : $"The file runs from {DateText.Iso(dates.Min())} to {DateText.Iso(dates.Max())}: widen the range, or use a longer history."
                    )
            );
        }

        log.Notes.Add(
            $"{table.Grid.Label}: used {Words.Count(kept.Count, "date")} from {DateText.Iso(dates[kept[0].Row])} to {DateText.Iso(dates[kept[^1].Row])}; {counts}."
        );
        return new HistoryTable(
            [.. kept.Select(each => dates[each.Row])],
            [.. columns.Select((_, j) => kept.Select(each => each.Values[j]).ToArray())],
            dropped,
            (date, asset) => table.At(rows[kept[date].Row], columns[asset])
        );
    }

    /// <summary>The column that is named as dates, or else the one with the most. Bare numbers count only where nothing else is a date.</summary>
    private static int DateColumn(Table table, int[] columns)
    {
        if (table.Source.Columns.ContainsKey(Role.Date.Name))
        {
            return table.Require(Role.Date);
        }

        Row[] sample = [.. table.Body.Take(100)];
        int Score(int column) =>
            sample.Sum(row =>
                !DateText.IsDate(row[column]) ? 0
                : NumberText.IsNumber(row[column]) ? 1
                : sample.Length + 1
            );
        int named = table.Column(Role.Date, columns);
        int best =
            named >= 0 && Score(named) > 0 ? named : Enumerable.Range(0, table.Headers.Length + 1).Except(columns).MaxBy(Score);
        return Score(best) > 0
            ? best
            : throw table.HeaderPlace.Fail("no column holds dates. Give each row a date, such as 2026-01-31.");
    }

    /// <summary>Before the first date and after the last, rows are notes unless they look like data with a faulty date.</summary>
    private static List<Row> DatedRows(Table table, int column, int[] columns)
    {
        (int first, int last) = (
            table.Body.FindIndex(row => DateText.IsDate(row[column])),
            table.Body.FindLastIndex(row => DateText.IsDate(row[column]))
        );
        return
        [
            .. table.Body.Where(
                (row, i) =>
                    columns.Any(each => NumberText.IsNumber(row[each]))
                        ? (i >= first && i <= last)
                            || row.Text(column) is [>= '0' and <= '9', ..]
                            || (row[column] is null && row[0] is null or double && i > last)
                        : DateText.IsDate(row[column])
            ),
        ];
    }
}
