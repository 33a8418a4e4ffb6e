using System.Runtime.CompilerServices;

namespace Closeout.Numerics;

/// <summary>A smooth function on [0, end], by cubic interpolation of its values and slopes. It is flat past the end.</summary>
internal sealed class HermiteTable
{
    private readonly double step;
    private readonly (double Value, double Slope)[] nodes;

    public HermiteTable(double end, int intervals, Func<double, (double Value, double Slope)> function)
    {
        step = end / intervals;
        nodes = new (double, double)[intervals + 1];
        for (int i = 0; i <= intervals; i++)
        {
            nodes[i] = function(i * step);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(double x)
    {
        double scaled = double.MinNative(x / step, nodes.Length - 1);
        int i = Math.Min((int)scaled, nodes.Length - 2);
        double t = scaled - i;
        double rise = nodes[i + 1].Value - nodes[i].Value;
        double left = (nodes[i].Slope * step) - rise;
        double right = rise - (nodes[i + 1].Slope * step);
        return nodes[i].Value + (t * (rise + ((1 - t) * (((1 - t) * left) + (t * right)))));
    }
}
