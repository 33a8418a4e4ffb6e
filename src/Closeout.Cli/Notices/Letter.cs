using System.Security.Cryptography;
using System.Text;
using Closeout.Cli.Terminal;
using Closeout.Files.Output;

namespace Closeout.Cli.Notices;

/// <summary>What one firm is sent: a page to read, and tables to load.</summary>
/// <param name="To">The firm.</param>
/// <param name="Kind">Such as "invitation", which also names the page's file.</param>
/// <param name="Page">The page.</param>
/// <param name="Tables">Each CSV file's name and contents.</param>
internal sealed record Letter(string To, string Kind, Page Page, params (string Name, byte[] Bytes)[] Tables)
{
    /// <summary>The operator's list of whose folder is which.</summary>
    public const string Index = "DO-NOT-SEND.csv";

    private const int LettersKept = 32;
    private const int HashBytes = 5;

    /// <summary>Every file of some letters: a folder for each, and then the index.</summary>
    public static IEnumerable<(string Path, byte[] Bytes)> Files(IEnumerable<Letter> letters)
    {
        var index = new List<object?[]>();
        foreach (Letter letter in letters)
        {
            string folder = Folder(letter.To);
            index.Add([letter.To, folder, letter.Kind]);
            yield return (Path.Join(folder, $"{letter.Kind}.txt"), Encoding.UTF8.GetBytes(letter.Page.ToString()));
            foreach ((string name, byte[] bytes) in letter.Tables)
            {
                yield return (Path.Join(folder, name), bytes);
            }
        }

        yield return (Index, Csv(new Sheet("index", ["name", "folder", "kind"], index)).Bytes);
    }

    public static (string Name, byte[] Bytes) Csv(Sheet sheet)
    {
        using var bytes = new MemoryStream();
        CsvOutput.Write(sheet, bytes);
        return ($"{sheet.Name}.csv", bytes.ToArray());
    }

    /// <summary>
    /// A name's first letters and digits, and a hash of all of it. The hash parts names that a file system would take for one,
    /// and keeps off those that Windows reserves. A number would do that too, but would tell a firm something of the others.
    /// </summary>
    private static string Folder(string name)
    {
        string kept = string.Concat(name.Select(letter => char.IsLetterOrDigit(letter) ? letter : ' ')).TrimStart();
        string[] words = kept[..Math.Min(kept.Length, LettersKept)].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        string hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(name)), 0, HashBytes);
        return string.Join('-', [.. words, hash]);
    }
}
