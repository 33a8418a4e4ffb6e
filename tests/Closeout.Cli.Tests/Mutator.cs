using System.Text;
using System.Text.RegularExpressions;

namespace Closeout.Cli.Tests;

/// <summary>Damages a table or a JSON file in the ways that people, programs and disks do.</summary>
internal sealed partial class Mutator(Random random)
{
    private static readonly string[] Tokens =
    [
        .. "|0|-0|-1|1|2|0.5|1e39|1e-39|1e400|1e-400|-1e39|2147483648|99999999999999999999|1e|.|-|--|(3)|3-|5%|%|$".Split('|'),
        .. "1,5|\"1,234.5\"|1.234,5|1 234|1'234|101-16+|99'315|1 1/2|NaN|Infinity|N/A|#REF!|-999|٣|１|=\"007\"".Split('|'),
        .. "0001-01-01|9999-12-31|2025-02-30|31/12/2025|1/2/25|20250101|45000|1735689600|Jan 2025|2025-W01".Split('|'),
        .. "9999-12-31T23:30:00Z|0001-01-01T00:00:00+14:00|2025-01-05T23:00:00Z|12:00|date|asset|member|price|volume".Split('|'),
        .. "Total|long|short|client|side|position|currency|EUR|multiplier|underlying|expiry|best|# note|Rows:|sep=;".Split('|'),
        .. "2.5m|EUR 3k|5bp|GBp|USd|£|unit|thousands|(000s)|(%)|(ticks)|relative|scenario|move|exchange|#N/A".Split('|'),
        .. "In millions\n|Prices in pence\n|Unit: %\n|,thousands\n".Split('|'),
        .. "null|true|[]|{}|[[]]|[null]|\"\"|\"\\ud800\"|/*|//|[|]|{|}|:|,|;".Split('|'),
        .. "\t|\"|\n|\r|\0|\uFEFF|\u200B|\u00A0|é|😀".Split('|'),
    ];

    public byte[] Mutate(string text)
    {
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            text = random.Next(3) == 0 ? EditLines([.. text.Split('\n')]) : EditValue(text);
        }

        byte[] bytes = random.Next(20) == 0 ? Encoding.Unicode.GetBytes(text) : Encoding.UTF8.GetBytes(text);
        if (bytes.Length > 0 && random.Next(20) == 0)
        {
            bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
        }

        return random.Next(20) == 0 ? bytes[..random.Next(bytes.Length + 1)] : bytes;
    }

    [GeneratedRegex("\"[^\"\n]*\"|[^,:\\s\\[\\]{}\"]+")]
    private static partial Regex Value();

    private T Any<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];

    private string EditValue(string text)
    {
        // Headers and first rows decide how the rest is read.
        Match[] values = [.. Value().Matches(text).Take(random.Next(3) == 0 ? 12 : int.MaxValue)];
        if (values.Length == 0)
        {
            return text;
        }

        Match value = Any(values);
        string other = random.Next(6) switch
        {
            0 => Any(values).Value,
            1 => value.Value.Insert(random.Next(value.Length + 1), Any(Tokens)),
            2 => value.Value.Remove(random.Next(value.Length), 1),
            _ => Any(Tokens),
        };
        return random.Next(8) == 0
            ? text.Replace(value.Value, other, StringComparison.Ordinal)
            : text.Remove(value.Index, value.Length).Insert(value.Index, other);
    }

    private string EditLines(List<string> lines)
    {
        int at = random.Next(lines.Count);
        string[][] cells = [.. lines.Select(line => line.Split(','))];
        int column = random.Next(cells[0].Length);
        string token = Any(Tokens);
        IEnumerable<string> Rows(Func<string[], int, IEnumerable<string>> edit) =>
            cells.Select((row, i) => string.Join(',', edit(row, i)));
        IEnumerable<string> edited = random.Next(8) switch
        {
            0 => lines.Where((_, i) => i != at),
            1 => [.. lines[..at], Any(lines), .. lines[at..]],
            2 => lines[..(at + 1)],
            3 => Rows((row, _) => row.Where((_, c) => c != column)),
            4 => Rows((row, i) => row.Append(i == 0 ? token : Any(Tokens))),
            5 => Rows((row, i) => row.Select((cell, c) => c == column && i > 0 ? token : cell)),
            6 => lines.Select(line => line.Replace(',', ';').Replace('.', ',')),
            _ => cells[0].Select((_, c) => string.Join(',', cells.Select(row => row.ElementAtOrDefault(c)))),
        };
        return string.Join('\n', edited);
    }
}
