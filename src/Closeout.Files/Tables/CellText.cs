using System.Numerics;
using System.Text;

namespace Closeout.Files.Tables;

/// <summary>A text file's bytes. A long table repeats its names and dates, so the text of recent cells is used again.</summary>
/// <param name="file">The bytes.</param>
/// <param name="marks">For each row in turn: how many cells it has, where each starts, and where one more would.</param>
internal sealed class CellText(byte[] file, int[] marks)
{
    /// <summary>The cells remembered are a power of two: about one for each so many bytes, up to a limit.</summary>
    private const int BytesForEach = 256;
    private const int MostRemembered = 1 << 13;

    private readonly string?[] recent = new string?[
        BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(file.Length / BytesForEach, 1, MostRemembered))
    ];

    /// <summary>True for a cell that has no quotes or padding to take off.</summary>
    public static bool IsPlain(ReadOnlySpan<byte> cell) =>
        !cell.IsEmpty
        && (char.IsAsciiLetterOrDigit((char)cell[0]) || cell[0] == '-')
        && char.IsAsciiLetterOrDigit((char)cell[^1]);

    public int Width(int row) => marks[row];

    /// <summary>A cell of the row whose marks start at a place. Empty if the row has no such column.</summary>
    public ReadOnlySpan<byte> Bytes(int row, int column) =>
        (uint)column < (uint)marks[row] ? file.AsSpan(marks[row + column + 1]..(marks[row + column + 2] - 1)) : [];

    /// <summary>A cell's text, without its quotes and padding; null if nothing is left.</summary>
    public string? Read(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
        {
            return null;
        }

        if (!IsPlain(bytes))
        {
            return Unquote(Encoding.UTF8.GetString(bytes));
        }

        int hash = 0;
        foreach (byte letter in bytes)
        {
            hash = (31 * hash) + letter;
        }

        ref string? text = ref recent[hash & (recent.Length - 1)];
        if (text is null || !Ascii.Equals(bytes, text))
        {
            text = Encoding.UTF8.GetString(bytes);
        }

        return text;
    }

    private static string? Unquote(string raw)
    {
        ReadOnlySpan<char> cell = raw.AsSpan().Trim();
        if (cell is ['"', .. var inner, '"'])
        {
            cell = inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);
        }

        // ="007" is how exports keep a spreadsheet from reading a name as a number.
        return Names.Clean(cell is ['=', '"', .. var guarded, '"'] ? guarded : cell);
    }
}
