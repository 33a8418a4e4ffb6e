using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>Tells the trades that count from those that were cancelled, by any column that the settings leave open.</summary>
internal sealed class FillStatuses(Table table, FillColumns columns)
{
    /// <summary>Each with the column that says so.</summary>
    public List<(Row Row, int Column)> Cancelled { get; } = [];

    /// <summary>Those of some rows that count.</summary>
    public List<Row> Live(List<Row> rows)
    {
        // A column such as "Busted" or "Cancel time" says so by having anything in it.
        int[] flags = [.. columns.Unread.Where(column => FillWords.Cancels(table.Headers[column]))];
        int[] telling = [.. columns.Statuses, columns.Side, .. columns.Unread];
        var live = new List<Row>();
        foreach (Row row in rows)
        {
            bool Cancels(int column) =>
                flags.Contains(column) ? !NumberText.IsGap(row[column]) && !FillWords.No.Has(row.Text(column))
                : columns.Statuses.Contains(column) ? FillWords.Dead.IsIn(row.Text(column))
                : !row.StartsAsFigure(column) && FillWords.Cancels(row.Text(column));
            if (Array.FindIndex(telling, Cancels) is >= 0 and int at)
            {
                Cancelled.Add((row, telling[at]));
            }
            else
            {
                live.Add(row);
                RequireKnown(row);
            }
        }

        if (Cancelled is [var (first, said), ..])
        {
            table.Log.Warn(
                WarningCode.RowsLeftOut,
                $"{table.Grid.Label}: left out {Words.Count(Cancelled.Count, "row")} as cancelled, from line {first.Line}, which "
                    + $"has {Words.Quote(first.Text(said))} under {table.Name(said)}. If one undoes another row, remove that "
                    + "too. To choose the rows yourself, use this table's \"where\"."
            );
        }

        return live;
    }

    /// <summary>A trade that was amended may be there twice, as it was and as it is.</summary>
    private void RequireKnown(Row row)
    {
        IEnumerable<int> unknown = columns.Statuses.Where(column => !FillWords.IsLive(row.Text(column)));
        foreach (int column in unknown.Concat(columns.Unread.Where(column => FillWords.Amended.Has(row.Text(column)))))
        {
            table.Log.Error(
                table.At(row, column),
                $"it is not clear whether a trade that is {Words.Quote(row.Text(column))} counts. List the statuses that do "
                    + "in this table's \"where\", or if all do, the column in \"ignoreColumns\"."
            );
        }
    }
}
