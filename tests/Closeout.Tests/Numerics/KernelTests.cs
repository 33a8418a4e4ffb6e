using Closeout.Numerics;

namespace Closeout.Tests.Numerics;

public class KernelTests
{
    [Fact]
    public void Vectors_EveryLength_MatchPlainLoops()
    {
        var random = new Random(1);
        for (int length = 0; length < 70; length++)
        {
            (double[] x, double[] y) = ([.. random.Normals(length)], [.. random.Normals(length)]);

            Assert.Equal(Dot(x, y), Vectors.Dot(x, y), 1e-13);
            Assert.Equal(x.Aggregate(0.0, (sum, each) => sum + each), Vectors.Sum(x), 1e-13);
            Assert.Equal(x.Zip(y, (a, b) => a + (3 * b)), Vectors.Combine(x, 3, y));
        }
    }

    /// <summary>Results are the same bytes on every run only if the library's order of addition ignores addresses.</summary>
    [Theory]
    [InlineData(5)]
    [InlineData(67)]
    [InlineData(1_001)]
    [InlineData(100_003)]
    public void Sums_AtEveryOffsetInMemory_HaveTheSameBits(int length)
    {
        var random = new Random(length);
        double[] x = [.. random.Normals(length).Select(z => Math.Sinh(5 * z))];
        double[] y = [.. random.Normals(length)];
        for (int offset = 1; offset <= 16; offset++)
        {
            Span<double> moved = new double[offset + length].AsSpan(offset);
            x.CopyTo(moved);

            Assert.Equal(Vectors.Sum(x), Vectors.Sum(moved));
            Assert.Equal(Vectors.Dot(x, y), Vectors.Dot(moved, y));
            Assert.Equal(Vectors.Dot(y, x), Vectors.Dot(y, moved));
        }
    }

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(1, 1, 3)]
    [InlineData(5, 3, 17)]
    [InlineData(37, 71, 26)]
    public void MatrixProducts_WithRaggedEdges_MatchPlainLoops(int rows, int columns, int length)
    {
        var random = new Random(rows);
        double[][] left = [.. Enumerable.Range(0, rows).Select(_ => random.Normals(length).ToArray())];
        double[][] right = [.. Enumerable.Range(0, columns).Select(_ => random.Normals(length).ToArray())];
        double[][] lower = Matrices.LowerTriangle(columns);

        Matrices.AddProducts(lower, right, right, length / 2);

        Near(left.SelectMany(x => right.Select(y => Dot(x, y))), Matrices.Products(left, right).SelectMany(row => row), 1e-13);
        Near(
            right.SelectMany((x, i) => right[..(i + 1)].Select(y => Dot(x[..(length / 2)], y))),
            lower.SelectMany(row => row),
            1e-13
        );
        Assert.Equal(Enumerable.Range(0, length).Select(j => right.Select(row => row[j])), Matrices.Transpose(right, length));
    }

    [Fact]
    public void Sobol_FirstPoints_FillEveryStratumOfEveryDimension()
    {
        var sequence = new SobolSequence(new RandomStream(5));
        double[][] points = [.. Enumerable.Range(0, 256).Select(_ => new double[SobolSequence.Dimensions])];
        Array.ForEach(points, point => sequence.Next(point));

        Assert.All(
            Enumerable.Range(0, SobolSequence.Dimensions),
            d => Assert.Equal(256, points.Select(point => (int)(256 * point[d])).Distinct().Count())
        );
        Assert.Equal(256, points.Select(point => ((int)(16 * point[0]), (int)(16 * point[1]))).Distinct().Count());
    }

    [Fact]
    public void RandomStream_NormalsAndChiSquares_HaveTheirMoments()
    {
        var random = new RandomStream(3);
        double[] normals = [.. Enumerable.Range(0, 200_000).Select(_ => random.NextNormal())];

        // Each tolerance is about four standard errors.
        Assert.Equal(0, normals.Average(), 0.009);
        Assert.Equal(1, normals.Average(z => z * z), 0.013);
        Assert.Equal(3.5, normals.Average(_ => random.NextChiSquared(3.5)), 0.024);
    }

    [Fact]
    public void DiscreteLaw_NeverDrawsAnIndexWithoutWeight()
    {
        var law = new DiscreteLaw([0, 1, 0, 0, 3, 0]);

        Assert.Equal([1, 1, 4, 4], new[] { 1e-12, 0.25, 0.2501, 1 }.Select(uniform => law.Draw(uniform)));
    }

    [Fact]
    public void Subsets_AreNumberedBySizeAndThenInDictionaryOrder() =>
        Assert.Equal(
            "0 1 2 3 01 02 03 12 13 23 012 013 023 123",
            string.Join(' ', Enumerable.Range(0, (int)Subsets.Count(4, 3)).Select(index => string.Concat(Subsets.At(4, index))))
        );

    [Fact]
    public void Estimate_SharedErrorsCancel()
    {
        Estimate a = Estimate.FromReplicates([1, 2, 3], 0),
            b = Estimate.FromReplicates([11, 12, 13], 0);

        Assert.Equal(1 / Math.Sqrt(3), a.StandardError, 1e-15);
        Assert.Equal((10, 0), ((b - a).Value, (b - a).StandardError));
    }
}
