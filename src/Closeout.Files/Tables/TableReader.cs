using Closeout.Files.Input;
using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>The one way into every table: it picks the sheet, and finds the header by the names that it should hold.</summary>
internal static class TableReader
{
    /// <summary>How far down a header is looked for.</summary>
    public const int HeaderRows = 200;

    /// <summary>Opens a table, with its "where" and its joined "columns" applied.</summary>
    /// <param name="source">The file and its settings.</param>
    /// <param name="names">Assets or other columns that the header may name.</param>
    /// <param name="roles">Roles that its columns may have.</param>
    /// <param name="log">Receives notes and faults.</param>
    public static Table Open(TableSource source, IReadOnlyCollection<string> names, Role[] roles, ReadLog log)
    {
        (Grid grid, int headerAt) = Find(source, names, roles, log);
        return new Table(source, grid, headerAt, roles, log);
    }

    /// <summary>The sheet and the header that <see cref="Open"/> would take. The names may have an index.</summary>
    public static (Grid Grid, int HeaderAt) Find(
        TableSource source,
        IReadOnlyCollection<string> names,
        Role[] roles,
        ReadLog log,
        NameIndex? index = null
    )
    {
        index ??= new NameIndex(names);
        var given = new NameIndex(source.NamedHeaders);
        HashSet<string> headers = [.. roles.SelectMany(role => role.Headers)];
        bool IsName(string text) => text.Length is > 0 and <= 400 && (index.HasLike(text) || given.HasLike(text));
        bool IsBareHeading(string text) =>
            IsName(text) || (text.Length is > 0 and <= 400 && char.IsLetter(text[0]) && headers.Contains(Names.Letters(text)));
        bool IsHeading(string text) =>
            IsBareHeading(text) || (text is [.., ')' or ']' or '%'] && IsBareHeading(Unit.Without(text)));

        bool namesMayBeNumbers = names.Concat(source.NamedHeaders).Any(name => name.Length > 0 && !char.IsLetter(name[0]));
        List<(string Name, Grid Grid)> Read() => source.GridsAhead?.Invoke() ?? Grids(source, IsHeading, log);
        List<(string Name, Grid Grid)> sheets = source.Shared?.Grids(source, Read) ?? Read();
        var found = sheets.ConvertAll(sheet =>
            (sheet.Name, sheet.Grid, Header: FindHeader(sheet.Grid, IsHeading, IsName, namesMayBeNumbers))
        );
        int most = found.Max(sheet => sheet.Header.Headings);
        if (most == 0)
        {
            throw NoHeader(sheets[0].Grid, names.Concat(roles.Select(role => role.Name)));
        }

        var likely = found.FindAll(sheet => 2 * sheet.Header.Headings > most);
        if (likely.Count > 1)
        {
            throw SeveralSheets(source, likely.Select(sheet => sheet.Name));
        }

        if (found.Count > 1)
        {
            log.Notes.Add($"{source.Path}: read the sheet {Words.Quote(likely[0].Name)}, whose header fits best.");
        }

        return (likely[0].Grid, likely[0].Header.Index);
    }

    public static InputException NoHeader(Grid grid, IEnumerable<string> wanted)
    {
        Row widest = grid
            .Rows.Take(HeaderRows)
            .MaxBy(row => row.Cells.Count(cell => cell is not null && !NumberText.IsNumber(cell)))!;
        return new Place(grid.Label, widest.Line).Fail(
            $"no header row was found. One should name {Words.List(wanted)}, but the likeliest has {Words.List(widest.Texts)}. "
                + "Add a header, or map the names with this table's \"columns\"."
        );
    }

    public static InputException SeveralSheets(TableSource source, IEnumerable<string> sheets) =>
        new Place(source.Path).Fail($"the sheets {Words.List(sheets)} could each be this table. Choose one with \"sheet\".");

    /// <summary>A file's cells: one grid for text, and one for each sheet, or file in a zip, that may be meant.</summary>
    public static List<(string Name, Grid Grid)> Grids(TableSource source, Func<string, bool> isHeading, ReadLog log)
    {
        List<(string Name, Grid Grid)> Read(byte[] content, string name, string label, string? sheet)
        {
            byte[] plain = Archive.IsGzip(content) ? Archive.Gunzip(content, label) : content;
            if (Workbook.IsWorkbook(plain))
            {
                return Workbook.Read(plain, label, sheet, source.ReadsHidden != false);
            }

            ArraySegment<byte> text = TextDecoder.ToUtf8(plain, label, source.Encoding, log);
            return [(name, DelimitedText.Read(text, label, source.Separator, isHeading))];
        }

        byte[] bytes = log.ReadBytes(source.Path, source.NamedAt);
        List<(string Name, Grid Grid)> sheets = [];
        if (Archive.IsZipOfFiles(bytes))
        {
            List<(string Path, byte[] Bytes)> files = Archive.Unzip(bytes, source.Path);
            var named = files.FindAll(file => source.Sheet == file.Path || source.Sheet == Path.GetFileName(file.Path));
            if (source.Sheet is not null && named.Count == 0 && !files.Exists(file => Workbook.IsWorkbook(file.Bytes)))
            {
                throw Workbook.NoSuchSheet(source.Path, source.Sheet, files.Select(file => file.Path));
            }

            foreach ((string path, byte[] content) in named.Count > 0 ? named : files.FindAll(file => !IsDocument(file.Path)))
            {
                sheets.AddRange(Read(content, path, $"{source.Path} [{path}]", named.Count > 0 ? null : source.Sheet));
            }
        }
        else
        {
            sheets = Read(bytes, "", source.Path, source.Sheet);
        }

        sheets.RemoveAll(sheet => sheet.Grid.Rows.Count == 0);
        OtherText.Refuse(sheets, isHeading);
        return sheets.Count > 0 ? sheets : throw new Place(source.Path).Fail("the table is empty. Give it a header and rows.");
    }

    /// <summary>The first row with the most headings. Where the names run down a column, it is the row above them.</summary>
    public static (int Index, int Headings) FindHeader(
        Grid grid,
        Func<string, bool> isHeading,
        Func<string, bool> isName,
        bool namesMayBeNumbers = true
    )
    {
        (int Index, int Headings) best = (0, 0);
        for (int i = 0; i < Math.Min(grid.Rows.Count, HeaderRows); i++)
        {
            Row row = grid.Rows[i];
            int headings = 0;
            for (int column = 0; column < row.Width && headings + row.Width - column >= best.Headings; column++)
            {
                bool isFigure = !namesMayBeNumbers && row.StartsAsFigure(column);
                headings += !isFigure && isHeading(row.Text(column)) ? 1 : 0;
            }

            // A title that is just one heading, such as "Positions", or a pivot's caption gives way to a wider row.
            bool wider =
                headings == best.Headings
                && headings > 0
                && (grid.Rows[best.Index].Texts.Count() == 1 || (i == best.Index + 1 && !row.Cells.Any(NumberText.IsNumber)))
                && row.Cells.Count(cell => cell is not null && !NumberText.IsNumber(cell)) > grid.Rows[best.Index].Texts.Count();

            // Of a header's two rows, the one with the names leads.
            bool named =
                headings == best.Headings
                && i == best.Index + 1
                && row.Texts.All(isName)
                && !grid.Rows[best.Index].Texts.Any(isName);
            best = headings > best.Headings || wider || named ? (i, headings) : best;
        }

        return (HeaderOver(grid.Rows, best.Index, isName), best.Headings);
    }

    /// <summary>A row with a name beside figures, and no figure under that name, is data: its header is further up.</summary>
    private static int HeaderOver(List<Row> rows, int at, Func<string, bool> isName)
    {
        Row row = rows[at];
        int[] columns = [.. Enumerable.Range(0, row.Width)];
        int[] named = Array.FindAll(columns, column => isName(row.Text(column)));
        int[] figures = [.. columns.Except(named).Where(row.IsNumber)];
        bool HeadsFigures(int column) =>
            rows.Skip(at + 1).Take(HeaderRows).Any(under => under.IsNumber(column) && !isName(under.Text(column)));
        if (named.Length == 0 || figures.Length == 0 || named.Any(HeadsFigures))
        {
            return at;
        }

        for (int i = at - 1; i >= 0; i--)
        {
            Row above = rows[i];
            bool covers = figures.All(column => above[column] is not null);
            bool hasFigures = figures.Any(column => above.IsNumber(column));
            if (covers && (!hasFigures || i == 0 || rows[i - 1].Texts.Count() == 1 && above[named[0]] is null))
            {
                return i;
            }
        }

        return at;
    }

    /// <summary>Downloads come zipped with their terms of use and the like.</summary>
    private static bool IsDocument(string path) =>
        Path.GetExtension(path).ToUpperInvariant()
            is ".PDF"
                or ".HTML"
                or ".HTM"
                or ".MD"
                or ".XML"
                or ".JSON"
                or ".DOCX"
                or ".PNG"
        || Path.GetFileNameWithoutExtension(path).ToUpperInvariant() is "README" or "LICENSE" or "LICENCE";
}
