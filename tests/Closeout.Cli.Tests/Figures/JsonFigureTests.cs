using System.Text.Json;
using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Figures;

/// <summary>Every key of every command's JSON holds the library's figure, and no other key is there.</summary>
public class JsonFigureTests
{
    /// <summary>Objects whose keys are users' names.</summary>
    private static readonly string[] Maps = ["before", "after", "xvaBefore", "xvaAfter", "whoPays", "participants", "depth"];

    /// <summary>What no sample can tell apart, or need not. Any other such figure could be wrong unseen.</summary>
    private static readonly string[] Exempt =
    [
        // Cash is not simulated.
        "waterfall.standardError is always 0",
        "withoutCloseOutCosts.standardError is always 0",
        "withCloseOutCosts.standardError is always 0",
        "withoutPorting.standardError is always 0",
        // Only the studied clearing house has fills or real bids.
        "elsewhere.final never changes",
        // It takes some hundreds of members, and is checked with its warning.
        "takers.screened never changes",
        // It takes years of history, and is checked with its sentence.
        "replay.clusters never changes",
        // A plan that stalls takes a far larger book.
        "windows.converged never changes",
        "worst.converged never changes",
    ];

    [Theory]
    [MemberData(nameof(Sample.AllNames), MemberType = typeof(Sample))]
    public void EveryKey_HoldsTheLibrarysFigure(string name)
    {
        Sample sample = Sample.All[name];

        Faults.None(Differences(sample.Library(sample.Desk()), sample.Json, "$"));
    }

    [Fact]
    public void WithNoMargin_TheRatioOfTheAddOnIsNull_AndNoOtherKeyIs()
    {
        using var scratch = new Scratch();
        string model = scratch.Variant("gain.json", """{ "credit": { "collateral": false } }""");

        JsonNode result = Calls.Succeed("sweep", model, "--size", "1", "--market-only", "--format", "json").Json;

        Assert.Equal(
            ["addOnToMargin"],
            result.Rows("cases")[0].Where(member => member.Value is null).Select(member => member.Key)
        );
    }

    [Fact]
    public void EveryCommand_HasASample() =>
        Faults.None(Calls.Guarded.Except(["report", .. Sample.All.Values.Select(sample => sample.Command)]));

    [Fact]
    public void TheSamples_TellEveryFigureFromZero_AndFromThoseBesideIt()
    {
        IEnumerable<string> alike = Sample
            .All.Values.SelectMany(sample => Objects(sample.Command == "merge" ? "sweep" : sample.Command, sample.Json))
            .GroupBy(each => each.Kind, each => each.Members)
            .SelectMany(kind => Alike(kind.Key, [.. kind]));

        Faults.None(alike.Except(Exempt));
    }

    private static IEnumerable<string> Differences(JsonNode? expected, JsonNode? actual, string path)
    {
        if (expected is JsonObject wanted && actual is JsonObject found)
        {
            return wanted
                .Concat(found)
                .Select(member => member.Key)
                .Distinct()
                .SelectMany(key => Differences(wanted[key], found[key], $"{path}.{key}"));
        }

        if (expected is JsonArray items && actual is JsonArray written && items.Count == written.Count)
        {
            return items.SelectMany((item, k) => Differences(item, written[k], $"{path}[{k}]"));
        }

        if (Equals(Cells.Value(expected), Cells.Value(actual)))
        {
            return [];
        }

        return
        [
            expected is null ? $"{path} is not checked: add it to {nameof(LibraryJson)}" : $"{path} is {actual}, not {expected}",
        ];
    }

    /// <summary>Every object, with the key that it lies under as its kind.</summary>
    private static IEnumerable<(string Kind, JsonObject Members)> Objects(string kind, JsonNode? node) =>
        node switch
        {
            JsonArray items => items.SelectMany(item => Objects(kind, item)),
            JsonObject map when Maps.Contains(kind) => map.SelectMany(member => Objects(KindIn(kind), member.Value)),
            JsonObject members => members.SelectMany(member => Objects(Kind(member.Key), member.Value)).Prepend((kind, members)),
            _ => [],
        };

    private static string Kind(string key) => key == "ownWorst" ? "waterfall" : key;

    private static string KindIn(string map) =>
        map switch
        {
            "before" or "after" => "equilibrium",
            "xvaBefore" or "xvaAfter" => "firm",
            _ => map + ".*",
        };

    private static IEnumerable<string> Alike(string kind, JsonObject[] objects)
    {
        string[] KeysOf(params JsonValueKind[] kinds) =>
            [
                .. objects
                    .SelectMany(each => each)
                    .Where(member => kinds.Contains(member.Value?.GetValueKind() ?? JsonValueKind.Null))
                    .Select(member => member.Key)
                    .Distinct(),
            ];
        foreach (string flag in KeysOf(JsonValueKind.True, JsonValueKind.False))
        {
            if (objects.Select(each => Cells.Value(each[flag])).OfType<bool>().Distinct().Count() < 2)
            {
                yield return $"{kind}.{flag} never changes";
            }
        }

        string[] numbers = KeysOf(JsonValueKind.Number);
        foreach ((int k, string key) in numbers.Index())
        {
            if (objects.All(each => Cells.Value(each[key]) is null or 0.0))
            {
                yield return $"{kind}.{key} is always 0";
            }

            foreach (
                string other in numbers[..k]
                    .Where(other => objects.All(each => Equals(Cells.Value(each[key]), Cells.Value(each[other]))))
            )
            {
                yield return $"{kind}.{key} is always {other}";
            }
        }
    }
}
