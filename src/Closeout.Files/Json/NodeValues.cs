using System.Globalization;
using System.Text.Json;
using Closeout.Files.Input;

namespace Closeout.Files.Json;

/// <summary>
/// Values of nodes whose shape has been checked. A faulty or absent node gives a placeholder, so that reading can go on.
/// </summary>
internal static class NodeValues
{
    public static double AsNumber(this Node? node) => node?.Number ?? double.NaN;

    public static string? AsText(this Node? node) => node is { Kind: JsonValueKind.String, Faulty: false } ? node.Text : null;

    public static bool? AsFlag(this Node? node) =>
        node?.Kind switch
        {
            JsonValueKind.True => true,
            JsonValueKind.False => false,
            _ => null,
        };

    /// <summary>Beyond the range of a long, the result is −1, which no setting accepts.</summary>
    public static long? AsWhole(this Node? node) =>
        node is null ? null
        : long.TryParse(node.Text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long exact) ? exact
        : Math.Abs(node.Number) < 9e18 ? (long)node.Number
        : -1;

    /// <summary>A list's items. Anything else has none.</summary>
    public static List<Node> Items(this Node? node) => node?.Kind == JsonValueKind.Array ? node.Children : [];

    /// <summary>An object's values. Anything else has none.</summary>
    public static List<Node> Members(this Node? node) => node?.Kind == JsonValueKind.Object ? node.Children : [];

    /// <summary>A list of numbers, or one number as a list of one.</summary>
    public static ImmutableArray<double> AsNumbers(this Node? node) =>
        node?.Kind == JsonValueKind.Number ? [node.Number] : [.. node.Items().Select(item => item.Number)];

    public static ImmutableArray<string> AsTexts(this Node? node) => [.. node.Items().Select(item => item.Text)];

    /// <summary>Logs a fault in a node, unless one has been already.</summary>
    public static void Report(this Node node, string message, ReadLog log)
    {
        if (!node.Faulty)
        {
            node.Faulty = true;
            log.Error(node.Place, message);
        }
    }

    /// <summary>Logs that an object lacks a key, unless that is known.</summary>
    public static void ReportMissing(this Node node, string key, string description, ReadLog log)
    {
        if (!node.Faulty && node.Missing?.Contains(key) != true)
        {
            (node.Missing ??= []).Add(key);

            // A key that is null is missing too, and needs no second message.
            node.Find(key)?.Faulty = true;
            log.Error(
                node.Place,
                $"the key '{key}' is missing. Add it: {char.ToLowerInvariant(description[0])}{description[1..]}"
            );
        }
    }

    /// <summary>Logs each of these keys that is present.</summary>
    public static void Forbid(this Node node, string reason, ReadLog log, params ReadOnlySpan<string> keys)
    {
        foreach (string key in keys)
        {
            node[key]?.Report($"'{key}' {reason}. Remove it.", log);
        }
    }
}
