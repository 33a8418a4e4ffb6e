namespace Closeout.Models;

/// <summary>What the winners of an auction on real bids are paid.</summary>
public enum AuctionPricing
{
    /// <summary>Every lot is paid the highest accepted bid.</summary>
    Uniform,

    /// <summary>Every lot is paid its own bid.</summary>
    PayAsBid,
}

/// <summary>The clearing house's rules for an auction in lots. All but <see cref="Packages"/> are for real bids.</summary>
public sealed record AuctionSettings
{
    /// <summary>What the winners are paid.</summary>
    public AuctionPricing Pricing { get; init; }

    /// <summary>True sells each <see cref="Contract.Package"/> that is held on its own. Every contract must name one.</summary>
    public bool Packages { get; init; }

    /// <summary>No bid above this premium for each lot, of any package, is accepted. Null accepts any.</summary>
    public double? Reserve { get; init; }

    /// <summary>Some packages' own reserves, in place of <see cref="Reserve"/>.</summary>
    public ImmutableArray<PackageReserve> Reserves { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The members' minimum bids add up to this multiple of the lots, in proportion to their contributions.</summary>
    public double Coverage { get; init; } = 1.5;

    /// <summary>A bid within this many lot margins of the price keeps its part of a contribution senior.</summary>
    public double SeniorWithin { get; init; } = 0.5;

    /// <summary>A bid this many lot margins or more above the price makes its part junior.</summary>
    public double JuniorBeyond { get; init; } = 1.5;

    internal double? ReserveOf(string? package) => Reserves.FirstOrDefault(each => each.Package == package)?.Reserve ?? Reserve;
}

/// <summary>The reserve of one package.</summary>
/// <param name="Package">One that some contract names.</param>
/// <param name="Reserve">No bid above this premium for each of its lots is accepted.</param>
public sealed record PackageReserve(string Package, double Reserve);

/// <summary>An offer to take some lots of a defaulted book.</summary>
/// <param name="Bidder">One of the strategy's bidders.</param>
/// <param name="Lots">1 or more.</param>
/// <param name="Premium">What it asks for each lot; negative if it pays.</param>
public sealed record Bid(string Bidder, int Lots, double Premium)
{
    /// <summary>The package that it is for. It may be null where only one is on sale.</summary>
    public string? Package { get; init; }
}
