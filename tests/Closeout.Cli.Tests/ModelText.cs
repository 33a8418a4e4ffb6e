using System.Text.Json;
using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests;

/// <summary>The files in the folder Models, and variants of them.</summary>
internal static class ModelText
{
    private static readonly JsonDocumentOptions Lenient = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    public static string Path(string name) => Repository.Path($"tests/Closeout.Cli.Tests/Models/{name}");

    /// <summary>
    /// Writes a model with a JSON merge patch applied: objects are merged, null removes a key, and all else replaces it.
    /// </summary>
    public static string Variant(this Scratch scratch, string name, params string[] patches)
    {
        JsonObject model = Parse(File.ReadAllText(Path(name)));
        foreach (string patch in patches)
        {
            Merge(model, Parse(patch));
        }

        scratch.Write("scenarios.csv", File.ReadAllText(Path("scenarios.csv")));
        return scratch.Write($"{Guid.NewGuid():N}.json", model.ToJsonString());
    }

    /// <summary>A patch that gives an exchange D members M0, M1 and so on, with these positions in one asset.</summary>
    public static string Members(IEnumerable<int> positions, string otherExchanges = "")
    {
        IEnumerable<string> members = positions.Select((position, i) => $$"""{ "name": "M{{i}}", "position": [{{position}}] }""");
        return $$"""{ "exchanges": [{ "name": "D", "participants": [{{string.Join(',', members)}}] }, {{otherExchanges}}] }""";
    }

    private static JsonObject Parse(string text) => JsonNode.Parse(text, documentOptions: Lenient)!.AsObject();

    private static void Merge(JsonObject target, JsonObject patch)
    {
        foreach ((string key, JsonNode? value) in patch)
        {
            if (value is null)
            {
                target.Remove(key);
            }
            else if (value is JsonObject inner && target[key] is JsonObject existing)
            {
                Merge(existing, inner);
            }
            else
            {
                target[key] = value.DeepClone();
            }
        }
    }
}
