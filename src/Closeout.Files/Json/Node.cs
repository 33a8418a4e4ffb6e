using System.Text.Json;
using Closeout.Files.Input;

namespace Closeout.Files.Json;

/// <summary>A JSON value that remembers where it was written. A table's cell can stand in for one.</summary>
internal sealed class Node(JsonValueKind kind, string file, int line)
{
    private static readonly List<Node> None = [];

    // A file may hold 30 million numbers, so what only a few nodes need shares a field.

    /// <summary>The text of a string, or the children of a list or an object.</summary>
    private object? content;

    /// <summary>The file's name, or the <see cref="Remarks"/> that hold it.</summary>
    private object origin = file;
    private int index;

    public JsonValueKind Kind => kind;

    public string Text
    {
        get => content as string ?? "";
        init => content = value;
    }

    public double Number { get; init; } = double.NaN;

    /// <summary>Says where it is in place of its path: a table's column, or an option.</summary>
    public string? Label
    {
        get => (origin as Remarks)?.Label;
        init => origin = new Remarks(File, value, Missing);
    }

    public Node? Parent { get; private set; }

    /// <summary>Its key in its object; null in an array.</summary>
    public string? Key { get; private set; }

    /// <summary>True once a fault in it has been reported, so that no other is.</summary>
    public bool Faulty { get; set; }

    /// <summary>Required keys that it lacks, which have been reported.</summary>
    public List<string>? Missing
    {
        get => (origin as Remarks)?.Missing;
        set => origin = new Remarks(File, Label, value);
    }

    /// <summary>An array's items, or an object's values. Read only.</summary>
    public List<Node> Children => content as List<Node> ?? None;

    public string Path =>
        Parent is null ? ""
        : Key is null ? $"{Parent.Path}[{index}]"
        : Parent.Parent is null ? Key
        : $"{Parent.Path}.{Key}";

    public Place Place => new(File, line, Label ?? Path);

    private string File => origin as string ?? ((Remarks)origin).File;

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
        content = content as List<Node> ?? [];
        Children.Add(child);
        return this;
    }

    private sealed record Remarks(string File, string? Label, List<string>? Missing);
}
