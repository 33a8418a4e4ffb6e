namespace Closeout.Models;

internal static class OptionalLists
{
    /// <summary>An optional list that is set to default is left out, as if it had not been set.</summary>
    public static ImmutableArray<T> OrEmpty<T>(this ImmutableArray<T> list) => list.IsDefault ? [] : list;
}
