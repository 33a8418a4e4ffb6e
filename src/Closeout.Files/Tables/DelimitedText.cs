using Closeout.Files.Input;
using nietras.SeparatedValues;

namespace Closeout.Files.Tables;

/// <summary>Splits CSV and TSV text into cells.</summary>
internal static class DelimitedText
{
    /// <summary>In order of preference: a comma is also a decimal mark, so it wins no ties.</summary>
    private const string Separators = "\t;,|";
    private const int SampleLines = 300;

    /// <summary>Splits the text at the separator that is set or declared, or else at the one that shows the header best.</summary>
    public static Grid Read(string text, string file, char? separator, Func<string, bool> isHeading)
    {
        int declared =
            text.StartsWith("\"sep=", StringComparison.OrdinalIgnoreCase) ? 5
            : text.StartsWith("sep=", StringComparison.OrdinalIgnoreCase) ? 4
            : -1;
        bool declares = declared > 0 && text.Length > declared && Separators.Contains(text[declared]);
        char chosen = separator ?? (declares ? text[declared] : Detect(text, isHeading));
        var rows = new List<Row>();
        int line = 1;
        try
        {
            using SepReader reader = Sep.New(chosen)
                .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
                .FromText(text);
            foreach (SepReader.Row row in reader)
            {
                var cells = new object?[row.ColCount];
                bool filled = false;
                for (int column = 0; column < cells.Length; column++)
                {
                    filled |= (cells[column] = Unquote(row[column].Span, file, line)) is not null;
                }

                if (filled && !(declares && line == 1))
                {
                    rows.Add(new Row(line, cells));
                }

                line += 1 + row.Span.Count('\n');
            }
        }
        catch (Exception failure) when (failure is NotSupportedException or InvalidDataException)
        {
            throw new Place(file, line).Fail(
                "a row here is millions of characters long. Close the quote that is open, or save the table again as CSV."
            );
        }

        return new Grid(file, rows, chosen);
    }

    private static char Detect(string text, Func<string, bool> isHeading)
    {
        var lines = new List<string>();
        foreach (ReadOnlySpan<char> line in text.AsSpan(0, Math.Min(text.Length, 1 << 18)).EnumerateLines())
        {
            lines.Add(line.ToString());
            if (lines.Count == SampleLines)
            {
                break;
            }
        }

        (char Separator, (int Headings, int Lines) Score) best = (',', (0, 0));
        foreach (char separator in Separators)
        {
            int headings = 0;
            var widths = new Dictionary<int, int>();
            int agreeing = 0;
            foreach (string line in lines)
            {
                int width = CountOutsideQuotes(line, separator);
                if (width > 0)
                {
                    agreeing = Math.Max(agreeing, widths[width] = widths.GetValueOrDefault(width) + 1);

                    // Rows of data soon outnumber the lines that could be a header.
                    headings =
                        widths[width] > 12
                            ? headings
                            : Math.Max(headings, line.Split(separator).Count(cell => isHeading(cell.Trim().Trim('"'))));
                }
            }

            best = (headings, agreeing).CompareTo(best.Score) > 0 ? (separator, (headings, agreeing)) : best;
        }

        return best.Separator;
    }

    private static int CountOutsideQuotes(ReadOnlySpan<char> line, char separator)
    {
        int count = 0;
        bool quoted = false;
        foreach (Range piece in line.Split('"'))
        {
            count += quoted ? 0 : line[piece].Count(separator);
            quoted = !quoted;
        }

        return count;
    }

    /// <summary>A stray quote would swallow the lines after it, so it is refused.</summary>
    private static string? Unquote(ReadOnlySpan<char> raw, string file, int line)
    {
        ReadOnlySpan<char> cell = raw.Trim();
        int quotes = cell.Count('"');
        if (quotes == 0)
        {
            return Names.Clean(cell);
        }

        if (quotes % 2 == 0 && cell is ['"', .. var inner, '"'])
        {
            cell = inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        }
        else if (quotes % 2 == 1 || cell.ContainsAny('\n', '\r'))
        {
            throw new Place(file, line).Fail(
                "a quote opens here and does not close within its cell. Put the whole cell in quotes and double the ones inside it, or remove the quote."
            );
        }

        // ="007" is how exports keep a spreadsheet from reading a name as a number.
        return Names.Clean(cell is ['=', '"', .. var guarded, '"'] ? guarded : cell);
    }
}
