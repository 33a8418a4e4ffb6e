using Closeout.Models;
using Closeout.Steps;

namespace Closeout.Resolutions;

/// <summary>An auction in lots, or that of one of its packages, as the model expects it to go.</summary>
public sealed class AuctionOutcome
{
    internal AuctionOutcome(LotAuction auction)
        : this(auction.Clearances, null) =>
        Packages =
        [
            .. from each in auction.Clearances
            where each.Package.Name is not null
            select new AuctionOutcome([each], each.Package.Name),
        ];

    private AuctionOutcome(Clearance[] sold, string? package)
    {
        Package = package;
        Lots = sold[0].Sale.Lots;
        PricePerLot = sold.Sum(each => each.ModelPricePerLot);
        RaisedBy = sold.Sum(each => each.ModelPricePerLot - each.Sale.PricePerLot);
        AuctionWinner Winner(Bidder bidder, int i) => new(bidder.Name, sold.Sum(each => each.Won[i]));
        Winners = [.. sold[0].Sale.Bidders.Select(Winner).Where(each => each.Lots > 0)];
        Bids = [.. sold.SelectMany(each => each.Bids)];
    }

    /// <summary>The package that this is of. Null for the whole auction.</summary>
    public string? Package { get; }

    /// <summary>The outcome of each package that is sold on its own. Empty without packages.</summary>
    public ImmutableArray<AuctionOutcome> Packages { get; } = [];

    /// <summary>How many equal lots each package is cut into.</summary>
    public int Lots { get; }

    /// <summary>What the clearing house pays for one lot of each package; negative if the winners pay.</summary>
    public double PricePerLot { get; }

    /// <summary>The part of that price that is added because the book as one package would cost more than its parts.</summary>
    public double RaisedBy { get; }

    /// <summary>Those who take a lot, in the order of the bidders, with their lots of all packages.</summary>
    public ImmutableArray<AuctionWinner> Winners { get; }

    /// <summary>For each package, the bid that took each lot in turn, and then each bidder's next, the lowest first.</summary>
    public ImmutableArray<ClearedBid> Bids { get; }
}

/// <summary>A bidder that takes lots.</summary>
public sealed class AuctionWinner
{
    internal AuctionWinner(string name, int lots)
    {
        Name = name;
        Lots = lots;
    }

    /// <summary>The member or outsider.</summary>
    public string Name { get; }

    /// <summary>How many it takes.</summary>
    public int Lots { get; }
}

/// <summary>A bid, modelled or real, and how it fared.</summary>
public sealed class ClearedBid
{
    internal ClearedBid(Bid bid, int accepted)
    {
        Bidder = bid.Bidder;
        Package = bid.Package;
        Lots = bid.Lots;
        Premium = bid.Premium;
        Accepted = accepted;
    }

    /// <summary>Who made it.</summary>
    public string Bidder { get; }

    /// <summary>The package that it is for. Null without packages.</summary>
    public string? Package { get; }

    /// <summary>The lots that it is for.</summary>
    public int Lots { get; }

    /// <summary>What it asks for each.</summary>
    public double Premium { get; }

    /// <summary>The lots that it won.</summary>
    public int Accepted { get; }
}
