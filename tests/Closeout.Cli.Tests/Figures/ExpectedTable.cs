using System.Globalization;
using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Figures;

/// <summary>What a table for people must show.</summary>
/// <param name="Caption">How its caption starts.</param>
/// <param name="Columns">
/// "Heading=key", parted by bars. A key with # is no amount, and so ignores the table's unit. One with ~ has four digits.
/// </param>
/// <param name="Rows">In order.</param>
internal sealed record ExpectedTable(string Caption, string Columns, IEnumerable<JsonObject> Rows)
{
    /// <summary>Every table that is shown must be expected, and every expected one that has rows must be shown.</summary>
    public static IEnumerable<string> Differences(IEnumerable<ExpectedTable> expected, IEnumerable<ShownTable> shown)
    {
        List<ExpectedTable> left = [.. expected.Where(table => table.Rows.Any())];
        var faults = new List<string>();
        foreach (ShownTable table in shown)
        {
            if (left.Find(each => table.Caption.StartsWith(each.Caption, StringComparison.Ordinal)) is { } match)
            {
                left.Remove(match);
                faults.AddRange(match.Differences(table).Select(fault => $"{table.Caption}: {fault}"));
            }
            else
            {
                faults.Add($"The table \"{table.Caption}\" is not checked");
            }
        }

        return faults.Concat(left.Select(table => $"The table \"{table.Caption}\" is not shown"));
    }

    /// <summary>Wrapping may break a word, so spaces do not count.</summary>
    private static string Unwrapped(string text) => text.Replace(" ", "", StringComparison.Ordinal);

    private static object? Value(JsonObject row, string key) =>
        key.StartsWith('~')
            ? double.Parse(row.Number(key[1..]).ToString("E3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture)
            : Cells.Value(row[key.TrimStart('#')]);

    /// <summary>A figure is right if it is the value rounded at its last digit.</summary>
    private static bool Shows(string cell, object? value, double unit)
    {
        if (value is not double number)
        {
            return Unwrapped(cell) == Unwrapped((string?)value ?? "");
        }

        string[] parts = cell.Trim('<', '%').Split('E');
        if (!double.TryParse(cell.Trim('<', '%'), NumberStyles.Any, CultureInfo.InvariantCulture, out double shown))
        {
            return false;
        }

        int decimals = parts[0].Split('.') is [_, var fraction] ? fraction.Length : 0;
        double lastDigit = Math.Pow(
            10,
            (parts is [_, var power] ? int.Parse(power, CultureInfo.InvariantCulture) : 0) - decimals
        );
        number = cell.EndsWith('%') ? 100 * number : number / unit;
        return cell.StartsWith('<') ? number > 0 && number < shown : Math.Abs(shown - number) <= 0.500001 * lastDigit;
    }

    private IEnumerable<string> Differences(ShownTable table)
    {
        JsonObject[] rows = [.. Rows];
        Dictionary<string, string> keys = Columns
            .Split('|')
            .Select(column => column.Split('='))
            .ToDictionary(pair => Unwrapped(pair[0]), pair => pair[1]);
        if (rows.Length != table.Rows.Length)
        {
            yield return $"{table.Rows.Length} rows, not {rows.Length}";
            yield break;
        }

        foreach ((int c, string heading) in table.Headings.Index())
        {
            if (!keys.Remove(Unwrapped(heading), out string? key))
            {
                yield return $"the column \"{heading}\" is not checked";
                continue;
            }

            foreach ((int r, JsonObject row) in rows.Index())
            {
                object? value = Value(row, key);
                if (!Shows(table.Rows[r][c], value, key.StartsWith('#') ? 1 : table.Unit))
                {
                    yield return $"row {r + 1}, {heading}: {table.Rows[r][c]}, not {value}";
                }
            }
        }

        // Only a column of nothing or of zeros may be left out.
        foreach (string key in keys.Values.Where(key => rows.Any(row => Value(row, key) is not (null or 0.0))))
        {
            yield return $"no column shows {key}";
        }
    }
}
