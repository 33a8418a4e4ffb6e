using Closeout.Numerics;

namespace Closeout.Plans;

/// <summary>The tolerance τ of the quadratic |w|²/(2τ) that stands for a risk in one round of the plan's solver.</summary>
internal sealed class RiskTolerance(double value)
{
    private const double MaxStride = 1000;

    /// <summary>No lengthened step changes it by more than this in its logarithm.</summary>
    private const double MaxLogStep = 1;

    /// <summary>The share of the loadings at which the quadratic touches is found to this accuracy.</summary>
    private const double Accuracy = 1e-15;

    private double lastStep;
    private double stride = 1;

    public double Value { get; private set; } = value;

    /// <summary>
    /// The risk's own slope at its proximal point, as a multiple of the last round's price of risk. The next round is held near
    /// that slope. Held near the price itself, which may pass k, the rounds would circle where a risk is nearly hedged.
    /// </summary>
    public double SlopeShare { get; private set; } = 1;

    /// <summary>
    /// Makes the quadratic touch the risk at its proximal point. A round's price of risk stands for the loadings
    /// v = (τ + ε)·price, and that point is the share τ′/(τ′ + ε) of them, where τ′ is the risk's own tolerance there.
    /// </summary>
    /// <param name="toleranceAt">The risk's own tolerance, by the size of the loadings.</param>
    /// <param name="price">The size of the round's price of risk.</param>
    /// <param name="regularisation">ε, which holds the price near the last round's.</param>
    public void Touch(Func<double, double> toleranceAt, double price, double regularisation)
    {
        double loadings = (Value + regularisation) * price;
        double share = Bisection.Crossing(
            0,
            1,
            Accuracy,
            each => (each * regularisation) - ((1 - each) * toleranceAt(each * loadings))
        );
        double step = Math.Log((toleranceAt(share * loadings) + regularisation) / (Value + regularisation));
        SlopeShare = double.IsFinite(step) ? Math.Exp(-step) : 1;
        if (!double.IsFinite(step))
        {
            return;
        }

        // While it keeps moving one way, and slowly, its steps are lengthened. This is a secant: steps that shrank by the
        // ratio r, at a stride s, would add up to s/(1 − r) times this one.
        double ratio = step / lastStep;
        double wanted = ratio < 1 ? stride / (1 - ratio) : 2 * stride;
        stride = double.IsFinite(ratio) ? Math.Clamp(wanted, 1, Math.Min(MaxStride, 4 * stride)) : 1;
        stride = Math.Max(1, Math.Min(stride, MaxLogStep / Math.Abs(step)));
        lastStep = step;
        Value = Math.Max(0, ((Value + regularisation) * Math.Exp(stride * step)) - regularisation);
    }
}
