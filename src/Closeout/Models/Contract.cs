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

    /// <summary>Its product group, which is sold on its own with <see cref="AuctionSettings.Packages"/>.</summary>
    public string? Package { get; init; }

    /// <summary>One of the market's underlyings, where it has those.</summary>
    public string? Underlying { get; init; }

    /// <summary>One unit moves by this multiple of its underlying's move, unless it has the terms of an option.</summary>
    public double Delta { get; init; } = 1;

    /// <summary>
    /// The volatility, in price units over the horizon, of a further move that is uncorrelated with all others.
    /// </summary>
    public double BasisVolatility { get; init; }

    /// <summary>
    /// The last settlement price, where the market has <see cref="ScenarioMarket.Underlyings"/>. Null is an option's value, and
    /// otherwise <see cref="Delta"/> times the underlying.
    /// </summary>
    public double? Price { get; init; }

    /// <summary>Makes it an option, which needs <see cref="ScenarioMarket.Underlyings"/> and the market's date.</summary>
    public OptionTerms? Option { get; init; }
}
