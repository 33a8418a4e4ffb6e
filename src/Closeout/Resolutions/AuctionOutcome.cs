using Closeout.Steps;

namespace Closeout.Resolutions;

/// <summary>An auction in lots, as the model expects it to go.</summary>
public sealed class AuctionOutcome
{
    internal AuctionOutcome(LotSale sale)
    {
        Lots = sale.Lots;
        PricePerLot = sale.PricePerLot;
        Winners =
        [
            .. sale.Bidders.Zip(sale.Won, (bidder, won) => new AuctionWinner(bidder.Name, won)).Where(each => each.Lots > 0),
        ];
        Bids = [.. new Clearance(sale).Bids];
    }

    /// <summary>How many equal lots the package is cut into.</summary>
    public int Lots { get; }

    /// <summary>What the clearing house pays for every lot; negative if the winners pay.</summary>
    public double PricePerLot { get; }

    /// <summary>Those who take a lot, in the order of the bidders.</summary>
    public ImmutableArray<AuctionWinner> Winners { get; }

    /// <summary>The bid that took each lot in turn, and then each bidder's next bid, the lowest first.</summary>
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
    internal ClearedBid(string bidder, int lots, double premium, int accepted)
    {
        Bidder = bidder;
        Lots = lots;
        Premium = premium;
        Accepted = accepted;
    }

    /// <summary>Who made it.</summary>
    public string Bidder { get; }

    /// <summary>The lots that it is for.</summary>
    public int Lots { get; }

    /// <summary>What it asks for each.</summary>
    public double Premium { get; }

    /// <summary>The lots that it won.</summary>
    public int Accepted { get; }
}
