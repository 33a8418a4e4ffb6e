using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Markets;
using Closeout.Numerics;

namespace Closeout.Credit.Simulation;

/// <summary>
/// One way for a loss to start: an obligor defaults while one centred loss is high. Its importance h, in each shape, is a line in
/// the top of the loss's band, kept between 0 and a ceiling. See docs/simulation.md, step 1.
/// </summary>
internal sealed class LossSource
{
    public const int ShapeCount = 5;

    /// <summary>
    /// A shape is the part of a loss above a floor and below a ceiling, in units of the CVA of the firm most exposed to it.
    /// The first three cover every loss. The others aim deeper into the tail, and past the clearing house's own capital.
    /// </summary>
    private static readonly (double Floor, double Skin, double Ceiling)[] Shapes =
    [
        (0, 0, 8),
        (0, 0, double.PositiveInfinity),
        (0, 0, 80),
        (6, 0.5, double.PositiveInfinity),
        (40, 1, double.PositiveInfinity),
    ];

    private readonly TailBands bands;
    private readonly double slope;
    private readonly ByShape intercepts;
    private readonly ByShape ceilings;
    private readonly ByShape means;

    /// <summary>The lowest band in which there can be a loss.</summary>
    private readonly int firstBand;

    /// <summary>For each shape that has been drawn, the law of the band: its importance times its probability.</summary>
    private readonly DiscreteLaw?[] bandLaws = new DiscreteLaw?[ShapeCount];

    /// <summary>
    /// Sampling in proportion to the root of the summed squares of relative losses minimises summed relative variance.
    /// </summary>
    public LossSource(CreditExposure exposure, SourceScale scale)
    {
        Obligor = exposure.Obligor;
        Row = exposure.Row;
        bands = exposure.Loss.Bands();
        firstBand = bands.BandOf(-scale.Offset);
        slope = Math.Sqrt(scale.Squares);
        double multiplicity = slope / scale.Largest;
        Span<double> masses = stackalloc double[bands.Count - firstBand];
        for (int shape = 0; shape < ShapeCount; shape++)
        {
            (double floor, double skin, double ceiling) = Shapes[shape];
            intercepts[shape] = (slope * (scale.Offset - (skin * scale.Skin))) - (multiplicity * floor);
            ceilings[shape] = multiplicity * ceiling;
            means[shape] = FillMasses(shape, masses);
        }
    }

    public int Obligor { get; }

    /// <summary>The centred loss's number in the market's sampler.</summary>
    public int Row { get; }

    /// <summary>The centred loss has no importance below this.</summary>
    public double Least => firstBand == 0 ? double.NegativeInfinity : bands.Top(firstBand - 1);

    /// <summary>E[h].</summary>
    public double Mean(int shape) => means[shape];

    /// <summary>False if neither this value of the centred loss nor any lower one has importance.</summary>
    public bool Reaches(double value) => bands.BandOf(value) >= firstBand;

    /// <summary>Draws a band in proportion to h times its probability, and then a tail probability within it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double DrawTail(int shape, double uniform)
    {
        DiscreteLaw law = bandLaws[shape] ?? BuildBandLaw(shape);
        int band = law.Draw(uniform);
        double within = law.Within(band, uniform);
        return (within * bands.Tail[firstBand + band + 1]) + ((1 - within) * bands.Tail[firstBand + band]);
    }

    /// <summary>Adds h at each of some values to a row for each shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddImportance(ReadOnlySpan<Vector<double>> values, Span<Vector<double>> scratch, double[] rows)
    {
        scratch = scratch[..values.Length];
        for (int v = 0; v < values.Length; v++)
        {
            scratch[v] = bands.Tops(values[v]) * slope;
        }

        for (int shape = 0; shape < ShapeCount; shape++)
        {
            Span<Vector<double>> row = Lanes.Of(rows.AsSpan(shape * PathBlock.Size))[..scratch.Length];
            var intercept = new Vector<double>(intercepts[shape]);
            var ceiling = new Vector<double>(ceilings[shape]);
            for (int v = 0; v < scratch.Length; v++)
            {
                row[v] += Vector.MinNative(Vector.MaxNative(scratch[v] + intercept, Vector<double>.Zero), ceiling);
            }
        }
    }

    /// <summary>Threads that race to build a law build the same one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private DiscreteLaw BuildBandLaw(int shape)
    {
        Span<double> masses = stackalloc double[bands.Count - firstBand];
        FillMasses(shape, masses);
        return bandLaws[shape] = new DiscreteLaw(masses);
    }

    /// <summary>Writes h times the probability of each band from the first that can lose, and returns their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FillMasses(int shape, Span<double> masses)
    {
        double sum = 0;
        for (int band = firstBand; band < bands.Count; band++)
        {
            double h = double.MinNative(double.MaxNative((bands.Top(band) * slope) + intercepts[shape], 0), ceilings[shape]);
            masses[band - firstBand] = h * (bands.Tail[band] - bands.Tail[band + 1]);
            sum += masses[band - firstBand];
        }

        return sum;
    }
}
