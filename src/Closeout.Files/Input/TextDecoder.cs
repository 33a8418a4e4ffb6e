using System.Text;
using System.Text.Unicode;

namespace Closeout.Files.Input;

/// <summary>Turns a file's bytes into text, whichever way it was saved.</summary>
internal static class TextDecoder
{
    /// <summary>Files that are taken for tables, by the bytes at a place near their start.</summary>
    private static readonly (string Kind, int At, string Signature)[] Signatures =
    [
        ("a Parquet file", 0, "PAR1\u0015"),
        ("a Feather or Arrow file", 0, "ARROW1\0"),
        ("a Feather file", 0, "FEA1\0"),
        ("an Arrow stream", 0, "\u00FF\u00FF\u00FF\u00FF"),
        ("an Avro file", 0, "Obj\u0001"),
        ("an HDF5 file", 0, "\u0089HDF"),
        ("a NumPy array", 0, "\u0093NUMPY"),
        ("a Python pickle", 0, "\u0080\u0004\u0095"),
        ("a Python pickle", 0, "\u0080\u0005\u0095"),
        ("a MATLAB file", 0, "MATLAB 5.0 MAT"),
        ("a Stata file", 0, "<stata_dta>"),
        ("an R data file", 0, "X\n\0\0\0"),
        ("an SQLite database", 0, "SQLite format 3\0"),
        ("a DuckDB database", 8, "DUCK@\0"),
        ("an Access database", 0, "\0\u0001\0\0Standard "),
        ("a PDF document", 0, "%PDF-"),
        ("a picture", 0, "\u0089PNG"),
        ("a picture", 0, "\u00FF\u00D8\u00FF"),
        ("a bzip2 archive", 4, "1AY&SY"),
        ("an xz archive", 0, "\u00FD7zXZ"),
        ("a Zstandard archive", 0, "(\u00B5/\u00FD"),
        ("a 7-Zip archive", 0, "7z\u00BC\u00AF"),
        ("a RAR archive", 0, "Rar!\u001A"),
        ("a tar archive", 257, "ustar\0"),
        ("a tar archive", 257, "ustar  \0"),
    ];

    /// <summary>
    /// A mark decides, then the named encoding, then the pattern of zero bytes; what is not UTF-8 is Windows-1252.
    /// </summary>
    public static string Decode(byte[] bytes, string file, string? named, ReadLog log)
    {
        if (KindOf(bytes) is string kind)
        {
            string cure = kind.EndsWith("archive", StringComparison.Ordinal)
                ? "Unpack it first: only zip and gzip are unpacked."
                : "Export its table as CSV or xlsx.";
            throw new Place(file).Fail($"this is {kind}, which cannot be read. {cure}");
        }

        (Encoding? encoding, int mark) = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (new UTF8Encoding(false, true), 3),
            [0xFF, 0xFE, 0, 0, ..] => (new UTF32Encoding(false, false, true), 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(true, false, true), 4),
            [0xFF, 0xFE, ..] => (new UnicodeEncoding(false, false, true), 2),
            [0xFE, 0xFF, ..] => (new UnicodeEncoding(true, false, true), 2),
            _ => (named is null ? Guess(bytes, file, log) : Named(named, file), 0),
        };
        string text;
        try
        {
            text = encoding.GetString(bytes, mark, bytes.Length - mark);
        }
        catch (DecoderFallbackException)
        {
            throw new Place(file).Fail(
                $"the file is not valid {encoding.WebName} text: it may be cut short or damaged. Save it again as UTF-8."
            );
        }

        // Old programs end a file with Ctrl-Z, and joined files keep their marks.
        text = text.TrimEnd('\u001A').Replace("\uFEFF", "", StringComparison.Ordinal);
        return text.Contains('\0')
            ? throw new Place(file).Fail("the file is not text: it holds zero bytes. Save it as UTF-8 text, or a table as xlsx.")
            : text;
    }

    /// <summary>The same text as <see cref="Decode"/> gives, in UTF-8. Most files are that already, and are not copied.</summary>
    public static ArraySegment<byte> ToUtf8(byte[] bytes, string file, string? named, ReadLog log)
    {
        ReadOnlySpan<byte> mark = Encoding.UTF8.Preamble;
        var text = new ArraySegment<byte>(bytes).Slice(bytes.AsSpan().StartsWith(mark) ? mark.Length : 0);
        ReadOnlySpan<byte> span = text;
        bool isClean = !span.Contains((byte)0) && !span.EndsWith((byte)0x1A) && span.IndexOf(mark) < 0 && Utf8.IsValid(span);
        return named is null && isClean && KindOf(bytes) is null ? text : Encoding.UTF8.GetBytes(Decode(bytes, file, named, log));
    }

    private static string? KindOf(byte[] bytes)
    {
        string start = Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 512));
        return Array.Find(Signatures, each => start.AsSpan(Math.Min(each.At, start.Length)).StartsWith(each.Signature)).Kind;
    }

    private static Encoding Guess(byte[] bytes, string file, ReadLog log)
    {
        int sample = Math.Min(bytes.Length, 4096);
        Span<int> zeros = [0, 0];
        for (int i = 0; i < sample; i++)
        {
            zeros[i % 2] += bytes[i] == 0 ? 1 : 0;
        }

        if (Math.Max(zeros[0], zeros[1]) > sample / 4)
        {
            return new UnicodeEncoding(zeros[0] > zeros[1], false, true);
        }

        if (Utf8.IsValid(bytes))
        {
            return new UTF8Encoding(false, true);
        }

        if (UnlikelyWestern(bytes) is >= 0 and int at)
        {
            throw new Place(file, 1 + bytes.AsSpan(0, at).Count((byte)'\n')).Fail(
                "the file is not UTF-8 throughout, and this line does not look like Windows-1252 either. "
                    + "Save it as UTF-8, or set a table's \"encoding\", such as \"windows-1251\" or \"shift_jis\"."
            );
        }

        log.Notes.Add(
            $"{file} is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8, "
                + "or set a table's \"encoding\"."
        );
        return Named("windows-1252", file);
    }

    /// <summary>The first place with four accented letters in a row, or with one of UTF-8's; −1 if there is none.</summary>
    private static int UnlikelyWestern(ReadOnlySpan<byte> bytes)
    {
        for (int i = 0, run = 0; i < bytes.Length; i++)
        {
            run = bytes[i] >= 0x80 && bytes[i] != 0xA0 ? run + 1 : 0;
            if (run >= 4 || bytes[i..] is [0xC3, >= 0x80 and <= 0xBF, ..] or [0xE2, 0x80, ..])
            {
                return i;
            }
        }

        return -1;
    }

    private static Encoding Named(string name, string file)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(
                    name,
                    EncoderFallback.ExceptionFallback,
                    DecoderFallback.ExceptionFallback
                ) ?? Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw new Place(file).Fail(
                $"the \"encoding\" '{name}' is not known. Use a name such as 'utf-8', 'utf-16', 'windows-1250' or 'shift_jis'."
            );
        }
    }
}
