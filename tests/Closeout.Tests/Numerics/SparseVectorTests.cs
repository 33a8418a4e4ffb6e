using Closeout.Numerics;

namespace Closeout.Tests.Numerics;

/// <summary>Each operation against the same on plain arrays. The values are whole numbers, so nothing rounds.</summary>
public class SparseVectorTests
{
    [Theory]
    [InlineData(50, 20, 3)]
    [InlineData(3_000, 0, 2)]
    [InlineData(3_000, 200, 0)]
    [InlineData(3_000, 200, 1)]
    [InlineData(3_000, 200, 2)]
    [InlineData(3_000, 200, 7)]
    [InlineData(3_000, 1_500, 7)]
    public void ASumOfVectors_WithRepeatsAndInAnyOrder_IsThatOfTheirArrays(int length, int entries, int count)
    {
        var random = new Random(entries + count);
        var expected = new double[length];
        var terms = new (SparseVector, double)[count];
        for (int i = 0; i < count; i++)
        {
            int[] indices = [.. Enumerable.Range(0, entries).Select(_ => random.Next(length))];
            double[] values = Array.ConvertAll(indices, _ => (double)random.Next(-9, 10));
            double factor = random.Next(-3, 4);
            for (int k = 0; k < entries; k++)
            {
                expected[indices[k]] += factor * values[k];
            }

            terms[i] = (SparseVector.Of(length, indices, values), factor);
        }

        double[] other = Array.ConvertAll(expected, _ => (double)random.Next(1, 9));

        var sum = SparseVector.Sum(length, terms);

        Assert.Equal(expected, sum.Dense());
        Assert.Equal(expected, expected.Select((_, j) => sum[j]));
        Assert.Equal(expected.Index().Where(each => each.Item != 0), sum.NonZeros);
        Assert.Equal(expected.All(value => value == 0), sum.IsZero);
        Assert.Equal(Dot(expected, other), sum.Dot(other));
        Assert.Equal(Dot([.. expected.Select(Math.Abs)], other), sum.GrossDot(other));
        Assert.Equal(expected.Zip(other, (a, b) => a * b), sum.Times(other).Dense());
    }
}
