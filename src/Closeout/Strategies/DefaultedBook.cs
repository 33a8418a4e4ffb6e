using Closeout.Numerics;

namespace Closeout.Strategies;

/// <summary>Members of the home exchange that default together, and the sum of their house positions.</summary>
internal sealed class DefaultedBook
{
    public DefaultedBook(FittedExchange home, int[] places)
    {
        Places = places;
        Names = Array.ConvertAll(places, place => home.Names[place]);
        Position = new double[home.Net.Length];
        foreach (int place in places)
        {
            Vectors.AddScaled(Position, 1, home.Positions[place]);
        }
    }

    /// <summary>Their places on the home exchange.</summary>
    public int[] Places { get; }

    public string[] Names { get; }

    public double[] Position { get; }

    public bool Contains(int place) => Array.IndexOf(Places, place) >= 0;
}
