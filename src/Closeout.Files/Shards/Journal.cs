using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Files.Output;
using Closeout.Stress;

namespace Closeout.Files.Shards;

/// <summary>
/// The finished cases of an unfinished shard: its fingerprint, and then a line for each case, with a checksum.
/// A lock keeps a second process out, but a network file system may ignore it. Two processes then write over each other's
/// lines, and the checksums leave those cases to be done again.
/// </summary>
internal sealed class Journal : IDisposable
{
    public const string Ending = ".partial";
    private const int ChecksumBytes = 8;

    private readonly string path;
    private readonly Shard shard;
    private readonly FileStream file;
    private readonly NamedOutput output;

    public Journal(string path, Shard shard)
    {
        this.path = path;
        this.shard = shard;
        try
        {
            file = new FileStream(Links.Follow(path), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0);
        }
        catch (IOException failure) when (IsLocked(failure))
        {
            throw new IOException(
                $"{path}: another process is running shard {shard.Index}/{shard.Count}. Wait for it, or stop it first.",
                failure
            );
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw AtomicFile.Unwritable(path, failure);
        }

        output = new NamedOutput(file, path);
    }

    /// <summary>A case's line, without its end.</summary>
    public static string Line(string numbers) =>
        $"{numbers}\t{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(numbers)), 0, ChecksumBytes)}";

    /// <summary>Every case whose line is whole. Once they have all been read, more can be added.</summary>
    public IEnumerable<SweepRow> Recover()
    {
        if (file.Length <= shard.Fingerprint.Length)
        {
            output.Write(Encoding.UTF8.GetBytes(shard.Fingerprint + "\n"));
            yield break;
        }

        using var reader = new StreamReader(file, Encoding.UTF8, false, bufferSize: 1 << 16, leaveOpen: true);
        if (reader.ReadLine() != shard.Fingerprint)
        {
            throw Shard.Foreign(path);
        }

        while (reader.ReadLine() is string line)
        {
            if (Parse(line) is { } each && shard.Holds(each))
            {
                yield return each;
            }
        }

        // The last line may have been cut short.
        output.Write("\n"u8);
    }

    public void Add(SweepRow row) =>
        output.Write(Encoding.UTF8.GetBytes(Line(Encoding.UTF8.GetString(CaseLine.Text(row))) + "\n"));

    public void Dispose()
    {
        output.Dispose();
        file.Dispose();
    }

    private static bool IsLocked(IOException failure)
    {
        const int WouldBlockOnLinux = 11;
        const int WouldBlockOnMac = 35;
        const int SharingViolation = unchecked((int)0x80070020);
        return failure.HResult is WouldBlockOnLinux or WouldBlockOnMac or SharingViolation;
    }

    private SweepRow? Parse(string line)
    {
        string numbers = line.Split('\t')[0];
        if (line != Line(numbers))
        {
            return null;
        }

        try
        {
            using var document = JsonDocument.Parse(numbers);
            return CaseLine.Row(CaseLine.Numbers(document.RootElement), shard);
        }
        catch (Exception failure) when (ShardFormat.IsDamage(failure))
        {
            return null;
        }
    }
}
