using Closeout.Files.Json;

namespace Closeout.Files.ModelFiles;

/// <summary>A value of the model file, with what it takes to read one that names assets or tables.</summary>
internal sealed record Value(Node Node, Binding Binding, BoundMarket Market)
{
    public double Number => Node.Number;

    public long Whole => Node.AsWhole()!.Value;

    /// <summary>A whole number that is clamped to the range of an int, for validation to refuse.</summary>
    public int Count => (int)Math.Clamp(Whole, int.MinValue, int.MaxValue);

    /// <summary>The member of an enum that a word names, such as AllIn for "all-in". Null if the word has a fault.</summary>
    public T? Choice<T>()
        where T : struct, Enum => Enum.GetValues<T>().Cast<T?>().FirstOrDefault(each => each!.Value.Key() == Node.AsText());

    public IEnumerable<Value> Items => Node.Items().Select(item => this with { Node = item });
}

/// <summary>One key: its shape, its description for the schema, and what it sets in a record.</summary>
internal sealed record Key<T>(string Name, Shape Shape, string Description, Func<T, Value, T> Set, bool Required = false);

/// <summary>An object of the model file that becomes one record. Its keys check it, read it and write its schema.</summary>
internal sealed class Section<T>(params Key<T>[] keys)
{
    public Fields Shape { get; } = new([.. keys.Select(key => new Field(key.Name, key.Shape, key.Description, key.Required))]);

    /// <summary>The start, changed by each key that is given.</summary>
    public T Read(T start, Value value)
    {
        T record = start;
        foreach (Key<T> key in keys)
        {
            if (value.Node[key.Name] is { } node)
            {
                record = key.Set(record, value with { Node = node });
            }
        }

        return record;
    }
}
