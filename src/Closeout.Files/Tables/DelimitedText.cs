using System.Numerics;
using System.Runtime.Intrinsics;
using System.Text;
using Closeout.Files.Input;
using Closeout.Models;

namespace Closeout.Files.Tables;

/// <summary>Splits CSV and TSV text into cells.</summary>
internal static class DelimitedText
{
    /// <summary>In order of preference: a comma is also a decimal mark, so it wins no ties.</summary>
    private const string Separators = "\t;,|";
    private const int SampleLines = 300;
    private const int SampleBytes = 1 << 18;
    private const int MaxRowBytes = 1 << 24;

    /// <summary>Beside one for each separator, a row has a mark for its width, its start and its end.</summary>
    private const int MarksInRow = 3;

    /// <summary>With the limit on a file's size, these keep a table within 4 GB of memory.</summary>
    public const int MaxLines = 20_000_000;
    public const int MaxCells = 200_000_000;

    /// <summary>Splits UTF-8 text at the separator that is set or declared, or else at the one that fits the header.</summary>
    public static Grid Read(ArraySegment<byte> text, string file, char? separator, Func<string, bool> isHeading)
    {
        ReadOnlySpan<byte> sample = text[..Math.Min(text.Count, SampleBytes)];
        char? declared = Declared(sample);
        char chosen = separator ?? declared ?? Detect(sample, isHeading);
        (int feeds, int returns) = (text.AsSpan().Count((byte)'\n'), text.AsSpan().Count((byte)'\r'));
        int lines = returns == 0 ? feeds : feeds + returns - text.AsSpan().Count("\r\n"u8);
        int separators = text.AsSpan().Count((byte)chosen);
        if (lines > MaxLines || lines + separators > MaxCells)
        {
            throw new Place(file).Fail(
                $"the table passes the limit of {Words.Count(MaxLines, "line")} or {Words.Count(MaxCells, "cell")}. "
                    + "Keep only the rows and columns that are needed."
            );
        }

        var rows = new List<Row>(lines + 1);
        int[] marks = GC.AllocateUninitializedArray<int>(separators + (MarksInRow * (lines + 1)));
        var cells = new CellText(text.Array!, marks);
        ReadOnlySpan<byte> bytes = text.Array.AsSpan(0, text.Offset + text.Count);
        bool anyQuotes = false;
        for (int at = text.Offset, line = 1, first = 0; at < bytes.Length; line++)
        {
            Span<int> starts = Split(bytes, at, (byte)chosen, marks.AsSpan(first + 1), out bool hasQuotes);
            int end = starts[^1] - 1;
            if (hasQuotes)
            {
                anyQuotes = true;
                CheckQuotes(bytes, starts, file, line);
            }

            if (end - at > MaxRowBytes)
            {
                throw new Place(file, line).Fail("a row here is millions of characters long. Save the table again as CSV.");
            }

            marks[first] = starts.Length - 1;
            var row = new Row(line, cells, first);
            if ((row.Has(0) || row.Texts.Any()) && !(declared is not null && line == 1))
            {
                rows.Add(row);
            }

            first += 1 + starts.Length;
            line += hasQuotes ? bytes[at..end].Count((byte)'\n') : 0;
            at = end + (bytes[end..] is [(byte)'\r', (byte)'\n', ..] ? 2 : 1);
        }

        return new Grid(file, rows, chosen) { MayHaveCommas = chosen != ',' || anyQuotes };
    }

    /// <summary>The separator that a first line such as sep=; declares.</summary>
    private static char? Declared(ReadOnlySpan<byte> text)
    {
        const string Key = "sep=";
        ReadOnlySpan<byte> line = text[(text.StartsWith((byte)'"') ? 1 : 0)..];
        bool declares = line.Length > Key.Length && Ascii.EqualsIgnoreCase(line[..Key.Length], Key);
        return declares && Separators.Contains((char)line[Key.Length]) ? (char)line[Key.Length] : null;
    }

    /// <summary>Where each cell of one row starts, and where one more would. They are written into some room.</summary>
    private static Span<int> Split(ReadOnlySpan<byte> bytes, int start, byte separator, Span<int> room, out bool hasQuotes)
    {
        int count = 0;
        room[count++] = start;
        hasQuotes = false;
        bool quoted = false;
        int block = start;
        for (; block < bytes.Length && block - start <= MaxRowBytes; block += Vector128<byte>.Count)
        {
            for (uint signs = Signs(bytes[block..], separator); signs != 0; signs &= signs - 1)
            {
                int at = block + BitOperations.TrailingZeroCount(signs);
                byte letter = bytes[at];
                if (letter == '"')
                {
                    hasQuotes = true;
                    quoted = !quoted;
                }
                else if (!quoted && (letter == separator || letter is (byte)'\n' or (byte)'\r'))
                {
                    room[count++] = at + 1;
                    if (letter != separator)
                    {
                        return room[..count];
                    }
                }
            }
        }

        room[count++] = Math.Min(block, bytes.Length) + 1;
        return room[..count];
    }

    /// <summary>A bit for each of the first 16 bytes that may be a separator, a quote or the end of a line.</summary>
    private static uint Signs(ReadOnlySpan<byte> bytes, byte separator)
    {
        if (bytes.Length < Vector128<byte>.Count)
        {
            return (1u << bytes.Length) - 1;
        }

        var block = Vector128.Create(bytes);
        return (
            Vector128.Equals(block, Vector128.Create(separator))
            | Vector128.Equals(block, Vector128.Create((byte)'"'))
            | Vector128.LessThanOrEqual(block, Vector128.Create((byte)'\r'))
        ).ExtractMostSignificantBits();
    }

    private static char Detect(ReadOnlySpan<byte> text, Func<string, bool> isHeading)
    {
        if (!text.ContainsAny("\t;|"u8))
        {
            return ',';
        }

        var lines = new List<string>();
        foreach (ReadOnlySpan<char> line in Encoding.UTF8.GetString(text).AsSpan().EnumerateLines())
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
    private static void CheckQuotes(ReadOnlySpan<byte> bytes, ReadOnlySpan<int> starts, string file, int line)
    {
        for (int column = 0; column + 1 < starts.Length; column++)
        {
            ReadOnlySpan<byte> cell = bytes[starts[column]..(starts[column + 1] - 1)];
            bool breaksOutside =
                cell.ContainsAny((byte)'\n', (byte)'\r') && Encoding.UTF8.GetString(cell).Trim() is not ['"', .., '"'];
            if (cell.Count((byte)'"') % 2 == 1 || breaksOutside)
            {
                throw new Place(file, line).Fail(
                    "a quote opens here and does not close within its cell. "
                        + "Put the whole cell in quotes and double the ones inside it, or remove the quote."
                );
            }
        }
    }
}
