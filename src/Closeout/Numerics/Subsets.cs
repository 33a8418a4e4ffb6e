namespace Closeout.Numerics;

/// <summary>Numbers the subsets of n items: those of one item first, then those of two, each size in dictionary order.</summary>
internal static class Subsets
{
    /// <summary>n choose k, exact below 2⁵³, and only large above it.</summary>
    public static double Choose(int n, int k)
    {
        double count = k > n ? 0 : 1;
        for (int i = 1; i <= Math.Min(k, n - k); i++)
        {
            count = Math.Round(count * (n - i + 1) / i);
        }

        return count;
    }

    /// <summary>How many subsets have from 1 to <paramref name="size"/> items.</summary>
    public static double Count(int n, int size) => Enumerable.Range(1, Math.Min(n, size)).Sum(k => Choose(n, k));

    /// <summary>The items of the subset with a number, rising.</summary>
    public static int[] At(int n, long index)
    {
        int size = 1;
        for (; index >= Choose(n, size); size++)
        {
            index -= (long)Choose(n, size);
        }

        var items = new int[size];
        for (int k = 0, item = 0; k < size; k++, item++)
        {
            for (
                long with = (long)Choose(n - item - 1, size - k - 1);
                index >= with;
                with = (long)Choose(n - item - 1, size - k - 1)
            )
            {
                index -= with;
                item++;
            }

            items[k] = item;
        }

        return items;
    }
}
