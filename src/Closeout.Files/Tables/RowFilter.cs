using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>
/// Keeps the rows that a table's "where" asks for. Names match in any case, and dates and numbers in any spelling.
/// </summary>
internal static class RowFilter
{
    public static List<Row> Keep(Table table, List<Row> rows, int column, IReadOnlyList<string> wanted)
    {
        HashSet<string> names = [.. wanted.Select(Names.Fold)];
        HashSet<double> numbers = [.. wanted.Select(text => NumberText.Parse(text, '.')).OfType<double>()];
        List<Row> samples = [.. rows.DistinctBy(row => row.Text(column))];
        HashSet<string> matching =
        [
            .. samples
                .Select(row => row.Text(column))
                .Where(text => names.Contains(Names.Fold(text)) || IsAmong(text, numbers, table.Source.DecimalMark ?? '.')),
        ];

        HashSet<DateOnly> dates = [.. wanted.Select(DateText.FromIso).OfType<DateOnly>()];
        List<Row> dated = dates.Count == 0 ? [] : samples.FindAll(row => DateText.IsDate(row[column]));
        if (dated.Count > 0)
        {
            matching.UnionWith(
                dated
                    .Zip(DateReader.Read(table, dated, column))
                    .Where(pair => dates.Contains(pair.Second))
                    .Select(pair => pair.First.Text(column))
            );
        }

        return matching.Count > 0 || rows.Count == 0
            ? rows.FindAll(row => matching.Contains(row.Text(column)))
            : throw table
                .AtHeader(column)
                .Fail(
                    $"no row has {Words.List(wanted, "or")} here, as \"where\" asks. "
                        + $"Use {Words.List(samples.Select(row => row.Text(column)), "or", 16)}."
                );
    }

    /// <summary>A code such as 007 is not the number 7.</summary>
    private static bool IsAmong(string text, HashSet<double> numbers, char mark) =>
        text is not ['0', >= '0' and <= '9', ..] && NumberText.Parse(text, mark) is double number && numbers.Contains(number);
}
