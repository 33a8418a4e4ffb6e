using System.Text.RegularExpressions;
using Closeout.Files.Input;
using Closeout.Files.Tables;
using Closeout.Models;

namespace Closeout.Files.Sources;

/// <summary>One day's file may have its date only in a title, or in its name.</summary>
internal static partial class TitleDate
{
    /// <summary>The grid with that date as its first column. One that has its own dates, or no such title, stays.</summary>
    public static Grid Add(TableSource source, Grid grid, int headerAt, Role dates, ReadLog log)
    {
        Row header = grid.Rows[headerAt];
        List<Row> body = grid.Rows[(headerAt + 1)..];
        int[] expiries = [.. Enumerable.Range(0, header.Width).Where(column => SeriesWords.Expiry.Matches(header.Text(column)))];
        bool IsDated(Row row) =>
            row.Cells.Any(PriceLayout.IsQuote) && row.Cells.Where((_, column) => !expiries.Contains(column)).Any(IsWholeDate);

        // A time may be only that of the day.
        bool HeadsDates(string text) => dates.Matches(text) && !text.EndsWith("time", StringComparison.OrdinalIgnoreCase);
        if (source.Gives(dates) || header.Texts.Any(HeadsDates) || body.Take(DateColumns.SampleRows).Any(IsDated))
        {
            return grid;
        }

        static string[] DatesIn(IEnumerable<string> texts) =>
            [.. texts.SelectMany(text => Date().Matches(text)).Select(match => match.Value).Where(DateText.IsDate).Distinct()];
        string[] titled = DatesIn(grid.Rows[..headerAt].SelectMany(row => row.Texts));
        string[] named = DatesIn([grid.Label[(Path.GetDirectoryName(source.Path)?.Length ?? 0)..]]);
        if ((titled.Length == 1 ? titled : named) is not [string date])
        {
            return grid;
        }

        log.Notes.Add($"{grid.Label}: dated {Words.Quote(date)}, by its {(titled.Length == 1 ? "title" : "name")}.");
        Row Dated(Row row) =>
            new(row.Line, [row.HasCellsOf(header) ? dates.Name : row.Texts.Count() > 1 ? date : null, .. row.Cells]);
        return grid with
        {
            Rows = [.. grid.Rows[..headerAt], Dated(header), .. body.Select(Dated)],
            HiddenColumns = grid.HiddenColumns.Select(column => column + 1).ToHashSet(),
        };
    }

    private static bool IsWholeDate(object? cell) =>
        cell is DateTime
        || (cell is string text && DateText.IsDate(text) && (Date().IsMatch(text) || !NumberText.IsNumber(text)));

    [GeneratedRegex(
        @"(?<![0-9])(20[0-9]{6}|20[0-9]{2}[-/._][0-9]{1,2}[-/._][0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.](20)?[0-9]{2}|"
            + @"[0-9]{1,2}[- ]?\p{L}{3,9}[- ]?20[0-9]{2}|\p{L}{3,9} [0-9]{1,2},? 20[0-9]{2})(?![0-9])"
    )]
    private static partial Regex Date();
}
