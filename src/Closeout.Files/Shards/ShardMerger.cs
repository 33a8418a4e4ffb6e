using System.Security.Cryptography;
using System.Text;
using Closeout.Files.Input;
using Closeout.Models;
using Closeout.Plans;
using Closeout.Stress;

namespace Closeout.Files.Shards;

/// <summary>A whole sweep, which is either of strategies or of plans, and the files that it read.</summary>
internal sealed record MergedShards(SweepResult? Strategies, PlanSweep? Plans, ImmutableArray<InputRecord> Inputs);

/// <summary>Puts a folder's shards together, if they are all there and all belong to one sweep.</summary>
internal static class ShardMerger
{
    public static string[] Files(string folder) =>
        Directory.Exists(Links.ToRead(folder))
            ? [.. Directory.GetFiles(Links.ToRead(folder), "shard-*.json").Order(StringComparer.Ordinal)]
            : throw new Place(folder).Fail(
                "there is no such folder. Name the one that 'closeout sweep --shard I/N --out FOLDER' wrote to."
            );

    public static MergedShards Merge(string folder)
    {
        var log = new ReadLog();

        // Only one header is held, and one array of cases. A shard with another header ends the merge in any case.
        Shard? first = null;
        string? sweep = null;
        SweepRow[] cases = [];
        SweepRow[]? Store(Shard shard)
        {
            if (first is null)
            {
                first = shard;
                sweep = Part.SweepOf(shard);
                cases = new SweepRow[shard.Header.Count];
            }

            return Part.SweepOf(shard) == sweep ? cases : null;
        }

        Part? Read(string path) => log.Try(() => Part.Of(path, ShardFormat.Read(path, Store)));
        List<Part> parts = [.. Files(folder).Select(Read).OfType<Part>()];
        log.ThrowIfFailed();
        if (first is null)
        {
            throw new Place(folder).Fail(
                "the folder holds no finished shard. Run 'closeout sweep MODEL --size K --shard I/N --out FOLDER' for each "
                    + "I first."
            );
        }

        // The sweep that is meant is of the latest format, then has the most shards here, and then was written last.
        Part[] meant = parts
            .GroupBy(part => (part.Sweep, part.Count), (_, same) => same.OrderByDescending(part => part.Written).ToArray())
            .MaxBy(same => (same[0].Version, same.Length, same[0].Written))!;
        Part model = meant[0];
        var seen = new Dictionary<int, string>();
        foreach (Part part in parts)
        {
            var place = new Place(part.Path);
            string other = Path.GetFileName(model.Path);
            if (part.Version != model.Version)
            {
                log.Error(place, $"this shard is from an older release than {other}. Delete it, and run that shard again.");
            }
            else if (part.Sweep != model.Sweep)
            {
                string cure =
                    part.Written > model.Written
                        ? $"It is the newer. If it is the one meant, run the other {Words.Count(meant.Length, "shard")} again "
                            + "as it was run, and if not, run it again as they were. Delete a shard before it is run again."
                        : "Delete it, and run that shard again with the same ones.";
                log.Error(
                    place,
                    $"this shard is from another model, or other options or another release, than {other}, "
                        + $"or one of them was edited. {cure}"
                );
            }
            else if (part.Count != model.Count)
            {
                log.Error(
                    place,
                    $"this is one of {part.Count} shards, but {other} is one of {model.Count}. Keep one split in a folder."
                );
            }
            else if (!seen.TryAdd(part.Index, part.Path))
            {
                log.Error(place, $"this is shard {part.Index}, and so is {Path.GetFileName(seen[part.Index])}. Delete one.");
            }
        }

        foreach (int index in Enumerable.Range(0, model.Count).Where(index => !seen.ContainsKey(index)))
        {
            string path = Path.Combine(folder, Shard.Name(index, model.Count));
            if (!File.Exists(path))
            {
                string started = File.Exists(path + Journal.Ending) ? ", and unfinished" : "";
                log.Error(
                    new Place(folder),
                    $"{Words.Quote(Path.GetFileName(path))} is missing{started}. "
                        + $"Run the sweep with --shard {index}/{model.Count}."
                );
            }
        }

        log.ThrowIfFailed();
        return first.Header.Plan is null
            ? new MergedShards(new SweepResult(first.Header, cases), null, first.Inputs)
            : new MergedShards(null, new PlanSweep(first.Header, cases), first.Inputs);
    }

    private sealed record Part(string Path, int Index, int Count, string Sweep, int Version, DateTime Written)
    {
        public static Part Of(string path, Shard shard) =>
            new(path, shard.Index, shard.Count, SweepOf(shard), shard.Version, File.GetLastWriteTimeUtc(path));

        /// <summary>A hash of all that the shards of one sweep say alike.</summary>
        public static string SweepOf(Shard shard) =>
            Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes($"{shard.Version} {shard.Shared}")));
    }
}
