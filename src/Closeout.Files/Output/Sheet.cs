using System.Text.Json;
using Closeout.Files.Json;

namespace Closeout.Files.Output;

/// <summary>One table of a result. A cell is text, a list of names, a number, a flag or null; rows are made as they are read.</summary>
internal sealed record Sheet(string Name, string[] Columns, IEnumerable<object?[]> Rows)
{
    /// <summary>A cell that is not a number, as text.</summary>
    public static string Text(object? cell) =>
        cell switch
        {
            string[] names => string.Join(" + ", names),
            bool flag => flag ? "true" : "false",
            _ => cell as string ?? "",
        };

    /// <summary>As a list of objects whose keys are the columns.</summary>
    public void WriteJson(Utf8JsonWriter json, string key) =>
        json.List(
            key,
            Rows,
            row =>
            {
                for (int c = 0; c < row.Length; c++)
                {
                    switch (row[c])
                    {
                        case double number:
                            json.Number(Columns[c], number);
                            break;
                        case string[] names:
                            json.Texts(Columns[c], names);
                            break;
                        case bool flag:
                            json.WriteBoolean(Columns[c], flag);
                            break;
                        default:
                            json.WriteString(Columns[c], row[c] as string);
                            break;
                    }
                }
            }
        );
}

/// <summary>A result in the forms that files take: one JSON object, or tables of which the first is the main one.</summary>
internal sealed record Document(Action<Utf8JsonWriter> Json, Func<Sheet[]> Sheets, ImmutableArray<string> Warnings);
