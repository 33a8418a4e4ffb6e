using System.Text.Json;
using Closeout.Files.Json;

namespace Closeout.Files.Output;

/// <summary>One table of a result, for CSV or a workbook. Rows are made as they are read.</summary>
internal sealed record Sheet(string Name, string[] Columns, IEnumerable<object?[]> Rows)
{
    /// <summary>For a table that a result has only if there is something in it.</summary>
    public Sheet[] IfAny() => Rows.Any() ? [this] : [];

    /// <summary>A cell that is not a number, as text.</summary>
    public static string Text(object? cell) =>
        cell switch
        {
            string[] names => string.Join(" + ", names),
            bool flag => flag ? "true" : "false",
            _ => cell as string ?? "",
        };

    /// <summary>One row's cells as a table of items and values. It is empty if there is no row.</summary>
    public static Sheet Items<T>(string name, Column<T>[] columns, T? row) =>
        new(name, ["item", "value"], row is null ? [] : columns.For(Outputs.Sheets).Select(c => new[] { c.Key, c.Cell(row) }));
}

/// <summary>Writes rows by their columns.</summary>
internal static class ColumnWriting
{
    public static Column<T>[] For<T>(this Column<T>[] columns, Outputs output) =>
        Array.FindAll(columns, column => (column.In & output) != 0);

    public static Sheet Sheet<T>(this Column<T>[] columns, string name, IEnumerable<T> rows) =>
        columns.Sheet(name, [], [rows], _ => [], group => group);

    /// <summary>The rows of several groups as one table, with leading columns that say which group each is from.</summary>
    public static Sheet Sheet<T, TGroup>(
        this Column<T>[] columns,
        string name,
        string[] groupKeys,
        IEnumerable<TGroup> groups,
        Func<TGroup, object?[]> groupCells,
        Func<TGroup, IEnumerable<T>> rows
    )
    {
        Column<T>[] written = [.. columns.For(Outputs.Sheets).OrderBy(column => column.Appended)];
        return new Sheet(
            name,
            [.. groupKeys, .. written.Select(column => column.Key)],
            from each in groups
            let leading = groupCells(each)
            from row in rows(each)
            select (object?[])[.. leading, .. written.Select(column => column.Cell(row))]
        );
    }

    /// <summary>A row's cells, as members of the object that is open.</summary>
    public static void Cells<T>(this Utf8JsonWriter json, ReadOnlySpan<Column<T>> columns, T row)
    {
        foreach (Column<T> column in columns)
        {
            if (column.In.HasFlag(Outputs.Json))
            {
                Write(json, column.Key, column.Cell(row), column.NullInJson);
            }
        }
    }

    public static void List<T>(this Utf8JsonWriter json, string key, IEnumerable<T> rows, Column<T>[] columns) =>
        json.List(key, rows, row => json.Cells(columns, row));

    public static void ListIfAny<T>(this Utf8JsonWriter json, string key, ImmutableArray<T> rows, Column<T>[] columns) =>
        json.ListIfAny(key, rows, row => json.Cells(columns, row));

    public static void Object<T>(this Utf8JsonWriter json, string key, T? row, Column<T>[] columns)
        where T : class => json.Object(key, row, given => json.Cells(columns, given));

    /// <summary>An object with a key for each row, which its first column names.</summary>
    public static void Map<T>(this Utf8JsonWriter json, string key, IEnumerable<T> rows, Column<T>[] columns)
        where T : class => json.Map(key, rows, row => (string)columns[0].Cell(row)!, row => json.Cells(columns.AsSpan(1), row));

    private static void Write(Utf8JsonWriter json, string key, object? cell, bool writeNull)
    {
        switch (cell)
        {
            case double number:
                json.Number(key, number);
                break;
            case string[] names:
                json.Texts(key, names);
                break;
            case bool flag:
                json.WriteBoolean(key, flag);
                break;
            case string text:
                json.WriteString(key, text);
                break;
            case null when writeNull:
                json.WriteNull(key);
                break;
        }
    }
}
