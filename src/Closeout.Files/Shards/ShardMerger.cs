using Closeout.Files.Input;
using Closeout.Models;
using Closeout.Stress;

namespace Closeout.Files.Shards;

/// <summary>Puts a folder's shards together, if they are all there and all belong to one sweep.</summary>
internal static class ShardMerger
{
    public static string[] Files(string folder) =>
        Directory.Exists(folder)
            ? [.. Directory.GetFiles(folder, "shard-*.json").Order(StringComparer.Ordinal)]
            : throw new Place(folder).Fail(
                "there is no such folder. Name the one that 'closeout sweep --shard I/N --out FOLDER' wrote to."
            );

    public static (SweepResult Result, ImmutableArray<InputRecord> Inputs) Merge(string folder)
    {
        var log = new ReadLog();
        List<Part> parts = [.. Files(folder).Select(path => log.Try(() => Part.Read(path))).OfType<Part>()];
        log.ThrowIfFailed();
        if (parts.Count == 0)
        {
            throw new Place(folder).Fail(
                "the folder holds no finished shard. Run 'closeout sweep MODEL --size K --shard I/N --out FOLDER' for each I first."
            );
        }

        // The odd ones out are those that disagree with the most.
        Part model = parts.GroupBy(part => (part.Shard.Shared, part.Shard.Count)).MaxBy(group => group.Count())!.First();
        Shard first = model.Shard;
        var seen = new Dictionary<int, string>();
        foreach (Part part in parts)
        {
            var place = new Place(part.Path);
            string other = Path.GetFileName(model.Path);
            if (part.Shard.Shared != first.Shared || part.Shard.Header.HasCash != first.Header.HasCash)
            {
                log.Error(
                    place,
                    $"this shard is from another model, or other options or another release, than {other}, or one of them was edited. "
                        + "Delete it, and run that shard again with the same ones."
                );
            }
            else if (part.Shard.Count != first.Count)
            {
                log.Error(
                    place,
                    $"this is one of {part.Shard.Count} shards, but {other} is one of {first.Count}. Keep one split in a folder."
                );
            }
            else if (!seen.TryAdd(part.Shard.Index, part.Path))
            {
                log.Error(
                    place,
                    $"this is shard {part.Shard.Index}, and so is {Path.GetFileName(seen[part.Shard.Index])}. Delete one."
                );
            }
        }

        foreach (int index in Enumerable.Range(0, first.Count).Where(index => !seen.ContainsKey(index)))
        {
            string path = Path.Combine(folder, Shard.Name(index, first.Count));
            if (!File.Exists(path))
            {
                log.Error(
                    new Place(folder),
                    $"{Words.Quote(Path.GetFileName(path))} is missing{(File.Exists(path + ShardRunner.JournalEnding) ? ", and unfinished" : "")}. Run the sweep with --shard {index}/{first.Count}."
                );
            }
        }

        log.ThrowIfFailed();
        var cases = new SweepRow[first.Header.Count];
        parts.ForEach(part => Array.ForEach(part.Cases, each => cases[each.Index] = each));
        return (new SweepResult(first.Header, cases), first.Inputs);
    }

    private sealed record Part(string Path, Shard Shard, SweepRow[] Cases)
    {
        public static Part Read(string path)
        {
            (Shard shard, SweepRow[] cases) = ShardFormat.Read(path);
            return new Part(path, shard, cases);
        }
    }
}
