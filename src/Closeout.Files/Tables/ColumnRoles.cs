using System.Text.RegularExpressions;
using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>Tells the user how the columns of a table were read.</summary>
internal static partial class ColumnRoles
{
    /// <summary>Records what each column was read as, and which were not read, for the user to hold against the file.</summary>
    public static void Describe(this Table table, IEnumerable<(int Column, string Role)> roles)
    {
        List<(int Column, string Role)> read = [.. roles.Where(each => each.Column >= 0)];
        read.AddRange(table.UnitColumns.Except(read.ConvertAll(each => each.Column)).Select(column => (column, "unit")));
        read.AddRange(
            table.Settled.Select(each => (each.Key, each.Value)).ExceptBy([.. read.Select(each => each.Column)], each => each.Key)
        );
        IEnumerable<int> unread = table
            .AllColumns.Except(read.Select(each => each.Column))
            .Where(column => table.Headers[column].Length > 0);
        IEnumerable<string> parts = read.Concat(unread.Select(column => (Column: column, Role: "not read")))
            .GroupBy(each => each.Role, each => each.Column)
            .Select(role => $"{role.Key}: {table.List(role, most: 6)}");
        (string, string) line = (
            Path.GetFileName(table.Source.Path) + table.Grid.Label[table.Source.Path.Length..],
            string.Join("; ", parts)
        );
        if (table.Exchange < 0 || !table.Log.Columns.Contains(line))
        {
            table.Log.Columns.Add(line);
        }
    }

    /// <summary>Warns of those of some unread columns that hold figures, unless the settings say what becomes of them.</summary>
    public static void WarnOfFigures(this Table table, IEnumerable<int> unread, List<Row> rows, string cure)
    {
        bool HasFigure(Row row, int column) =>
            row.IsNumber(column) || (row.StartsAsFigure(column) && Counted().IsMatch(row.Text(column)));
        int[] columns =
        [
            .. unread.Where(column =>
                !table.IsSettled(column) && !table.IsRowCounter(column, rows) && rows.Exists(row => HasFigure(row, column))
            ),
        ];
        if (columns.Length > 0)
        {
            table.Log.Warn(
                WarningCode.ColumnNotRead,
                $"{table.Grid.Label}: the figures under {table.List(columns, most: 12)} were not read. {cure}; "
                    + "if not, list them in \"ignoreColumns\"."
            );
        }
    }

    private static string List(this Table table, IEnumerable<int> columns, int most)
    {
        int[] all = [.. columns.Distinct()];
        return string.Join(", ", all.Take(most).Select(table.Name)) + (all.Length > most ? $" and {all.Length - most} more" : "");
    }

    /// <summary>A number of something, such as "1,000 barrels" or "25bp". "3M" and "20 Mar 2026" are not.</summary>
    [GeneratedRegex(@"^-?\d[\d,.']* ?(bp|\p{L}{3})[^\d]*$")]
    private static partial Regex Counted();
}
