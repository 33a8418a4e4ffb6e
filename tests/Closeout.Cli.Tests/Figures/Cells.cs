using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Closeout.Cli.Tests.Figures;

/// <summary>JSON values as the cells of a table.</summary>
internal static class Cells
{
    /// <summary>A number, a flag, text or null. Names are joined as a table joins them.</summary>
    public static object? Value(JsonNode? node) =>
        node?.GetValueKind() switch
        {
            null => null,
            JsonValueKind.Number => double.Parse(node.ToJsonString(), CultureInfo.InvariantCulture),
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            JsonValueKind.String => (string)node!,
            JsonValueKind.Array => string.Join(" + ", node.AsArray().Select(Value)),
            _ => node.ToJsonString(),
        };

    public static double Number(this JsonNode row, string key) => (double?)Value(row[key]) ?? 0;

    public static string Text(this JsonNode row, string key) => (string?)Value(row[key]) ?? "";

    /// <summary>The objects of a list, or of a map with each one's key as its name. None if the key is absent.</summary>
    public static JsonObject[] Rows(this JsonNode? node, string key) =>
        node?[key] switch
        {
            JsonArray list => [.. list.Select(item => item!.AsObject())],
            JsonObject map => [.. map.Select(member => LibraryJson.Join(new { Name = member.Key }, member.Value))],
            _ => [],
        };
}
