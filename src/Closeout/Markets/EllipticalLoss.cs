using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Markets;

/// <summary>A loading on a factor that belongs to one receivable, and is uncorrelated with every other factor.</summary>
internal readonly record struct Residual(object Factor, double Loading);

/// <summary>A linear form in an elliptical market's factors.</summary>
internal sealed class EllipticalLoss : CentredLoss
{
    /// <summary>The integrand over directions is nearly smooth, so steps of at most this angle give four or five digits.</summary>
    private const double LongestAngle = Math.PI / 48;
    private const int LeastDirections = 8;

    /// <summary>A radius that has no probability, and whose square does not overflow.</summary>
    private const double Unreached = 1e100;

    /// <summary>Bands are laid out in volatilities, so all the losses of one market share their probabilities.</summary>
    private static readonly ConditionalWeakTable<EllipticalLaw, double[]> BandTails = [];

    private readonly EllipticalLaw law;

    public EllipticalLoss(EllipticalLaw law, double[] loadings, Residual[] residuals)
    {
        this.law = law;
        Loadings = loadings;
        Residuals = residuals;
        Volatility = Math.Sqrt(Covariance(this));
    }

    public double[] Loadings { get; }

    public Residual[] Residuals { get; }

    public override double Volatility { get; }

    public override CentredLoss Plus(CentredLoss other, double factor = 1)
    {
        var added = (EllipticalLoss)other.Times(factor);
        var sum = new EllipticalLoss(law, Vectors.Add(Loadings, added.Loadings), [.. Residuals, .. added.Residuals]);
        return sum.Volatility > CancellationTolerance * Volatility ? sum : Times(0);
    }

    public override CentredLoss Times(double factor) =>
        factor == 1
            ? this
            : new EllipticalLoss(
                law,
                Vectors.Scale(factor, Loadings),
                Array.ConvertAll(Residuals, r => r with { Loading = factor * r.Loading })
            );

    /// <summary>Paper, Remark 2.5: a linear form is its volatility times the unit law.</summary>
    public override double Quantile(double level) => Volatility * law.UnitQuantile(level);

    public override double ExpectedLoss(double offset) =>
        Volatility > 1e-100 * Math.Abs(offset) ? Volatility * law.Unit.Excess(-offset / Volatility) : Math.Max(offset, 0);

    /// <summary>
    /// The two centred losses live in a plane. Along each direction in it the loss is the greatest of four lines in the radius,
    /// whose expectation has a closed form. So has the loss of each account alone, and the two add up to the whole, except in
    /// the wedge of directions where both can lose. Only that difference is integrated.
    /// </summary>
    public override double ExpectedLoss(double offset, CentredLoss other, double otherOffset, double buffer)
    {
        double alone = ExpectedLoss(offset - buffer) + other.ExpectedLoss(otherOffset - buffer);
        if (buffer == 0)
        {
            return alone;
        }

        double along = Volatility > 0 ? Covariance(other) / Volatility : 0;
        double across = Math.Sqrt(Math.Max(0, (other.Volatility * other.Volatility) - (along * along)));
        double wedge = offset > 0 || otherOffset > 0 ? 2 * Math.PI : Math.PI - Math.Atan2(across, along);
        int directions = Math.Max(LeastDirections, (int)Math.Ceiling(wedge / LongestAngle));
        ReadOnlySpan<double> intercepts = [0, offset - buffer, otherOffset - buffer, offset + otherOffset - buffer];
        double sum = 0;
        for (int k = 0; k < directions; k++)
        {
            // Angles are measured from the edge of the half plane in which this loss is positive.
            (double sin, double cos) = Math.SinCos(wedge * (k + 0.5) / directions);
            double first = Volatility * sin;
            double second = (along * sin) + (across * cos);
            sum +=
                ExpectedEnvelope(intercepts, [0, first, second, first + second])
                - ExpectedEnvelope([0, intercepts[1]], [0, first])
                - ExpectedEnvelope([0, intercepts[2]], [0, second]);
        }

        return Math.Max(0, alone + (sum / directions * wedge / (2 * Math.PI)));
    }

    public override TailBands Bands() =>
        Volatility == 0 ? TailBands.Constant : new TailBands(Volatility, BandTails.GetValue(law, TailsOfBands));

    public override NormalScore Score() => new ExactScore(law, Volatility);

    public override bool SameAs(CentredLoss other) =>
        this == other
        || (
            other is EllipticalLoss form
            && Loadings.AsSpan().SequenceEqual(form.Loadings)
            && Residuals.AsSpan().SequenceEqual(form.Residuals)
        );

    public override double Tail(double x)
    {
        if (Volatility == 0)
        {
            return x < 0 ? 1 : 0;
        }

        return law.Unit.Tail(x / Volatility);
    }

    public override double Covariance(CentredLoss other)
    {
        var form = (EllipticalLoss)other;
        double sum = Vectors.Dot(Loadings, form.Loadings);
        foreach (Residual mine in Residuals)
        {
            foreach (Residual theirs in form.Residuals)
            {
                sum += mine.Factor == theirs.Factor ? mine.Loading * theirs.Loading : 0;
            }
        }

        return sum;
    }

    private static double[] TailsOfBands(EllipticalLaw law)
    {
        int last = TailBands.BandOf(law.Unit.UpperQuantile(TailBands.LeastTail), 1);
        return [1, .. Enumerable.Range(1, last).Select(band => law.Unit.Tail(TailBands.Start(band))), 0];
    }

    /// <summary>E[max over lines of (intercept + slope·r)], walking up the envelope from r = 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ExpectedEnvelope(ReadOnlySpan<double> intercepts, ReadOnlySpan<double> slopes)
    {
        int line = 0;
        for (int k = 1; k < intercepts.Length; k++)
        {
            line = intercepts[k] > intercepts[line] ? k : line;
        }

        double expected = intercepts[line] + (slopes[line] == 0 ? 0 : slopes[line] * law.Unit.FastRadialExcess(0));
        while (true)
        {
            int next = -1;
            double radius = Unreached;
            for (int k = 0; k < slopes.Length; k++)
            {
                double crossing = (intercepts[line] - intercepts[k]) / (slopes[k] - slopes[line]);
                if (slopes[k] > slopes[line] && crossing < radius)
                {
                    next = k;
                    radius = crossing;
                }
            }

            if (next < 0)
            {
                return expected;
            }

            expected += (slopes[next] - slopes[line]) * law.Unit.FastRadialExcess(Math.Max(radius, 0));
            line = next;
        }
    }

    private sealed class ExactScore(EllipticalLaw law, double volatility) : NormalScore
    {
        public override double At(double value, int scenario) => law.FastScore(value / volatility);

        public override double Threshold(double probability, double omega) => Gaussian.Quantile(probability);
    }
}
