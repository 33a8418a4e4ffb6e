using Closeout.Files.Input;
using Closeout.Files.Json;
using Closeout.Validation;

namespace Closeout.Files.ModelFiles;

/// <summary>The numbers that the library declares, as keys of the model file.</summary>
internal static class NumberFields
{
    public static IEnumerable<Field> Fields<T>(this NumberKeys<T> keys) =>
        from key in keys.All
        select new Field(key.Name, new Bounded(key.Bounds), key.Description, keys.Requires(key), keys.Default(key));

    /// <summary>For an object that has other forms too, which do without these keys.</summary>
    public static IEnumerable<Field> OptionalFields<T>(this NumberKeys<T> keys) =>
        keys.Fields().Select(field => field with { Required = false });

    /// <summary>Reads <see cref="OptionalFields"/> once the object's form is known to need them.</summary>
    public static T Require<T>(this NumberKeys<T> keys, T start, Node node, ReadLog log)
    {
        foreach (NumberKey<T> key in keys.All.Where(key => keys.Requires(key) && node[key.Name] is null))
        {
            node.ReportMissing(key.Name, key.Description, log);
        }

        return keys.Read(start, node);
    }

    public static T Read<T>(this NumberKeys<T> keys, T start, Node? node) => keys.Read(start, key => node?[key]);

    /// <summary>The start, changed by each key that is given. One that is required and missing becomes NaN.</summary>
    public static T Read<T>(this NumberKeys<T> keys, T start, Func<string, Node?> given)
    {
        T record = start;
        foreach (NumberKey<T> key in keys.All)
        {
            Node? node = given(key.Name);
            if (node is not null || keys.Requires(key))
            {
                record = key.Set(record, key.Bounds.IsWhole && node.AsWhole() is long whole ? whole : node.AsNumber());
            }
        }

        return record;
    }
}
