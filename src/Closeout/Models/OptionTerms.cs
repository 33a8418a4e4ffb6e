namespace Closeout.Models;

/// <summary>The right that an option gives.</summary>
public enum OptionType
{
    /// <summary>To buy at the strike.</summary>
    Call,

    /// <summary>To sell at the strike.</summary>
    Put,
}

/// <summary>The formula that values an option.</summary>
public enum OptionModel
{
    /// <summary>Black (1976): the forward is lognormal.</summary>
    Black,

    /// <summary>Bachelier (1900): the forward is normal, so it may pass 0. The volatility is in price units.</summary>
    Normal,
}

/// <summary>What values an option. Strike, forward and volatility are in its underlying's own units and currency.</summary>
/// <param name="Type">Call or put.</param>
/// <param name="Strike">Above 0, unless the model is normal.</param>
/// <param name="Expiry">On or after the market's date. A year is 365 calendar days.</param>
public sealed record OptionTerms(OptionType Type, double Strike, DateOnly Expiry)
{
    /// <summary>The implied volatility, for a year, such as 0.27. Null is the one that gives the contract's price.</summary>
    public double? Volatility { get; init; }

    /// <summary>The underlying's forward to the expiry, which moves by as much as it does. Null is its level.</summary>
    public double? Forward { get; init; }

    /// <summary>The continuous rate that discounts the payoff.</summary>
    public double Rate { get; init; }

    /// <summary>Black's, unless given.</summary>
    public OptionModel Model { get; init; }

    /// <summary>True if it may be exercised early. It is then worth at least its intrinsic value at the forward.</summary>
    public bool American { get; init; }

    /// <summary>The index of implied volatility, among the market's underlyings, that moves it. Null leaves it still.</summary>
    public string? VolatilityFactor { get; init; }

    /// <summary>The volatility moves as this power of that index. Null is min(1, √(30 / days to expiry)).</summary>
    public double? VolatilityWeight { get; init; }

    /// <summary>What one of its own currency is worth in the market's.</summary>
    public double FxRate { get; init; } = 1;
}
