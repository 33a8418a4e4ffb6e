using System.Net;
using System.Text.RegularExpressions;

namespace Closeout.Cli.Tests.Figures;

/// <summary>A table as people see it, read back from the terminal or from a report.</summary>
internal sealed partial record ShownTable(string Caption, string[] Headings, string[][] Rows)
{
    /// <summary>What its amounts are multiplied by, as its caption says.</summary>
    public double Unit =>
        Caption.Split(", in ")[^1].Split(" of ")[0] switch
        {
            "thousands" => 1e3,
            "millions" => 1e6,
            "billions" => 1e9,
            "trillions" => 1e12,
            _ => 1,
        };

    /// <summary>A table is a caption, headings, a rule of dashes that marks its columns, and rows. Text may wrap.</summary>
    public static IEnumerable<ShownTable> InTerminal(string page)
    {
        foreach (string[] lines in page.Split("\n\n").Select(block => block.TrimEnd('\n').Split('\n')))
        {
            int rule = Array.FindIndex(lines, line => line.StartsWith('-') && line.All(letter => letter is '-' or ' '));
            if (rule < 0)
            {
                continue;
            }

            Match[] spans = [.. Dashes().Matches(lines[rule]).AsEnumerable()];
            string[] Cut(string line) =>
                Array.ConvertAll(spans, span => line.PadRight(lines[rule].Length).Substring(span.Index, span.Length).Trim());
            static string[] Continue(string[] above, string[] below) =>
                [.. above.Zip(below, (first, rest) => $"{first} {rest}".Trim())];
            var rows = new List<string[]>();
            foreach (
                string[] cells in lines[(rule + 1)..]
                    .TakeWhile(line => !line.Contains(" would go to ", StringComparison.Ordinal))
                    .Select(Cut)
            )
            {
                if (cells.Any(Figure().IsMatch))
                {
                    rows.Add(cells);
                }
                else
                {
                    rows[^1] = Continue(rows[^1], cells);
                }
            }

            yield return new(lines[0], lines[1..rule].Select(Cut).Aggregate(Continue), [.. rows]);
        }
    }

    /// <summary>A long table is folded into two parts with one label.</summary>
    public static IEnumerable<ShownTable> InReport(string html) =>
        from table in Table().Matches(html)
        let rows = Row().Matches(table.Value).Select(row => Cell().Matches(row.Value).Select(Text).ToArray()).ToArray()
        group rows by Text(table) into parts
        select new ShownTable(parts.Key, parts.First()[0], [.. parts.SelectMany(part => part[1..])]);

    private static string Text(Match match) => WebUtility.HtmlDecode(match.Groups[1].Value);

    [GeneratedRegex("-+")]
    private static partial Regex Dashes();

    [GeneratedRegex(@"^-?\d[\d,.E+-]*$")]
    private static partial Regex Figure();

    [GeneratedRegex("<table aria-label=\"([^\"]*)\".*?</table>", RegexOptions.Singleline)]
    private static partial Regex Table();

    [GeneratedRegex("<tr>.*?</tr>", RegexOptions.Singleline)]
    private static partial Regex Row();

    [GeneratedRegex(@"<t[hd]\b[^>]*>(.*?)</t[hd]>", RegexOptions.Singleline)]
    private static partial Regex Cell();
}
