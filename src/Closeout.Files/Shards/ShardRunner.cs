using Closeout.Files.Input;
using Closeout.Files.Output;
using Closeout.Stress;

namespace Closeout.Files.Shards;

/// <summary>Which part of a sweep to do, where to put it, and what its cases depend on beside the model.</summary>
internal sealed record ShardRequest(
    int Size,
    bool Plans,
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
    /// <summary>Does one part of a model's sweep into a folder.</summary>
    public static ShardDone Run(Desk desk, ShardRequest request, CancellationToken cancellation)
    {
        Sweep sweep = desk.StartSweep(request.Size, request.Plans, cancellation);
        var shard = Shard.Of(request.Index, request.Count, sweep.Header, request.Inputs, request.Release);
        string path = Path.Combine(request.Folder, Shard.Name(shard.Index, shard.Count));
        return new ShardDone(path, shard.CaseCount, Resumed: Run(sweep, shard, path));
    }

    /// <summary>Makes the shard's folder, and finds out before any work whether it can be written to.</summary>
    public static void MakeFolder(ShardRequest request)
    {
        string folder = request.Folder;
        try
        {
            if (File.Exists(Links.Follow(folder)))
            {
                throw new Place(folder).Fail("with --shard, --out names a folder, but this is a file. Choose a folder.");
            }

            Directory.CreateDirectory(Links.Follow(folder));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw AtomicFile.Unwritable(folder, failure);
        }

        // A finished shard is only read.
        string path = Path.Combine(folder, Shard.Name(request.Index, request.Count));
        if (!File.Exists(Links.Follow(path)))
        {
            AtomicFile.CheckTarget(path, []);
        }
    }

    /// <summary>Returns how many of its cases had been done before.</summary>
    private static int Run(Sweep sweep, Shard shard, string path)
    {
        if (File.Exists(Links.Follow(path)))
        {
            Shard found = ShardFormat.Read(path, _ => null);
            bool same = (found.Fingerprint, found.Index, found.Count) == (shard.Fingerprint, shard.Index, shard.Count);
            return same ? shard.CaseCount : throw Shard.Foreign(path);
        }

        int resumed;
        using (var journal = new Journal(path + Journal.Ending, shard))
        {
            var cases = new SweepRow[shard.CaseCount];
            var done = new bool[cases.Length];
            foreach (SweepRow each in journal.Recover())
            {
                cases[each.Index / shard.Count] = each;
                done[each.Index / shard.Count] = true;
            }

            int[] left = [.. Enumerable.Range(0, cases.Length).Where(k => !done[k])];
            resumed = cases.Length - left.Length;
            sweep.Run(
                left.Length,
                k => shard.Index + (left[k] * shard.Count),
                each =>
                {
                    cases[each.Index / shard.Count] = each;
                    journal.Add(each);
                }
            );
            AtomicFile.Write(path, stream => ShardFormat.Write(stream, shard, cases));
        }

        File.Delete(Links.Follow(path + Journal.Ending));
        return resumed;
    }
}
