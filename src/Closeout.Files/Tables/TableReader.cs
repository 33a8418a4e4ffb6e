using Closeout.Files.Input;
using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>The one way into every table: it picks the sheet, and finds the header by the names that it should hold.</summary>
internal static class TableReader
{
    /// <summary>How far down a header is looked for.</summary>
    private const int HeaderRows = 200;

    /// <summary>Opens a table.</summary>
    /// <param name="source">The file and its settings.</param>
    /// <param name="names">Assets or other columns that the header may name.</param>
    /// <param name="roles">Roles that its columns may have.</param>
    /// <param name="log">Receives notes and faults.</param>
    public static Table Open(TableSource source, IReadOnlyCollection<string> names, Role[] roles, ReadLog log)
    {
        HashSet<string> known = [.. names.Concat(source.Columns.Values).Select(Names.Fold)];
        HashSet<string> headers = [.. roles.SelectMany(role => role.Headers)];
        bool IsHeading(string text) =>
            text.Length is > 0 and <= 400
            && (known.Contains(Names.Fold(text)) || (char.IsLetter(text[0]) && headers.Contains(Names.Letters(text))));

        List<(string Name, Grid Grid)> sheets = Grids(source, IsHeading, log);
        var found = sheets.ConvertAll(sheet => (sheet.Name, sheet.Grid, Header: FindHeader(sheet.Grid, IsHeading)));
        int most = found.Max(sheet => sheet.Header.Headings);
        if (most == 0)
        {
            Row widest = sheets[0]
                .Grid.Rows.Take(HeaderRows)
                .MaxBy(row => row.Cells.Count(cell => cell is not null && !NumberText.IsNumber(cell)))!;
            throw new Place(sheets[0].Grid.Label, widest.Line).Fail(
                $"no header row was found. One should name {Words.List(names.Concat(roles.Select(role => role.Name)))}, "
                    + $"but the likeliest has {Words.List(Enumerable.Range(0, widest.Cells.Length).Select(widest.Text).Where(text => text.Length > 0))}. "
                    + "Add a header, or map the names with this table's \"columns\"."
            );
        }

        var likely = found.FindAll(sheet => 2 * sheet.Header.Headings > most);
        if (likely.Count > 1)
        {
            throw new Place(source.Path).Fail(
                $"the sheets {Words.List(likely.Select(sheet => sheet.Name))} could each be this table. Choose one with \"sheet\"."
            );
        }

        if (found.Count > 1)
        {
            log.Notes.Add($"{source.Path}: read the sheet {Words.Quote(likely[0].Name)}, whose header fits best.");
        }

        return new Table(source, likely[0].Grid, likely[0].Header.Index, log);
    }

    /// <summary>A file's cells: one grid for text, and one for each sheet that may be meant.</summary>
    public static List<(string Name, Grid Grid)> Grids(TableSource source, Func<string, bool> isHeading, ReadLog log)
    {
        byte[] bytes = log.ReadBytes(source.Path, source.NamedAt);
        List<(string Name, Grid Grid)> sheets = Workbook.IsWorkbook(bytes)
            ? Workbook.Read(bytes, source.Path, source.Sheet)
            :
            [
                (
                    "",
                    DelimitedText.Read(
                        TextDecoder.Decode(bytes, source.Path, source.Encoding, log),
                        source.Path,
                        source.Separator,
                        isHeading
                    )
                ),
            ];
        return sheets.Exists(sheet => sheet.Grid.Rows.Count > 0)
            ? sheets
            : throw new Place(source.Path).Fail("the table is empty. Give it a header and rows.");
    }

    /// <summary>The first row with the most headings.</summary>
    private static (int Index, int Headings) FindHeader(Grid grid, Func<string, bool> isHeading)
    {
        (int Index, int Headings) best = (0, 0);
        for (int i = 0; i < Math.Min(grid.Rows.Count, HeaderRows); i++)
        {
            Row row = grid.Rows[i];
            int headings = 0;
            for (int column = 0; column < row.Cells.Length && headings + row.Cells.Length - column >= best.Headings; column++)
            {
                headings += isHeading(row.Text(column)) ? 1 : 0;
            }

            // A title or a note that is just one heading, such as "Positions", gives way to a wider row.
            bool wider =
                headings == best.Headings
                && headings > 0
                && grid.Rows[best.Index].Cells.Count(cell => cell is not null) == 1
                && row.Cells.Count(cell => cell is not null && !NumberText.IsNumber(cell)) > 1;
            best = headings > best.Headings || wider ? (i, headings) : best;
        }

        return best;
    }
}
