namespace Closeout.Markets;

/// <summary>
/// A loss X less its mean, linear in the market: a position's −qᵀ(P − μ), or a receivable's R − E[R]. Immutable.
/// </summary>
internal abstract class CentredLoss
{
    /// <summary>A sum this much smaller than its terms is rounding, and becomes exactly zero.</summary>
    protected const double CancellationTolerance = 1e-10;

    public abstract double Volatility { get; }

    /// <summary>The sum of one or more.</summary>
    public static CentredLoss Sum(IEnumerable<CentredLoss> losses) => losses.Aggregate((sum, each) => sum.Plus(each));

    /// <summary>This plus a multiple of another centred loss of the same market.</summary>
    public abstract CentredLoss Plus(CentredLoss other, double factor = 1);

    public abstract CentredLoss Times(double factor);

    public abstract double Covariance(CentredLoss other);

    /// <summary>True if another centred loss of the same market is this one, to the last bit.</summary>
    public abstract bool SameAs(CentredLoss other);

    /// <summary>P(X > x).</summary>
    public abstract double Tail(double x);

    /// <summary>The least x with P(X ≤ x) ≥ level.</summary>
    public abstract double Quantile(double level);

    /// <summary>E[(X + offset)⁺].</summary>
    public abstract double ExpectedLoss(double offset);

    /// <summary>E[((X + offset)⁺ + (Y + otherOffset)⁺ − buffer)⁺], for a buffer of 0 or more.</summary>
    public abstract double ExpectedLoss(double offset, CentredLoss other, double otherOffset, double buffer);

    public abstract TailBands Bands();

    /// <summary>The normal score of this centred loss, which must not be constant.</summary>
    public abstract NormalScore Score();
}

/// <summary>Φ⁻¹ of a centred loss's rank.</summary>
internal abstract class NormalScore
{
    /// <summary>The score of a value, which a scenario market knows by its scenario.</summary>
    public abstract double At(double value, int scenario);

    /// <summary>The c with P(√(1 − ω)·Z − √ω·score ≤ c) = probability, for an independent standard normal Z.</summary>
    public abstract double Threshold(double probability, double omega);
}
