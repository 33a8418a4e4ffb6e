namespace Closeout.Models;

/// <summary>How one asset trades, and what it is written on. Prices are in the market's currency.</summary>
public sealed record Contract
{
    /// <summary>Units of the asset in one contract. A model's positions are in units.</summary>
    public double Multiplier { get; init; } = 1;

    /// <summary>Contracts traded in a day. With 0, it can only be auctioned.</summary>
    public double Volume { get; init; }

    /// <summary>The whole bid-ask spread, in price units.</summary>
    public double Spread { get; init; }

    /// <summary>One of <see cref="EllipticalMarket.Underlyings"/>, where the market has those.</summary>
    public string? Underlying { get; init; }

    /// <summary>One unit moves by this multiple of its underlying's move.</summary>
    public double Delta { get; init; } = 1;

    /// <summary>
    /// The volatility, in price units over the horizon, of a further move that is uncorrelated with all others.
    /// </summary>
    public double BasisVolatility { get; init; }
}
