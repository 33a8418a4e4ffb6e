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

    /// <summary>A sum that started at a cache line would round differently from one run to the next.</summary>
    [Fact]
    public void Vectors_SumTheSame_WhereverTheyLieInMemory()
    {
        double[] x = [.. new Random(2).Normals(1000)];

        for (int offset = 1; offset < Lanes.Padding; offset++)
        {
            Span<double> moved = new double[offset + x.Length].AsSpan(offset);
            x.CopyTo(moved);

            Assert.Equal((Vectors.Dot(x, x), Vectors.Sum(x)), (Vectors.Dot(moved, moved), Vectors.Sum(moved)));
        }
    }

    [Theory]
    [InlineData(1, 8, 8)]
    [InlineData(3, 8, 2)]
    [InlineData(5, 2, 1)]
    public void JobsSideBySide_ShareTheThreads_AndKeepTheirOrder(int count, int threads, int each)
    {
        var worker = new Worker(threads, null, CancellationToken.None);

        (int, int)[] jobs = worker.Share(count, "Work", (k, share) => (k, share.Threads));

        Assert.Equal(Enumerable.Range(0, count).Select(k => (k, each)), jobs);
    }

    [Theory]
    [InlineData(1, "Own 0.5")]
    [InlineData(2, "All 0.25, All 0.5, All 0.75, All 1")]
    public void JobsSideBySide_ReportTheirMeanProgress(int count, string expected)
    {
        List<string> reports = [];
        var worker = new Worker(
            1,
            (stage, done) => reports.Add(FormattableString.Invariant($"{stage} {done}")),
            CancellationToken.None
        );

        worker.Share(
            count,
            "All",
            (k, share) =>
            {
                share.Report!("Own", 0.5);
                return k;
            }
        );

        Assert.Equal(expected, string.Join(", ", reports));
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
        double[] Coordinates(int dimension)
        {
            var coordinates = new uint[2 * SobolSequence.BlockSize];
            sequence.Fill(0, dimension, coordinates);
            sequence.Fill(1, dimension, coordinates.AsSpan(SobolSequence.BlockSize));
            return Array.ConvertAll(coordinates, SobolSequence.ToUniform);
        }

        Assert.All(
            Enumerable.Range(0, SobolSequence.Dimensions),
            d => Assert.Equal(256, Coordinates(d).Select(x => (int)(256 * x)).Distinct().Count())
        );
        Assert.Equal(256, Coordinates(0).Zip(Coordinates(1), (x, y) => ((int)(16 * x), (int)(16 * y))).Distinct().Count());
    }

    /// <summary>SciPy's thousandth point, in units of 1/1024. It counts in Gray code.</summary>
    [Fact]
    public void Sobol_BeforeTheScramble_IsJoeAndKuosSequence() =>
        Assert.Equal(
            "161 931 83 1013 991 865 879 729 833 647 23 453 485 969 851 571 289 673 695 39 343 371 397 361 789 353 233 171 "
                + "381 797 983 85",
            string.Join(
                ' ',
                Enumerable.Range(0, SobolSequence.Dimensions).Select(d => SobolSequence.Unscrambled(999 ^ (999 >> 1), d) >> 22)
            )
        );

    [Fact]
    public void Ziggurat_FillsEveryStretchOfTheNormalLaw()
    {
        var normals = new double[4_000_000];
        Ziggurat.Fill(new RandomStream(7), 1, normals);
        var counts = new int[40];
        foreach (double z in normals)
        {
            counts[Math.Clamp((int)Math.Floor((4 * z) + 20), 0, counts.Length - 1)]++;
        }

        for (int bin = 1; bin < counts.Length - 1; bin++)
        {
            double expected = normals.Length * (Gaussian.Cdf((bin - 19) / 4.0) - Gaussian.Cdf((bin - 20) / 4.0));
            Assert.Equal(expected, counts[bin], 4 * Math.Sqrt(expected)); // four standard errors
        }
    }

    [Fact]
    public void RandomStream_FilledRows_HaveBinomialCountsOfRareEvents()
    {
        var random = new RandomStream(11);
        var row = new uint[128];
        var counts = new double[40_000];
        for (int k = 0; k < counts.Length; k++)
        {
            random.Fill(row);
            counts[k] = row.Count(number => number < uint.MaxValue / 20);
        }

        // Each tolerance is about four standard errors. Numbers that moved together within a row would widen the counts.
        Assert.Equal(6.4, counts.Average(), 0.05);
        Assert.Equal(6.4 * 0.95, counts.Average(count => (count - 6.4) * (count - 6.4)), 0.18);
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
        Assert.Equal(2 / Math.Sqrt(3), ((-3 * a) + a + Estimate.Exact(1)).StandardError, 1e-15);
        Estimate sum = Estimate.SumOfDifferences([(3 * b, a), (Estimate.Exact(1), b)]);
        Near([23, 1 / Math.Sqrt(3)], [sum.Value, sum.StandardError], 1e-14);
    }
}
