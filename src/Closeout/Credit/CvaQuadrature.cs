using System.Numerics;
using System.Runtime.CompilerServices;
using Closeout.Numerics;

namespace Closeout.Credit;

/// <summary>
/// Paper, equation (D.3): CVA = E[J·loss]/(1 − γ), where J is the firm's survival and the loss is that of equation (D.1).
/// The quadrature is Closeout's own (docs/simulation.md). A survivor's share of a loss is w/W, and 1/W = ∫exp(−tW)dt, so given
/// the credit factor the expectation is a product over members. It ignores wrong-way risk and the clearing house's own capital.
/// </summary>
internal static class CvaQuadrature
{
    /// <summary>
    /// The step in u, where t = exp(u − e⁻ᵘ) (Takahasi and Mori, 1974). That is even in ln t for large t, and quick to reach 0.
    /// The trapezoidal rule's relative error is about 15·exp(−π²/step), or 10⁻⁶.
    /// </summary>
    private const double Step = 0.6;

    /// <summary>With shares that add up to 1, the steps before this one would add about 10⁻⁹.</summary>
    private const double FirstU = -2.4;

    /// <summary>The integral ends where t·w reaches this for the least share w. That leaves e⁻²⁰ of it, or 2·10⁻⁹.</summary>
    private const double LastExponent = 20;

    /// <summary>A share this many times smaller than the fund is rounding, and does not lengthen the integral.</summary>
    private const double WidestRatio = 1e30;

    /// <summary>Keeps a factor exp(−t·w) that has died away, below 10⁻⁵⁶, from making a quotient 0/0.</summary>
    private const double LargestExponent = 130;

    /// <summary>Later steps are skipped once they can add at most this share of the expected losses.</summary>
    private const double NegligibleRest = 1e-12;

    /// <summary>A floor on running products, such that one more factor cannot make a denormal, which is slow.</summary>
    private const double LeastProduct = 1e-200;

    /// <summary>A product below this adds nothing, and may rest on the floor.</summary>
    private const double NegligibleProduct = 1e-100;

    /// <summary>Each firm's expected loss, given its own survival.</summary>
    public static double[] Of(Network network, CreditFactor factor, LossProfile profile)
    {
        var cva = new double[network.FirmCount];
        foreach (Contributor[] members in profile.Exchanges)
        {
            AddShared(factor, members, cva);
        }

        foreach (ClaimBook book in profile.Books)
        {
            cva[book.Holder] += book.ExpectedLoss(factor);
        }

        for (int firm = 0; firm < cva.Length; firm++)
        {
            cva[firm] /= 1 - network.Obligors[firm].DefaultProbability;
        }

        return cva;
    }

    /// <summary>Adds each member's expected share, by fund contribution, of its clearing house's loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddShared(CreditFactor factor, Contributor[] members, double[] cva)
    {
        double fund = 0;
        double least = double.PositiveInfinity;
        foreach (Contributor member in members)
        {
            fund += member.Share;
            least = member.Share > 0 ? Math.Min(least, member.Share) : least;
        }

        if (fund == 0)
        {
            return;
        }

        int width = Lanes.Pad(members.Length);
        double lastT = LastExponent * Math.Min(fund / least, WidestRatio);
        int steps = (int)((Math.Log(lastT) - FirstU) / Step) + 2;
        var shares = new double[width];
        for (int i = 0; i < members.Length; i++)
        {
            shares[i] = members[i].Share / fund;
        }

        // Most books never reach the last steps, so each is worked out when it is first needed.
        var points = new List<(double Weight, double[] Decay)>();
        double[] probabilities = new double[width],
            losses = new double[width],
            inverses = new double[width],
            sums = new double[width];
        for (int j = 0; j < factor.Weights.Length; j += factor.Stride)
        {
            for (int i = 0; i < members.Length; i++)
            {
                probabilities[i] = factor.Conditional[members[i].Firm][j];
                losses[i] = probabilities[i] * members[i].ExpectedLoss;
            }

            for (int k = 0; k < steps; k++)
            {
                if (k == points.Count)
                {
                    points.Add(Point(FirstU + (k * Step), shares));
                }

                double weight = factor.Stride * factor.Weights[j] * points[k].Weight;
                double product = Accumulate(weight, probabilities, losses, points[k].Decay, inverses, sums);
                if (product * lastT < NegligibleRest)
                {
                    break;
                }
            }
        }

        for (int i = 0; i < members.Length; i++)
        {
            cva[members[i].Firm] += Math.Max(0, sums[i]) * members[i].Share / fund;
        }
    }

    /// <summary>One step's weight dt = t·(1 + e⁻ᵘ)·du, and each member's decay exp(−t·w).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double Weight, double[] Decay) Point(double u, double[] shares)
    {
        double t = Math.Exp(u - Math.Exp(-u));
        var decay = new double[shares.Length];
        Span<Vector<double>> row = Lanes.Of(decay);
        for (int v = 0; v < row.Length; v++)
        {
            row[v] = Vector.Exp(-Vector.MinNative(Lanes.Of(shares)[v] * t, new Vector<double>(LargestExponent)));
        }

        return (Step * t * (1 + Math.Exp(-u)), decay);
    }

    /// <summary>
    /// With φ = p + (1 − p)·decay, adds to each member (1 − p)·decay·Σ over others a of lossₐ·Π over the rest of φ.
    /// Returns the product of every φ, which bounds what later steps can add.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Accumulate(
        double weight,
        double[] probabilities,
        double[] losses,
        double[] decay,
        double[] inverses,
        double[] sums
    )
    {
        Span<Vector<double>> p = Lanes.Of(probabilities),
            loss = Lanes.Of(losses),
            e = Lanes.Of(decay),
            inverse = Lanes.Of(inverses),
            sum = Lanes.Of(sums);
        Vector<double> products = Vector<double>.One,
            totals = default;
        for (int i = 0; i < p.Length; i++)
        {
            Vector<double> phi = p[i] + ((Vector<double>.One - p[i]) * e[i]);
            products = Vector.MaxNative(products * phi, new Vector<double>(LeastProduct));
            inverse[i] = Vector<double>.One / phi;
            totals += loss[i] * inverse[i];
        }

        double product = 1;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            product *= products[lane];
        }

        if (product <= NegligibleProduct)
        {
            return product;
        }

        var total = new Vector<double>(Vector.Sum(totals));
        for (int i = 0; i < p.Length; i++)
        {
            sum[i] += (Vector<double>.One - p[i]) * e[i] * inverse[i] * (total - (loss[i] * inverse[i])) * (weight * product);
        }

        return product;
    }
}
