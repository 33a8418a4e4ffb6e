using Closeout.Files.Json;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>A value of the model file, with what it takes to read one that names assets or tables.</summary>
internal sealed record Value(Node Node, Binding Binding, BoundMarket Market)
{
    public bool Flag => Node.AsFlag() == true;

    /// <summary>The member of an enum that a word names, such as AllIn for "all-in". Null if the word has a fault.</summary>
    public T? Choice<T>()
        where T : struct, Enum => Enum.GetValues<T>().Cast<T?>().FirstOrDefault(each => each!.Value.Key() == Node.AsText());

    public IEnumerable<Value> Items => Node.Items().Select(item => this with { Node = item });
}

/// <summary>A key that is not a single number, with what it sets in a record.</summary>
internal sealed record Key<T>(
    string Name,
    Shape Shape,
    string Description,
    Func<T, Value, T> Set,
    bool Required = false,
    object? Default = null
) : Field(Name, Shape, Description, Required, Default);

/// <summary>An object of the model file that becomes one record. Its keys check it, read it and write its schema.</summary>
internal sealed class Section<T>(NumberKeys<T> numbers, params Key<T>[] others)
{
    public Fields Shape { get; } = new([.. others, .. numbers.Fields()]);

    /// <summary>The defaults, changed by each key that is given.</summary>
    public T Read(Value value)
    {
        T record = numbers.Read(numbers.Blank, value.Node);
        foreach (Key<T> key in others)
        {
            if (value.Node[key.Name] is { } node)
            {
                record = key.Set(record, value with { Node = node });
            }
        }

        return record;
    }
}
