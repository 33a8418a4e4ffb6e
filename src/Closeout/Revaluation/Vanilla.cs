using Closeout.Models;
using Closeout.Numerics;

namespace Closeout.Revaluation;

/// <summary>
/// A call or a put on a forward, in its own currency: all that its value depends on, but for the volatility. It is worth its
/// intrinsic value plus a time value, discounted. By put-call parity, a call and a put have the same time value.
/// </summary>
/// <param name="Type">Call or put.</param>
/// <param name="Forward">F. Under Black's model, 0 or more.</param>
/// <param name="Strike">K. Under Black's model, above 0.</param>
/// <param name="Years">τ, 0 or more.</param>
/// <param name="Rate">The continuous rate that discounts the payoff.</param>
/// <param name="Model">The forward's law.</param>
/// <param name="American">True keeps the value from falling below the intrinsic value.</param>
internal readonly record struct Vanilla(
    OptionType Type,
    double Forward,
    double Strike,
    double Years,
    double Rate,
    OptionModel Model,
    bool American
)
{
    public const double DaysInYear = 365;

    /// <summary>A price this near the intrinsic value, as a share of the forward or the strike, differs by rounding.</summary>
    private const double Rounding = 1e-13;

    /// <summary>A smaller share is no time value even out of the money, since the search would underflow.</summary>
    private const double LeastTimeValue = 1e-200;

    /// <summary>Halley's method triples the digits, so after a step of this relative size none is left to gain.</summary>
    private const double LastStep = 1e-6;

    /// <summary>It takes about three steps. Only a price that rounding can barely tell from the ceiling takes dozens.</summary>
    private const int MostSteps = 100;

    /// <summary>1 for a call, and −1 for a put.</summary>
    public double Sign => Type == OptionType.Call ? 1 : -1;

    public double Discount => Rate == 0 ? 1 : Math.Exp(-Rate * Years);

    public double Intrinsic => Math.Max(Sign * (Forward - Strike), 0);

    /// <summary>The size of the prices involved, against which an error is small or not.</summary>
    public double Size => Math.Max(Math.Abs(Forward), Math.Abs(Strike));

    /// <summary>The value that a rising volatility approaches.</summary>
    public double Ceiling => Model == OptionModel.Normal ? double.PositiveInfinity : Worth(Math.Min(Forward, Strike));

    /// <summary>How far the forward is from the strike, in the units of σ√τ.</summary>
    private double Distance => Math.Abs(Model == OptionModel.Normal ? Forward - Strike : Math.Log(Forward / Strike));

    /// <summary>An option on a date, with its underlying at a level.</summary>
    public static Vanilla Of(OptionTerms terms, DateOnly date, double level) =>
        new(
            terms.Type,
            terms.Forward ?? level,
            terms.Strike,
            (terms.Expiry.DayNumber - date.DayNumber) / DaysInYear,
            terms.Rate,
            terms.Model,
            terms.American
        );

    public double Value(double volatility) => Worth(TimeValue(Distance, volatility * Math.Sqrt(Years)));

    /// <summary>∂V/∂F, ∂²V/∂F² and ∂V/∂σ. At the payoff's kink, delta is the mean of its two sides, and gamma is 0.</summary>
    public (double Delta, double Gamma, double Vega) Greeks(double volatility)
    {
        if (American && Intrinsic > (this with { American = false }).Value(volatility))
        {
            return (Sign, 0, 0);
        }

        double deviation = volatility * Math.Sqrt(Years);
        double away = Forward == Strike ? 0 : Math.CopySign(Distance, Forward - Strike) / deviation;
        (double d1, double unit) = Model == OptionModel.Normal ? (away, 1) : (away + (deviation / 2), Forward);
        double density = Discount * Gaussian.Density(d1);
        return (
            Sign * Discount * Gaussian.Cdf(Sign * d1),
            density > 0 && deviation > Limits.Smallness ? density / (unit * deviation) : 0,
            density * unit * Math.Sqrt(Years)
        );
    }

    /// <summary>True if no volatility is high enough for a price.</summary>
    public bool IsOutOfReach(double price) => price >= Ceiling && IsAboveFloor(price);

    /// <summary>The volatility that gives a price which is not out of reach. 0 if there is no time, or no time value.</summary>
    public double ImpliedVolatility(double price)
    {
        if (Years == 0 || !IsAboveFloor(price))
        {
            return 0;
        }

        // The time value's logarithm is concave in s = σ√τ, so the search rises from a bound below the root.
        (double target, double distance) = ((price / Discount) - Intrinsic, Distance);
        double least = LeastDeviation(distance, target);
        double s = least;
        for (int step = 0; step < MostSteps; step++)
        {
            (double a, double h) = (distance / s, Model == OptionModel.Normal ? 0 : s / 2);
            double value = TimeValue(distance, s);
            double slope = (Model == OptionModel.Normal ? 1 : Math.Min(Forward, Strike)) * Gaussian.Density(a - h) / value;
            double newton = Math.Log(target / value) / slope;
            if (!double.IsFinite(newton))
            {
                break;
            }

            // Halley's correction, by the ratio of the second derivative to the first. It at most doubles Newton's step.
            double bend = (((a * a) - (h * h)) / s) - slope;
            s = Math.Max(least, s + (newton / Math.Max(0.5, 1 + (newton * bend / 2))));
            if (Math.Abs(newton) < LastStep * s)
            {
                break;
            }
        }

        return s / Math.Sqrt(Years);
    }

    private bool IsAboveFloor(double price) => price - Worth(0) > (Intrinsic > 0 ? Rounding : LeastTimeValue) * Size * Discount;

    private double Worth(double timeValue) => Math.Max(Discount * (Intrinsic + timeValue), American ? Intrinsic : 0);

    /// <summary>
    /// The undiscounted value of whichever of the call and the put is out of the money, at s = σ√τ. With a = distance/s, it is
    /// s·(φ(a) − a·Φ(−a)) by Bachelier (1900), and min(F, K)·Φ(s/2 − a) − max(F, K)·Φ(−s/2 − a) by Black (1976).
    /// </summary>
    private double TimeValue(double distance, double s)
    {
        double a = distance / s;
        if (!double.IsFinite(a))
        {
            return 0;
        }

        double value = Model == OptionModel.Normal
            ? s * (Gaussian.Density(a) - (a * Gaussian.Cdf(-a)))
            : (Math.Min(Forward, Strike) * Gaussian.Cdf((s / 2) - a)) - (Math.Max(Forward, Strike) * Gaussian.Cdf((-s / 2) - a));
        return Math.Max(value, 0);
    }

    /// <summary>
    /// Under Black's model, a time value is at most √(FK)·φ(0)·s, and at most √(FK)·exp(−a²/2). Under Bachelier's it is at most
    /// φ(0)·s, and at most distance·exp(−a²/2) once a is above φ(0).
    /// </summary>
    private double LeastDeviation(double distance, double timeValue)
    {
        double unit = Model == OptionModel.Normal ? 1 : Math.Sqrt(Forward * Strike);
        double share = timeValue / (Model == OptionModel.Normal ? distance : unit);
        double furthest = Math.Max(Gaussian.Peak, share < 1 ? Math.Sqrt(-2 * Math.Log(share)) : 0);
        return Math.Max(timeValue / (unit * Gaussian.Peak), distance / furthest);
    }
}
