using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Identities;

internal static class JsonReading
{
    public static double Number(this JsonNode node, string key) => (double)node[key]!;

    public static string Text(this JsonNode node, string key) => (string)node[key]!;

    public static JsonNode[] Items(this JsonNode node, string key) => [.. node[key]!.AsArray().Select(item => item!)];

    public static string[] Texts(this JsonNode node) => [.. node.AsArray().Select(item => (string)item!)];

    public static double Sum(this JsonNode node, string list, string key) => node.Items(list).Sum(item => item.Number(key));

    /// <summary>A vector, keyed by the assets of the result that it is in.</summary>
    public static Dictionary<string, double> ByAsset(this JsonNode node, string key, JsonNode result) =>
        result["assets"]!.Texts().Zip(node.Items(key)).ToDictionary(each => each.First, each => (double)each.Second);

    /// <summary>A waterfall under its clearing house's own worst move, whether or not others share the default.</summary>
    public static JsonNode OwnWorst(this JsonNode waterfall) => waterfall["ownWorst"] ?? waterfall;

    public static JsonNode Case(this JsonNode sweep, string[] defaulters) =>
        sweep.Items("cases").Single(each => each["members"]!.Texts().ToHashSet().SetEquals(defaulters));

    public static JsonNode Named(this JsonNode node, string list, string name) =>
        node.Items(list).Single(item => item.Text("name") == name);
}
