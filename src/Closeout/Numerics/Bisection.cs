namespace Closeout.Numerics;

internal static class Bisection
{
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
