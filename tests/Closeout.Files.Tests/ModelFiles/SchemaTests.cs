using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;

namespace Closeout.Files.Tests.ModelFiles;

/// <summary>The published schema, in the hands of another's validator, against the reader of model files.</summary>
public partial class SchemaTests
{
    public const string EveryKey = "tests/Closeout.Files.Tests/ModelFiles/every-key.json";

    private static readonly JsonSchema Schema = JsonSchema.FromText(ModelSchema.ToJsonSchema());
    private static readonly string[] Kinds = ["null", "\"?\"", "true", "[]", "{\"?\": 1}"];
    private static readonly string[] Numbers = ["-1", "0", "1e-7", "0.5", "1", "2", "61", "1e7", "1e12"];

    [Theory]
    [InlineData(EveryKey)]
    [InlineData("examples/tables/model.json")]
    [InlineData("examples/plan/model.json")]
    [InlineData("examples/ladder/model.json")]
    [InlineData("examples/options/model.json")]
    public void TheSchema_TakesWhatTheReaderTakes_AndKnowsItsKindsAndRanges(string name)
    {
        string path = Repository.Path(name);
        var lenient = new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };
        JsonNode root = JsonNode.Parse(File.ReadAllText(path), documentOptions: lenient)!;
        Assert.Empty(Errors(root, path));
        Assert.True(Schema.Evaluate(root).IsValid);
        var disagreements = new List<string>();
        int nullsTaken = 0;

        foreach (JsonObject parent in Objects(root).ToList())
        {
            foreach ((string key, JsonNode? old) in parent.ToList())
            {
                string place = old!.GetPath()[2..];
                foreach (string probe in old.GetValueKind() == JsonValueKind.Number ? [.. Kinds, .. Numbers] : Kinds)
                {
                    parent[key] = JsonNode.Parse(probe);
                    ImmutableArray<InputError> errors = Errors(root, path);
                    bool valid = Schema.Evaluate(root).IsValid;
                    bool shouldKnow = errors.Any(error => error.Place == place && IsOfKindOrRange(error.Message));
                    nullsTaken += valid && errors.IsEmpty && probe == "null" ? 1 : 0;
                    if (valid ? shouldKnow : errors.IsEmpty)
                    {
                        disagreements.Add($"{place} = {probe}: the schema says {valid}. {errors.FirstOrDefault()?.Message}");
                    }
                }

                parent[key] = old;
            }
        }

        Assert.True(disagreements.Count == 0, string.Join('\n', disagreements));
        Assert.True(nullsTaken > 0);
    }

    /// <summary>A schema cannot know the rules that tie one key to another, or count a list against the assets.</summary>
    private static bool IsOfKindOrRange(string message) => Expected().IsMatch(message) && !Tied().IsMatch(message);

    private static IEnumerable<JsonObject> Objects(JsonNode? node) =>
        node switch
        {
            JsonObject map => map.SelectMany(member => Objects(member.Value)).Prepend(map),
            JsonArray list => list.SelectMany(Objects),
            _ => [],
        };

    private static ImmutableArray<InputError> Errors(JsonNode root, string path)
    {
        try
        {
            ModelFile.Parse(root.ToJsonString(), path, new ReadOptions(), new ReadLog());
            return [];
        }
        catch (InputException failure)
        {
            return failure.Errors;
        }
    }

    [GeneratedRegex("^expected .*, but found|is not a choice")]
    private static partial Regex Expected();

    [GeneratedRegex("for each|above the|above '|correlation|a date")]
    private static partial Regex Tied();
}
