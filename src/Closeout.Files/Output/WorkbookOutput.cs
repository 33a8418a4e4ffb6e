using System.Text.RegularExpressions;
using Closeout.Files.Json;
using SpreadCheetah;
using SpreadCheetah.Styling;
using SpreadCheetah.Worksheets;

namespace Closeout.Files.Output;

/// <summary>Writes tables as an xlsx workbook: numbers as numbers, and text as text, never as a formula.</summary>
internal static partial class WorkbookOutput
{
    /// <summary>A worksheet's rows, less the header. A longer table goes on in another sheet.</summary>
    private const int MaxRows = 1_048_575;
    private const int MaxCellLength = 32_767;
    private const string CutMark = "... (too long for a cell: CSV and JSON have it all)";

    public static void Write(IEnumerable<Sheet> sheets, Stream stream) =>
        Task.Run(() => WriteAsync(sheets, stream)).GetAwaiter().GetResult();

    private static async Task WriteAsync(IEnumerable<Sheet> sheets, Stream stream)
    {
        await using Spreadsheet workbook = await Spreadsheet.CreateNewAsync(stream);
        StyleId bold = workbook.AddStyle(new Style { Font = { Bold = true } });
        foreach (Sheet sheet in sheets)
        {
            var options = new WorksheetOptions { FrozenRows = 1 };
            for (int c = 0; c < sheet.Columns.Length; c++)
            {
                options.Column(c + 1).Width = Math.Clamp(sheet.Columns[c].Length + 3, 16, 40);
            }

            async Task StartAsync(string name)
            {
                await workbook.StartWorksheetAsync(name, options);
                await workbook.AddRowAsync(
                    Array.ConvertAll(sheet.Columns, column => new StyledCell(AsText(column), bold))
                );
            }

            await StartAsync(sheet.Name);
            int written = 0;
            foreach (object?[] row in sheet.Rows)
            {
                if (written > 0 && written % MaxRows == 0)
                {
                    await StartAsync($"{sheet.Name} {(written / MaxRows) + 1}");
                }

                await workbook.AddRowAsync(Array.ConvertAll(row, ToCell));
                written++;
            }
        }

        await workbook.FinishAsync();
    }

    private static DataCell ToCell(object? cell) =>
        cell switch
        {
            null => default,
            double number => new DataCell(JsonOutput.Finite(number)),
            bool flag => new DataCell(flag),
            _ => new DataCell(AsText(Sheet.Text(cell))),
        };

    /// <summary>A workbook reads _x0041_ as the letter A, unless its underscore is escaped (ECMA-376, ST_Xstring).</summary>
    private static string AsText(string text)
    {
        string escaped = EscapeStart().Replace(PlainText.Visible(text), "_x005F_");
        if (escaped.Length <= MaxCellLength)
        {
            return escaped;
        }

        int kept = MaxCellLength - CutMark.Length;
        return escaped[..(char.IsHighSurrogate(escaped[kept - 1]) ? kept - 1 : kept)] + CutMark;
    }

    [GeneratedRegex("_(?=[xX][0-9A-Fa-f]{4}_)")]
    private static partial Regex EscapeStart();
}
