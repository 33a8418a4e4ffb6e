using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Closeout.Files.Output;
using Closeout.Resolutions;

namespace Closeout.Files.Tests.ModelFiles;

/// <summary>Whatever is done to the examples, reading ends in a result with finite figures or in an input error.</summary>
public class MutationTests
{
    private static readonly string[] Values =
    [
        "null",
        "0",
        "-1",
        "1",
        "2.5",
        "1e39",
        "1e-39",
        "1e400",
        "\"\"",
        "\"best\"",
        "\"Alpha\"",
        "\"a.b[0]\"",
        "true",
        "[]",
        "{}",
        "[[]]",
        "[null]",
        "[0]",
        "{\"type\": \"es\"}",
    ];
    private static readonly string[] Splices =
    [
        "",
        ",",
        ";",
        "\t",
        "\"",
        "\n",
        "\r",
        "-",
        ".",
        "%",
        "(",
        "0",
        "e99",
        "N/A",
        "\0",
        "é",
        "2025-01-01",
        "Crude",
        "Total",
        ":",
    ];

    [Theory]
    [InlineData("first.json")]
    [InlineData("network.json")]
    [InlineData("tables/model.json")]
    [InlineData("scenarios/model.json")]
    public void MutatedModels_NeverCrash(string example)
    {
        string path = Repository.Path($"examples/{example}");
        Survives(
            example.StartsWith("scenarios", StringComparison.Ordinal) ? 150 : 600,
            random =>
            {
                JsonNode root = JsonNode.Parse(
                    File.ReadAllText(path),
                    documentOptions: new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true }
                )!;
                for (int edits = random.Next(1, 3); edits > 0; edits--)
                {
                    JsonNode[] nodes = [.. Descendants(root)];
                    (JsonNode target, JsonNode other) = (nodes[random.Next(nodes.Length)], nodes[random.Next(nodes.Length)]);
                    Edit(target, random.Next(5), other.DeepClone(), JsonNode.Parse(Values[random.Next(Values.Length)]));
                }

                return () => ModelFile.Parse(root.ToJsonString(), path, new ReadOptions(), new ReadLog());
            }
        );
    }

    [Theory]
    [InlineData("tables", "positions.csv")]
    [InlineData("tables", "prices.csv")]
    [InlineData("tables", "settings.csv")]
    [InlineData("tables", "model.json")]
    [InlineData("scenarios", "scenarios.csv")]
    public void MutatedText_NeverCrashes(string example, string name)
    {
        using var scratch = new Scratch();
        foreach (string file in Directory.GetFiles(Repository.Path($"examples/{example}")))
        {
            scratch.Write(Path.GetFileName(file), string.Join('\n', File.ReadLines(file).Take(40)));
        }

        string original = File.ReadAllText(scratch.Path(name));
        Survives(
            300,
            random =>
            {
                var text = new StringBuilder(original);
                for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
                {
                    int at = random.Next(random.Next(2) == 0 ? text.Length : Math.Min(80, text.Length));
                    text.Remove(at, Math.Min(text.Length - at, random.Next(12) == 0 ? int.MaxValue : random.Next(9)))
                        .Insert(at, Splices[random.Next(Splices.Length)]);
                }

                scratch.Write(name, text.ToString());
                return () => ModelFile.Read(scratch.Path("model.json"));
            }
        );
    }

    [Fact]
    public void MutatedWorkbooks_NeverCrash()
    {
        byte[] original = Workbook(
            (
                "S",
                [
                    ["Member", "Oil", "Gas"],
                    ["A", 1, 2],
                    ["B", -1, -2],
                ]
            )
        );
        Survives(
            300,
            random =>
            {
                byte[] bytes = [.. original];
                bytes[random.Next(bytes.Length)] ^= (byte)(1 << random.Next(8));
                return () => Read(Text(exchange: """ "positions": "t" """), bytes);
            }
        );
    }

    private static void Survives(int trials, Func<Random, Func<ModelFile>> mutate)
    {
        int refused = 0;
        for (int seed = 0; seed < trials; seed++)
        {
            Exception? failure = Record.Exception(() =>
                ResultWriter.WriteJson(Run(mutate(new Random(seed))(), withCredit: seed % 8 == 0), Stream.Null)
            );
            Assert.True(failure is null or InputException, $"seed {seed}: {failure}");
            refused += failure is null ? 0 : 1;
        }

        // Mutations that were all harmless, or all fatal, would test little.
        Assert.InRange(refused, 1, trials - 1);
    }

    private static Resolution Run(ModelFile file, bool withCredit) =>
        file.Run(model =>
            Resolver.Resolve(
                model with
                {
                    Credit = withCredit && model.Credit is { } credit ? credit with { MaxPaths = 4096 } : null,
                },
                new() { Threads = 1 }
            )
        );

    private static void Edit(JsonNode target, int kind, JsonNode copy, JsonNode? value)
    {
        if (kind > 1)
        {
            target.ReplaceWith(value);
        }
        else if (kind == 1)
        {
            target.ReplaceWith(copy);
        }
        else
        {
            _ = target.Parent is JsonArray list
                ? list.Remove(target)
                : target.Parent!.AsObject().Remove(target.GetPropertyName());
        }
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        (node as JsonArray ?? (node as JsonObject)?.Select(member => member.Value) ?? [])
            .OfType<JsonNode>()
            .SelectMany(child => Descendants(child).Prepend(child));
}
