namespace Closeout.Models;

/// <summary>How a book's value, in the market's currency, answers one underlying.</summary>
public sealed class Greeks
{
    internal Greeks(string name, double delta, double gamma, double vega)
    {
        Name = name;
        Delta = delta;
        Gamma = gamma;
        Vega = vega;
    }

    /// <summary>The underlying.</summary>
    public string Name { get; }

    /// <summary>The gain from a rise of one unit in it.</summary>
    public double Delta { get; }

    /// <summary>The change in <see cref="Delta"/> from that rise.</summary>
    public double Gamma { get; }

    /// <summary>The gain as each option's volatility rises by a point: 0.01, or one price unit under the normal model.</summary>
    public double Vega { get; }

    /// <summary>The standard deviation of the underlying in the scenarios, by which one can be compared with another.</summary>
    public double StandardMove { get; internal init; }
}
