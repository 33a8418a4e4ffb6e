using System.Buffers;

namespace Closeout.Numerics;

/// <summary>
/// A vector that keeps only its entries, in rising order of index, unless it is short or nearly full. An entry may be 0.
/// Immutable: its arrays are shared, and to be read only.
/// </summary>
internal sealed record SparseVector
{
    /// <summary>Up to this length, skipping zeros saves less than vector instructions do.</summary>
    private const int AlwaysDense = 2_000;

    /// <summary>Null if every index has an entry.</summary>
    private readonly int[]? indices;
    private readonly double[] values;

    private SparseVector(int length, int[]? indices, double[] values)
    {
        Length = length;
        this.indices = indices;
        this.values = values;
    }

    public int Length { get; }

    /// <summary>The entries' values. <see cref="Index"/> says where each one stands.</summary>
    public ReadOnlySpan<double> Values => values;

    public bool IsZero => Vectors.MaxAbs(values) == 0;

    /// <summary>The entries that are not 0.</summary>
    public IEnumerable<(int Index, double Value)> NonZeros
    {
        get
        {
            for (int k = 0; k < values.Length; k++)
            {
                if (values[k] != 0)
                {
                    yield return (Index(k), values[k]);
                }
            }
        }
    }

    public double this[int index] =>
        (indices is null ? index : Array.BinarySearch(indices, index)) is >= 0 and int k ? values[k] : 0;

    public static SparseVector Of(double[] dense) => new(dense.Length, null, dense);

    /// <summary>From entries in any order, whose arrays it takes over. Those of one index are added up, in their order.</summary>
    public static SparseVector Of(int length, int[] indices, double[] values)
    {
        if (length <= AlwaysDense)
        {
            var dense = new double[length];
            for (int k = 0; k < indices.Length; k++)
            {
                dense[indices[k]] += values[k];
            }

            return Of(dense);
        }

        return IsRising(indices) ? new(length, indices, values) : Sorted(length, indices, values);
    }

    /// <summary>Σ factor·vector.</summary>
    public static SparseVector Sum(int length, ReadOnlySpan<(SparseVector Vector, double Factor)> terms)
    {
        long entries = 0;
        foreach ((SparseVector vector, _) in terms)
        {
            entries += vector.values.Length;
        }

        if (entries < length && length > AlwaysDense)
        {
            return terms switch
            {
                [] => new(length, [], []),
                [var only] => new(length, only.Vector.indices, Vectors.Scale(only.Factor, only.Vector.values)),
                [var first, var second] => Merge(first, second),
                _ => Merge((Sum(length, terms[..(terms.Length / 2)]), 1), (Sum(length, terms[(terms.Length / 2)..]), 1)),
            };
        }

        var sum = new double[length];
        foreach ((SparseVector vector, double factor) in terms)
        {
            vector.AddTo(sum, factor);
        }

        return Of(sum);
    }

    /// <summary>The index of the k-th entry.</summary>
    public int Index(int k) => indices is null ? k : indices[k];

    /// <summary>How many entries stand before an index.</summary>
    public int CountBefore(int index) =>
        (indices is null ? index : Array.BinarySearch(indices, index)) is var k && k < 0 ? ~k : k;

    /// <summary>Every index's value. For a long vector, each call builds it again.</summary>
    public double[] Dense()
    {
        if (indices is null)
        {
            return values;
        }

        var dense = new double[Length];
        AddTo(dense, 1);
        return dense;
    }

    /// <summary>target += factor·this, in place.</summary>
    public void AddTo(Span<double> target, double factor)
    {
        if (indices is null)
        {
            Vectors.AddScaled(target, factor, values);
            return;
        }

        for (int k = 0; k < indices.Length; k++)
        {
            target[indices[k]] += factor * values[k];
        }
    }

    /// <summary>Adds it to one running sum, and its absolute values to another.</summary>
    public void AddTo(Span<double> net, Span<double> gross)
    {
        for (int k = 0; k < values.Length; k++)
        {
            net[Index(k)] += values[k];
            gross[Index(k)] += Math.Abs(values[k]);
        }
    }

    /// <summary>The product with a dense vector, element by element.</summary>
    public SparseVector Times(ReadOnlySpan<double> factors) => new(Length, indices, Vectors.Multiply(values, AtEntries(factors)));

    public double Dot(ReadOnlySpan<double> other) => Vectors.Dot(values, AtEntries(other));

    /// <summary>Σ|xⱼ|·weightⱼ.</summary>
    public double GrossDot(ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int k = 0; k < values.Length; k++)
        {
            sum += Math.Abs(values[k]) * weights[Index(k)];
        }

        return sum;
    }

    private static bool IsRising(int[] indices)
    {
        int k = 1;
        while (k < indices.Length && indices[k - 1] < indices[k])
        {
            k++;
        }

        return k >= indices.Length;
    }

    private static SparseVector Sorted(int length, int[] indices, double[] values)
    {
        // With its place in the low half of each key, entries of one index keep their order.
        var keys = new long[indices.Length];
        for (int k = 0; k < keys.Length; k++)
        {
            keys[k] = ((long)indices[k] << 32) + k;
        }

        Array.Sort(keys);
        var sums = new double[keys.Length];
        int count = 0;
        foreach (long key in keys)
        {
            int index = (int)(key >> 32);
            if (count == 0 || indices[count - 1] != index)
            {
                indices[count++] = index;
            }

            sums[count - 1] += values[(int)key];
        }

        return new(length, indices[..count], sums[..count]);
    }

    private static SparseVector Merge((SparseVector Vector, double Factor) a, (SparseVector Vector, double Factor) b)
    {
        (int[] left, int[] right) = (a.Vector.indices!, b.Vector.indices!);
        (double[] x, double[] y) = (a.Vector.values, b.Vector.values);
        int[] indices = ArrayPool<int>.Shared.Rent(left.Length + right.Length);
        double[] values = ArrayPool<double>.Shared.Rent(left.Length + right.Length);
        (int i, int k, int count) = (0, 0, 0);
        for (; i < left.Length && k < right.Length; count++)
        {
            // Each side counts 1 or 0 times, since a branch on which is next could not be predicted.
            (int first, int second) = (left[i] <= right[k] ? 1 : 0, right[k] <= left[i] ? 1 : 0);
            indices[count] = (first * left[i]) + ((1 - first) * right[k]);
            values[count] = (first * a.Factor * x[i]) + (second * b.Factor * y[k]);
            (i, k) = (i + first, k + second);
        }

        SparseVector merged = new(
            a.Vector.Length,
            [.. indices.AsSpan(0, count), .. left.AsSpan(i), .. right.AsSpan(k)],
            [.. values.AsSpan(0, count), .. Vectors.Scale(a.Factor, x.AsSpan(i)), .. Vectors.Scale(b.Factor, y.AsSpan(k))]
        );
        ArrayPool<int>.Shared.Return(indices);
        ArrayPool<double>.Shared.Return(values);
        return merged;
    }

    private ReadOnlySpan<double> AtEntries(ReadOnlySpan<double> dense)
    {
        if (indices is null)
        {
            return dense;
        }

        var gathered = new double[indices.Length];
        for (int k = 0; k < indices.Length; k++)
        {
            gathered[k] = dense[indices[k]];
        }

        return gathered;
    }
}
