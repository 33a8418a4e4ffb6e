using System.Buffers.Binary;
using System.IO.Compression;
using Closeout.Files.Input;

namespace Closeout.Files.Tables;

/// <summary>Unpacks gzip and zip files in memory, up to the size that a plain file may have.</summary>
internal static class Archive
{
    public static bool IsGzip(byte[] bytes) => bytes is [0x1F, 0x8B, ..];

    /// <summary>True for a sound zip file that is no workbook or other office document.</summary>
    public static bool IsZipOfFiles(byte[] bytes)
    {
        if (bytes is not [(byte)'P', (byte)'K', 3, 4, ..])
        {
            return false;
        }

        try
        {
            using var archive = new ZipArchive(new MemoryStream(bytes));
            return !archive.Entries.Any(entry =>
                PathOf(entry).ToUpperInvariant() is "[CONTENT_TYPES].XML" or "XL/WORKBOOK.XML" or "MIMETYPE"
            );
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    /// <summary>An entry's path, which some programs write with backslashes or a leading slash.</summary>
    public static string PathOf(ZipArchiveEntry entry) => entry.FullName.Replace('\\', '/').TrimStart('/');

    public static byte[] Gunzip(byte[] bytes, string file)
    {
        const int HeaderAndTrailer = 18;
        byte[] plain = Unpack(() => new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress), file, 0);

        // The stream ends quietly where a file is cut short, but a whole one ends with the size of its last part.
        return bytes.Length >= HeaderAndTrailer && BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(^4)) <= plain.Length
            ? plain
            : throw Damaged(file);
    }

    /// <summary>The files in a zip, but for folders and the hidden files that operating systems add.</summary>
    public static List<(string Path, byte[] Bytes)> Unzip(byte[] bytes, string file)
    {
        using var archive = new ZipArchive(new MemoryStream(bytes));
        var files = new List<(string, byte[])>();
        long unpacked = 0;
        foreach (ZipArchiveEntry entry in archive.Entries)
        {
            string path = PathOf(entry);
            if (entry.Length > 0 && !Path.GetFileName(path).StartsWith('.'))
            {
                byte[] plain = entry.IsEncrypted ? throw Damaged(file) : Unpack(entry.Open, file, unpacked);
                unpacked += plain.Length;
                files.Add((path, plain.Length == entry.Length ? plain : throw Damaged(file)));
            }
        }

        return files;
    }

    private static byte[] Unpack(Func<Stream> open, string file, long unpacked)
    {
        try
        {
            using Stream stream = open();
            return ReadLog.ReadCapped(stream, ReadLog.MaxFileBytes - unpacked)
                ?? throw new Place(file).Fail(
                    $"the file unpacks to more than the limit of {ReadLog.MaxFileBytes >> 20} MB. "
                        + "Keep only the rows and columns that are needed."
                );
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or NotSupportedException)
        {
            throw Damaged(file);
        }
    }

    private static InputException Damaged(string file) =>
        new Place(file).Fail("the file cannot be unpacked: it is cut short, damaged or protected by a password. Fetch it again.");
}
