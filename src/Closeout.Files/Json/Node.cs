using System.Text.Json;
using Closeout.Files.Input;

namespace Closeout.Files.Json;

/// <summary>A JSON value that remembers where it was written. A table's cell can stand in for one.</summary>
internal sealed class Node(JsonValueKind kind, string file, int line)
{
    private static readonly List<Node> None = [];

    private List<Node>? children;
    private int index;

    public JsonValueKind Kind => kind;

    public string Text { get; init; } = "";

    public double Number { get; init; } = double.NaN;

    /// <summary>Says where it is in place of its path: a table's column, or an option.</summary>
    public string? Label { get; init; }

    public Node? Parent { get; private set; }

    /// <summary>Its key in its object; null in an array.</summary>
    public string? Key { get; private set; }

    /// <summary>True once a fault in it has been reported, so that no other is.</summary>
    public bool Faulty { get; set; }

    /// <summary>Required keys that it lacks, which have been reported.</summary>
    public List<string>? Missing { get; set; }

    /// <summary>An array's items, or an object's values. Read only.</summary>
    public List<Node> Children => children ?? None;

    public string Path =>
        Parent is null ? ""
        : Key is null ? $"{Parent.Path}[{index}]"
        : Parent.Parent is null ? Key
        : $"{Parent.Path}.{Key}";

    public Place Place => new(file, line, Label ?? Path);

    /// <summary>The value of a key. Null if the key is absent, or its value is null.</summary>
    public Node? this[string key] => Find(key) is { Kind: not JsonValueKind.Null } value ? value : null;

    public static Node Of(Place place, string text) =>
        new(JsonValueKind.String, place.File, place.Line) { Text = text, Label = place.Label };

    public static Node Of(Place place, double number) =>
        new(JsonValueKind.Number, place.File, place.Line)
        {
            Number = number,
            Label = place.Label,
            Faulty = double.IsNaN(number),
        };

    public static Node Container(Place place, JsonValueKind kind = JsonValueKind.Object) =>
        new(kind, place.File, place.Line) { Label = place.Label };

    public Node? Find(string key)
    {
        foreach (Node child in Children)
        {
            if (child.Key == key)
            {
                return child;
            }
        }

        return null;
    }

    public Node Add(string? key, Node child)
    {
        (child.Parent, child.Key, child.index) = (this, key, Children.Count);
        (children ??= []).Add(child);
        return this;
    }
}
