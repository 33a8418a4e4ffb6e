using MathNet.Numerics.RootFinding;

namespace Closeout.Numerics;

internal static class Bisection
{
    /// <summary>Brent's method closes in on a smooth function's root in about half this many steps.</summary>
    private const int BrentSteps = 16;

    /// <summary>
    /// The <see cref="Boundary"/> of the condition excess ≥ 0. Brent's method narrows the range first, which on a smooth
    /// function leaves little or nothing to bisect.
    /// </summary>
    public static double Crossing(double fails, double holds, double tolerance, Func<double, double> excess)
    {
        double Narrowing(double at)
        {
            double value = excess(at);
            if (value >= 0)
            {
                holds = at;
            }

            if (value <= 0)
            {
                fails = at;
            }

            return value;
        }

        Brent.TryFindRoot(Narrowing, Math.Min(fails, holds), Math.Max(fails, holds), tolerance, BrentSteps, out double root);

        // It tends to close in from one side, so a point is tried on each.
        foreach (double at in (double[])[root - (tolerance / 4), root + (tolerance / 4)])
        {
            if (at > Math.Min(fails, holds) && at < Math.Max(fails, holds))
            {
                Narrowing(at);
            }
        }

        return Boundary(fails, holds, tolerance, at => excess(at) >= 0);
    }

    /// <summary>
    /// Where a condition that is false at <paramref name="fails"/> and true at <paramref name="holds"/> turns true.
    /// The point returned satisfies it. A condition needs no continuity, which a root finder would.
    /// </summary>
    public static double Boundary(double fails, double holds, double tolerance, Func<double, bool> condition)
    {
        while (Math.Abs(holds - fails) > tolerance)
        {
            double middle = 0.5 * (fails + holds);
            if (middle == fails || middle == holds)
            {
                break;
            }

            if (condition(middle))
            {
                holds = middle;
            }
            else
            {
                fails = middle;
            }
        }

        return holds;
    }
}
