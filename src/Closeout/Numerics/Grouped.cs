namespace Closeout.Numerics;

/// <summary>Items sorted into numbered groups, in one array. Each group keeps the order in which its items came.</summary>
internal sealed class Grouped<T>
{
    private readonly int[] starts;
    private readonly T[] sorted;

    public Grouped(int groups, List<(int Group, T Item)> items)
    {
        starts = new int[groups + 1];
        foreach ((int group, _) in items)
        {
            starts[group]++;
        }

        for (int group = 1; group <= groups; group++)
        {
            starts[group] += starts[group - 1];
        }

        sorted = new T[items.Count];
        for (int k = items.Count - 1; k >= 0; k--)
        {
            sorted[--starts[items[k].Group]] = items[k].Item;
        }
    }

    public ReadOnlySpan<T> this[int group] => sorted.AsSpan(starts[group], starts[group + 1] - starts[group]);
}
