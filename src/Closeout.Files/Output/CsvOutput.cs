using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Closeout.Files.Json;
using nietras.SeparatedValues;

namespace Closeout.Files.Output;

/// <summary>Writes one table as UTF-8 CSV, with every digit.</summary>
internal static partial class CsvOutput
{
    public static void Write(Sheet sheet, Stream stream)
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true) { NewLine = "\n" };
        using SepWriter writer = Sep.New(',')
            .Writer(options => options with { Escape = true, WriteHeader = false })
            .To(text, leaveOpen: true);
        foreach (object?[] cells in sheet.Rows.Prepend([.. sheet.Columns]))
        {
            using SepWriter.Row row = writer.NewRow();
            for (int c = 0; c < cells.Length; c++)
            {
                row[c]
                    .Set(
                        cells[c] is double number
                            ? JsonOutput.Finite(number).ToString("R", CultureInfo.InvariantCulture)
                            : AsText(Sheet.Text(cells[c]))
                    );
            }
        }
    }

    /// <summary>
    /// A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. One that splits at semicolons
    /// starts a cell after each.
    /// </summary>
    public static string AsText(string text) => FormulaStart().Replace(PlainText.Visible(text), "$1'$2");

    /// <summary>The signs count in their full-width and small forms too, and behind spaces, quotes and invisible marks.</summary>
    [GeneratedRegex("""(^|;)([\s\p{Cf}"]*[-=+@＝＋－＠﹦﹢﹣﹫])""")]
    private static partial Regex FormulaStart();
}
