namespace Closeout.Files.Tables;

/// <summary>
/// A column's name and its field, such as Oil and Close. They are written in one cell ("Oil.Close"), or in two rows of
/// which either may span several columns.
/// </summary>
/// <param name="Name">The asset or the member.</param>
/// <param name="Field">Empty if there is none.</param>
internal sealed record Heading(string Name, string Field = "")
{
    private const string Marks = " ._-:/|,;()[]'\"–";

    /// <summary>Longer text is a note.</summary>
    private const int MaxLength = 120;

    public string Text => Name == Field ? Name : $"{Name} {Field}".Trim();

    /// <summary>Each way to read one cell as a name with a field after or before it, the longest name first.</summary>
    public static IEnumerable<Heading> Splits(string text, Func<string, bool> isField)
    {
        var splits = new List<Heading>();
        for (int at = 1; at < text.Length - 1 && text.Length <= MaxLength; at++)
        {
            if (!Marks.Contains(text[at]))
            {
                continue;
            }

            string before = text.AsSpan(0, at).Trim(Marks).ToString();
            string after = text.AsSpan(at).Trim(Marks).ToString();
            if (before.Length > 0 && after.Length > 0)
            {
                splits.AddRange(new Heading[] { new(before, after), new(after, before) }.Where(split => isField(split.Field)));
            }
        }

        return splits.Distinct().OrderByDescending(split => split.Name.Length);
    }

    /// <summary>One cell as a known name, perhaps with a field; or else as it is written.</summary>
    public static Heading Of(string text, Func<string, bool> isName, Func<string, bool> isField) =>
        isName(text) ? new(text) : Splits(text, isField).FirstOrDefault(split => isName(split.Name)) ?? new(text);

    /// <summary>
    /// The headings of a row of names and a row of fields. A cell of the upper one spans the empty ones after it.
    /// </summary>
    public static Heading[] Stack(Row names, Row fields)
    {
        var headings = new Heading[Math.Max(names.Width, fields.Width)];
        string name = "";
        string field = "";
        for (int column = 0; column < headings.Length; column++)
        {
            name = names[column] is null && names.Line < fields.Line ? name : names.Text(column);
            field = fields[column] is null && fields.Line < names.Line ? field : fields.Text(column);
            headings[column] = (names[column] ?? fields[column]) is null ? new("") : new(name, field);
        }

        return headings;
    }

    /// <summary>The grid with one header in place of two of its rows, and that header's place.</summary>
    public static (Grid Grid, int HeaderAt) Flatten(Grid grid, int one, int other, Heading[] headings)
    {
        int upper = Math.Min(one, other);
        int lower = Math.Max(one, other);
        bool IsRepeat(Row row) => row.HasCellsOf(grid.Rows[upper]) || row.HasCellsOf(grid.Rows[lower]);
        List<Row> rows =
        [
            .. grid.Rows[..upper],
            .. grid.Rows[(upper + 1)..lower],
            new Row(grid.Rows[lower].Line, [.. headings.Select(heading => Names.Clean(heading.Text))]),
            .. grid.Rows.Skip(lower + 1).Where(row => !IsRepeat(row)),
        ];
        return (grid with { Rows = rows }, lower - 1);
    }
}
