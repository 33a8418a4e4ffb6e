using System.Runtime.CompilerServices;

namespace Closeout.Numerics;

/// <summary>
/// Marsaglia and Tsang's exact method for normal numbers. Layers of equal area cover exp(−x²/2), and 99 draws in 100 fall in
/// the part of a layer that lies wholly under the curve.
/// </summary>
internal static class Ziggurat
{
    private const int Layers = 256;

    /// <summary>Where the lowest layer's tail starts, and the area of each layer, for that many layers.</summary>
    private const double TailStart = 3.654152885361009;
    private const double Area = 4.928673233974658e-3;

    /// <summary>Each layer's half width, from the lowest up, and a final 0.</summary>
    private static readonly double[] Widths = BuildWidths();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(RandomStream random, double spread, Span<double> normals)
    {
        double[] widths = Widths;
        int filled = 0;
        while (filled < normals.Length)
        {
            // The lowest bits choose the layer, and the others a place between −1 and 1 in it.
            ulong bits = random.NextBits();
            int layer = (int)(bits % Layers);
            double x = ((long)bits >> 11) * (1.0 / (1L << 52)) * widths[layer];
            if (Math.Abs(x) < widths[layer + 1] || (layer > 0 && IsUnderCurve(random, layer, x)))
            {
                normals[filled++] = spread * x;
            }
            else if (layer == 0)
            {
                normals[filled++] = spread * Math.CopySign(FromTail(random), x);
            }
        }
    }

    private static double Curve(double x) => Math.Exp(-0.5 * x * x);

    private static bool IsUnderCurve(RandomStream random, int layer, double x) =>
        Curve(Widths[layer]) + (random.NextUniform() * Area / Widths[layer]) < Curve(x);

    /// <summary>Marsaglia's method: an exponential overshoot, thinned to the normal one.</summary>
    private static double FromTail(RandomStream random)
    {
        while (true)
        {
            double overshoot = -Math.Log(random.NextUniform()) / TailStart;
            if (random.NextUniform() < Curve(overshoot))
            {
                return TailStart + overshoot;
            }
        }
    }

    private static double[] BuildWidths()
    {
        var widths = new double[Layers + 1];
        widths[0] = Area / Curve(TailStart);
        widths[1] = TailStart;
        for (int layer = 2; layer < Layers; layer++)
        {
            widths[layer] = Math.Sqrt(-2 * Math.Log(Curve(widths[layer - 1]) + (Area / widths[layer - 1])));
        }

        return widths;
    }
}
