using System.IO.Compression;
using System.Security;
using System.Text;

namespace Closeout.Files.Tests.Support;

/// <summary>Small made-up models, read from a scratch folder.</summary>
internal static class Reading
{
    public const string Moments = """ "assets": ["Oil", "Gas"], "mean": [70, 30], "covariance": [[4, 1], [1, 2]] """;
    public const string Members =
        """ "participants": [{"name": "A", "position": [10, -5]}, {"name": "B", "position": [-10, 5]}] """;

    public static string Text(string market = Moments, string exchange = Members, string more = "") =>
        $$"""
            {
              "version": 1,
              "market": { {{market}} },
              "exchanges": [{ "name": "D", {{exchange}} }],
              "default": { "exchange": "D", "members": ["A"] },
              {{more}}
            }
            """;

    /// <summary>Reads a model whose one table is named "t".</summary>
    public static ModelFile Read(string model, object? table = null, params (string Name, string Text)[] others)
    {
        using var scratch = new Scratch();
        scratch.Write("t", table as byte[] ?? Encoding.UTF8.GetBytes(table as string ?? ""));
        Array.ForEach(others, other => scratch.Write(other.Name, other.Text));
        return ModelFile.Read(scratch.Write("model.json", model));
    }

    /// <summary>Every error, one a line, with files' folders left out.</summary>
    public static string Errors(Func<object> read) =>
        string.Join(
            '\n',
            Assert.Throws<InputException>(read).Errors.Select(error => error with { File = Path.GetFileName(error.File) })
        );

    public static void Says(string expected, Func<object> read) =>
        Assert.Contains(expected, Errors(read), StringComparison.Ordinal);

    /// <summary>
    /// A workbook written by hand, so that its reader is not tested against its own library. A cell that starts with &lt; is raw
    /// XML.
    /// </summary>
    public static byte[] Workbook(params (string Name, object?[][] Rows)[] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(object? value, string at) =>
            value switch
            {
                null => "",
                string raw when raw.StartsWith('<') => $"<c r='{at}' {raw[1..]}</c>",
                string text => $"<c r='{at}' t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
                DateTime date => FormattableString.Invariant($"<c r='{at}' s='1'><v>{date.ToOADate()}</v></c>"),
                _ => FormattableString.Invariant($"<c r='{at}'><v>{value}</v></c>"),
            };
        static string Cells(object?[] row, int line) =>
            string.Concat(row.Select((value, c) => Cell(value, $"{(char)('A' + c)}{line}")));
        IEnumerable<string> listed = sheets.Select((s, i) => $"<sheet name='{s.Name}' sheetId='{i + 1}' r:id='r{i}'/>");
        List<(string Name, string Xml)> parts =
        [
            (
                "xl/workbook.xml",
                $"<workbook {Main} " + $"xmlns:r='{Relations}'><sheets>{string.Concat(listed)}</sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + string.Concat(
                        sheets.Select(
                            (_, i) => $"<Relationship Id='r{i}' Type='{Relations}/worksheet' Target='worksheets/sheet{i}.xml'/>"
                        )
                    )
                    + $"<Relationship Id='s' Type='{Relations}/styles' Target='styles.xml'/></Relationships>"
            ),
            (
                "xl/styles.xml",
                $"<styleSheet {Main}><cellXfs count='3'><xf numFmtId='0'/><xf numFmtId='14'/><xf "
                    + "numFmtId='10'/></cellXfs></styleSheet>"
            ),
            .. sheets.Select(
                (s, i) =>
                    (
                        $"xl/worksheets/sheet{i}.xml",
                        $"<worksheet {Main}><sheetData>"
                            + string.Concat(s.Rows.Select((row, r) => $"<row r='{r + 1}'>{Cells(row, r + 1)}</row>"))
                            + "</sheetData></worksheet>"
                    )
            ),
        ];
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach ((string name, string xml) in parts)
            {
                using Stream entry = archive.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(xml));
            }
        }

        return bytes.ToArray();
    }
}
