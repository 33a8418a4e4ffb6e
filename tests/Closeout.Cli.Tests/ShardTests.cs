using System.Text;
using System.Text.Json.Nodes;
using Closeout.Files.Shards;

namespace Closeout.Cli.Tests;

public sealed class ShardTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Folder => scratch.Path("shards");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("json", 3)]
    [InlineData("csv", 30)]
    [InlineData("table", 1)]
    public void MergedShards_AreExactlyTheUnshardedSweep(string format, int shards)
    {
        string[] sweep =
        [
            "sweep",
            Call.First,
            "--size",
            "2",
            "--rank-by",
            "all-in",
            .. format == "json" ? Array.Empty<string>() : ["--market-only"],
        ];

        Assert.All(
            Enumerable.Range(0, shards),
            index => Assert.Equal(0, Call.Of([.. sweep, "--shard", $"{index}/{shards}", "--out", Folder]).Exit)
        );

        Assert.Equal(Call.Of([.. sweep, "--format", format]), Call.Of("merge", Folder, "--format", format));
        Assert.Equal(0, Call.Of("report", Folder, "--out", scratch.Path("sweep.html")).Exit);
    }

    [Theory]
    [InlineData("json")]
    [InlineData("table")]
    public void MergedShardsOfPlans_AreExactlyTheUnshardedSweep_AndMixWithNoOthers(string format)
    {
        string[] sweep = ["sweep", Call.Example("plan/model.json"), "--size", "2"];
        Calls.Succeed([.. sweep, "--plan", "--shard", "0/2", "--out", Folder]);
        Calls.Succeed([.. sweep, "--shard", "1/2", "--out", Folder]);
        Call.Of("merge", Folder).Refused("this shard is from another model, or other options");
        File.Delete(Path.Combine(Folder, "shard-1-of-2.json"));

        Calls.Succeed([.. sweep, "--plan", "--shard", "1/2", "--out", Folder]);

        Assert.Equal(
            Calls.Succeed([.. sweep, "--plan", "--format", format]).Output,
            Calls.Succeed("merge", Folder, "--format", format).Output
        );
        Assert.Contains(
            "goes furthest: under its plan",
            Calls.Succeed("report", Folder, "--out", "-").Output,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void ShardsWithClients_MergeToTheirSweep_AndOnlyUnderOnePorting()
    {
        string[] sweep = ["sweep", Call.Example("network.json"), "--market-only", "--size", "2"];
        Calls.Succeed([.. sweep, "--porting", "none", "--shard", "0/2", "--out", Folder]);
        Calls.Succeed([.. sweep, "--porting", "all", "--shard", "1/2", "--out", Folder]);
        Call.Of("merge", Folder).Refused("this shard is from another model, or other options");
        File.Delete(Path.Combine(Folder, "shard-0-of-2.json"));

        Calls.Succeed([.. sweep, "--porting", "all", "--shard", "0/2", "--out", Folder]);

        Call merged = Calls.Succeed("merge", Folder, "--format", "json");
        Assert.Equal(Calls.Succeed([.. sweep, "--porting", "all", "--format", "json"]).Output, merged.Output);
        Assert.NotNull(merged.Json["coverTwo"]!["withoutPorting"]);
    }

    [Fact]
    public void AShardOfPlans_WithEditedSettings_IsRefused()
    {
        Calls.Succeed("sweep", Call.Example("plan/model.json"), "--plan", "--shard", "0/1", "--out", Folder);
        string path = Path.Combine(Folder, "shard-0-of-1.json");
        File.WriteAllText(path, File.ReadAllText(path).Replace("\"participation\": 0.25", "\"participation\": 0.5"));

        Call.Of("merge", Folder).Refused("this shard is damaged, edited or cut short");
    }

    [Fact]
    public void AKilledShard_ResumesFromItsWholeCases_EvenIfTwoProcessesWroteThem()
    {
        Shard(0, 1);
        string path = Path.Combine(Folder, "shard-0-of-1.json");
        string whole = File.ReadAllText(path);
        string[] cases =
        [
            .. whole
                .Split('\n')
                .Select(line => line.Trim().TrimEnd(','))
                .Where(line => line.StartsWith('[') && line.EndsWith(']')),
        ];
        File.Delete(path);

        // Without a lock, one line can lie over the start of another, and still be a case's list of numbers.
        string[] lines = Array.ConvertAll(cases, Journal.Line);
        string spliced = lines[1][..2] + lines[2][2..];
        File.WriteAllText(
            path + ".partial",
            $"{JsonNode.Parse(whole)!["fingerprint"]}\n{lines[4]}\n{spliced}\n\0\0\0\n{lines[0]}\n{lines[7][..20]}"
        );
        Call.Of("merge", Folder).Refused("no finished shard");

        Assert.Contains("resumed with 2 already done", Shard(0, 1).Error, StringComparison.Ordinal);

        Assert.Equal((whole, path), (File.ReadAllText(path), Directory.GetFiles(Folder).Single()));
    }

    [Fact]
    public void AMissingAForeignAndADamagedShard_AreRefusedByName()
    {
        Shard(0, 3);
        Shard(2, 3);
        Call.Of("merge", Folder).Refused("'shard-1-of-3.json' is missing. Run the sweep with --shard 1/3.");

        Shard(1, 3, scratch.Write("other.json", File.ReadAllText(Call.First).Replace("0.8,", "0.7,")));
        Call.Of("merge", Folder).Refused("shard-1-of-3.json: this shard is from another model");
        Shard(1, 3).Refused("shard-1-of-3.json: this belongs to another sweep");

        string path = Path.Combine(Folder, "shard-2-of-3.json");
        File.WriteAllText(path, File.ReadAllText(path).Replace("[2, 0, 0, ", "[2, 1, 0, "));
        Call.Of("merge", Folder).Refused("shard-2-of-3.json: this shard is damaged");
    }

    [Fact]
    public void OfAnOldShardAndANewOne_TheOldIsToBeDeleted()
    {
        Shard(1, 2);
        string old = Path.Combine(Folder, "shard-0-of-2.json");
        File.WriteAllText(old, File.ReadAllText(Repository.Path("tests/Closeout.Cli.Tests/Version1/shards/shard-0-of-2.json")));
        Call.Of("merge", Folder).Refused("shard-0-of-2.json: this shard is from an older release than shard-1-of-2.json. Delete");

        File.Delete(old);
        Shard(0, 2, scratch.Write("other.json", File.ReadAllText(Call.First).Replace("0.8,", "0.7,")));
        File.SetLastWriteTimeUtc(old, DateTime.UtcNow.AddDays(-1));
        Call.Of("merge", Folder).Refused("shard-0-of-2.json: this shard is from another model");
    }

    [Fact]
    public void ANewShardAmongOldOnes_MayBeTheOneMeant()
    {
        Shard(0, 3);
        Shard(1, 3);
        Shard(2, 3, scratch.Write("other.json", File.ReadAllText(Call.First).Replace("0.8,", "0.7,")));
        File.SetLastWriteTimeUtc(Path.Combine(Folder, "shard-2-of-3.json"), DateTime.UtcNow.AddDays(1));

        Call.Of("merge", Folder).Refused("It is the newer. If it is the one meant, run the other 2 shards again");
    }

    [Fact]
    public void ASecondProcessOnAShard_IsToldOfTheFirst()
    {
        string journal = scratch.Write("shards/shard-0-of-1.json.partial", "");
        using var first = new FileStream(journal, FileMode.Open, FileAccess.ReadWrite, FileShare.None);

        Call second = Shard(0, 1);

        Assert.Equal(1, second.Exit);
        Assert.Contains("another process is running shard 0/1", second.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void AShard_IsReadInPieces_WhateverItsLayout(string encoding)
    {
        Shard(0, 1);
        Call expected = Calls.Succeed("merge", Folder, "--format", "json");
        string path = Path.Combine(Folder, "shard-0-of-1.json");
        string padded = ",".PadRight(5000);
        IEnumerable<string> keys = JsonNode
            .Parse(File.ReadAllText(path))!
            .AsObject()
            .OrderBy(key => key.Key, StringComparer.Ordinal)
            .Select(key => $"\"{key.Key}\":{key.Value!.ToJsonString().Replace(",", key.Key == "cases" ? padded : ",")}");

        File.WriteAllText(path, $"{{{string.Join(',', keys)}}}", Encoding.GetEncoding(encoding));

        Assert.Equal(expected, Call.Of("merge", Folder, "--format", "json"));
    }

    [Theory]
    [InlineData("3/3")]
    [InlineData("-1/3")]
    [InlineData("1")]
    public void ABadShardNumber_IsRefused(string shard) =>
        Call.Of("sweep", Call.First, "--size", "1", "--shard", shard, "--out", Folder).Refused("expected I/N");

    private Call Shard(int index, int count, string? model = null) =>
        Call.Of("sweep", model ?? Call.First, "--size", "2", "--market-only", "--shard", $"{index}/{count}", "--out", Folder);
}
