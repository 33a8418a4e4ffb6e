namespace Closeout.Models;

/// <summary>A venue with its own prices and its own clearing house.</summary>
/// <param name="Name">Unique among the exchanges.</param>
/// <param name="Participants">Either all with observed positions, which net to zero, or none.</param>
public sealed record Exchange(string Name, ImmutableArray<Participant> Participants)
{
    /// <summary>The observed price, on an exchange of observed positions. Empty is the mean payoff.</summary>
    public ImmutableArray<double> Price { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// Multiplies every participant's appetite for risk: it scales the unhedgeable volatility of expected-shortfall
    /// and standard-deviation hedgers, and divides the aversion of entropic ones.
    /// </summary>
    public double Depth { get; init; } = 1;

    /// <summary>A known trade that appetites are scaled to match, before <see cref="Depth"/> multiplies them.</summary>
    public PriceImpact? PriceImpact { get; init; }

    /// <summary>Its clearing house's own resources, in place of the model's.</summary>
    public ExchangeWaterfall? Waterfall { get; init; }
}

/// <summary>What one clearing house sets for itself. Each that is null is that of <see cref="Model.Waterfall"/>.</summary>
public sealed record ExchangeWaterfall
{
    /// <summary>Its own capital.</summary>
    public double? SkinInTheGame { get; init; }

    /// <summary>A second tranche of its capital, used after the survivors' fund.</summary>
    public double? SecondSkinInTheGame { get; init; }

    /// <summary>The most that a survivor can be assessed, as a multiple of its fund contribution.</summary>
    public double? AssessmentCap { get; init; }
}

/// <summary>"Selling this much of this asset to the whole exchange lowers its price by that much."</summary>
/// <param name="Asset">The asset's name.</param>
/// <param name="Quantity">Units sold, above 0.</param>
/// <param name="PriceMove">The fall in price, above 0, in price units and at a volatility scale of 1.</param>
public sealed record PriceImpact(string Asset, double Quantity, double PriceMove);
