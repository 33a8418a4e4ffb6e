using System.Text.Json;
using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests;

/// <summary>Files of each released format version, which every later release must still open. Never regenerate them.</summary>
public class CompatibilityTests
{
    private static readonly string[] Evidence =
    [
        "simulation",
        "clearingResidual",
        "optimalityResidual",
        "standardError",
        "cvaStandardError",
        "kvaStandardError",
        "tiedWithBest",
    ];

    [Fact]
    public void AVersion1Model_GivesEveryKeyAndFigureOfItsResult() =>
        AssertKeeps(
            JsonNode.Parse(File.ReadAllText(Stored("result.json")))!,
            Call.Of("run", Stored("model.json"), "--format", "json").Json,
            tolerance: 0.01
        );

    [Fact]
    public void Version1Shards_MergeToTheirSweep() =>
        AssertKeeps(
            JsonNode.Parse(File.ReadAllText(Stored("sweep.json")))!,
            Call.Of("merge", Stored("shards"), "--format", "json").Json,
            tolerance: 0
        );

    [Fact]
    public void Version1Shards_ClaimNoCash_AndSayWhy()
    {
        JsonNode merged = Call.Of("merge", Stored("shards"), "--format", "json").Json;

        Assert.Equal("old-shards", (string?)merged["warningCodes"]!.AsArray().Single());
        Assert.All(
            new[] { merged["cases"]![0]!["cashCost"], merged["coverTwo"]!["fund"], merged["recommendation"] },
            Assert.Null
        );
    }

    [Fact]
    public void Version1Shards_WhoseHeadersDisagree_AreRefused()
    {
        using var scratch = new Scratch();
        JsonNode edited = JsonNode.Parse(File.ReadAllText(Stored("shards/shard-0-of-2.json")))!;
        edited["members"] = new JsonArray([.. edited["members"]!.AsArray().Reverse().Select(name => name!.DeepClone())]);
        scratch.Write("shard-0-of-2.json", edited.ToJsonString());
        scratch.Write("shard-1-of-2.json", File.ReadAllText(Stored("shards/shard-1-of-2.json")));

        Call.Of("merge", scratch.Folder).Refused("or one of them was edited");
    }

    [Theory]
    [InlineData("Version2")]
    [InlineData("Version3")]
    [InlineData("Version3/plans")]
    public void LaterShards_MergeToTheirSweep(string folder) =>
        AssertKeeps(
            JsonNode.Parse(File.ReadAllText(Stored($"../{folder}/sweep.json")))!,
            Call.Of("merge", Stored($"../{folder}/shards"), "--format", "json").Json,
            tolerance: 0
        );

    [Fact]
    public void AVersion2Shard_WithAnEditedHeader_IsRefusedByItself()
    {
        using var scratch = new Scratch();
        string text = File.ReadAllText(Stored("../Version2/shards/shard-0-of-1.json"));
        scratch.Write("shard-0-of-1.json", text.Replace("Alpha", "?").Replace("Beta", "Alpha").Replace("?", "Beta"));

        Call.Of("merge", scratch.Folder).Refused("this shard is damaged, edited or cut short");
    }

    private static string Stored(string name) => Repository.Path($"tests/Closeout.Cli.Tests/Version1/{name}");

    /// <summary>
    /// New keys and warnings may appear. Simulated figures may move by their error, and sentences may be reworded.
    /// </summary>
    private static void AssertKeeps(JsonNode old, JsonNode? now, double tolerance)
    {
        Assert.True(
            now?.GetValueKind() == old.GetValueKind()
                || (now is not null && old.GetValueKind() is JsonValueKind.True or JsonValueKind.False),
            $"{old.GetPath()} is gone, or has another type"
        );
        if (old is JsonObject members)
        {
            Assert.All(
                members,
                member =>
                    AssertKeeps(
                        member.Value!,
                        now![member.Key],
                        Evidence.Contains(member.Key) && tolerance > 0 ? double.MaxValue : tolerance
                    )
            );
        }
        else if (old is JsonArray items)
        {
            Assert.True(
                old.GetPath() == "$.warnings" || items.Count == now!.AsArray().Count,
                $"{old.GetPath()} has another length"
            );
            Assert.All(items.Zip(now!.AsArray()), pair => AssertKeeps(pair.First!, pair.Second, tolerance));
        }
        else if (old.GetValueKind() == JsonValueKind.Number)
        {
            Assert.Equal((double)old, (double)now!, tolerance);
        }
        else if (tolerance < double.MaxValue && !old.ToString().EndsWith('.'))
        {
            Assert.Equal(old.ToString(), now!.ToString());
        }
    }
}
