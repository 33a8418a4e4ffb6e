using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using Closeout.Files.Input;
using Closeout.Models;
using ExcelDataReader;
using ExcelNumberFormat;

namespace Closeout.Files.Tables;

/// <summary>Reads the worksheets of an Excel workbook.</summary>
internal static partial class Workbook
{
    public const long MaxUnpackedBytes = 1L << 30;
    public const long MaxCells = 200_000_000;

    public static bool IsWorkbook(byte[] bytes) => bytes is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    /// <summary>The named sheet, or else every visible one that has cells.</summary>
    public static List<(string Name, Grid Grid)> Read(byte[] bytes, string file, string? sheet, bool withHidden = true)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));
            if (archive.Entries.Sum(entry => (double)entry.Length) > MaxUnpackedBytes)
            {
                throw new Place(file).Fail(
                    $"the workbook unpacks to more than the limit of {MaxUnpackedBytes >> 20} MB. "
                        + "Copy the table to a workbook of its own, or save it as CSV."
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
                    sheets.Add((reader.Name, Cells(reader, label, new SheetMarkup(archive, reader.Name), withHidden)));
                }
            } while (reader.NextResult());

            return sheet is not null && sheets.Count == 0
                ? throw NoSuchSheet(file, sheet, names)
                : sheets.FindAll(each => each.Grid.Rows.Count > 0);
        }
        catch (Exception failure) when (failure is not (InputException or OutOfMemoryException))
        {
            // The library reports a damaged workbook with exceptions of many types.
            throw new Place(file).Fail(
                "the file cannot be read as an Excel workbook or a zip: it is damaged, of another kind (xls or ods), "
                    + "or protected by a password. Save it again as xlsx or CSV."
            );
        }
    }

    public static InputException NoSuchSheet(string file, string sheet, IEnumerable<string> names) =>
        new Place(file).Fail($"there is no \"sheet\" named {Words.Quote(sheet)}. {Words.Suggest(sheet, names)}");

    private static Grid Cells(IExcelDataReader reader, string label, SheetMarkup markup, bool withHidden)
    {
        if ((long)reader.RowCount * reader.FieldCount > MaxCells)
        {
            throw new Place(label).Fail(
                $"the sheet spans more than the limit of {Words.Count(MaxCells)} cells. Clear stray cells far from the table, "
                    + "or save it as CSV."
            );
        }

        var shown = new Dictionary<string, (Unit Unit, double Divisor)>();
        var formats = new Dictionary<(int, int), Unit>();
        object Number(double number, string? format, (int Line, int Column) cell)
        {
            format ??= "General";
            (Unit unit, double divisor) = shown.TryGetValue(format, out var known) ? known : shown[format] = Shown(format);
            if (unit.Part != Part.Percent && !unit.IsNone)
            {
                formats[cell] = unit;
            }

            return unit.Part == Part.Percent ? new Percentage(number / divisor) : number;
        }

        string? Format(int column) => reader.GetNumberFormatString(column, CultureInfo.InvariantCulture);
        var lines = new SortedDictionary<int, object?[]>();
        for (int line = 1; reader.Read(); line++)
        {
            var cells = new object?[reader.FieldCount];
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = reader.GetValue(column) switch
                {
                    _ when markup.Valueless.TryGetValue((line, column), out string? fault) => fault,
                    null => null,
                    double number => Number(number, Format(column), (line, column)),
                    int whole => (double)whole,
                    DateTime date => date,
                    object other => Names.Clean(Convert.ToString(other, CultureInfo.InvariantCulture)),
                };
            }

            if (Array.Exists(cells, cell => cell is not null))
            {
                lines.Add(line, cells);
            }
        }

        FillMerged(lines, reader.MergeCells ?? []);
        var rows = new List<Row>();
        foreach ((int line, object?[] cells) in lines.Where(each => withHidden || !markup.HiddenLines.Contains(each.Key)))
        {
            object?[] seen = withHidden
                ? cells
                : [.. cells.Select((cell, at) => markup.HiddenColumns.Contains(at) ? null : cell)];
            if (Array.FindLastIndex(seen, cell => cell is not null) is >= 0 and int last)
            {
                rows.Add(new Row(line, seen[..(last + 1)]));
            }
        }

        // Positions that clear add up to 0, so a row of totals is no sign of anything.
        bool IsTotal(int line) => lines.GetValueOrDefault(line)?.OfType<string>().Any(Total().IsMatch) != false;
        int[] zeros = [.. markup.LinesOfZeros.Where(line => !IsTotal(line))];
        return new Grid(label, rows, null)
        {
            HiddenLines = markup.HiddenLines,
            HiddenColumns = markup.HiddenColumns,
            Formats = formats,
            Doubt =
                zeros.Length == 0
                    ? null
                    : $"{label}: every formula is saved as 0 ({Words.Count(zeros.Length)} from line {zeros[0]}), "
                        + $"so they may never have been calculated. {SheetMarkup.Recalculate}",
        };
    }

    [GeneratedRegex(@"^(grand |sub-?)?(totals?|sum|net|check)\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    /// <summary>
    /// The unit of the number that is stored, by what its format shows. A format that itself divides by a thousand, or multiplies
    /// by 100 for %, stores ones. A % that is quoted does not, and so the number must be divided.
    /// </summary>
    private static (Unit Unit, double Divisor) Shown(string format)
    {
        const double Sample = 7e9;
        (string figure, string words) = Unit.Split(new NumberFormat(format).Format(Sample, CultureInfo.InvariantCulture));
        bool isStored = NumberText.Parse(figure, '.') == Sample;
        Unit unit = Unit.Of(words) ?? Unit.In($"({words})");
        return (isStored ? unit : unit with { Scale = null }, isStored ? 100 : 1);
    }

    /// <summary>
    /// A name or a date that is merged down belongs to each of its rows. A number is not repeated, lest it count twice.
    /// </summary>
    private static void FillMerged(SortedDictionary<int, object?[]> lines, CellRange[] ranges)
    {
        int lastLine = lines.Keys.LastOrDefault();
        foreach (CellRange range in ranges)
        {
            object? label = lines.GetValueOrDefault(range.FromRow + 1)?.ElementAtOrDefault(range.FromColumn);
            if (label is null || NumberText.IsNumber(label))
            {
                continue;
            }

            for (int line = range.FromRow + 2; line <= Math.Min(range.ToRow + 1, lastLine); line++)
            {
                if (lines.TryGetValue(line, out object?[]? cells))
                {
                    cells[range.FromColumn] ??= label;
                }
            }
        }
    }
}
