using System.Globalization;
using System.IO.Compression;
using System.Text;
using Closeout.Files.Input;
using Closeout.Models;
using ExcelDataReader;

namespace Closeout.Files.Tables;

/// <summary>Reads the worksheets of an Excel workbook.</summary>
internal static class Workbook
{
    public const long MaxUnpackedBytes = 1L << 30;
    public const long MaxCells = 200_000_000;

    public static bool IsWorkbook(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The named sheet, or else every visible one that has cells.</summary>
    public static List<(string Name, Grid Grid)> Read(byte[] bytes, string file, string? sheet)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));
            if (archive.Entries.Sum(entry => (double)entry.Length) > MaxUnpackedBytes)
            {
                throw new Place(file).Fail(
                    $"the workbook unpacks to more than the limit of {MaxUnpackedBytes >> 20} MB. Copy the table to a workbook of its own, or save it as CSV."
                );
            }

            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(new MemoryStream(bytes));
            var names = new List<string>();
            var sheets = new List<(string Name, Grid Grid)>();
            do
            {
                names.Add(reader.Name);
                if (sheet is null ? reader.VisibleState is null or "visible" : Names.Fold(reader.Name) == Names.Fold(sheet))
                {
                    string label = $"{file} [{reader.Name}]";
                    sheets.Add(
                        (reader.Name, new Grid(label, Rows(reader, label, ValuelessCells.Find(archive, reader.Name)), null))
                    );
                }
            } while (reader.NextResult());

            return sheet is not null && sheets.Count == 0
                ? throw new Place(file).Fail($"there is no \"sheet\" named {Words.Quote(sheet)}. {Words.Suggest(sheet, names)}")
                : sheets.FindAll(each => each.Grid.Rows.Count > 0);
        }
        catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
        {
            // The library reports a damaged workbook with exceptions of many types.
            throw new Place(file).Fail(
                "the file cannot be read as an Excel workbook: it is damaged, of another kind (xls or ods), or protected by a password. Save it again as xlsx or CSV."
            );
        }
    }

    private static List<Row> Rows(IExcelDataReader reader, string label, Dictionary<(int Line, int Column), string> valueless)
    {
        if ((long)reader.RowCount * reader.FieldCount > MaxCells)
        {
            throw new Place(label).Fail(
                $"the sheet spans more than the limit of {Words.Count(MaxCells)} cells. Clear stray cells far from the table, or save it as CSV."
            );
        }

        var rows = new List<Row>();
        for (int line = 1; reader.Read(); line++)
        {
            var cells = new object?[reader.FieldCount];
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = valueless.TryGetValue((line, column), out string? fault)
                    ? fault
                    : reader.GetValue(column) switch
                    {
                        null => null,
                        double number when reader.GetNumberFormatString(column)?.Contains('%') == true => new Percentage(number),
                        double number => number,
                        int whole => (double)whole,
                        DateTime date => date,
                        object other => Names.Clean(Convert.ToString(other, CultureInfo.InvariantCulture)),
                    };
            }

            if (Array.FindLastIndex(cells, cell => cell is not null) is >= 0 and int last)
            {
                rows.Add(new Row(line, cells[..(last + 1)]));
            }
        }

        return rows;
    }
}
