using System.Text;
using System.Text.Json;
using Closeout.Files.Input;
using Closeout.Files.Output;
using Closeout.Stress;

namespace Closeout.Files.Shards;

/// <summary>Which part of a sweep to do, where to put it, and what its cases depend on beside the model.</summary>
internal sealed record ShardRequest(
    int Size,
    int Index,
    int Count,
    string Folder,
    ImmutableArray<InputRecord> Inputs,
    string Release
);

/// <summary>A finished shard's file, its cases, and how many of them an earlier run had done.</summary>
internal sealed record ShardDone(string Path, int Cases, int Resumed);

/// <summary>
/// Works through one shard. Each finished case is appended to a journal, so that a killed run resumes where it stopped.
/// The shard's own file appears only when it is whole.
/// </summary>
internal static class ShardRunner
{
    public const string JournalEnding = ".partial";

    /// <summary>Does one part of a model's sweep into a folder.</summary>
    public static ShardDone Run(Desk desk, ShardRequest request, CancellationToken cancellation)
    {
        Sweep sweep = desk.StartSweep(request.Size, cancellation);
        var shard = Shard.Of(request.Index, request.Count, sweep.Header, request.Inputs, request.Release);
        int resumed = Run(sweep, shard, request.Folder);
        return new ShardDone(Path.Combine(request.Folder, shard.FileName), shard.CaseCount, resumed);
    }

    /// <summary>Returns how many of its cases had been done before.</summary>
    private static int Run(Sweep sweep, Shard shard, string folder)
    {
        if (File.Exists(folder))
        {
            throw new Place(folder).Fail("with --shard, --out names a folder, but this is a file. Choose a folder.");
        }

        Directory.CreateDirectory(folder);
        string path = Path.Combine(folder, shard.FileName);
        if (File.Exists(path))
        {
            return ShardFormat.Read(path).Shard.Fingerprint == shard.Fingerprint ? shard.CaseCount : throw Foreign(path);
        }

        int resumed;

        // No sharing: a second run of the same shard fails here, and cannot interleave its lines.
        using (
            var journal = new FileStream(
                path + JournalEnding,
                FileMode.OpenOrCreate,
                FileAccess.ReadWrite,
                FileShare.None,
                bufferSize: 0
            )
        )
        {
            var cases = new SweepRow[shard.CaseCount];
            bool[] done = Recover(journal, shard, cases);
            int[] left = [.. Enumerable.Range(0, cases.Length).Where(k => !done[k])];
            resumed = cases.Length - left.Length;
            sweep.Run(
                left.Length,
                k => shard.Index + (left[k] * shard.Count),
                each =>
                {
                    cases[each.Index / shard.Count] = each;
                    journal.Write([.. CaseLine.Text(each), (byte)'\n']);
                }
            );
            AtomicFile.Write(path, stream => ShardFormat.Write(stream, shard, cases));
        }

        File.Delete(path + JournalEnding);
        return resumed;
    }

    private static InputException Foreign(string path) =>
        new Place(path).Fail(
            "this belongs to another sweep: its model, tables, options or release differ. Use another folder, or delete it."
        );

    /// <summary>Reads the cases up to the first line that is not whole, and cuts the journal there.</summary>
    private static bool[] Recover(FileStream journal, Shard shard, SweepRow[] cases)
    {
        var done = new bool[cases.Length];
        byte[] first = Encoding.UTF8.GetBytes(shard.Fingerprint + "\n");
        var bytes = new byte[journal.Length];
        journal.ReadExactly(bytes);
        if (bytes.Length < first.Length)
        {
            journal.SetLength(0);
            journal.Write(first);
            return done;
        }

        int kept = bytes.AsSpan().StartsWith(first) ? first.Length : throw Foreign(journal.Name);
        for (
            int end = Array.IndexOf(bytes, (byte)'\n', kept);
            end >= 0 && Parse(bytes.AsMemory(kept..end), shard.Header) is { } each && shard.Holds(each);
            end = Array.IndexOf(bytes, (byte)'\n', kept)
        )
        {
            (cases[each.Index / shard.Count], done[each.Index / shard.Count], kept) = (each, true, end + 1);
        }

        journal.SetLength(kept);
        return done;
    }

    private static SweepRow? Parse(ReadOnlyMemory<byte> line, SweepHeader header)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            return CaseLine.Row(CaseLine.Numbers(document.RootElement), header);
        }
        catch (Exception failure) when (ShardFormat.IsDamage(failure))
        {
            return null;
        }
    }
}
