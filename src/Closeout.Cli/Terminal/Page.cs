using System.Text;
using Closeout.Files.Output;
using Closeout.Reports.Tables;
using Wcwidth;

namespace Closeout.Cli.Terminal;

/// <summary>Lays out paragraphs and tables within 100 columns. Long names wrap, and nothing is cut.</summary>
internal sealed class Page
{
    public const int Width = 100;
    private const string Gap = "  ";
    private const int NarrowestText = 8;

    private readonly StringBuilder text = new();

    public Page Line(string line)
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

    /// <summary>A paragraph, with each sentence on lines of its own. One without any is left out.</summary>
    public Page Sentences(params IReadOnlyList<string> sentences) =>
        sentences.Aggregate(sentences.Count > 0 ? Break() : this, (page, sentence) => page.Line(sentence));

    /// <summary>A table under its caption. One without rows is left out.</summary>
    public Page Table(DataTable table)
    {
        if (table.Rows.Length == 0)
        {
            return this;
        }

        bool[] isText = table.IsText;
        string[][] cells = [table.Headings, .. table.Rows];
        var widths = new int[isText.Length];
        foreach (string[] row in cells)
        {
            for (int c = 0; c < widths.Length; c++)
            {
                widths[c] = Math.Max(widths[c], Columns(PlainText.Visible(row[c])));
            }
        }

        Shrink(widths, isText, cells);
        Break().Line(table.Caption);
        Row(cells[0], widths, isText);
        Row(Array.ConvertAll(widths, width => new string('-', width)), widths, isText);
        foreach (string[] row in cells.Skip(1))
        {
            Row(row, widths, isText);
        }

        return this;
    }

    public Page Tables(IEnumerable<DataTable> tables) => tables.Aggregate(this, (page, table) => page.Table(table));

    public override string ToString() => text.ToString();

    /// <summary>
    /// Takes from the widest column that can wrap: one of text, or one whose heading is wider than its figures.
    /// </summary>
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
    private static int Columns(Rune rune) => rune.IsAscii ? 1 : Math.Max(0, UnicodeCalculator.GetWidth(rune));

    /// <summary>An empty line, except at the top.</summary>
    private Page Break() => text.Length > 0 ? Line("") : this;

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
