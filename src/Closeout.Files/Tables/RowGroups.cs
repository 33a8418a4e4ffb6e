namespace Closeout.Files.Tables;

/// <summary>What a column tells apart. Texts that differ only in case are the same.</summary>
internal static class RowGroups
{
    public static bool Differ(this IEnumerable<Row> rows, int column)
    {
        string? first = null;
        return rows.Select(row => row.Text(column))
            .Any(text => text != (first ??= text) && Names.Fold(text) != Names.Fold(first));
    }

    /// <summary>The first group of rows that share a key and differ in a column; null if there is none.</summary>
    public static IGrouping<T, Row>? Split<T>(this IEnumerable<Row> rows, Func<Row, T> key, int column) =>
        rows.GroupBy(key).FirstOrDefault(group => group.Differ(column));
}
