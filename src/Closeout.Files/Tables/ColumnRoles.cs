namespace Closeout.Files.Tables;

/// <summary>Tells the user how the columns of a table were read.</summary>
internal static class ColumnRoles
{
    /// <summary>Records what each column was read as, and which were not read, for the user to hold against the file.</summary>
    public static void Describe(this Table table, IEnumerable<(int Column, string Role)> roles)
    {
        const int Shown = 6;
        string List(IEnumerable<int> columns)
        {
            string[] names = [.. columns.Distinct().Select(table.Name)];
            return string.Join(", ", names.Take(Shown)) + (names.Length > Shown ? $" and {names.Length - Shown} more" : "");
        }

        List<(int Column, string Role)> read = [.. roles.Where(each => each.Column >= 0)];
        read.AddRange(
            table.Settled.Select(each => (each.Key, each.Value)).ExceptBy([.. read.Select(each => each.Column)], each => each.Key)
        );
        IEnumerable<int> unread = table
            .AllColumns.Except(read.Select(each => each.Column))
            .Where(column => table.Headers[column].Length > 0);
        IEnumerable<string> parts = read.Concat(unread.Select(column => (Column: column, Role: "not read")))
            .GroupBy(each => each.Role, each => each.Column)
            .Select(role => $"{role.Key}: {List(role)}");
        table.Log.Columns.Add(
            (Path.GetFileName(table.Source.Path) + table.Grid.Label[table.Source.Path.Length..], string.Join("; ", parts))
        );
    }
}
