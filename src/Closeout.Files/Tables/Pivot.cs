using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>Restores the labels that a pivot table leaves out.</summary>
internal static class Pivot
{
    /// <summary>
    /// A pivot writes an outer label once for a group of rows. This repeats it, in those of the columns that are empty before
    /// the first of them that is not.
    /// </summary>
    public static void FillDown(this Table table, IEnumerable<int> labels, List<Row>? rows = null)
    {
        rows ??= table.Body;
        int[] columns = [.. labels.Where(column => column >= 0).Distinct().Order()];
        if (columns.Length < 2 || rows.TrueForAll(row => row.Has(columns[0]) || !row.HasAny(columns)))
        {
            return;
        }

        var above = new object?[columns.Length];
        int filled = 0;
        foreach (Row row in rows)
        {
            int first = Array.FindIndex(columns, row.Has);
            filled += first > 0 && above[first - 1] is not null ? 1 : 0;
            for (int i = 0; first >= 0 && i < columns.Length; i++)
            {
                if (i < first && above[i] is not null)
                {
                    row[columns[i]] = above[i];
                    table.Filled.Add((row.Line, columns[i]));
                }

                above[i] = row[columns[i]];
            }
        }

        if (filled > 0)
        {
            table.Log.Notes.Add(
                $"{table.Grid.Label}: in {Words.Count(filled, "row")}, an empty label was taken to repeat the one above."
            );
        }
    }
}
