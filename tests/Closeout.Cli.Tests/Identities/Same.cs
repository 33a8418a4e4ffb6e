using System.Text.Json;
using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Identities;

/// <summary>Compares results figure by figure. Lists are matched by their entries' names, and not by their order.</summary>
internal static class Same
{
    /// <summary>
    /// As a share of a figure. The solvers stop at gaps of 10⁻⁷ or less, and a fault in the rules moves a figure by percents.
    /// </summary>
    private const double Tolerance = 1e-6;

    /// <summary>A figure is allowed this much anyway, since a sum of amounts that should cancel leaves their rounding.</summary>
    private const double Rounding = 1e-12 * Generator.Money;

    /// <summary>
    /// The solvers' evidence is itself rounding, and sentences list names in the model's order. Rounding also picks an auction's
    /// alternative among strategies with equal cash.
    /// </summary>
    private static readonly string[] NeverCompared =
    [
        "clearingResidual",
        "optimalityResidual",
        "dualityGap",
        "gap",
        "warnings",
        "alternative",
    ];

    /// <summary>The keys that tell the entries of a list apart.</summary>
    private static readonly string[] Labels = ["name", "member", "members", "bidder", "day", "asset"];

    public static void Number(double expected, double actual, string figure, double allowed = 0)
    {
        allowed += Rounding + (Tolerance * Math.Abs(expected));
        Assert.True(Math.Abs(expected - actual) <= allowed, $"{figure} is {actual}, and not {expected}.");
    }

    /// <summary>
    /// Fails at the first figure that differs, or that only one has. A figure's path starts with the result's name, as in
    /// "run.default.book". Whatever is under a path that ends in an ignored key, or in several with their dots, is left out.
    /// </summary>
    public static void Figures(string name, JsonNode expected, JsonNode actual, string[] ignored, double allowed = 0)
    {
        Dictionary<string, JsonNode> wanted = Flatten(name, expected, [.. ignored, .. NeverCompared]);
        Dictionary<string, JsonNode> found = Flatten(name, actual, [.. ignored, .. NeverCompared]);
        Assert.NotEmpty(wanted);
        foreach (string path in wanted.Keys.Union(found.Keys))
        {
            (JsonNode? x, JsonNode? y) = (wanted.GetValueOrDefault(path), found.GetValueOrDefault(path));
            if (x?.GetValueKind() == JsonValueKind.Number && y?.GetValueKind() == JsonValueKind.Number)
            {
                Number((double)x, (double)y, path, allowed);
            }
            else if (!JsonNode.DeepEquals(x, y))
            {
                Assert.Fail($"{path} is {y?.ToJsonString() ?? "absent"}, and not {x?.ToJsonString() ?? "absent"}.");
            }
        }
    }

    private static Dictionary<string, JsonNode> Flatten(string name, JsonNode root, string[] ignored)
    {
        var figures = new Dictionary<string, JsonNode>();
        bool IsIgnored(string path) => ignored.Any(end => path.EndsWith($".{end}", StringComparison.Ordinal));
        void Add(JsonNode? node, string path, string[] assets)
        {
            if (node is JsonObject entries)
            {
                assets = entries["assets"]?.Texts() ?? assets;
                foreach ((string key, JsonNode? value) in entries.Where(entry => !IsIgnored($".{path}.{entry.Key}")))
                {
                    Add(value, $"{path}.{key}", assets);
                }
            }
            else if (node is JsonArray list)
            {
                var seen = new List<string>();
                foreach ((int index, JsonNode? item) in list.Index())
                {
                    string label = Label(item!, list.Count == assets.Length ? assets[index] : $"{index}");
                    int repeats = seen.Count(earlier => earlier == label);
                    seen.Add(label);
                    Add(item, repeats == 0 ? $"{path}[{label}]" : $"{path}[{label} #{repeats + 1}]", assets);
                }
            }
            else if (node is not null)
            {
                figures.Add(path, node);
            }
        }

        Add(root, name, []);
        return figures;
    }

    /// <summary>
    /// A number in a vector is known by its asset. Entries with no name of their own are told apart by their order.
    /// </summary>
    private static string Label(JsonNode item, string asset) =>
        item.GetValueKind() switch
        {
            JsonValueKind.Number => asset,
            JsonValueKind.Object => string.Join(' ', Labels.Select(key => item[key]).OfType<JsonNode>().Select(Text)),
            JsonValueKind.Array => "",
            _ => item.ToString(),
        };

    private static string Text(JsonNode label) => label is JsonArray ? string.Join('+', label.Texts().Order()) : label.ToString();
}
