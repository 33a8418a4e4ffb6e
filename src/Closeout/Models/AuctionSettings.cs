namespace Closeout.Models;

/// <summary>What the winners of an auction on real bids are paid.</summary>
public enum AuctionPricing
{
    /// <summary>Every lot is paid the highest accepted bid.</summary>
    Uniform,

    /// <summary>Every lot is paid its own bid.</summary>
    PayAsBid,
}

/// <summary>The clearing house's rules for an auction on real bids.</summary>
public sealed record AuctionSettings
{
    /// <summary>What the winners are paid.</summary>
    public AuctionPricing Pricing { get; init; }

    /// <summary>No bid above this premium for each lot is accepted. Null accepts any.</summary>
    public double? Reserve { get; init; }

    /// <summary>The members' minimum bids add up to this multiple of the lots, in proportion to their contributions.</summary>
    public double Coverage { get; init; } = 1.5;

    /// <summary>A bid within this many lot margins of the price keeps its part of a contribution senior.</summary>
    public double SeniorWithin { get; init; } = 0.5;

    /// <summary>A bid this many lot margins or more above the price makes its part junior.</summary>
    public double JuniorBeyond { get; init; } = 1.5;
}

/// <summary>An offer to take some lots of a defaulted book.</summary>
/// <param name="Bidder">One of the strategy's bidders.</param>
/// <param name="Lots">1 or more.</param>
/// <param name="Premium">What it asks for each lot; negative if it pays.</param>
public sealed record Bid(string Bidder, int Lots, double Premium);
