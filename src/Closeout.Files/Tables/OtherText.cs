using System.Text.RegularExpressions;
using Closeout.Files.Input;

namespace Closeout.Files.Tables;

/// <summary>Knows text that is no delimited table, so that its lines are not taken for names and another file blamed.</summary>
internal static partial class OtherText
{
    private const int SampleRows = 100;

    /// <summary>A line with no spaces is a record if it is this long, and most others are exactly as long.</summary>
    private const int ShortestRecord = 16;

    /// <summary>Refuses a file in which nothing is a table. A zip may hold other things beside one.</summary>
    public static void Refuse(List<(string Name, Grid Grid)> sheets, Func<string, bool> isHeading)
    {
        if (sheets is [(_, Grid first), ..] && sheets.TrueForAll(sheet => Fault(sheet.Grid, isHeading) is not null))
        {
            throw new Place(first.Label).Fail(Fault(first, isHeading)!);
        }
    }

    private static string? Fault(Grid grid, Func<string, bool> isHeading)
    {
        if (grid.Separator is null)
        {
            return null;
        }

        // Only the start of the file is looked at, and of a wide table only its first columns.
        string Line(Row row) => string.Join(grid.Separator.Value, Enumerable.Range(0, Math.Min(row.Width, 20)).Select(row.Text));
        string start = Line(grid.Rows[0]);
        if (Markup().IsMatch(start))
        {
            return "this is a web page or XML, and not a table. Open it in a spreadsheet, and save it as CSV or xlsx.";
        }

        if (Json().IsMatch(start))
        {
            return "this is JSON, and not a table. Export its table as CSV or xlsx.";
        }

        // A real separator soon stands beside a letter. Commas between digits may be part of numbers.
        List<Row> rows = grid.Rows[..Math.Min(grid.Rows.Count, SampleRows)];
        if (rows.Exists(row => row.Width > 1 && (grid.Separator != ',' || Separator().IsMatch(Line(row)))))
        {
            return null;
        }

        string[] records = [.. rows.Select(Line).Where(line => line.Any(char.IsAsciiDigit) && !NumberText.IsNumber(line))];
        string[] unparted = Array.FindAll(records, line => !line.Contains(','));
        int padded = records.Count(line => line.Contains("  ", StringComparison.Ordinal));
        int spaced = unparted.Count(line => line.Contains(' '));
        int alike = unparted.CountBy(line => line.Length).Where(same => same.Key >= ShortestRecord).Sum(same => same.Value - 1);
        return 2 * Math.Max(padded, Math.Max(spaced, alike)) > rows.Count && !rows.Exists(row => isHeading(Line(row)))
            ? "this is fixed-width text, or its columns are parted by spaces. Import it into a spreadsheet, "
                + "give each column a header, and save it as CSV or xlsx."
            : null;
    }

    [GeneratedRegex(@"^<(\?xml|!doctype|html|head|meta|table|div|style)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Markup();

    [GeneratedRegex("""^[\[{][\[{\s]*($|"[^"]*"\s*:)""")]
    private static partial Regex Json();

    [GeneratedRegex(@"\D,|,\D|^,|,$")]
    private static partial Regex Separator();
}
