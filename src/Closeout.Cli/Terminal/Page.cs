using System.Globalization;
using System.Text;
using Closeout.Files.Output;

namespace Closeout.Cli.Terminal;

/// <summary>Lays out paragraphs and tables within 100 columns. Long names wrap, and nothing is cut.</summary>
internal sealed class Page
{
    public const int Width = 100;
    private const string Gap = "  ";
    private const int NarrowestText = 8;

    private readonly StringBuilder text = new();

    /// <summary>Marks the first headings as those of text columns.</summary>
    public static string[] WithText(int columns, string[] headings) =>
        [.. headings.Select((heading, c) => c < columns ? "<" + heading : heading)];

    public Page Line(string line = "")
    {
        foreach (string part in Wrap(line, Width))
        {
            text.Append(part).Append('\n');
        }

        return this;
    }

    /// <summary>Text that must not be wrapped, because it is meant to be pasted.</summary>
    public Page Verbatim(string lines)
    {
        text.AppendJoin('\n', lines.Split('\n').Select(PlainText.Visible)).Append('\n');
        return this;
    }

    /// <summary>An empty line, and then each sentence on lines of its own.</summary>
    public Page Sentences(IEnumerable<string> sentences) => sentences.Aggregate(Line(), (page, sentence) => page.Line(sentence));

    /// <summary>A table under a title. A column whose heading starts with "&lt;" holds text; the others hold figures.</summary>
    public Page Table(string title, string[] headings, IEnumerable<string[]> rows)
    {
        bool[] isText = Array.ConvertAll(headings, heading => heading.StartsWith('<'));
        string[][] cells = [Array.ConvertAll(headings, heading => heading.TrimStart('<')), .. rows];
        var widths = new int[headings.Length];
        foreach (string[] row in cells)
        {
            for (int c = 0; c < widths.Length; c++)
            {
                widths[c] = Math.Max(widths[c], Columns(PlainText.Visible(row[c])));
            }
        }

        Shrink(widths, isText, cells);
        if (text.Length > 0)
        {
            Line();
        }

        Line(title);
        Row(cells[0], widths, isText);
        Row(Array.ConvertAll(widths, width => new string('-', width)), widths, isText);
        foreach (string[] row in cells.Skip(1))
        {
            Row(row, widths, isText);
        }

        return this;
    }

    public override string ToString() => text.ToString();

    /// <summary>Takes from the widest column that can wrap: one of text, or one whose heading is wider than its figures.</summary>
    private static void Shrink(int[] widths, bool[] isText, string[][] cells)
    {
        int Floor(int c) =>
            isText[c] ? NarrowestText : Math.Max(5, cells.Skip(1).Select(row => row[c].Length).DefaultIfEmpty().Max());
        for (int over = widths.Sum() + (Gap.Length * (widths.Length - 1)) - Width; over > 0; over--)
        {
            int widest = Enumerable.Range(0, widths.Length).MaxBy(c => (widths[c] > Floor(c), widths[c]));
            widths[widest]--;
        }
    }

    private static List<string> Wrap(string line, int width)
    {
        line = PlainText.Visible(line);
        var lines = new List<string>();
        while (Columns(line) > width)
        {
            int fits = 0;
            for (int used = 0; (used += Columns(Rune.GetRuneAt(line, fits))) <= width || fits == 0;)
            {
                fits += Rune.GetRuneAt(line, fits).Utf16SequenceLength;
            }

            int space = line.LastIndexOf(' ', fits);
            lines.Add(line[..(space > 0 ? space : fits)]);
            line = line[(space > 0 ? space + 1 : fits)..];
        }

        lines.Add(line);
        return lines;
    }

    private static int Columns(string line)
    {
        int columns = 0;
        foreach (Rune rune in line.EnumerateRunes())
        {
            columns += Columns(rune);
        }

        return columns;
    }

    /// <summary>Accents take no column of their own, and East Asian letters and emoji take two.</summary>
    private static int Columns(Rune rune) =>
        rune.Value switch
        {
            < 0x300 => 1,
            (>= 0x1100 and <= 0x115F)
            or (>= 0x2E80 and <= 0xA4CF)
            or (>= 0xAC00 and <= 0xD7A3)
            or (>= 0xF900 and <= 0xFAFF)
            or (>= 0xFE30 and <= 0xFE6F)
            or (>= 0xFF00 and <= 0xFF60)
            or (>= 0x1F300 and <= 0x1FAFF)
            or (>= 0x20000 and <= 0x3FFFD) => 2,
            _ => Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format ? 0 : 1,
        };

    private void Row(string[] cells, int[] widths, bool[] isText)
    {
        List<string>[] wrapped = [.. cells.Select((cell, c) => Wrap(cell, widths[c]))];
        for (int line = 0; line < wrapped.Max(parts => parts.Count); line++)
        {
            IEnumerable<string> padded = wrapped.Select(
                (parts, c) =>
                {
                    string part = line < parts.Count ? parts[line] : "";
                    string padding = new(' ', Math.Max(0, widths[c] - Columns(part)));
                    return isText[c] ? part + padding : padding + part;
                }
            );
            text.Append(string.Join(Gap, padded).TrimEnd()).Append('\n');
        }
    }
}
