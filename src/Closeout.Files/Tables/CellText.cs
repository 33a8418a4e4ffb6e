using System.Numerics;
using System.Text;

namespace Closeout.Files.Tables;

/// <summary>A text file's bytes. A long table repeats its names and dates, so the text of recent cells is used again.</summary>
internal sealed class CellText(byte[] file)
{
    /// <summary>The cells remembered are a power of two: about one for each so many bytes, up to a limit.</summary>
    private const int BytesForEach = 256;
    private const int MostRemembered = 1 << 13;

    private readonly string?[] recent = new string?[
        BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(file.Length / BytesForEach, 1, MostRemembered))
    ];

    public byte[] Bytes => file;

    /// <summary>A cell's text, without its quotes and padding; null if nothing is left.</summary>
    public string? Read(ReadOnlySpan<byte> bytes)
    {
        if (bytes.IsEmpty)
        {
            return null;
        }

        if (!(char.IsAsciiLetterOrDigit((char)bytes[0]) || bytes[0] == '-') || !char.IsAsciiLetterOrDigit((char)bytes[^1]))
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
